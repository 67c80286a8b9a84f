"""The rules of one sample, against the paper's formulas in floats and in unbounded integers."""

import numpy as np
import pytest

from isophote.colour.bounds import Range
from isophote.structure.classic import pixel
from isophote.structure.classic.control import TTP_FRACTION, Tolerance, control_for

WIDEST = Range(-(2**19), 2**19 - 1)


def settings(step, ttp=0.0, err=0, dither=0, limits=WIDEST):
    tolerance = Tolerance(round(ttp * 2**TTP_FRACTION), (32 * step,), (err,))
    return control_for(tolerance, [limits], True, [0]).quantiser(0, np.atleast_1d(dither))


def words(*values):
    return [np.array(value, np.int32, ndmin=1) for value in np.broadcast_arrays(*values)]


def code(sample, near, far, quantiser):
    sample, near, far = words(sample, near, far)
    polarity, gpac = pixel.encode_sample(sample, near, far, quantiser)
    return polarity, gpac, pixel.decode_sample(near, far, polarity, gpac, quantiser)


@pytest.mark.parametrize(
    ("sample", "near", "far", "expected"),
    [
        (115, 100, 160, (0, 2, 115)),  # GPAN 1/4, on a ladder of eighths
        (145, 160, 100, (0, 2, 145)),  # the same, mirrored
        (90, 100, 160, (1, 4, 90)),  # GPAN 10/80, on a ladder of 32nds
        (46, 100, 160, (1, 10, 46)),  # the top is 30 away; two steps more
        (125, 100, 100, (0, 2, 124)),  # no contrast: steps alone, and up is polarity 0
        (75, 100, 100, (1, 2, 76)),
        (106, 100, 100, (0, 0, 100)),  # half a step goes down
    ],
)
def test_cases_worked_on_paper_at_a_step_of_12(sample, near, far, expected):
    assert tuple(value.item() for value in code(sample, near, far, settings(12))) == expected


@pytest.mark.parametrize("polarity", [0, 1])
def test_a_rung_inverts_gpan_as_the_geometry_demands(polarity):
    gpac, contrast, step = words(np.arange(9), 1000, 200 if polarity else 100)
    assert (pixel.count_rungs(contrast, gpac * 0 + polarity, step) == 8).all()
    gpa = pixel.magnitude(gpac, gpac * 0 + polarity, contrast, step)
    gpb = 1000 + gpa if polarity else 1000 - gpa
    assert gpa / (gpa + gpb) == pytest.approx(gpac / (32 if polarity else 16), abs=0.002)


@pytest.mark.parametrize("step", [*range(1, 20), 37])
def test_without_pruning_the_error_is_at_most_half_a_step_for_every_gradient(step):
    sample, far = np.ogrid[-12 * step : 20 * step + 1, -18 * step : 18 * step + 1]
    *_, recon = code(sample, 0, far, settings(step))
    assert abs(recon - sample).max() == step // 2


@pytest.mark.parametrize("step", [2, 3, 1001, 30011, 65535, 2**19 + 1, 2**20 - 1])
def test_the_bound_holds_in_the_widest_plane(step):
    rng = np.random.default_rng(step)
    near = rng.integers(*WIDEST, 50000)
    sample, far = (near + rng.integers(-17 * step, 17 * step, (2, 50000))).clip(*WIDEST)
    *_, recon = code(sample, near, far, settings(step))
    assert abs(recon - sample).max() <= step // 2


@pytest.mark.parametrize("step", [1, 2, 3, 7, 255, 4097, 2**20 - 1])
def test_the_reciprocal_divides_exactly(step):
    distance = np.arange(2**20, dtype=np.int32)
    expected = (distance + (step - 1) // 2) // step
    assert np.array_equal(pixel.nearest_step(distance, settings(step)), expected)


@pytest.mark.parametrize("ttp", [0, 0.25, 1.5, 63.75])
@pytest.mark.parametrize("reach", [40, 2**20 - 1])
def test_a_gradient_is_pruned_when_gpan_plus_dithered_ttp_is_at_most_ttp(ttp, reach):
    rng = np.random.default_rng(0)
    (gpa, gpb), dither = rng.integers(0, reach, (2, 20000)), rng.integers(0, 32, 20000)
    below = 32 * gpa + ttp * dither * (gpa + gpb) <= 32 * ttp * (gpa + gpb)  # exact in floats
    for step, err in ((reach, reach // 2), (reach // 2, reach)):
        pruned = pixel.is_pruned(*words(gpa, gpb), settings(step, ttp, err, dither))
        assert np.array_equal(pruned, below & (gpa <= reach // 2))


def test_the_dither_seeds_a_flat_region_ever_more_thinly_as_ttp_rises():
    def seeds(ttp):  # GPAN is 1/2 here, so a seed needs dither / 32 > 1 - 1 / (2 TTP)
        return np.count_nonzero(code([3] * 32, 0, 0, settings(4, ttp, 4, np.arange(32)))[1])

    assert [seeds(ttp) for ttp in (0.25, 1, 2, 4, 8, 16)] == [32, 15, 7, 3, 1, 0]


def test_the_reconstruction_stays_in_range():
    quantiser = settings(40, limits=Range(0, 255))
    assert code([255, 0], [230, 25], [230, 25], quantiser)[2].tolist() == [255, 0]


def test_the_first_of_the_nearest_branches_is_chosen_and_its_partner_is_far():
    costs = np.random.default_rng(0).integers(0, 3, (4, 500), dtype=np.int32)
    structure = pixel.choose_structure(tuple(costs))
    assert np.array_equal(structure, costs.argmin(axis=0))
    near, far = pixel.near_and_far(tuple(words(10, 11, 12, 13)), np.arange(4, dtype=np.int32))
    assert (near.tolist(), far.tolist()) == ([10, 11, 12, 13], [11, 10, 13, 12])
