import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import isophote
from isophote.bitstream.reader import frame_payloads
from isophote.picture.files import find_pictures
from isophote.picture.patterns import pattern, photograph
from isophote.picture.picture import PictureFormat
from isophote.quality import max_error, psnr
from isophote.structure.classic.control import MAX_TTP
from isophote.structure.classic.rate import search_ttp
from isophote_reports.noise import add_noise
from isophote_reports.studies.classic_quality import measure


def classic(**options):
    return isophote.Config(profile="classic", **options)


def rates(stream, form):
    pixels = -(-form.width // 32) * -(-form.height // 8) * 256
    return [8 * len(frame.payload) / pixels for frame in frame_payloads(stream)]


@pytest.mark.parametrize("bpp", [2.9, 6.31, 12])
@pytest.mark.parametrize("options", [{}, {"slice": "32x8", "scan": "helix"}, {"colour": "klt"}])
@pytest.mark.parametrize("depth", [8, 16])
def test_no_frame_of_a_clip_exceeds_the_rate(depth, options, bpp):
    form = PictureFormat(150, 45, depth)
    names = ("noise", "black", "binary-noise", "text", "checkerboard")
    stream = isophote.encode([pattern(name, form) for name in names], classic(bpp=bpp, **options))
    assert len(rates(stream, form)) == len(names)
    assert max(rates(stream, form)) <= bpp


@pytest.mark.parametrize("bpp", [3, 5, 8, 10])
def test_a_photograph_fills_its_budget(bpp):
    picture = photograph(PictureFormat(256, 256))
    assert bpp - 0.2 < rates(isophote.encode(picture, classic(bpp=bpp)), picture.format)[0] <= bpp


def test_what_fits_losslessly_comes_back_lossless():
    picture = pattern("bars", PictureFormat(256, 64))
    assert max_error(picture, isophote.decode(isophote.encode(picture, classic()))) == 0


@pytest.mark.parametrize(
    "options", [{}, {"structure": "per-channel"}, {"chroma": "420", "scan": "helix"}]
)
def test_a_rate_below_the_structure_is_refused_with_the_least_that_works(options):
    picture = pattern("noise", PictureFormat(150, 45))
    with pytest.raises(isophote.IsophoteError, match="too low") as refusal:
        isophote.encode(picture, classic(bpp=1, **options))
    least = float(re.search(r"takes ([\d.]+)", str(refusal.value))[1])
    stream = isophote.encode(picture, classic(bpp=least, **options))
    assert least - 0.1 < rates(stream, picture.format)[0] <= least
    with pytest.raises(isophote.IsophoteError, match="too low"):
        isophote.encode(picture, classic(bpp=least - 0.01, **options))


@given(st.lists(st.integers(0, 2000), min_size=1), st.integers(8, 16))
def test_the_search_ends_within_budget_however_the_sizes_jump(sizes, depth):
    tried = []

    def size_at(ttp):
        tried.append(ttp)
        return 0 if ttp == MAX_TTP else sizes[ttp % len(sizes)]

    assert size_at(search_ttp(size_at, 1000, 3000, depth)) <= 1000
    assert len(tried) <= 20


def test_a_higher_ttp_trades_quality_for_rate_alike_at_every_depth():
    qualities = []
    for depth in (8, 12):
        picture = photograph(PictureFormat(256, 128, depth))
        streams = [isophote.encode(picture, classic(ttp=ttp)) for ttp in (4, 8, 16, 32)]
        qualities.append([psnr(picture, isophote.decode(stream)) for stream in streams])
        assert (np.diff([len(stream) for stream in streams]) < 0).all()
        assert (np.diff(qualities[-1]) < 0).all()
    assert qualities[0] == pytest.approx(qualities[1], abs=2)


def test_the_published_points_are_reached_on_noisy_kodak(corpus):
    noisy = [add_noise(isophote.read(path), 40) for path in find_pictures([corpus / "kodak"])]
    options = {"structure": "per-channel", "bpp": 24 / 2.3}
    bpp, db, _, zeros = np.mean([measure(picture, options) for picture in noisy], axis=0)
    assert bpp <= 24 / 2.3
    assert db >= 34.7
    assert zeros == pytest.approx(0.8, abs=0.04)
    bpp, db, *_ = np.mean([measure(picture, {"bpp": 24 / 3.8}) for picture in noisy], axis=0)
    assert bpp <= 24 / 3.8
    assert db >= 34.7
