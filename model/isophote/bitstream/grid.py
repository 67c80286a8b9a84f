"""Where each slice of a frame lies, and how large it is (format.md 3)."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from isophote.coder import (
    MACROBLOCK_HEIGHT,
    MACROBLOCK_WIDTH,
    MAX_LENGTH_SIZE,
    SMALL_SLICE_MACROBLOCKS,
    Band,
    Layout,
    check_size,
)


def _cut(total: int, step: int) -> NDArray[np.int64]:
    return np.diff(np.arange(0, total, step, dtype=np.int64), append=total)


class Grid:
    """The slices of a frame, numbered from 0 in raster order. Its arrays are built on first use."""

    def __init__(self, width: int, height: int, layout: Layout) -> None:
        self.width, self.height, self.layout = width, height, layout
        self.columns = -(-width // layout.slice_width)
        self.rows = -(-height // layout.slice_height)
        self.count = self.columns * self.rows
        self._across = _cut(-(-width // MACROBLOCK_WIDTH), layout.slice_width // MACROBLOCK_WIDTH)
        self._down = _cut(-(-height // MACROBLOCK_HEIGHT), layout.slice_height // MACROBLOCK_HEIGHT)
        self._row_starts = np.concatenate(([0], np.cumsum(self._down) * self._across.sum()))
        small = self._across[0] * self._down[0] <= SMALL_SLICE_MACROBLOCKS
        self.length_type = np.dtype(f"<u{2 if small else MAX_LENGTH_SIZE}")

    @cached_property
    def macroblocks(self) -> NDArray[np.int64]:
        """How many each slice holds."""
        return np.outer(self._down, self._across).ravel()

    @cached_property
    def check_sizes(self) -> NDArray[np.int64]:
        small, large = check_size(SMALL_SLICE_MACROBLOCKS), check_size(SMALL_SLICE_MACROBLOCKS + 1)
        return np.where(self.macroblocks <= SMALL_SLICE_MACROBLOCKS, small, large).astype(np.int64)

    def macroblocks_in(self, row: int, rows: int) -> int:
        """How many macro-blocks these rows of slices hold."""
        return int(self._row_starts[row + rows] - self._row_starts[row])

    def slice_holding(self, row: int, macroblock: int) -> int:
        """The slice that holds a macro-block, counted in stream order from the start of `row`."""
        position = self._row_starts[row] + macroblock
        row = min(int(np.searchsorted(self._row_starts, position, "right")), self.rows) - 1
        column = (position - self._row_starts[row]) // (self._across[0] * self._down[row])
        return row * self.columns + min(int(column), self.columns - 1)

    def band(self, first: int, count: int = 1) -> Band:
        """The pixels of `count` slices, which lie in one row or fill whole rows."""
        row, column = divmod(first, self.columns)
        last_row, last_column = divmod(first + count - 1, self.columns)
        left, top = column * self.layout.slice_width, row * self.layout.slice_height
        right = min((last_column + 1) * self.layout.slice_width, self.width)
        bottom = min((last_row + 1) * self.layout.slice_height, self.height)
        return Band(left, top, right - left, bottom - top)

    def bands(self) -> Iterator[Band]:
        """Each row of slices, from the top."""
        return (self.band(row * self.columns, self.columns) for row in range(self.rows))

    def covering(self, region: Band) -> tuple[range, range]:
        """The rows and the columns of the slices that `region` touches."""
        width, height = self.layout.slice_width, self.layout.slice_height
        return (
            range(region.top // height, -(-(region.top + region.height) // height)),
            range(region.left // width, -(-(region.left + region.width) // width)),
        )
