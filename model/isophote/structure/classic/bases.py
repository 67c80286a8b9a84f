"""A scan as data: each position with the bases that are already coded there (classic.md 3)."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.picture import CHROMA_SHIFTS
from isophote.scan.subgrids import GRID_A, subgrid, subgrid_order

POSITIONS = MACROBLOCK_HEIGHT * MACROBLOCK_WIDTH
BRANCHES = 4  # two bases of two branches
HELIX_PLAIN = 4  # positions at the centre that carry plain amplitudes

# (y, x) of the neighbours, best first: W, E, N, S, NW, SE, NE, SW. Opposites stand together, so
# that a basis spans the pixel wherever both sides are coded.
NEIGHBOURS = np.array([(0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, 1), (-1, 1), (1, -1)])

# A window is a macro-block with the neighbours that it can reach, on its left, top and right.
MARGIN = 2
WINDOW_WIDTH = MACROBLOCK_WIDTH + 2 * MARGIN
WINDOW_HEIGHT = MACROBLOCK_HEIGHT + MARGIN


class Surroundings(NamedTuple):
    """Which of the macro-blocks that come before this one lie in its slice."""

    left: int
    above: int
    above_right: int


class Bases(NamedTuple):
    """One macro-block, in coding order."""

    positions: NDArray[np.int64]  # (256, 2): y and x
    branches: NDArray[np.int64]  # (256, 4, 2): y and x of A for each structure; B is structure ^ 1
    structure_bits: NDArray[np.int64]  # (256,)
    plain: int  # how many positions, from the first, carry plain amplitudes


def window_cell(positions: NDArray[np.int64]) -> NDArray[np.int64]:
    """The index in a window of each (y, x) on the last axis."""
    return (positions + MARGIN) @ (WINDOW_WIDTH, 1)


@functools.cache
def bases(scan: str, chroma: str, turn: int, around: Surroundings) -> Bases:
    positions = subgrid_order(scan, turn, chroma)
    order = np.arange(POSITIONS)

    # When each position of the macro-block and its margin is coded: before, during, or too late.
    time = np.full((WINDOW_HEIGHT + MARGIN, WINDOW_WIDTH), POSITIONS)
    inside = slice(MARGIN, -MARGIN)
    for rows, columns, coded in (
        (inside, slice(MARGIN), around.left),
        (slice(MARGIN), slice(MARGIN), around.left and around.above),
        (slice(MARGIN), inside, around.above),
        (slice(MARGIN), slice(-MARGIN, None), around.above_right),
    ):
        time[rows, columns] = -1 if coded else POSITIONS
    time[tuple((positions + MARGIN).T)] = order

    on_grid_a = subgrid(positions[:, 0], positions[:, 1], chroma) == GRID_A
    pitch = 1 << np.outer(on_grid_a, CHROMA_SHIFTS[chroma][::-1])
    neighbours = positions[:, None] + NEIGHBOURS * pitch[:, None]
    available = time[neighbours[..., 0] + MARGIN, neighbours[..., 1] + MARGIN] < order[:, None]
    count = available.sum(axis=1)
    structure_bits = (count >= 2).astype(np.int64) + (count >= BRANCHES)

    # A position with fewer than four branches repeats the ones it has.
    best_first = np.argsort(~available, axis=1, kind="stable")
    picks = best_first[order[:, None], np.arange(BRANCHES) % (1 << structure_bits)[:, None]]
    plain = HELIX_PLAIN if scan == "helix" else int(count[0] == 0)
    structure_bits[:plain] = 0
    return Bases(positions, neighbours[order[:, None], picks], structure_bits, plain)
