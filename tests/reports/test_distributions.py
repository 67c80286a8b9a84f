"""The paper's quantities, on planes small enough to work on paper."""

import math

import numpy as np
import pytest

from isophote.picture.patterns import pattern
from isophote.picture.picture import Picture, PictureFormat
from isophote_reports.distributions import EDGES, cumulative, histograms, macroblock_psnr
from isophote_reports.gradients import BASES, NEIGHBOURS, basis_use, gradients, tensor_angle
from isophote_reports.views import error_map, heaviest_region

PATCH = np.array([[17, 11, 13], [14, 10, 30], [2, 16, 15]], np.uint8)


def named_use(plane):
    names = list(NEIGHBOURS)
    counts = zip(BASES, basis_use(gradients(plane)), strict=True)
    return {f"{names[a]}-{names[b]}": count for (a, b), count in counts if count}


def test_gradients_run_clockwise_from_the_west():
    assert gradients(PATCH).ravel().tolist() == [4, 7, 1, 3, 20, 5, 6, 8]


def test_a_pixels_basis_joins_its_nearest_and_farthest_neighbours():
    assert len(BASES) == 28
    assert named_use(PATCH) == {"N-E": 1}
    tied = PATCH.copy()
    tied[1, 0] = 9
    assert named_use(tied) == {"W-E": 0.5, "N-E": 0.5}
    assert named_use(np.full((4, 4), 7, np.uint8)) == {}


@pytest.mark.parametrize(("across", "down", "angle"), [(1, 0, 0), (0, -1, 90), (-2, 2, 225)])
def test_the_tensors_angle_points_up_a_ramp(across, down, angle):
    y, x = np.indices((4, 5))
    assert tensor_angle((100 + across * x + down * y).astype(np.uint8)) == pytest.approx(angle)


def test_a_flat_plane_has_no_angle():
    assert np.isnan(tensor_angle(np.zeros((3, 3), np.uint8))).all()


def test_figure_10_takes_the_four_causal_neighbours():
    source = Picture.from_array(PATCH)
    found = histograms(source, Picture.from_array(PATCH * 2))

    def step(name):
        return EDGES[name.rpartition(".")[2]][np.argmax(cumulative(found[name]) == 1)]

    assert (step("source.minimum"), step("source.maximum")) == (1, 7)
    assert (step("decoded.minimum"), step("decoded.maximum")) == (2, 14)
    assert step("source.normalised") == 1 / 8
    assert (step("source.amplitude"), step("error")) == (30 / 255, 30)


def test_every_pixel_is_counted_once_across_strips():
    source = pattern("noise", PictureFormat(21, 130, 16))
    found = histograms(source, source)
    assert found["source.amplitude"].sum() == 21 * 130
    assert found["source.maximum"].sum() == 19 * 128
    assert found["source.bases"].sum() == pytest.approx(19 * 128)
    assert found["error"][0] == 3 * 21 * 130
    assert found["macroblock_psnr"][-1] == found["macroblock_psnr"].sum() == 17


def test_a_chroma_error_lands_in_its_own_macro_block_and_pixels():
    form = PictureFormat(39, 9, 10, "ycbcr", "420")
    source, decoded = Picture.zeros(form), Picture.zeros(form)
    decoded.planes[2][3, 19] = 5
    samples = 7 * 8 + 2 * 4 * 4
    expected = [[math.inf, 10 * math.log10(1023**2 * samples / 25)], [math.inf, math.inf]]
    assert macroblock_psnr(source, decoded) == pytest.approx(np.array(expected))
    assert np.argwhere(error_map(source, decoded) == 5).tolist() == [[6, 38], [7, 38]]


@pytest.mark.parametrize(("y", "x"), [(0, 0), (50, 70), (100, 130)])
def test_the_worst_region_holds_the_error_and_starts_on_a_chroma_sample(y, x):
    weights = np.zeros((101, 131))
    weights[y, x] = 1
    left, top, width, height = heaviest_region(weights, (48, 32))
    assert left <= x < left + width <= 131
    assert top <= y < top + height <= 101
    assert left % 2 == top % 2 == 0
