"""What the two line buffers share: builds, scenarios, and the model's macro-blocks as beats."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.picture import Picture
from isophote.scan.line_buffer import lines_to_macroblocks
from isophote.scan.paths import SCANS, TURNS, scan_order
from isophote.vectors.beats import video_beats
from isophote_tb import FULL_RATE, PACES, Bench, Pace
from isophote_tb.block import Parameters, VideoBlock
from isophote_tb.stimulus import (
    TALL,
    WIDE,
    drawn,
    picture_format,
    pixel_bits,
    real_crop,
    whole_picture,
)

Queue = Callable[[Bench, Picture, int], None]


def _build(bit_depth: int, chroma: int, max_width: int, scan: str) -> Parameters:
    return {
        "BIT_DEPTH": bit_depth,
        "CHROMA": chroma,
        "MAX_WIDTH": max_width,
        "SCAN": SCANS.index(scan),
    }


def line_buffer_block(top: str, scanned: str) -> VideoBlock:
    return VideoBlock(
        top=top,
        quick=[_build(10, 420, 96, "helix")],
        full=[
            _build(8, 444, 64, "macroblock"),
            _build(12, 444, 32, "meander"),
            _build(8, 420, 160, "raster"),
            _build(10, 444, WIDE, "helix"),
        ],
        pictures=[_build(8, 444, 1920, "macroblock")],
        refused=[{"CHROMA": 422}, {"MAX_WIDTH": 100}, {"MAX_WIDTH": 65536}, {"SCAN": len(SCANS)}],
        pixel_bits=lambda parameters: dict.fromkeys(("s_axis", "m_axis"), pixel_bits(parameters)),
        scanned=[scanned],
        bins={"right edge": ("whole", "padded"), "bottom edge": ("whole", "padded")},
    )


class ScannedBeats(NamedTuple):
    """A frame in macro-block order, with the frame coordinates of each beat."""

    tdata: NDArray[np.int64]
    x: NDArray[np.int64]
    y: NDArray[np.int64]


def scanned(bench: Bench, picture: Picture) -> ScannedBeats:
    """Each plane goes through the model's line buffer at the size of the luma plane."""
    form = picture.format
    planes = [
        lines_to_macroblocks(plane.repeat(1 << down, 0).repeat(1 << across, 1)[: form.height])
        for plane, (across, down) in zip(picture.planes, form.plane_shifts, strict=True)
    ]
    one = form.resized(MACROBLOCK_WIDTH, MACROBLOCK_HEIGHT)
    parts = []
    for index, blocks in enumerate(zip(*planes, strict=True)):
        stripe, column = divmod(index, -(-form.width // MACROBLOCK_WIDTH))
        samples = tuple(
            np.asarray(block[:: 1 << down, :: 1 << across])
            for block, (across, down) in zip(blocks, form.plane_shifts, strict=True)
        )
        y, x = scan_order(SCANS[bench.parameters["SCAN"]], column % TURNS).T
        tdata = video_beats(Picture(samples, one)).tdata[y, x]
        parts.append((tdata, x + column * MACROBLOCK_WIDTH, y + stripe * MACROBLOCK_HEIGHT))
    return ScannedBeats(*np.concatenate(parts, axis=1))


def noise(bench: Bench, width: int, height: int) -> Picture:
    """A picture as near this size as the build takes."""
    width = min(width, bench.parameters["MAX_WIDTH"])
    width += width & (bench.parameters["CHROMA"] == 420)
    bench.cover("right edge", "padded" if width % MACROBLOCK_WIDTH else "whole")
    bench.cover("bottom edge", "padded" if height % MACROBLOCK_HEIGHT else "whole")
    return drawn(bench.rng, picture_format(bench.parameters, width, height))


async def run_every_size(bench: Bench, queue: Queue) -> None:
    """At each pace, frames of different sizes back to back."""
    widest = min(bench.parameters["MAX_WIDTH"], 160)
    corners = [[(1, 1), (widest, 9)], [(33, 7)], [(31, 17)], [(32, 8)], [(widest - 2, 2), (3, 16)]]
    for pace, sizes in zip(PACES, corners, strict=True):
        frames = [noise(bench, *size) for size in sizes]
        if not bench.quick:
            frames.append(noise(bench, *bench.rng.integers(1, (widest, 20)).tolist()))
            frames.append(real_crop(bench.rng, frames[0].format))
        for frame, picture in enumerate(frames):
            queue(bench, picture, frame)
        await bench.run(pace)


async def run_widest(bench: Bench, queue: Queue) -> None:
    """Into the second stripe, so that both banks of the RAM are filled to their ends."""
    queue(bench, noise(bench, bench.parameters["MAX_WIDTH"], 10), 0)
    bench.patience += 2 * MACROBLOCK_HEIGHT * bench.parameters["MAX_WIDTH"]
    await bench.run()


async def run_tallest(bench: Bench, queue: Queue) -> None:
    queue(bench, noise(bench, 3, TALL), 0)
    await bench.run()


async def run_at_full_rate(bench: Bench, queue: Queue) -> None:
    for frame in range(2):
        queue(bench, noise(bench, 64, 16), frame)
    await bench.run(FULL_RATE)
    bench.measure("pixels per clock", min(bench.source().rate, bench.sink().rate), at_least=1)


async def run_with_resets(bench: Bench, queue: Queue) -> None:
    """One reset before any stripe is full, and one while a stripe is being read."""
    for clocks in (40, int(bench.rng.integers(600, 900))):
        queue(bench, noise(bench, 64, 24), 0)
        await bench.run(Pace(stall=0.4), clocks)
        await bench.reset()
    queue(bench, noise(bench, 34, 3), 0)
    await bench.run()


async def run_whole_pictures(bench: Bench, queue: Queue) -> None:
    for frame, path in enumerate(bench.pictures):
        queue(bench, whole_picture(path, bench.parameters), frame)
        await bench.run()
