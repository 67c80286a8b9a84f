"""The seven ways to drop `shift` low bits, for 0 <= shift <= 62.

Each is one addition and one arithmetic shift, as in hardware, and leaves the value alone at a
shift of 0.
"""

from enum import IntEnum

from isophote_fixedpoint.codes import Codes
from isophote_fixedpoint.jit import inline


class Rounding(IntEnum):
    """All but FLOOR round to the nearest code, and differ in where a tie goes."""

    FLOOR = 0
    HALF_UP = 1
    HALF_DOWN = 2
    HALF_AWAY = 3
    HALF_TO_ZERO = 4
    HALF_EVEN = 5
    HALF_ODD = 6


@inline
def _round_nearest(value: Codes, shift: int, tie_goes_up: Codes | int) -> Codes:
    return (value + (((1 << shift) - 1 + tie_goes_up) >> 1)) >> shift


@inline
def round_half_up(value: Codes, shift: int) -> Codes:
    """Ties go toward plus infinity."""
    return (value + ((1 << shift) >> 1)) >> shift


@inline
def round_half_down(value: Codes, shift: int) -> Codes:
    """Ties go toward minus infinity."""
    return _round_nearest(value, shift, 0)


@inline
def round_half_away(value: Codes, shift: int) -> Codes:
    """Ties go away from zero."""
    return _round_nearest(value, shift, (value >= 0) * 1)


@inline
def round_half_to_zero(value: Codes, shift: int) -> Codes:
    """Ties go toward zero."""
    return _round_nearest(value, shift, (value < 0) * 1)


@inline
def round_half_even(value: Codes, shift: int) -> Codes:
    """Ties go to the even code."""
    return _round_nearest(value, shift, (value >> shift) & 1)


@inline
def round_half_odd(value: Codes, shift: int) -> Codes:
    """Ties go to the odd code."""
    return _round_nearest(value, shift, ~(value >> shift) & 1)


@inline
def round_shift(value: Codes, shift: int, rounding: int) -> Codes:
    """``value / 2**shift`` under a `Rounding` chosen at run time."""
    if rounding == Rounding.FLOOR:
        return value >> shift
    if rounding == Rounding.HALF_UP:
        return round_half_up(value, shift)
    if rounding == Rounding.HALF_DOWN:
        return round_half_down(value, shift)
    if rounding == Rounding.HALF_AWAY:
        return round_half_away(value, shift)
    if rounding == Rounding.HALF_TO_ZERO:
        return round_half_to_zero(value, shift)
    if rounding == Rounding.HALF_EVEN:
        return round_half_even(value, shift)
    if rounding == Rounding.HALF_ODD:
        return round_half_odd(value, shift)
    raise ValueError("rounding is not a member of Rounding")
