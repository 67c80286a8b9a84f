import numpy as np
import pytest

from isophote.structure.dither import DITHER, void_and_cluster


def spectrum(matrix, level):
    """Power below half the principal frequency, and the tallest line; white noise averages 1."""
    dots = (matrix < level).astype(float)
    power = abs(np.fft.fft2(dots - dots.mean())) ** 2 / dots.size / dots.var()
    radius = np.hypot(*np.meshgrid(np.fft.fftfreq(32), np.fft.fftfreq(32)))
    principal = np.sqrt(min(dots.mean(), 1 - dots.mean()))
    return power[(radius > 0) & (radius < principal / 2)].mean(), power.max()


def is_blue(matrix, level):
    low, line = spectrum(matrix, level)
    return low < 1 / 3 and line < 15


def test_the_table_is_what_the_generator_makes():
    assert np.array_equal(DITHER, void_and_cluster())


def test_each_of_the_32_thresholds_is_equally_common():
    assert np.bincount(DITHER.ravel()).tolist() == [32] * 32


@pytest.mark.parametrize("level", range(1, 32))
def test_every_level_is_blue_noise(level):
    assert is_blue(DITHER, level)


def test_neither_white_noise_nor_an_ordered_matrix_passes_for_blue():
    white = np.random.default_rng(0).permutation(DITHER.ravel()).reshape(32, 32)
    bayer = np.zeros((1, 1), int)
    for _ in range(5):
        bayer = np.block([[4 * bayer, 4 * bayer + 2], [4 * bayer + 3, 4 * bayer + 1]])
    assert not any(is_blue(m, level) for m in (white, bayer >> 5) for level in range(1, 32))
