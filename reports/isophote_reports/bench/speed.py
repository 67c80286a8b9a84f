"""Speed from array to bytes and back: against CharLS, across threads, and across sizes."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import isophote
from isophote.config import Config
from isophote.picture.chroma import convert
from isophote.picture.picture import Picture
from isophote.quality import psnr
from isophote_reports.bench.row import Row
from isophote_reports.bench.timing import best_times
from isophote_reports.bench.workload import Workload
from isophote_reports.peers import charls_arrays, charls_installed
from isophote_reports.workers import all_cores

DISPLAY = Config(bpp=8)
RANDOM_ACCESS = Config(bpp=8, slice="32x8")
CLASSIC = Config(profile="classic", ttp=4)
_DIRECTIONS = ("encode", "decode")

Calls = list[Callable[[], object]]


def _calls(picture: Picture, config: Config, threads: int = 1) -> Calls:
    """An encode and a decode, with their kernels already compiled."""
    stream = isophote.encode(picture, config, threads)
    isophote.decode(stream, threads)
    return [
        partial(isophote.encode, picture, config, threads),
        partial(isophote.decode, stream, threads),
    ]


def _charls_calls(picture: Picture) -> Calls:
    import imagecodecs

    arrays = charls_arrays(picture)
    encoders = [partial(imagecodecs.jpegls_encode, a, out=2 * a.nbytes + 1024) for a in arrays]
    streams = [encode() for encode in encoders]
    return [
        lambda: [encode() for encode in encoders],
        lambda: [imagecodecs.jpegls_decode(stream) for stream in streams],
    ]


def _against_charls(picture: Picture, config: Config, repeats: int, target: float) -> Iterator[Row]:
    """The note gives the stream's rate and quality, so that a fast wrong answer shows."""
    stream = isophote.encode(picture, config)
    pixels = picture.width * picture.height
    quality = psnr(picture, isophote.decode(stream))
    notes = [
        f"{8 * len(stream) / pixels:.2f} bpp",
        f"{quality:.2f} dB".replace("inf dB", "lossless"),
    ]
    calls = _calls(picture, config) + (_charls_calls(picture) if charls_installed() else [])
    speeds = [pixels / 1e6 / seconds for seconds in best_times(calls, repeats)]
    for index, direction in enumerate(_DIRECTIONS):
        ours, peer = speeds[index], speeds[index + 2] if speeds[2:] else None
        yield Row(direction, ours, "Mpixel/s", note=notes[index])
        note = f"CharLS {peer:.1f} Mpixel/s" if peer else "needs Isophote's bench extra"
        yield Row(
            f"{direction} against CharLS", peer and ours / peer, "x", at_least=target, note=note
        )


def display(work: Workload) -> Iterator[Row]:
    return _against_charls(work.mosaic(*work.size), DISPLAY, work.repeats, 3)


def random_access(work: Workload) -> Iterator[Row]:
    return _against_charls(work.mosaic(*work.size), RANDOM_ACCESS, work.repeats, 3)


def classic(work: Workload) -> Iterator[Row]:
    return _against_charls(work.mosaic(*work.size), CLASSIC, work.repeats, 1)


def video(work: Workload) -> Iterator[Row]:
    """The mosaic is scaled to 10 bits before its conversion, so the low bits carry detail."""
    scaled = (work.mosaic(*work.size).to_array().astype(np.uint32) * 1023 + 127) // 255
    deep = Picture.from_array(scaled, bit_depth=10)
    picture = convert(deep, replace(deep.format, space="ycbcr", chroma="420"))
    return _against_charls(picture, Config(), work.repeats, 1)


def threads(work: Workload) -> Iterator[Row]:
    """By the wall clock, on two threads and then on each doubling that the machine has."""
    counts = [1 << power for power in range(all_cores().bit_length())]
    if len(counts) == 1:
        yield Row("two threads against one", None, "x", at_least=1.7, note="there is one core")
        return
    picture = work.mosaic(*work.size)
    for name, config in ("default slice", DISPLAY), ("32x8", RANDOM_ACCESS):
        calls = [call for count in counts for call in _calls(picture, config, count)]
        seconds = np.reshape(best_times(calls, work.repeats, time.perf_counter), (-1, 2))
        for count, gains in zip(counts[1:], seconds[0] / seconds[1:], strict=True):
            for direction, gain in zip(_DIRECTIONS, gains, strict=True):
                measure = f"{direction}, {name}, {count} threads against 1"
                yield Row(measure, float(gain), "x", at_least=1.7 if count == 2 else None)


def pixels(work: Workload) -> Iterator[Row]:
    """The large picture is ten copies of the small one, so only the size differs."""
    small = work.mosaic(max(work.size[0] // 64, 1) * 32, max(work.size[1] // 40, 1) * 8)
    large = Picture.from_array(np.tile(small.to_array(), (5, 2, 1)))
    seconds = best_times(_calls(small, DISPLAY) + _calls(large, DISPLAY), work.repeats)
    note = f"{large.width}x{large.height} against {small.width}x{small.height}"
    for index, direction in enumerate(_DIRECTIONS):
        ratio = seconds[index + 2] / seconds[index]
        yield Row(f"{direction} time for 10x the pixels", ratio, "x", at_most=11, note=note)
