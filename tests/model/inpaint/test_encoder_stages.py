import numpy as np
import pytest

from isophote import PictureFormat
from isophote.inpaint.chains import Chains
from isophote.inpaint.masks import MASKS, find_features
from isophote.inpaint.reference.heat import steady_state
from isophote.inpaint.tonal import TonalOptimiser
from tests.model.inpaint.samples import face, random_mask


def choose(method, channels, count):
    return MASKS[method](find_features(channels, count), count)


@pytest.mark.parametrize("size", [(128, 96), (500, 1), (1, 500), (300, 3)], ids=str)
@pytest.mark.parametrize("density", [0, 0.05, 0.3, 1])
def test_dithering_keeps_the_share_asked_for(size, density):
    count = round(density * size[0] * size[1])
    channels = [np.resize(plane, size[::-1]) for plane in face(PictureFormat(128, 96)).planes]
    assert choose("dither", channels, count).sum() == pytest.approx(count, rel=0.06, abs=2)


def test_dithering_crowds_where_the_detail_is_and_still_visits_flat_areas():
    plane = np.zeros((96, 96), np.uint8)
    plane[:, :48] = np.random.default_rng(0).integers(256, size=(96, 48))
    mask = choose("dither", [plane], 2000)
    assert mask[:, :48].sum() > 20 * mask[:, 52:].sum() > 0


def test_an_edge_mask_holds_both_sides_of_the_steepest_edge_first():
    plane = np.repeat([[20, 200, 190]], 10, axis=1).repeat(8, axis=0)
    assert np.flatnonzero(choose("edge", [plane], 16).any(axis=0)).tolist() == [9, 10]
    assert choose("edge", [plane], 240)[:, [9, 10, 19, 20]].all()
    assert not choose("edge", [plane], 240)[:, 13:17].any()


def test_a_threshold_mask_holds_the_largest_laplacians():
    plane = np.zeros((9, 20), np.uint8)
    plane[4, [3, 10, 16]] = 200, 5, 180
    assert np.argwhere(choose("threshold", [plane], 2)).tolist() == [[4, 3], [4, 16]]


def test_chains_keep_to_their_side_and_interpolate_between_knots():
    chains = Chains(np.array([[1] * 6, [2] * 6], np.uint8), 4)
    assert chains.knots.tolist() == [0, 4, 5, 6, 10, 11]
    assert chains.expand(np.array([0, 40, 7, -8, -6, 1])).tolist() == [
        [0, 10, 20, 30, 40, 7],
        [-8, -7, -7, -6, -6, 1],
    ]


def test_presmoothing_is_a_triangle_along_the_chain():
    line = np.array([[0, 0, 0, 90, 180, 0, 0]])
    # The middle knot weighs its neighbours 1 2 3 2 1, and the last 1 2 3.
    assert Chains(np.ones((1, 7), np.uint8), 3).presmooth(line).tolist() == [0, 70, 30]


@pytest.mark.parametrize("spacing", [1, 3])
def test_tonal_optimisation_finds_the_least_squares_values(spacing):
    plane = face(PictureFormat(24, 20, space="grey")).planes[0].astype(np.int64) * 16
    mask = random_mask(plane.shape, 110)
    chains = Chains(mask.astype(np.uint8), spacing)
    units = np.array([chains.expand(unit) for unit in 6000 * np.eye(chains.knots.size, dtype=int)])
    inpainting = steady_state(mask, units / 6000).reshape(len(units), -1).T
    least = np.linalg.lstsq(inpainting, plane.ravel())[1][0]

    def error(iterations):
        values, _ = TonalOptimiser(chains).optimise(plane, iterations)
        return ((inpainting @ values - plane.ravel()) ** 2).sum()

    assert error(0) > 1.2 * least
    assert error(4) < 1.01 * least
