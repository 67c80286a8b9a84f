"""The line buffer from macro-blocks to raster lines against `isophote.scan.line_buffer`."""

import numpy as np

from isophote.picture.files import read
from isophote.picture.picture import Picture
from isophote_tb import FULL_RATE, PACES, Bench, bench_test
from isophote_tb.benches._macroblocks import clips, line_buffer_block, noise, scanned
from isophote_tb.video import expect_picture, with_first_beat

BLOCK = line_buffer_block("isophote_from_macroblocks")


def queue(bench: Bench, picture: Picture, frame: int = 0) -> None:
    """The padding is junk, so none of it may come out."""
    tdata, x, y = scanned(bench, picture)
    bench.source().send(
        tdata=np.ma.masked_array(tdata, (x >= picture.width) | (y >= picture.height)),
        tuser=np.arange(len(tdata)) == 0,
        **with_first_beat(len(tdata), width=picture.width, height=picture.height),
    )
    expect_picture(bench.sink(), picture, frame)


@bench_test()
async def restores_frames_of_any_size(bench: Bench) -> None:
    for pace, frames in clips(bench):
        for frame, picture in enumerate(frames):
            queue(bench, picture, frame)
        await bench.run(pace)


@bench_test()
async def sustains_a_pixel_a_clock_across_frames(bench: Bench) -> None:
    for frame in range(2):
        queue(bench, noise(bench, 64, 16), frame)
    await bench.run(FULL_RATE)
    bench.measure("pixels per clock", min(bench.source().rate, bench.sink().rate), at_least=1)


@bench_test()
async def drops_stray_beats_and_frames_of_illegal_size(bench: Bench) -> None:
    too_wide = bench.parameters["MAX_WIDTH"] + 2
    bench.source().send(
        tdata=None, tuser=[0, 1, 0, 1], width=[2, too_wide, 2, 2], height=[1, 1, 1, 0]
    )
    queue(bench, noise(bench, 4, 2))
    await bench.run()


@bench_test()
async def starts_afresh_after_a_reset_in_mid_frame(bench: Bench) -> None:
    for clocks in (40, int(bench.rng.integers(600, 900))):
        queue(bench, noise(bench, 64, 24))
        await bench.run(PACES[2], clocks)
        await bench.reset()
    queue(bench, noise(bench, 34, 3))
    await bench.run()


@bench_test("pictures")
async def restores_whole_pictures(bench: Bench) -> None:
    for frame, path in enumerate(bench.pictures):
        queue(bench, read(path), frame)
        await bench.run()
