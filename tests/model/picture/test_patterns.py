import numpy as np
import pytest

from isophote.picture import patterns
from isophote.picture.picture import PictureFormat
from isophote.quality import max_error

FORMATS = [
    PictureFormat(1, 1, 8, "grey"),
    PictureFormat(67, 19, 16),
    PictureFormat(33, 9, 10, "ycbcr", "420"),
]


@pytest.mark.parametrize("name", patterns.PATTERNS)
def test_a_pattern_fits_any_format_and_scales_with_depth(name):
    for form in FORMATS:
        picture = patterns.pattern(name, form, seed=-3)
        assert picture.format == form
        picture.check_range()
    if name not in ("binary-noise", "impulses"):
        shallow, deep = (patterns.pattern(name, PictureFormat(67, 19, n)) for n in (8, 16))
        assert np.abs(deep.to_array() / 257 - shallow.to_array()).max() < 2


def test_noise_depends_on_its_seed_alone_and_is_white():
    form = PictureFormat(128, 128)
    first, again, other = (patterns.pattern("noise", form, seed) for seed in (1, 1, 2))
    assert max_error(first, again) == 0
    samples = first.to_array()
    series = [samples[1:, 1:, 0], samples[:-1, 1:, 0], samples[1:, :-1, 0], samples[1:, 1:, 1]]
    series.append(other.planes[0][1:, 1:])
    assert np.abs(np.corrcoef([s.ravel() for s in series]) - np.eye(5)).max() < 0.03
    assert len(np.unique(samples)) == 256


def test_the_photograph_comes_in_any_format():
    assert str(patterns.photograph().format) == "512x600 8-bit RGB"
    for form in [*FORMATS, PictureFormat(1100, 9, 12)]:
        assert patterns.photograph(form).format == form
    assert patterns.photograph(PictureFormat(512, 600, 10)).to_array().max() == 1023
