"""The route of the kernels through a band.

Slices are independent, so macro-blocks at the same place in different slices can be coded side by
side. Such a gang shares one table of bases and one phase of the threshold matrix.
"""

import functools
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, Band, Layout
from isophote.picture.picture import CHROMA_SHIFTS
from isophote.scan.paths import TURNS
from isophote.structure.classic.bases import (
    MARGIN,
    POSITIONS,
    WINDOW_WIDTH,
    Surroundings,
    bases,
    window_cell,
)
from isophote.structure.dither import DITHER, DITHER_SIZE
from isophote_fixedpoint.lanes import LANES

_GANGS_PER_LEG = 16
_PHASES = DITHER.astype(np.int8).reshape(-1, MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH)
_CASES = list(product(range(len(_PHASES)), range(TURNS), *[(0, 1)] * len(Surroundings._fields)))


class Walk(NamedTuple):
    """Gangs are in an order that suits every slice. An address is y * `width` + x in the band."""

    width: int  # of the band, rounded up to whole macro-blocks
    height: int
    grid_a: int  # how many positions of a macro-block, from the first, carry every plane
    macroblocks: NDArray[np.int64]  # how many each slice holds

    # For each gang, and then for each of its lanes:
    sizes: NDArray[np.int64]
    tables: NDArray[np.int64]
    slices: NDArray[np.int64]
    origins: NDArray[np.int64]  # the address of the macro-block's top left pixel

    # For each table, and then for each position in coding order:
    plain: NDArray[np.int64]
    cells: NDArray[np.int16]  # the position in the window
    branches: NDArray[np.int16]  # its neighbour A in the window, for each structure
    structure_bits: NDArray[np.int8]
    dither: NDArray[np.int8]

    def legs(self) -> Iterator["Walk"]:
        """The same route in stretches whose symbols fit the processor's cache."""
        for first in range(0, len(self.sizes), _GANGS_PER_LEG):
            own = slice(first, first + _GANGS_PER_LEG)
            yield self._replace(
                sizes=self.sizes[own],
                tables=self.tables[own],
                slices=self.slices[own],
                origins=self.origins[own],
            )

    def members(self) -> tuple[NDArray[np.int64], ...]:
        """The gang and the lane of every macro-block."""
        return np.nonzero(np.arange(LANES) < self.sizes[:, None])

    def address(self, origin: NDArray[np.int64], cell: NDArray[np.int16]) -> NDArray[np.int64]:
        """Of a cell in the window of the macro-block at `origin`."""
        row, column = np.divmod(cell.astype(np.int64), WINDOW_WIDTH)
        return origin + (row - MARGIN) * self.width + column - MARGIN


def walk(band: Band, layout: Layout, scan: str, chroma: str) -> Walk:
    """The route through a band of whole slices."""
    rows, columns = -(-band.height // MACROBLOCK_HEIGHT), -(-band.width // MACROBLOCK_WIDTH)
    return _walk(rows, columns, band.top % DITHER_SIZE // MACROBLOCK_HEIGHT, layout, scan, chroma)


@functools.lru_cache(maxsize=16)
def _walk(rows: int, columns: int, phase: int, layout: Layout, scan: str, chroma: str) -> Walk:
    down, across = layout.slice_height // MACROBLOCK_HEIGHT, layout.slice_width // MACROBLOCK_WIDTH
    row, column = np.divmod(np.arange(rows * columns), columns)
    slices = row // down * -(-columns // across) + column // across
    origins = (row * MACROBLOCK_HEIGHT * columns + column) * MACROBLOCK_WIDTH

    y, x = row % down, column % across  # in the slice
    above_right = (y > 0) & (x + 1 < across) & (column + 1 < columns)
    turn = x % (TURNS if scan == "helix" else 1)
    features = ((phase + row) % len(_PHASES), turn, x > 0, y > 0, above_right)
    cases = np.ravel_multi_index(features, tuple(np.add(_CASES[-1], 1)))
    used, tables = np.unique(cases, return_inverse=True)

    # Sort like macro-blocks together, and start a gang at every sixteenth of each kind.
    kinds = (y * across + x) * len(used) + tables
    order = np.argsort(kinds, kind="stable")
    lane = (np.arange(len(order)) - np.searchsorted(kinds[order], kinds[order])) % LANES
    gang = np.cumsum(lane == 0) - 1
    members = np.zeros((gang[-1] + 1, LANES), np.int64)
    members[gang, lane] = order

    phases = [_CASES[case][0] for case in used]
    found = [bases(scan, chroma, _CASES[case][1], Surroundings(*_CASES[case][2:])) for case in used]
    positions = np.array([table.positions for table in found])
    return Walk(
        width=columns * MACROBLOCK_WIDTH,
        height=rows * MACROBLOCK_HEIGHT,
        grid_a=POSITIONS >> sum(CHROMA_SHIFTS[chroma]),
        macroblocks=np.bincount(slices),
        sizes=np.bincount(gang),
        tables=tables[members[:, 0]],
        slices=slices[members],
        origins=origins[members],
        plain=np.array([table.plain for table in found], np.int64),
        cells=window_cell(positions).astype(np.int16),
        branches=np.array([window_cell(table.branches) for table in found], np.int16),
        structure_bits=np.array([table.structure_bits for table in found], np.int8),
        dither=_PHASES[np.array(phases)[:, None], positions[..., 0], positions[..., 1]],
    )
