"""The line buffer from raster lines to macro-blocks against `isophote.scan.line_buffer`."""

import numpy as np

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.picture import Picture
from isophote.scan.paths import SCANS
from isophote.vectors.beats import video_beats
from isophote_tb import PACES, Bench, bench_test
from isophote_tb.benches import _macroblocks
from isophote_tb.plan import shared_out
from isophote_tb.video import pixel_locator, send_picture

BLOCK = _macroblocks.line_buffer_block("isophote_to_macroblocks", scanned="m_axis")

POSITIONS = MACROBLOCK_WIDTH * MACROBLOCK_HEIGHT


def expect(bench: Bench, picture: Picture, frame: int = 0) -> None:
    tdata, x, y = _macroblocks.scanned(bench, picture)
    index = np.arange(len(tdata))
    bench.sink().expect(
        pixel_locator(x, y, picture.format, frame),
        tdata=tdata,
        tuser=index == 0,
        tlast=index % POSITIONS == POSITIONS - 1,
    )


def queue(bench: Bench, picture: Picture, frame: int = 0) -> None:
    send_picture(bench.source(), picture, width=picture.width, height=picture.height)
    expect(bench, picture, frame)


@bench_test()
async def reorders_and_pads_frames_of_any_size(bench: Bench) -> None:
    pulses = bench.pulses("framing_error")
    await _macroblocks.run_every_size(bench, queue)
    bench.equal_pulses(pulses, framing_error=0)


@bench_test("full")
async def takes_lines_as_wide_as_its_build_allows(bench: Bench) -> None:
    await _macroblocks.run_widest(bench, queue)


@bench_test("full", when=shared_out(SCAN=SCANS.index("raster")))
async def takes_a_frame_taller_than_4k(bench: Bench) -> None:
    await _macroblocks.run_tallest(bench, queue)


@bench_test()
async def sustains_a_pixel_a_clock_across_frames(bench: Bench) -> None:
    await _macroblocks.run_at_full_rate(bench, queue)


@bench_test()
async def mends_early_and_late_line_ends(bench: Bench) -> None:
    picture = _macroblocks.noise(bench, 32, 8)
    for plane in picture.planes:
        plane[...] = plane[:, :1]  # flat lines, so that filling a short one restores it
    tdata = video_beats(picture).tdata
    lengths = [32, 5, 32, 40, 32, 31, 33, 32]  # odd lines carry no chroma that alternates
    beats = np.concatenate([np.resize(line, n) for line, n in zip(tdata, lengths, strict=True)])
    index = np.arange(len(beats))
    tlast = np.isin(index + 1, np.cumsum(lengths))
    pulses = bench.pulses("framing_error")
    bench.source().send(tdata=beats, tuser=index == 0, tlast=tlast, width=32, height=8)
    expect(bench, picture)
    await bench.run(PACES[-1])
    bench.equal_pulses(pulses, framing_error=4)


@bench_test()
async def starts_afresh_after_a_reset_in_mid_frame(bench: Bench) -> None:
    await _macroblocks.run_with_resets(bench, queue)


@bench_test("pictures")
async def reorders_whole_pictures(bench: Bench) -> None:
    await _macroblocks.run_whole_pictures(bench, queue)
