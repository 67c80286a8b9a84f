"""The Rice code of runs and of GPAC, with a limit on its length (classic.md 5.2)."""

from isophote.bitstream.bits import WINDOW_BITS, field
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.magnitude import bit_length

MAX_ZEROS = 12  # after this many comes the value itself


@inline
def rice_shift(total: int, count: int) -> int:
    """The shift that suits `count` values with this sum."""
    shift = 0
    while total + (count >> 1) > count << (shift + 1):
        shift += 1
    return shift


@inline
def rice_code(value: int, shift: int, width: int) -> tuple[int, int]:
    """The code word of a value of up to `width` bits, and its length."""
    zeros = value >> shift
    if zeros >= MAX_ZEROS:
        return value, MAX_ZEROS + width
    return value - ((zeros - 1) << shift), zeros + 1 + shift


@inline
def rice_value(window: int, skip: int, shift: int, width: int) -> tuple[int, int]:
    """The value of the code word that follows the first `skip` bits, and its length."""
    zeros = WINDOW_BITS - skip - bit_length(field(window, skip, WINDOW_BITS - skip))
    if zeros >= MAX_ZEROS:
        return field(window, skip + MAX_ZEROS, width), MAX_ZEROS + width
    return zeros << shift | field(window, skip + zeros + 1, shift), zeros + 1 + shift
