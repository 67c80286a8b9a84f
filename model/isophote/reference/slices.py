"""How a frame is cut into slices, and a slice into macro-blocks (format.md 3)."""

from collections.abc import Iterator
from typing import NamedTuple

from isophote.reference.notation import Point, divide_up, raster

MACROBLOCK_WIDTH = 32
MACROBLOCK_HEIGHT = 8
POSITIONS = MACROBLOCK_WIDTH * MACROBLOCK_HEIGHT
LARGEST_SMALL_SLICE = 4  # macro-blocks


class Slice(NamedTuple):
    """In pixels of the frame. A slice at the right or the bottom ends where the frame does."""

    left: int
    top: int
    width: int
    height: int

    @property
    def columns(self) -> int:
        return divide_up(self.width, MACROBLOCK_WIDTH)

    @property
    def stripes(self) -> int:
        return divide_up(self.height, MACROBLOCK_HEIGHT)

    @property
    def macroblocks(self) -> int:
        return self.columns * self.stripes

    @property
    def small(self) -> bool:
        return self.macroblocks <= LARGEST_SMALL_SLICE

    @property
    def check_size(self) -> int:
        """Bytes of the CRC behind the body (format.md 5.1)."""
        return 1 if self.small else 4

    @property
    def corners(self) -> list[Point]:
        """Where each macro-block starts in the frame, in raster order."""
        return [
            (self.top + stripe * MACROBLOCK_HEIGHT, self.left + column * MACROBLOCK_WIDTH)
            for stripe, column in raster(self.stripes, self.columns)
        ]


def rows_of_slices(width: int, height: int, columns: int, stripes: int) -> Iterator[list[Slice]]:
    """The slices of a frame, where a whole one has `columns` by `stripes` macro-blocks."""
    across, down = columns * MACROBLOCK_WIDTH, stripes * MACROBLOCK_HEIGHT
    for top in range(0, height, down):
        yield [
            Slice(left, top, min(across, width - left), min(down, height - top))
            for left in range(0, width, across)
        ]
