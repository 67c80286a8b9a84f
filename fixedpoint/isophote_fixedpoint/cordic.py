"""CORDIC: plane rotations from shifts and additions, with the gain taken out at the end.

Coordinates are signed words of up to 32 bits. An angle counts 2**32 to the turn. Each of the 1 to
30 iterations gives about one bit of angle and adds about one unit of truncation error, so give
small coordinates some fraction bits.
"""

import math

import numpy as np

from isophote_fixedpoint.codes import Codes
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import wrap

MAX_ITERATIONS = 30
HALF_TURN = 1 << 31
QUARTER_TURN = 1 << 30
GAIN_FRACTION = 30

ARCTANGENTS = np.array(
    [round(math.atan(2.0**-i) / math.pi * HALF_TURN) for i in range(MAX_ITERATIONS)], np.int64
)
INVERSE_GAINS = np.array(
    [
        round(2**GAIN_FRACTION / math.prod(math.hypot(1, 2.0**-i) for i in range(iterations)))
        for iterations in range(MAX_ITERATIONS + 1)
    ],
    np.int64,
)


@inline
def _sign(value: Codes) -> Codes:
    """-1 below zero and 1 from zero up."""
    return (value >> 63) | 1


@inline
def _inverse_gain(iterations: int) -> int:
    if not 1 <= iterations <= MAX_ITERATIONS:
        raise ValueError("CORDIC takes 1 to 30 iterations")
    return int(INVERSE_GAINS[iterations])


@inline
def rotate(x: Codes, y: Codes, angle: Codes, iterations: int) -> tuple[Codes, Codes]:
    """The point (x, y) turned counter-clockwise. From (r, 0) that is r cos and r sin."""
    gain = _inverse_gain(iterations)
    side = 1 - 2 * (((angle + QUARTER_TURN) >> 31) & 1)  # a half turn first, where it is nearer
    x, y, angle = side * x, side * y, wrap(angle, -QUARTER_TURN, QUARTER_TURN - 1)
    for i in range(iterations):
        turn = _sign(angle)
        x, y = x - turn * (y >> i), y + turn * (x >> i)
        angle = angle - turn * int(ARCTANGENTS[i])
    return round_half_up(x * gain, GAIN_FRACTION), round_half_up(y * gain, GAIN_FRACTION)


@inline
def to_polar(x: Codes, y: Codes, iterations: int) -> tuple[Codes, Codes]:
    """The length of (x, y), and its angle from -2**31 to 2**31 - 1. The origin has angle 0."""
    gain = _inverse_gain(iterations)
    has_angle = (x | y) != 0
    side = _sign(x)
    x, y, angle = side * x, side * y, (1 - side) * QUARTER_TURN
    for i in range(iterations):
        turn = _sign(y)
        x, y = x + turn * (y >> i), y - turn * (x >> i)
        angle = angle + turn * int(ARCTANGENTS[i])
    length = round_half_up(x * gain, GAIN_FRACTION)
    return length, wrap(angle * has_angle, -HALF_TURN, HALF_TURN - 1)
