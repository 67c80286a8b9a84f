import math

import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio

from isophote.errors import PictureError
from isophote.picture import patterns
from isophote.picture.picture import Picture, PictureFormat
from isophote.quality import distortion, max_error, psnr


@pytest.mark.parametrize("depth", [8, 10, 16])
def test_psnr_agrees_with_scikit_image_at_the_true_peak(depth):
    a, b = (patterns.pattern("noise", PictureFormat(300, 250, depth), seed) for seed in (0, 1))
    expected = peak_signal_noise_ratio(a.to_array(), b.to_array(), data_range=2**depth - 1)
    assert psnr(a, b) == pytest.approx(expected, abs=1e-6)
    assert max_error(a, b) == np.abs(a.to_array().astype(int) - b.to_array()).max()
    assert psnr(a, a) == math.inf


def test_subsampled_channels_count_by_their_samples_and_frames_pool():
    a = Picture.from_planes([[[0, 0], [0, 0]], [[9]], [[0]]], 8)
    b = Picture.from_planes([[[0, 0], [0, 0]], [[3]], [[0]]], 8)
    assert psnr(a, b) == pytest.approx(10 * math.log10(255**2 / (36 / 6)))
    pooled = distortion(a, b) + distortion(a, a)
    assert pooled.psnr == pytest.approx(10 * math.log10(255**2 / (36 / 12)))
    assert (pooled.differing, pooled.max_error, pooled.channels[0].psnr) == (1, 6, math.inf)


def test_pictures_of_different_formats_are_not_compared():
    with pytest.raises(PictureError, match="10-bit RGB with 1x1 12-bit"):
        psnr(Picture.zeros(PictureFormat(1, 1, 10)), Picture.zeros(PictureFormat(1, 1, 12)))
