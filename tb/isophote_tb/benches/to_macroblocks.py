"""The line buffer from raster lines to macro-blocks against `isophote.scan.line_buffer`."""

import numpy as np

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.files import read
from isophote.picture.picture import Picture
from isophote.vectors.beats import video_beats
from isophote_tb import FULL_RATE, PACES, Bench, bench_test
from isophote_tb.benches._macroblocks import clips, line_buffer_block, noise, scanned
from isophote_tb.video import pixel_locator, send_picture

BLOCK = line_buffer_block("isophote_to_macroblocks")

POSITIONS = MACROBLOCK_WIDTH * MACROBLOCK_HEIGHT


def expect(bench: Bench, picture: Picture, frame: int = 0) -> None:
    tdata, x, y = scanned(bench, picture)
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
    for pace, frames in clips(bench):
        for frame, picture in enumerate(frames):
            queue(bench, picture, frame)
        await bench.run(pace)
    bench.equal("framing_error pulses", 0, pulses["framing_error"])


@bench_test()
async def sustains_a_pixel_a_clock_across_frames(bench: Bench) -> None:
    for frame in range(2):
        queue(bench, noise(bench, 64, 16), frame)
    await bench.run(FULL_RATE)
    bench.measure("pixels per clock", min(bench.source().rate, bench.sink().rate), at_least=1)


@bench_test()
async def mends_early_and_late_line_ends(bench: Bench) -> None:
    picture = noise(bench, 32, 8)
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
    bench.equal("framing_error pulses", 4, pulses["framing_error"])


@bench_test()
async def starts_afresh_after_a_reset_in_mid_frame(bench: Bench) -> None:
    for clocks in (40, int(bench.rng.integers(600, 900))):
        queue(bench, noise(bench, 64, 24))
        await bench.run(PACES[2], clocks)
        await bench.reset()
    queue(bench, noise(bench, 34, 3))
    await bench.run()


@bench_test("pictures")
async def reorders_whole_pictures(bench: Bench) -> None:
    for frame, path in enumerate(bench.pictures):
        queue(bench, read(path), frame)
        await bench.run()
