"""The report's measures against other tools, and against cases worked on paper."""

import math
import re
import shutil
import subprocess

import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

import isophote
from isophote.picture.files import frame_writer
from isophote.picture.patterns import pattern, photograph
from isophote.picture.picture import Picture, PictureFormat
from isophote.quality import max_error, psnr
from isophote_reports import perceptual
from isophote_reports.bd_rate import bd_psnr, bd_rate
from isophote_reports.curves import Chart, Curve, Point, Result
from isophote_reports.noise import add_noise
from isophote_reports.peers import PEERS
from isophote_reports.summary import compare, summarise
from isophote_reports.viewing import Viewing

RGB = PictureFormat(96, 64)
VIDEO = PictureFormat(96, 64, 10, "ycbcr", "420")
FOUR_BPP = 'peers = "none"\nbpp = 4'


def coded_files(tmp_path, form):
    """A still in RGB or a clip of two unlike frames, and what a plain decode gives."""
    frames = [pattern("texture", form), pattern("edges", form)][: 1 if form == RGB else 2]
    stream = isophote.encode(frames, isophote.Config(bpp=4))
    decoded = list(isophote.decode_frames(stream))
    suffix = "png" if form == RGB else "y4m"
    paths = tmp_path / f"source.{suffix}", tmp_path / f"decoded.{suffix}"
    for path, pictures in zip(paths, (frames, decoded), strict=True):
        with frame_writer(path, form) as writer:
            for picture in pictures:
                writer.write(picture)
    return paths, frames, decoded, stream


@pytest.mark.parametrize("form", [RGB, VIDEO], ids=str)
def test_rate_is_the_stream_and_psnr_is_scikit_images(tmp_path, measure, form):
    (source, _), frames, decoded, stream = coded_files(tmp_path, form)
    (result,) = measure([source], FOUR_BPP).results["bpp=4"].values()

    def expected(channels):
        sides = [
            np.concatenate([frame.planes[c].ravel() for frame in side for c in channels])
            for side in (frames, decoded)
        ]
        return pytest.approx(peak_signal_noise_ratio(*sides, data_range=form.peak), abs=1e-3)

    assert result.stream_bytes == len(stream)
    assert result.bpp == 8 * len(stream) / (96 * 64 * len(frames))
    assert math.isfinite(result.psnr)
    assert result.psnr == expected(range(3))
    assert list(result.channel_psnr) == [expected([channel]) for channel in range(3)]


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
@pytest.mark.parametrize("form", [RGB, VIDEO], ids=str)
def test_psnr_is_ffmpegs(tmp_path, measure, form):
    (source, decoded), *_ = coded_files(tmp_path, form)
    (result,) = measure([source], FOUR_BPP).results["bpp=4"].values()
    command = [
        "ffmpeg",
        "-nostdin",
        "-i",
        source,
        "-i",
        decoded,
        "-lavfi",
        "psnr",
        "-f",
        "null",
        "-",
    ]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    figures = re.search(r"PSNR \w:(\S+) \w:(\S+) \w:(\S+) average:(\S+)", log).groups()
    assert [*result.channel_psnr, result.psnr] == pytest.approx(list(map(float, figures)), abs=1e-3)


@pytest.mark.parametrize("depth", [8, 10, 16])
@pytest.mark.parametrize("name", ["texture", "white", "checkerboard"])
def test_ssim_is_scikit_images(depth, name):
    source = pattern(name, PictureFormat(701, 113, depth))  # several strips
    noisy = add_noise(source, 32)
    expected = structural_similarity(
        source.to_array(), noisy.to_array(), data_range=source.format.peak, channel_axis=2
    )
    assert perceptual.ssim(source, noisy) == pytest.approx(expected, abs=1e-9)


def test_a_picture_smaller_than_the_window_has_no_ssim():
    tiny = pattern("noise", PictureFormat(6, 40))
    assert perceptual.ssim(tiny, tiny) is None


def test_flip_is_zero_for_equal_pictures_and_grows_with_noise(crops):
    pytest.importorskip("flip_evaluator")
    source = crops[0]
    scores = [perceptual.flip(source, add_noise(source, db), Viewing()) for db in (40, 20)]
    assert perceptual.flip(source, source, Viewing()) == 0
    assert 0 < scores[0] < scores[1] < 1


