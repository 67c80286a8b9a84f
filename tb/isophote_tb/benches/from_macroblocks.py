"""The line buffer from macro-blocks to raster lines against `isophote.scan.line_buffer`."""

import numpy as np

from isophote.picture.picture import Picture
from isophote.scan.paths import SCANS
from isophote_tb import Bench, bench_test
from isophote_tb.benches import _macroblocks
from isophote_tb.evidence import coded_with
from isophote_tb.plan import shared_out
from isophote_tb.video import expect_picture, with_first_beat

BLOCK = _macroblocks.line_buffer_block("isophote_from_macroblocks", scanned="s_axis")


def queue(bench: Bench, picture: Picture, frame: int = 0) -> None:
    """The padding and the chroma of odd 4:2:0 lines are junk, so none of it may come out."""
    tdata, x, y = _macroblocks.scanned(bench, picture)
    if picture.format.chroma == "420":
        tdata |= (
            bench.rng.integers(picture.format.peak + 1, size=len(y)) * (y & 1) << picture.bit_depth
        )
    bench.source().stimuli.append(coded_with(picture))
    bench.source().send(
        tdata=np.ma.masked_array(tdata, (x >= picture.width) | (y >= picture.height)),
        tuser=np.arange(len(tdata)) == 0,
        **with_first_beat(len(tdata), width=picture.width, height=picture.height),
    )
    expect_picture(bench.sink(), picture, frame)


@bench_test()
async def restores_frames_of_any_size(bench: Bench) -> None:
    await _macroblocks.run_every_size(bench, queue)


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
async def drops_stray_beats_and_frames_of_illegal_size(bench: Bench) -> None:
    too_wide = bench.parameters["MAX_WIDTH"] + 2
    bench.source().send(
        tdata=None, tuser=[0, 1, 0, 1], width=[2, too_wide, 2, 2], height=[1, 1, 1, 0]
    )
    queue(bench, _macroblocks.noise(bench, 4, 2))
    await bench.run()


@bench_test()
async def starts_afresh_after_a_reset_in_mid_frame(bench: Bench) -> None:
    await _macroblocks.run_with_resets(bench, queue)


@bench_test("pictures")
async def restores_whole_pictures(bench: Bench) -> None:
    await _macroblocks.run_whole_pictures(bench, queue)
