"""The arithmetic of one sample (classic.md 4 and 7), in the words of Lebowsky and Bona.

`near` is the neighbour A on the chosen branch of the chosen basis, and `far` is B on the other.
GPA and GPB are the sample's distances from them, and GPAN is GPA / (GPA + GPB). GPAC counts the
rungs of a ladder of GPAN values that ends half the contrast |A - B| away from A. Beyond that GPAN
is ill-conditioned, so GPAC escapes: it goes on in plain steps of magnitude.

From Python the rules take int32 arrays of any shape.
"""

from typing import NamedTuple

import numpy as np

from isophote.colour.transform import MAX_DEPTH, PLANE_GROWTH
from isophote.structure.dither import DITHER_BITS
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import Lanes, Mask, lookup, maximum, minimum, multiply_high, select

INTERPOLATION, EXTRAPOLATION = 0, 1  # the polarity: from A toward B, or away from B

STRUCTURE_BITS = 2
RUNG_BITS = 3
MAX_RUNGS = 1 << RUNG_BITS
HEIGHT_FRACTION = 8
THRESHOLD_BITS, THRESHOLD_FRACTION = 14, 8  # TTP as the comparison with GPAN takes it
MARGIN_FRACTION = THRESHOLD_FRACTION + DITHER_BITS

# `multiply_high` drops 32 bits. A sum of two gradients can be shifted up to make some of them good.
_HEADROOM = 32 - (MAX_DEPTH + PLANE_GROWTH + 2)
RECIPROCAL_FRACTION = 32 - _HEADROOM

