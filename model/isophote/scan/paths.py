"""The four paths through a macro-block (scans.md 2)."""

import functools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH

SCANS = ("raster", "macroblock", "meander", "helix")  # in the order of their codes in a stream
BLOCK_SIZE = 4
TURNS = 4

Position = tuple[int, int]  # (y, x)


def _raster(height: int, width: int) -> Iterator[Position]:
    return ((y, x) for y in range(height) for x in range(width))


def _blocks() -> Iterator[Position]:
    for row, column in _raster(MACROBLOCK_HEIGHT // BLOCK_SIZE, MACROBLOCK_WIDTH // BLOCK_SIZE):
        for y, x in _raster(BLOCK_SIZE, BLOCK_SIZE):
            yield row * BLOCK_SIZE + y, column * BLOCK_SIZE + x


def _meander() -> Iterator[Position]:
    """Down the even columns and up the odd ones, so it ends beside the next macro-block's start."""
    for x, step in _raster(MACROBLOCK_WIDTH, MACROBLOCK_HEIGHT):
        yield (MACROBLOCK_HEIGHT - 1 - step if x & 1 else step), x


def _helix(turn: int) -> Iterator[Position]:
    """A clockwise square spiral about the centre, less the steps that fall outside."""
    y, x = [(-1, -1), (-1, 0), (0, 0), (0, -1)][turn]
    y, x = y + MACROBLOCK_HEIGHT // 2, x + MACROBLOCK_WIDTH // 2
    for leg in range(2 * MACROBLOCK_WIDTH - 1):
        down, across = [(0, 1), (1, 0), (0, -1), (-1, 0)][(turn + leg) % TURNS]
        for _ in range(leg // 2 + 1):
            if 0 <= y < MACROBLOCK_HEIGHT and 0 <= x < MACROBLOCK_WIDTH:
                yield y, x
            y, x = y + down, x + across


@functools.cache
def scan_order(scan: str, turn: int = 0) -> NDArray[np.int64]:
    """The 256 positions (y, x) of a macro-block in coding order, read-only.

    `turn` is the macro-block's column in its slice, modulo 4. Only the helix depends on it.
    """
    paths = {
        "raster": _raster(MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH),
        "macroblock": _blocks(),
        "meander": _meander(),
        "helix": _helix(turn % TURNS),
    }
    order = np.array(list(paths[scan]), dtype=np.int64)
    order.flags.writeable = False
    return order
