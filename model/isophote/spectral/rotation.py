"""Unit vectors as chains of plane rotations (format/spectral.md 4).

A basis starts as the DCT's. Each vector is described in the rows that earlier vectors left free,
and then becomes the first of them. So the vectors are orthonormal however coarse their angles are,
and a block of n x n samples never has more than n x n numbers to code.
"""

import functools
import math

import numpy as np

from isophote.spectral.datapath import SYMMETRIC, UNIT, UNIT_FRACTION, Stored, Words
from isophote_fixedpoint.cordic import QUARTER_TURN, rotate
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.rounding import round_half_up

QUARTER_TURN_BITS = QUARTER_TURN.bit_length() - 1
RADIUS_FRACTION = 4
RADIUS_PER_GAIN = 21
SYMMETRIC_RADIUS_PER_GAIN = 35  # finer, since one vector's error shows on both sides of its term


@functools.cache
def first_bases(block: int) -> Words:
    """The orthonormal DCT-II, one frequency to a row, twice over."""
    rows = [
        [
            round(
                UNIT * math.sqrt(min(k + 1, 2) / block) * math.cos(math.pi * k * (x + 0.5) / block)
            )
            for x in range(block)
        ]
        for k in range(block)
    ]
    return np.array(rows + rows, np.int64)


@inline
def copy_rows(source: Words, target: Words) -> None:
    for row in range(source.shape[0]):
        for i in range(source.shape[1]):
            target[row, i] = source[row, i]


@inline
def cosine_and_sine(angle: int, iterations: int) -> tuple[int, int]:
    if angle == 0:
        return UNIT, 0
    return rotate(UNIT, 0, angle, iterations)


@inline
def turn_rows(first: Words, second: Words, own: int, other: int) -> None:
    """A plane rotation, after which `first` is `own` of itself and `other` of `second`."""
    for i in range(len(first)):
        a, b = first[i], second[i]
        first[i] = round_half_up(own * a + other * b, UNIT_FRACTION)
        second[i] = round_half_up(own * b - other * a, UNIT_FRACTION)


@inline
def turn_basis(free: Words, angles: Stored, iterations: int) -> None:
    """Make the vector that `angles` describe the first of the free rows.

    Angle i is the vector's elevation toward row i, over the rows after it. A quarter turn leaves
    nothing for those, and so ends the chain.
    """
    end = 0
    while end < len(free) - 1 and angles[end] != QUARTER_TURN:
        end += 1
    for i in range(end - 1, -1, -1):
        cosine, sine = cosine_and_sine(int(angles[i]), iterations)
        turn_rows(free[i], free[i + 1], sine, cosine)


@inline
def first_radius(part: int, gain: int) -> int:
    """Levels in a quarter turn, so many that one level moves the term by about one step."""
    return gain * (SYMMETRIC_RADIUS_PER_GAIN if part == SYMMETRIC else RADIUS_PER_GAIN)


@inline
def next_radius(radius: int, angle: int, iterations: int) -> int:
    """What an angle leaves for the rows after its own."""
    return round_half_up(radius * cosine_and_sine(abs(angle), iterations)[0], UNIT_FRACTION)


@inline
def angle_levels(radius: int) -> int:
    return max(round_half_up(radius, RADIUS_FRACTION), 1)


@inline
def angle_index(angle: int, levels: int) -> int:
    return round_half_up(abs(angle) * levels, QUARTER_TURN_BITS)


@inline
def index_angle(index: int, levels: int) -> int:
    return (index * QUARTER_TURN + (levels >> 1)) // levels
