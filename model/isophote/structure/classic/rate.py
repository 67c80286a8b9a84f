"""A frame's budget, and the search for the TTP that fills it (classic.md 7.6)."""

import math
from collections.abc import Callable
from fractions import Fraction

from isophote.bitstream.grid import Grid
from isophote.coder import ROW_HEADER_SIZE
from isophote.structure.classic.bases import POSITIONS
from isophote.structure.classic.control import MAX_TTP, TTP_DEPTH, TTP_FRACTION

_OCTAVE = 256  # the search runs over efforts; this many more double the step
_FIRST_EFFORT = _OCTAVE * 3 // 2
_SECANT_TRIALS = 6  # then bisection, which ends whatever the sizes do
_SLACK_SHIFT = 8  # a frame within 1/256 of its budget is full


def _pixels(grid: Grid) -> int:
    return grid.macroblocks_in(0, grid.rows) * POSITIONS


def _overhead(grid: Grid) -> int:
    """The bytes of a frame's checks, lengths and row headers, which the rate pays for too."""
    lengths = grid.count * grid.length_type.itemsize
    return int(grid.check_sizes.sum()) + lengths + grid.rows * ROW_HEADER_SIZE


def body_budget(grid: Grid, bpp: float) -> int:
    """The bytes that a rate leaves for a frame's slice bodies."""
    return math.floor(Fraction(str(bpp)) * _pixels(grid) / 8) - _overhead(grid)


def rate_for(grid: Grid, bodies: int) -> float:
    """The least rate, in hundredths, whose budget holds these bytes."""
    return -(-800 * (bodies + _overhead(grid)) // _pixels(grid)) / 100


def _ttp(effort: int, bit_depth: int) -> int:
    octaves, rest = divmod(effort, _OCTAVE)
    above_one = (((_OCTAVE + rest) << octaves) - _OCTAVE) * (1 << TTP_FRACTION) // _OCTAVE
    return min(above_one >> (bit_depth - TTP_DEPTH), MAX_TTP)


def search_ttp(size_at: Callable[[int], int], budget: int, samples: int, bit_depth: int) -> int:
    """A TTP at which the frame's bytes fit the budget, as they must at `MAX_TTP`.

    Sizes fall with TTP, though not strictly, so no lower TTP is returned untried.
    """
    too_large, fits = -1, _OCTAVE * (MAX_TTP.bit_length() - TTP_FRACTION + bit_depth - TTP_DEPTH)
    effort = _FIRST_EFFORT + _OCTAVE * (bit_depth - TTP_DEPTH)
    aim = budget - (budget >> _SLACK_SHIFT + 1)
    trials: list[tuple[int, int]] = []
    while fits - too_large > 1:
        size = size_at(_ttp(effort, bit_depth))
        if size > budget:
            too_large = effort
        else:
            fits = effort
            if size >= budget - (budget >> _SLACK_SHIFT):
                break
        # Until there are two trials, expect an octave to save three quarters of a bit a sample.
        before, size_before = trials[-1] if trials else (effort - _OCTAVE, size + samples * 3 // 32)
        trials.append((effort, size))
        if len(trials) < _SECANT_TRIALS and (size_before - size) * (effort - before) > 0:
            effort += (size - aim) * (effort - before) // (size_before - size)
            effort = min(max(effort, too_large + 1), fits - 1)
        else:
            effort = (too_large + fits) // 2
    return _ttp(fits, bit_depth)
