"""Exact division by a constant, as one multiplication and one shift."""

import operator
from typing import NamedTuple

import numpy as np

from isophote_fixedpoint.codes import Codes
from isophote_fixedpoint.formats import WidthError
from isophote_fixedpoint.jit import inline

SMALL_DIVISOR_MAX = 256
SMALL_DIVIDEND_BITS = 20
SMALL_SHIFT = 28  # an entry's excess is below 2**8, so no dividend below 2**20 shows it
SMALL_RECIPROCALS = np.array(
    [0] + [-(-(1 << SMALL_SHIFT) // divisor) for divisor in range(1, SMALL_DIVISOR_MAX + 1)],
    np.int64,
)


class Reciprocal(NamedTuple):
    """``multiplier / 2**shift``, just above one over a divisor."""

    multiplier: int
    shift: int


def reciprocal(divisor: int, bits: int) -> Reciprocal:
    """The shortest reciprocal that is exact for dividends from ``-2**bits`` to ``2**bits - 1``."""
    divisor, bits = operator.index(divisor), operator.index(bits)
    if divisor < 1:
        raise ValueError(f"a divisor is at least 1, not {divisor}")
    largest = (1 << bits) - 1
    if divisor > largest:
        return Reciprocal(0, 0)
    first_to_fail = largest - (largest + 1) % divisor  # the last with remainder divisor - 1
    shift = 0
    while first_to_fail * (-(1 << shift) % divisor) >> shift:
        shift += 1
    multiplier = -(-(1 << shift) // divisor)
    if (largest * multiplier).bit_length() > 63:
        raise WidthError(f"dividing {bits} bits by {divisor} needs a product of over 63 bits")
    return Reciprocal(multiplier, shift)


@inline
def divide(value: Codes, by: Reciprocal) -> Codes:
    """``value // divisor``, which rounds toward minus infinity."""
    sign = value >> 63
    return (((value ^ sign) * by.multiplier) >> by.shift) ^ sign


@inline
def divide_small(value: Codes, divisor: Codes | int) -> Codes:
    """``value // divisor`` from a ROM, for 0 <= value < 2**20 and 1 <= divisor <= 256."""
    return (value * SMALL_RECIPROCALS[divisor]) >> SMALL_SHIFT
