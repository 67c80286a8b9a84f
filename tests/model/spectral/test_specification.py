"""The model against a decoder that knows only docs/format/spectral.md."""

import numpy as np
import pytest
from scipy.fft import dct

import isophote
from isophote import Config, PictureFormat
from isophote.picture.patterns import pattern, photograph
from isophote.spectral.rotation import first_bases
from tests.specification.cases import agreed_verdict

RGB = PictureFormat(45, 35)
CASES = [
    (RGB, {"bpp": 5}),
    (RGB, {"method": "svd", "bpp": 2, "block": 8, "slice": "32x24", "colour": "ycocg-r"}),
    (RGB, {"method": "symmetric", "bpp": 14, "block": 8, "triangle": "lower"}),
    (RGB, {"method": "skew", "rank": 5, "colour": "klt"}),
    (PictureFormat(33, 40, 8, "grey"), {"rank": 32, "block": 32}),
    (PictureFormat(17, 16, 8, "grey"), {"rank": 1, "block": 8}),
    (PictureFormat(20, 9, 16), {"method": "svd", "rank": 16}),
    (PictureFormat(20, 17, 14), {"bpp": 9, "block": 8}),
    (PictureFormat(17, 9, 16, "grey"), {"method": "skew", "rank": 2, "block": 8}),
    (PictureFormat(37, 21, 10, "ycbcr", "420"), {"method": "skew", "block": 8, "exact": True}),
    (PictureFormat(37, 11, 12, "ycbcr", "422"), {"method": "symmetric", "rank": 3, "exact": True}),
    (PictureFormat(1, 1), {}),
]


@pytest.mark.parametrize(("form", "options"), CASES, ids=str)
def test_the_specification_is_enough_to_decode(form, options, mask_file):
    if "exact" in options:
        marks = np.random.default_rng(3).random((form.height, form.width)) < 0.3
        options = options | {"exact": mask_file(marks), "slice": "32x16", "rank": 4}
    photo = photograph(form.resized(form.width + 256, form.height + 160))
    for picture in (photo.crop(256, 160, form.width, form.height), pattern("edges", form)):
        stream = isophote.encode(picture, Config(codec="spectral", **options))
        assert agreed_verdict(stream)


@pytest.mark.parametrize("block", [8, 16, 32])
def test_no_basis_entry_hangs_on_the_last_bit_of_a_maths_library(block):
    exact = 2**30 * dct(np.eye(block), norm="ortho", axis=0)
    assert abs(first_bases(block)[:block] - exact).max() < 0.498
