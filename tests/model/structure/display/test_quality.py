"""Quality at a fixed rate: the targets on the corpus, and no cliff on any content."""

import math

import numpy as np
import pytest

import isophote
from isophote import Config, Picture, PictureFormat
from isophote.picture.patterns import pattern, photograph
from isophote.quality import distortion, max_error, psnr
from tests.model.structure.display.samples import (
    HOSTILE,
    SPACES,
    patchwork,
    rate_limits,
    round_trip,
)

# DSC 1.2a at 8 bpp, from the VESA C model with full-width slices of 108 lines.
DSC_KODAK = [
    *(47.227, 48.612, 51.764, 47.932, 44.894, 47.610, 50.137, 45.190, 50.002, 49.344, 48.354),
    *(51.148, 43.259, 46.025, 49.028, 50.169, 49.181, 44.442, 47.353, 50.147, 47.454, 46.482),
    *(49.939, 46.722),
]


@pytest.fixture(scope="module")
def kodak(corpus):
    return [isophote.read(corpus / "kodak" / f"kodim{n:02}.png") for n in range(1, 25)]


def test_the_targets_on_kodak(kodak):
    def measure(**options):
        return [distortion(picture, round_trip(picture, **options)) for picture in kodak]

    def mean_db(**options):
        return np.mean([min(errors.psnr, 70) for errors in measure(**options)])

    def mean_bpp(bound):
        sizes = [len(isophote.encode(picture, Config(max_error=bound))) for picture in kodak]
        return 8 * np.mean(sizes) / (768 * 512)

    default = measure(bpp=8)
    assert all(errors.psnr > peer for errors, peer in zip(default, DSC_KODAK, strict=True))
    assert max(errors.max_error for errors in default) <= 8
    assert np.mean([min(errors.psnr, 70) for errors in default]) >= 52
    assert mean_db(bpp=6) >= 47
    assert mean_db(bpp=12) >= 60
    assert mean_db(bpp=8, slice="32x8") >= 49.5
    assert mean_db(bpp=8, slice="32x8", scan="helix") >= 48
    assert mean_bpp(0) <= 9.7
    assert mean_bpp(2) <= 5.5


def test_each_screenshot_is_lossless_at_8_bpp(corpus):
    pictures = [isophote.read(path) for path in (corpus / "screen").glob("*.png")]
    assert [max_error(picture, round_trip(picture, bpp=8)) for picture in pictures] == [0] * 5


def test_the_stripes_of_a_photograph_do_not_swing_between_fine_and_coarse(corpus):
    picture = isophote.read(corpus / "kodak" / "kodim05.png")
    errors = round_trip(picture, bpp=8).to_array() - picture.to_array().astype(float)
    stripes = np.square(errors).reshape(64, -1).mean(axis=1)[2:]  # the first two fit losslessly
    assert 0 < stripes.max() < 4 * stripes.min()


@pytest.mark.parametrize("size", [None, "32x8"])
@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("space", SPACES, ids="-".join)
def test_hostile_content_is_within_a_bit_of_plain_rounding(space, depth, size):
    form = PictureFormat(128, 32, depth, *space)
    for picture in *(pattern(name, form) for name in HOSTILE), patchwork(form, 1):
        for bpp in np.floor(np.linspace(*rate_limits(form), 5) * 16) / 16:
            kept = math.floor((bpp - 0.5) * depth / form.bits_per_pixel + 1e-9) or 1
            errors = distortion(picture, round_trip(picture, bpp=bpp, slice=size))
            assert errors.psnr >= 20 * math.log10(2 ** (kept - 1) * math.sqrt(12))
            assert errors.max_error <= min(3 << depth - kept, 1 << depth - 1)


def grey_text():
    """Anti-aliased text in RGB: too many colours for a palette, and nothing in red or blue."""
    ink = pattern("text", PictureFormat(1152, 240, space="grey")).planes[0]
    soft = ink.reshape(80, 3, 384, 3).mean(axis=(1, 3)).astype(np.uint8)
    return Picture.from_array(np.dstack([soft] * 3))


@pytest.mark.parametrize(
    ("name", "size"),
    [
        *(("photograph", size) for size in ("32x8", "64x16", None)),
        *(("grey text", size) for size in ("32x8", "64x16", None)),
    ],
)
def test_more_bits_never_make_a_picture_much_worse(name, size):
    picture = grey_text() if name == "grey text" else photograph(PictureFormat(256, 136))
    rates = np.arange(4, 10, 0.25)
    qualities = [min(psnr(picture, round_trip(picture, bpp=b, slice=size)), 70) for b in rates]
    assert np.all(qualities >= np.maximum.accumulate(qualities) - 2)
    assert qualities[-1] > qualities[0] + 10


@pytest.mark.parametrize("size", [None, "32x8"])
@pytest.mark.parametrize("depth", [10, 12, 16])
def test_a_deeper_copy_of_a_picture_is_nearly_as_good_at_the_same_rate(depth, size):
    shallow, deep = (photograph(PictureFormat(384, 128, bits)) for bits in (8, depth))
    goal = psnr(shallow, round_trip(shallow, bpp=8, slice=size))
    assert psnr(deep, round_trip(deep, bpp=8, slice=size)) > goal - 3


@pytest.mark.parametrize("space", [("rgb", "444"), ("ycbcr", "420")], ids="-".join)
def test_the_first_and_last_stripes_of_a_noisy_slice_are_like_the_others(space):
    clean = photograph(PictureFormat(512, 128, 10, *space))
    rng = np.random.default_rng(0)
    planes = [rng.normal(plane, 10).clip(0, 1023).astype(np.uint16) for plane in clean.planes]
    picture = Picture(planes, clean.format)
    errors = round_trip(picture).planes[0] - picture.planes[0].astype(float)
    stripes = 10 * np.log10(np.square(errors).reshape(16, -1).mean(axis=1))
    assert stripes.max() < np.median(stripes) + 3