# GPA / contrast on each rung of the longest ladder. In interpolation GPAN is rung / 16, and the
# height is GPAN. In extrapolation GPAN is rung / 32, and the height is GPAN / (1 - 2 GPAN).
HEIGHTS = np.array(
    [
        ((rung << HEIGHT_FRACTION) + divisor // 2) // divisor
        for polarity in (INTERPOLATION, EXTRAPOLATION)
        for rung in range(MAX_RUNGS + 1)
        for divisor in [4 * MAX_RUNGS - 2 * rung if polarity else 2 * MAX_RUNGS]
    ],
    np.int32,
)


class Quantiser(NamedTuple):
    """The settings for one plane under one dither threshold. A decoder needs the first three."""

    step: Lanes
    low: Lanes
    high: Lanes
    err: Lanes
    margin: Lanes  # TTP - TTP * dither / 32
    reciprocal: Lanes  # of the step, with `RECIPROCAL_FRACTION` + `reciprocal_shift` fraction bits
    reciprocal_shift: Lanes


@inline
def count_rungs(contrast: Lanes, polarity: Lanes, step: Lanes) -> Lanes:
    """The shortest ladder that errs by less than half a step: 1, 2, 4 or 8 rungs, or none (4.2)."""
    demand = 2 * contrast - (step & -polarity)
    reach = step << (2 - polarity)  # the demand that each rung meets
    rungs = select(demand < reach, 1, 2)
    rungs = select(demand < 2 * reach, rungs, 4)
    rungs = select(demand < 4 * reach, rungs, 8)
    return select((demand < MAX_RUNGS * reach) & (contrast > step) & (step > 1), rungs, 0)


@inline
def magnitude(gpac: Lanes, polarity: Lanes, contrast: Lanes, step: Lanes) -> Lanes:
    """The GPA that a GPAC stands for (4.3)."""
    rungs = count_rungs(contrast, polarity, step)
    climbed = minimum(gpac, rungs)
    rung = climbed << (RUNG_BITS - minimum(rungs >> 1, RUNG_BITS))  # on the longest ladder
    height = lookup(HEIGHTS, polarity * (MAX_RUNGS + 1) + rung)
    on_ladder = (contrast * height + (1 << HEIGHT_FRACTION - 1)) >> HEIGHT_FRACTION
    return on_ladder + (gpac - climbed) * step


@inline
def decode_sample(near: Lanes, far: Lanes, polarity: Lanes, gpac: Lanes, q: Quantiser) -> Lanes:
    """The reconstruction, in the encoder and the decoder alike (4.4)."""
    gpa = magnitude(gpac, polarity, abs(far - near), q.step)
    downward = select(far < near, 1 - polarity, polarity)
    return minimum(maximum(select(downward == 1, near - gpa, near + gpa), q.low), q.high)


@inline
def choose_structure(costs: tuple[Lanes, Lanes, Lanes, Lanes]) -> Lanes:
    """The branch of least cost, and of equal ones the first (7.1)."""
    first_basis = minimum(costs[0] << STRUCTURE_BITS, costs[1] << STRUCTURE_BITS | 1)
    second_basis = minimum(costs[2] << STRUCTURE_BITS | 2, costs[3] << STRUCTURE_BITS | 3)
    return minimum(first_basis, second_basis) & ((1 << STRUCTURE_BITS) - 1)


@inline
def near_and_far(
    neighbours: tuple[Lanes, Lanes, Lanes, Lanes], structure: Lanes
) -> tuple[Lanes, Lanes]:
    """A and B, of the four neighbours. A structure is 2 * basis + branch (3.3)."""
    second_basis, second_branch = structure >> 1 == 1, structure & 1 == 1
    first = select(second_basis, neighbours[2], neighbours[0])
    second = select(second_basis, neighbours[3], neighbours[1])
    return select(second_branch, second, first), select(second_branch, first, second)


@inline
def polarity_of(sample: Lanes, near: Lanes, far: Lanes) -> Lanes:
    """Where A and B are equal, B counts as lying above (7.2)."""
    return select((sample < near) ^ (far < near), EXTRAPOLATION, INTERPOLATION)


@inline
def prune_limit(gpa: Lanes, gpb: Lanes, q: Quantiser) -> Lanes:
    """GPA is at most this where GPAN + TTP * dither / 32 is at most TTP (7.3)."""
    margin = q.margin << (32 - _HEADROOM - MARGIN_FRACTION)
    return multiply_high((gpa + gpb) << _HEADROOM, margin)


@inline
def is_pruned(gpa: Lanes, gpb: Lanes, q: Quantiser) -> Mask:
    """Whether the gradient is dropped. One above the step or the cap ERR never is (7.3)."""
    return gpa <= minimum(prune_limit(gpa, gpb, q), minimum(q.step, q.err))


@inline
def nearest_rung(gpa: Lanes, gpb: Lanes, polarity: Lanes, rungs: Lanes) -> Lanes:
    """GPAN rounded to the ladder, by one comparison for each bit of the result (7.4)."""
    span = gpa + gpb
    rest = (gpa * rungs << 1 + polarity) + (span >> 1)
    rung = rungs & 0
    for bit in range(RUNG_BITS, -1, -1):
        fits = rest >= span << bit
        rest = select(fits, rest - (span << bit), rest)
        rung = select(fits, rung | 1 << bit, rung)
    return rung


@inline
def nearest_step(distance: Lanes, q: Quantiser) -> Lanes:
    """A distance in whole steps; a tie goes down (7.4)."""
    dividend = distance + ((q.step - 1) >> 1)
    return multiply_high(dividend << _HEADROOM, q.reciprocal) >> q.reciprocal_shift


@inline
def encode_sample(sample: Lanes, near: Lanes, far: Lanes, q: Quantiser) -> tuple[Lanes, Lanes]:
    """The polarity and GPAC (7.2 to 7.4). A GPAC of zero has polarity zero."""
    gpa, gpb, contrast = abs(sample - near), abs(sample - far), abs(far - near)
    polarity = polarity_of(sample, near, far)
    rungs = count_rungs(contrast, polarity, q.step)
    beyond = gpa - select(rungs > 0, (contrast + 1) >> 1, 0)  # the top of the ladder
    escaped = rungs + nearest_step(maximum(beyond, 0), q)
    gpac = select(beyond < 0, nearest_rung(gpa, gpb, polarity, rungs), escaped)
    gpac = select(is_pruned(gpa, gpb, q), 0, gpac)
    return minimum(polarity, gpac), gpac
