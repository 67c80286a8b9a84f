"""What becomes of a code outside the range `low` to `high`: it wraps, saturates or raises."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np
from numba.extending import overload

from isophote_fixedpoint.codes import Codes
from isophote_fixedpoint.jit import inline


class Overflow(IntEnum):
    """The three rules of this module, for a choice at run time."""

    WRAP = 0
    SATURATE = 1
    RAISE = 2


def saturate(value: Codes, low: int, high: int) -> Codes:
    """The nearest code in the range."""
    if isinstance(value, np.ndarray):
        return np.clip(value, low, high)
    return min(max(value, low), high)


@overload(saturate, jit_options={"forceinline": True}, strict=False)
def _saturate_in_kernel(value: object, low: object, high: object) -> Callable[..., int]:
    return lambda value, low, high: min(max(value, low), high)


@inline
def wrap(value: Codes, low: int, high: int) -> Codes:
    """The code with the same low bits. The range must span a power of two, as a format's does."""
    return ((value - low) & (high - low)) + low


@inline
def require(value: Codes, low: int, high: int) -> Codes:
    """The code itself. Raises OverflowError if it is outside the range."""
    if np.any((value < low) | (value > high)):
        raise OverflowError("a value is outside the range of its format")
    return value


@inline
def limit(value: Codes, low: int, high: int, overflow: int) -> Codes:
    """A code brought into the range under an `Overflow` chosen at run time."""
    if overflow == Overflow.WRAP:
        return wrap(value, low, high)
    if overflow == Overflow.SATURATE:
        return saturate(value, low, high)
    if overflow == Overflow.RAISE:
        return require(value, low, high)
    raise ValueError("overflow is not a member of Overflow")
