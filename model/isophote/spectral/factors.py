"""A plane's quantised factors, and their syntax (format/spectral.md 5)."""

from typing import NamedTuple

import numpy as np

from isophote.bitstream.range_coder import (
    INTEGER_CONTEXTS,
    code_bit,
    code_raw,
    code_unsigned,
)
from isophote.spectral.datapath import (
    MAX_WEIGHT,
    SKEW,
    SYMMETRIC,
    Setup,
    Stored,
    basis_end,
    cordic_iterations,
    half_octaves,
    part_step,
    term_count,
    term_rows,
)
from isophote.spectral.rotation import (
    angle_index,
    angle_levels,
    first_radius,
    index_angle,
    next_radius,
)
from isophote.spectral.syntax import ANGLE, BOUNDED_CONTEXTS, GAIN, Channel, code_bounded, note
from isophote_fixedpoint.cordic import QUARTER_TURN
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.magnitude import bit_length

PARTS = 3
FIRST_GAIN_CLASSES = 20
LATER_GAIN_CLASSES, GAIN_STAGES = 12, 4
SIGN_STATES = 3
LEVEL_CLASSES, PLACE_CLASSES, ANGLE_STATES = 9, 4, 12
OPENING_STATES = 8  # of a vector's first angle; the others follow an angle

_LATER_GAINS = PARTS * FIRST_GAIN_CLASSES * INTEGER_CONTEXTS
_SIGNS = _LATER_GAINS + PARTS * GAIN_STAGES * LATER_GAIN_CLASSES * BOUNDED_CONTEXTS
_ANGLES = _SIGNS + PARTS * SIGN_STATES
FACTOR_CONTEXTS = _ANGLES + ANGLE_STATES * LEVEL_CLASSES * PLACE_CLASSES * BOUNDED_CONTEXTS


class Factors(NamedTuple):
    """By block row, block column, and row of the block's two bases (see `term_rows`)."""

    gains: Stored  # signed, at the row of the term's left vector; 0 after a part's last term
    angles: Stored  # the chain of the vector in that row


def no_factors(shape: tuple[int, ...], block: int) -> Factors:
    """For a plane of whole blocks."""
    rows = (shape[0] // block, shape[1] // block, 2 * block)
    return Factors(np.zeros(rows, np.int32), np.zeros((*rows, block), np.int32))


@inline
def _expected_gain(gains: Stored, down: int, across: int, part: int, setup: Setup) -> int:
    """What the neighbours suggest for a part's first gain."""
    row = term_rows(part, 0, setup.block)[0]
    left = abs(int(gains[down, across - 1, row])) if across else 0
    above = abs(int(gains[down - 1, across, row])) if down else left
    expected = (left + above + 1) >> 1 if across else above
    if part > setup.first_part:
        return (expected + abs(int(gains[down, across, 0])) + 1) >> 1
    return expected


@inline
def _code_gain(
    channel: Channel, part: int, term: int, free: int, previous: int, gain: int, block: int
) -> int:
    """`previous` is the last term's gain, which no later one exceeds; or the expected first."""
    coder, contexts = channel.coder, channel.contexts
    size = half_octaves(abs(previous))
    if term == 0:
        index = part * FIRST_GAIN_CLASSES + min(size, FIRST_GAIN_CLASSES - 1)
        magnitude = code_unsigned(coder, contexts, index * INTEGER_CONTEXTS, abs(gain))
    else:
        stage = 0 if free <= 2 else 1 if 2 * free <= block else 2 if term == 1 else 3
        index = (part * GAIN_STAGES + stage) * LATER_GAIN_CLASSES
        first = _LATER_GAINS + (index + min(size, LATER_GAIN_CLASSES - 1)) * BOUNDED_CONTEXTS
        magnitude = code_bounded(channel, first, abs(gain), abs(previous))
    sign = _SIGNS + part * SIGN_STATES + (0 if term == 0 else 1 if previous > 0 else 2)
    if magnitude and code_bit(coder, contexts, sign, 1 if gain < 0 else 0):
        return -magnitude
    return magnitude


@inline
def _code_vector(
    channel: Channel, angles: Stored, radius: int, state: int, iterations: int, y: int, x: int
) -> None:
    """A chain of angles: one for each free row but the last, or up to a quarter turn."""
    for i in range(len(angles)):
        levels, angle = angle_levels(radius), int(angles[i])
        size = min(half_octaves(levels), LEVEL_CLASSES) - 1
        place = min(bit_length(len(angles) - 1 - i), PLACE_CLASSES - 1)
        context = (state * LEVEL_CLASSES + size) * PLACE_CLASSES + place
        first = _ANGLES + context * BOUNDED_CONTEXTS
        index = code_bounded(channel, first, angle_index(angle, levels), levels)
        negative = 0 < index < levels and code_raw(channel.coder, 1, 1 if angle < 0 else 0) == 1
        note(channel, ANGLE, -index if negative else index, y, x)
        angle = index_angle(index, levels)
        angles[i] = -angle if negative else angle
        if angle == QUARTER_TURN:
            return
        radius = next_radius(radius, angle, iterations)
        state = OPENING_STATES + (2 if i else 0) + (1 if 2 * index > levels else 0)


@kernel
def code_factors(channel: Channel, factors: Factors, setup: Setup, step: int) -> bool:
    """Code every block's terms. False if a gain is beyond what any block can have."""
    n, iterations = setup.block, cordic_iterations(setup)
    for down, across in np.ndindex(factors.gains.shape[:2]):
        gains, angles = factors.gains[down, across], factors.angles[down, across]
        y, x = down * n, across * n
        for part in range(setup.first_part, setup.last_part + 1):
            gain = _expected_gain(factors.gains, down, across, part, setup)
            for term in range(term_count(part, setup)):
                left, right = term_rows(part, term, n)
                free = basis_end(left, n) - left
                gain = _code_gain(channel, part, term, free, gain, int(gains[left]), n)
                note(channel, GAIN, gain, y, x)
                if gain == 0:
                    break
                if abs(gain) * part_step(part, step) > MAX_WEIGHT:
                    return False
                gains[left] = gain
                radius = first_radius(part, abs(gain))
                for side in range(1 if part == SYMMETRIC else 2):
                    row = right if side else left
                    role = part + side if part == SKEW else part
                    chain = angles[row, : basis_end(row, n) - row - 1]
                    _code_vector(channel, chain, radius, 2 * role + min(term, 1), iterations, y, x)
    return True
