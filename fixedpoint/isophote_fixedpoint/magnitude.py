"""The size of a code that is not negative: its binary digits and its square root."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.cpython.unsafe.numbers import leading_zeros
from numba.extending import overload

from isophote_fixedpoint.jit import inline


def bit_length(value: int) -> int:
    """The place of the leading one, counted from 1; 0 has none."""
    return int(value).bit_length()


@overload(bit_length, jit_options={"forceinline": True}, strict=False)
def _bit_length_in_kernel(value: Any) -> Callable[..., int]:
    return lambda value: 64 - leading_zeros(types.int64(value))


@inline
def square_root(value: int) -> int:
    """The square root rounded down, one bit to a step."""
    root = 0
    for place in range((bit_length(value) - 1) & ~1, -1, -2):
        trial = root + (1 << place)
        fits = ~((value - trial) >> 63)
        value -= trial & fits
        root = (root >> 1) + ((1 << place) & fits)
    return root
