"""What the sub-grid splitter and merger share: pictures, and the model's grids as beats."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from isophote.picture.picture import Picture, PictureFormat
from isophote.scan.subgrids import GRID_A, subgrid
from isophote_tb import FULL_RATE, PACES, Bench
from isophote_tb.block import VideoBlock
from isophote_tb.mismatch import Locator
from isophote_tb.stimulus import TALL, WIDE, drawn, picture_format, real_crop
from isophote_tb.video import pixel_locator

Queue = Callable[[Bench, Picture, int], None]


def subgrid_block(top: str, video: str) -> VideoBlock:
    return VideoBlock(
        top=top,
        quick=[{"BIT_DEPTH": 10}],
        full=[{"BIT_DEPTH": 8}, {"BIT_DEPTH": 12}],
        pixel_bits=lambda parameters: {video: 2 * int(parameters["BIT_DEPTH"])},
        bins={"height": ("even", "odd")},
    )


def grids(picture: Picture, frame: int) -> Iterator[tuple[str, Locator, dict[str, NDArray]]]:
    """Each grid's letter, its locator and its beats."""
    luma, cb, cr = (plane.astype(np.int64) for plane in picture.planes)
    depth = picture.bit_depth
    for grid, letter in enumerate("abc"):
        y, x = np.nonzero(subgrid(*np.indices(luma.shape)) == grid)
        tdata = luma[y, x]
        if grid == GRID_A:
            tdata |= cb[y // 2, x // 2] << depth | cr[y // 2, x // 2] << 2 * depth
        form = PictureFormat(
            picture.width, picture.height, depth, "ycbcr" if grid == GRID_A else "grey"
        )
        beats = {"tdata": tdata, "tuser": np.arange(len(x)) == 0, "tlast": x >= picture.width - 2}
        yield letter, pixel_locator(x, y, form, frame), beats


def _format(bench: Bench, width: int, height: int) -> PictureFormat:
    bench.cover("height", "odd" if height & 1 else "even")
    return picture_format({**bench.parameters, "CHROMA": 420}, width, height)


async def run_every_pace(bench: Bench, queue: Queue) -> None:
    """Frames back to back: the smallest, both parities of height, a macro-block, a photograph."""
    for pace in PACES:
        for frame, size in enumerate([(2, 1), (2, 2), (6, 3), (4, 1), (32, 8)]):
            queue(bench, drawn(bench.rng, _format(bench, *size)), frame)
        if not bench.quick:
            queue(bench, real_crop(bench.rng, _format(bench, 50, 13)), 5)
        await bench.run(pace)


async def run_widest_and_tallest(bench: Bench, queue: Queue) -> None:
    for frame, size in enumerate([(WIDE, 3), (2, TALL)]):
        queue(bench, drawn(bench.rng, _format(bench, *size)), frame)
    await bench.run()


async def run_at_full_rate(bench: Bench, queue: Queue) -> None:
    for frame in range(2):
        queue(bench, drawn(bench.rng, _format(bench, 32, 8)), frame)
    await bench.run(FULL_RATE)


async def run_with_resets(bench: Bench, queue: Queue) -> None:
    """Resets fall on both columns of both kinds of line."""
    for clocks in range(3, 16):
        queue(bench, drawn(bench.rng, _format(bench, 4, 6)), 0)
        await bench.run(FULL_RATE, clocks)
        await bench.reset()
    queue(bench, drawn(bench.rng, _format(bench, 4, 4)), 0)
    await bench.run()
