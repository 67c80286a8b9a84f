import numpy as np
import pytest

from isophote.scan.line_buffer import lines_to_macroblocks, macroblocks_to_lines


@pytest.mark.parametrize("shape", [(1, 1), (8, 32), (9, 33, 3), (23, 70, 3)])
def test_macroblocks_tile_the_edge_padded_picture_and_give_it_back(shape):
    picture = np.random.default_rng(1).integers(0, 1024, shape)
    height, width = shape[:2]
    padding = [(0, -height % 8), (0, -width % 32), (0, 0)][: picture.ndim]
    padded = np.pad(picture, padding, mode="edge")
    expected = [
        padded[y : y + 8, x : x + 32] for y in range(0, height, 8) for x in range(0, width, 32)
    ]
    assert np.array_equal(list(lines_to_macroblocks(picture)), expected)
    assert np.array_equal(list(macroblocks_to_lines(expected, width, height)), picture)


def test_it_holds_no_more_than_one_stripe():
    lines = iter(np.zeros((24, 64), int))
    next(lines_to_macroblocks(lines))
    assert len(list(lines)) == 16
