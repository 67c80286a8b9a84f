"""A scan as the table that the coder walks: one row for each position (display.md 4)."""

import functools

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.picture import CHROMA_SHIFTS
from isophote.scan.subgrids import subgrid_order
from isophote.structure.dither import DITHER

POSITIONS = MACROBLOCK_WIDTH * MACROBLOCK_HEIGHT
BLOCK_SIZE = 4
BLOCKS = POSITIONS // BLOCK_SIZE**2
BETWEEN = BLOCKS  # stands for the block at a position of sub-grid B or C, which has no structure
RUN_BITS = 2
RUN_LENGTH = 1 << RUN_BITS
HELIX_TURNS = 4
NEIGHBOURS = "abcdef"

STEP = np.dtype(
    [
        ("y", np.int64),
        ("x", np.int64),
        ("channels", np.int64),  # how many have a sample here
        ("block", np.int64),  # numbered in the order that the scan enters them
        ("enters", np.int64),  # whether this is the block's first position
        ("run", np.int64),  # the place in its run of up to four positions
        ("run_ends", np.int64),
        ("dither", np.int64),
        ("a", np.int64),  # the four neighbours, as earlier rows of the table
        ("b", np.int64),
        ("c", np.int64),
        ("d", np.int64),
        ("e", np.int64),  # the two whose activity it inherits
        ("f", np.int64),
        ("slot", np.int64),  # where the loop keeps this position while a later one needs it
        ("slots", np.int64, (len(NEIGHBOURS),)),  # those of a to f
    ]
)

Point = tuple[int, int]


def _first(coded: dict[Point, int], *points: Point) -> int:
    return next(coded[point] for point in points if point in coded)


def _one_sided(coded: dict[Point, int], y: int, x: int, dy: int, dx: int) -> tuple[int, ...]:
    """Neighbours on sub-grid A: the raster's four, mirrored toward what is coded (4.2)."""
    column = x + dx if (y, x - dx) not in coded and (y, x + dx) in coded else x - dx
    row = y + dy if (y - dy, x) not in coded and (y + dy, x) in coded else y - dy
    beside, above = (y, column), (row, x)
    a, b = _first(coded, beside, above), _first(coded, above, beside)
    c = _first(coded, (row, column), above, beside)
    d = _first(coded, (row, 2 * x - column), (2 * y - row, column), above, beside)
    return a, b, c, d, a, d


def _two_sided(coded: dict[Point, int], y: int, x: int) -> tuple[int, ...]:
    """Neighbours on sub-grids B and C: opposite pairs, where both are coded (4.3)."""
    sides = [(y, x - 1), (y, x + 1), (y - 1, x), (y + 1, x)]
    pairs = [pair for pair in (sides[:2], sides[2:]) if all(point in coded for point in pair)]
    found = [coded[point] for pair in pairs or [sides] for point in pair if point in coded]
    a, b, c, d = (found * 4)[:4]
    on_c = y % 2 and x % 2
    return a, b, c, d, coded.get((y, x - 2), a), coded.get((y - 1, x if on_c else x + 1), b)


def _walk(scan: str, turn: int, chroma: str, channels: int) -> list[tuple[object, ...]]:
    dx, dy = (1 << shift for shift in CHROMA_SHIFTS[chroma])
    coded: dict[Point, int] = {}
    blocks: dict[Point, int] = {}
    rows: list[tuple[object, ...]] = []
    run = 0
    for y, x in subgrid_order(scan, turn, chroma).tolist():
        if y % dy or x % dx:
            present, block, enters, neighbours = 1, BETWEEN, False, _two_sided(coded, y, x)
        else:
            where = (y // BLOCK_SIZE, x // BLOCK_SIZE)
            present, enters = channels, where not in blocks
            block = blocks.setdefault(where, len(blocks))
            neighbours = _one_sided(coded, y, x, dy, dx) if coded else (0,) * 6
        run = 0 if enters else (run + 1) % RUN_LENGTH
        rows.append(
            (y, x, present, block, enters, run, 0, DITHER[y, x], *neighbours, 0, neighbours)
        )
        coded[y, x] = len(coded)
    return rows


@functools.cache
def paths(scan: str, chroma: str, channels: int) -> NDArray[np.void]:
    """The scan's table for each of its turns: (1 or 4, 256) rows of `STEP`."""
    turns = range(HELIX_TURNS if scan == "helix" else 1)
    table = np.array([_walk(scan, turn, chroma, channels) for turn in turns], STEP)
    table["run_ends"] = np.roll(table["run"], -1, axis=1) == 0
    positions = np.arange(POSITIONS)
    history = (positions[:, None] - table["slots"]).max() + 1  # a short one stays in the cache
    table["slot"], table["slots"] = positions % history, table["slots"] % history
    return table