@pytest.mark.parametrize("depth", [8, 12])
def test_noise_is_as_many_decibels_down_as_asked_and_repeats(depth):
    grey = Picture.from_array(np.full((300, 300, 3), 1 << depth - 1), depth)
    assert psnr(grey, add_noise(grey, 40)) == pytest.approx(40, abs=0.1)
    assert max_error(add_noise(grey, 40), add_noise(grey, 40)) == 0
    assert max_error(add_noise(grey, 40), add_noise(grey, 40, frame=1)) > 0


@pytest.mark.parametrize(
    "form", [RGB, VIDEO, PictureFormat(1, 1), PictureFormat(33, 5, 16, "grey")], ids=str
)
def test_jpeg_ls_keeps_its_bound_even_on_noise(form):
    pytest.importorskip("imagecodecs")
    source = pattern("noise", form)
    for bound in 0, 2:
        assert max_error(source, PEERS["JPEG-LS (live)"].code(source, bound)[1]) <= bound


def test_jpeg_buys_quality_with_bytes():
    source = photograph(RGB)
    (small, rough), (large, fine) = (PEERS["JPEG (live)"].code(source, q) for q in (30, 97))
    assert small < large
    assert 25 < psnr(source, rough) < psnr(source, fine)


def six_db_an_octave(rates, scale=1.0):
    return [(rate * scale, 30 + 6 * math.log2(rate)) for rate in rates]


def test_a_curve_at_four_fifths_of_the_rate_saves_a_fifth():
    anchor, test = six_db_an_octave([2, 4, 8, 12]), six_db_an_octave([3, 5, 9], 0.8)
    assert bd_rate(anchor, test) == pytest.approx(-20)
    assert bd_rate(test, anchor) == pytest.approx(25)
    assert bd_psnr(anchor, test) == pytest.approx(6 * math.log2(1.25))


def test_bd_rate_is_the_mean_over_the_common_range():
    # The gap grows from no octaves at 30 dB to one at 42 dB; only 30 to 36 dB is common.
    assert bd_rate([(1, 30), (2, 36)], [(1, 30), (8, 42)]) == pytest.approx(100 * (2**0.25 - 1))


def test_one_point_is_compared_at_that_point():
    anchor = six_db_an_octave([2, 4, 16])
    assert bd_psnr(anchor, [(8, 45)]) == pytest.approx(-3)
    assert bd_rate(anchor, [(8, 42)]) == pytest.approx(100)


def test_lossless_and_beaten_points_are_left_out_and_nothing_is_extrapolated():
    anchor = six_db_an_octave([2, 4, 8])
    assert bd_rate(anchor, [*anchor, (9, math.inf), (5, 31), (4, 40)]) == pytest.approx(0)
    assert bd_rate(anchor, six_db_an_octave([9, 16])) is None
    assert bd_psnr(anchor, six_db_an_octave([9, 16])) is None
    assert bd_rate(anchor, [(9, math.inf)]) is None


def test_a_lossless_picture_is_counted_apart_from_the_mean():
    lossless = Result(2, math.inf, 0)
    mean = summarise({"a": Result(8, 50, 9), "b": lossless, "c": Result(5, 40, 3)})
    assert (mean.psnr, mean.lossless, mean.bpp, mean.lossy_bpp) == (45, 1, 5, 6.5)
    assert (mean.worst_psnr, mean.worst_picture, mean.max_error) == (40, "c", 9)
    alone = summarise({"b": lossless})
    assert (alone.psnr, alone.worst_picture) == (math.inf, None)


def test_curves_are_compared_on_the_pictures_that_they_share():
    results = {
        "low": {"a": Result(2, 30, 1), "b": Result(2, 50, 1)},
        "high": {"a": Result(8, 42, 1), "b": Result(8, 62, 1)},
        "peer": {"a": Result(4, 34, 1)},
    }
    ours = Curve("ours", (Point("low", ""), Point("high", "")))
    (found,) = compare(Chart("", (ours, Curve("peer", (Point("peer", ""),)))), results)
    assert (found.bd_psnr, found.bd_psnr_pictures) == (pytest.approx(-2), 1)
