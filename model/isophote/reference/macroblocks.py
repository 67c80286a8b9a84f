"""Between the planes of a frame and the macro-blocks of a slice (scans.md 1 and 3)."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from isophote.reference.notation import Point, raster
from isophote.reference.planes import Format, Plane
from isophote.reference.scans import GRID_A, grid
from isophote.reference.slices import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, Slice
from isophote.scan.line_buffer import lines_to_macroblocks

# The samples of each position: one of every plane on grid A, and of the first plane elsewhere.
Macroblock = dict[Point, list[int]]
Stripe = list[Macroblock]  # from left to right


def raster_lines(planes: list[Plane], form: Format, area: Slice) -> Iterator[list[list[int]]]:
    """The lines of a slice. A subsampled sample comes with each pixel that it covers."""
    halved = list(zip(planes, form.halvings, strict=True))
    for y in range(area.top, area.top + area.height):
        yield [
            [plane[y >> down, x >> across] for plane, (down, across) in halved]
            for x in range(area.left, area.left + area.width)
        ]


def stripes(planes: list[Plane], form: Format, area: Slice) -> Iterator[Stripe]:
    """A slice as it leaves the line buffer, which pads it to whole macro-blocks."""
    line_buffer = lines_to_macroblocks(map(np.array, raster_lines(planes, form, area)))
    for _ in range(area.stripes):
        yield [macroblock_of(pixels.tolist(), form) for pixels in islice(line_buffer, area.columns)]


def macroblock_of(lines: list[list[list[int]]], form: Format) -> Macroblock:
    return {
        (y, x): lines[y][x] if grid((y, x), form.chroma) == GRID_A else lines[y][x][:1]
        for y, x in raster(MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH)
    }


def place(
    planes: list[Plane], form: Format, area: Slice, macroblocks: Iterable[Macroblock]
) -> None:
    """Put a slice into the planes of its frame, without the padding."""
    halvings = form.halvings
    for (top, left), macroblock in zip(area.corners, macroblocks, strict=True):
        for (y, x), samples in macroblock.items():
            if top + y < form.height and left + x < form.width:
                for plane, (down, across), sample in zip(planes, halvings, samples, strict=False):
                    plane[(top + y) >> down, (left + x) >> across] = sample
