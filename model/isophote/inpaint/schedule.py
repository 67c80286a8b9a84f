"""The decoder's program of multigrid operations (format/inpaint.md, clause 6).

It follows from a plane's size and the header's count of cycles, and never from the data.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SWEEPS = 2  # red-black sweeps before, and again after, a coarse correction
VISITS = 2  # of the next coarser level in each cycle, which makes it a W-cycle
PROJECTION_PASSES = 3

Program = NDArray[np.uint8]  # rows of (operation, level)


class Operation(IntEnum):
    """Each walks the pixels of its level; all but SMOOTH also touch the next coarser one."""

    GATHER = 0
    SMOOTH = 1
    RESTRICT = 2
    PROLONG = 3


class Cost(NamedTuple):
    """A pass walks one level once; each pixel that it visits is one operation."""

    passes: int
    operations: int


def level_shapes(shape: tuple[int, int]) -> list[tuple[int, int]]:
    """(rows, columns) of each level, from the plane itself down to one pixel."""
    shapes = [shape]
    while shapes[-1] != (1, 1):
        rows, columns = shapes[-1]
        shapes.append((-(-rows // 2), -(-columns // 2)))
    return shapes


def _steps(level: int, *operations: Operation) -> Program:
    return np.array([(operation, level) for operation in operations], np.uint8).reshape(-1, 2)


def cycle(levels: int, level: int = 0) -> Program:
    """One W-cycle. The last level is a single pixel, and needs no solving."""
    if level == levels - 1:
        return _steps(level)
    down = _steps(level, Operation.SMOOTH, Operation.RESTRICT)
    up = _steps(level, Operation.PROLONG, Operation.SMOOTH)
    return np.concatenate([down, *[cycle(levels, level + 1)] * VISITS, up])


def full_multigrid(levels: int, cycles: int) -> Program:
    """The paper's Algorithm 5: nested iteration, then `cycles` more on the plane itself."""
    parts = [_steps(0)] + [_steps(level, Operation.GATHER) for level in range(levels - 1)]
    for level in reversed(range(levels - 1)):
        parts += [_steps(level, Operation.PROLONG), cycle(levels, level)]
    return np.concatenate(parts + [cycle(levels)] * cycles)


def passes_by_level(levels: int, cycles: int) -> NDArray[np.int64]:
    """How often each level is walked for one plane, projection included. A sweep is two passes."""
    operations, level = full_multigrid(levels, cycles).T
    passes = np.bincount(level, minlength=levels)
    passes += (2 * SWEEPS - 1) * np.bincount(
        level[operations == Operation.SMOOTH], minlength=levels
    )
    passes[0] += PROJECTION_PASSES
    return passes


def cost(shape: tuple[int, int], cycles: int) -> Cost:
    """What one plane takes."""
    pixels = [rows * columns for rows, columns in level_shapes(shape)]
    passes = passes_by_level(len(pixels), cycles)
    return Cost(int(passes.sum()), int(passes @ pixels))
