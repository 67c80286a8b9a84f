"""Sixteen 32-bit integers that move through a kernel together.

A kernel written on `Lanes` reads like the datapath of one sample and runs sixteen at once. In
Python a value is a numpy array and the functions below are its whole definition; `lane_lowering`
gives each the same meaning as vector instructions, so nothing rests on an auto-vectoriser.

The operators ``+ - * & | ^ << >> ~``, unary minus, `abs` and the comparisons work as in numpy, with
plain integers on either side. Shift counts lie in 0..31. There is no ``+=``: in Python it would
change every name that shares the array.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint import lane_lowering as lowering
from isophote_fixedpoint.lane_lowering import LANES

Lanes = NDArray[Any]  # int32
Mask = NDArray[np.bool_]
Operand = Lanes | int

CACHE_LINE = 64
WORD_BYTES = 4
LOGARITHM_BITS = 24


def empty_lanes(*shape: int) -> NDArray[np.int32]:
    """Uninitialised memory for an array of `Lanes`, each on a cache line of its own."""
    size = math.prod(shape) * LANES * WORD_BYTES
    memory = np.empty(size + CACHE_LINE, np.uint8)
    start = -memory.__array_interface__["data"][0] % CACHE_LINE
    return memory[start : start + size].view(np.int32).reshape(*shape, LANES)


def empty_record(dtype: np.dtype[np.void]) -> NDArray[np.void]:
    """An array of one uninitialised record of `Lanes`. A kernel knows its shapes as constants."""
    return empty_lanes(dtype.itemsize // (LANES * WORD_BYTES)).ravel().view(dtype)


@lowering.splat
def splat(value: int) -> Lanes:
    """The same value in every lane."""
    return np.full(LANES, value, np.int32)


@lowering.load
def load(array: NDArray[np.int32], *index: int) -> Lanes:
    """``array[index]`` of a C-contiguous int32 array whose last axis holds the lanes."""
    return array[index].copy()


@lowering.store
def store(value: Lanes, array: NDArray[np.int32], *index: int) -> None:
    """``array[index] = value``."""
    array[index] = value


@lowering.lookup
def lookup(table: NDArray[np.int32], index: Lanes) -> Lanes:
    """Each lane's entry of a C-contiguous int32 table, counted as if it were flat."""
    return table.ravel()[index]


@lowering.read_words
def read_words(data: NDArray[np.uint8], offset: Lanes) -> Lanes:
    """The four bytes at each lane's offset, least significant first."""
    return data[offset[:, None] + np.arange(WORD_BYTES)].view("<i4")[:, 0]


@lowering.write_words
def write_words(data: NDArray[np.uint8], offset: Lanes, words: Lanes) -> None:
    """Store four bytes at each lane's offset, least significant first."""
    data[offset[:, None] + np.arange(WORD_BYTES)] = words.astype("<i4")[:, None].view(np.uint8)


@lowering.swap_bytes
def swap_bytes(words: Lanes) -> Lanes:
    """Each word with its four bytes in the opposite order."""
    return words.astype(np.int32).byteswap()


@lowering.select
def select(condition: Mask | bool, chosen: Operand, otherwise: Operand) -> Lanes:
    """A multiplexer in each lane."""
    return np.where(condition, chosen, otherwise).astype(np.int32)


@lowering.minimum
def minimum(a: Operand, b: Operand) -> Lanes:
    """The smaller value in each lane."""
    return np.minimum(a, b)


@lowering.maximum
def maximum(a: Operand, b: Operand) -> Lanes:
    """The larger value in each lane."""
    return np.maximum(a, b)


@lowering.shift_down
def shift_down(value: Lanes, count: Operand) -> Lanes:
    """A right shift that brings in zeros."""
    return (value.astype(np.uint32) >> np.asarray(count, np.uint32)).astype(np.int32)


@lowering.shift_in
def shift_in(high: Lanes, low: Lanes, count: Operand) -> Lanes:
    """A left shift of `high` that brings in the top bits of `low`."""
    return high << count | shift_down(shift_down(low, 1), 31 - count)


@lowering.multiply_high
def multiply_high(a: Lanes, b: Lanes) -> Lanes:
    """The upper 32 bits of the product of two unsigned words."""
    product = a.astype(np.uint32).astype(np.uint64) * b.astype(np.uint32)
    return (product >> 32).astype(np.int32)


@lowering.bit_length
def bit_length(value: Lanes) -> Lanes:
    """How many bits an unsigned word needs."""
    return np.frexp(value.astype(np.uint32))[1].astype(np.int32)


@lowering.logarithm
def logarithm(value: Lanes, fraction: int) -> Lanes:
    """The binary logarithm, linear within an octave and rounded down to `fraction` bits.

    The value must be positive, and have at most `LOGARITHM_BITS` from its first one to its last.
    """
    octave = bit_length(value) - 1
    return (((octave - 1) << fraction) + ((value.astype(np.int64) << fraction) >> octave)).astype(
        np.int32
    )


@lowering.any_lane
def any_lane(mask: Mask) -> bool:
    """Whether the mask is set in at least one lane."""
    return bool(mask.any())
