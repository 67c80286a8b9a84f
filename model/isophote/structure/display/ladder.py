"""The ladder of levels, from lossless to the coarsest, that rate control climbs (display.md 6).

A level gives each channel a TTP. TTP plus dither picks, sample by sample, one of two neighbouring
rungs; a rung is a dead zone t with the step 2t + 1.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.lane_bits import WORD_BITS
from isophote.structure.dither import DITHER_BITS
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import LOGARITHM_BITS, Lanes, logarithm

CHANNELS = 3
LEVEL_BITS = 10
LOG_BITS = 2  # logarithms count quarter octaves
RUNG = 1 << DITHER_BITS  # a TTP has this many parts to a rung
DEAD_ZONES = (0, 1, *(base << octave for octave in range(19) for base in (2, 3)))
RUNGS = len(DEAD_ZONES)
STRIDES = (1, 2, 4)  # what a level adds to a TTP on the first rung, the second, and any other
SMALL_PULL, PULL_LAG = 2, 4  # a pull adds to the worst error, so on fine rungs it is held to 2
PLAIN_LEAD = 2  # cuts by which a plain packet must be finer, since it bands

RUNG_FIELDS = range(5)
DEAD_ZONE, LOG_STEP, RECIPROCAL, SHIFT, MOST_PULL = RUNG_FIELDS
NARROW = 14  # up to this precision, a dividend times a reciprocal fits one word


class Ladder(NamedTuple):
    """The tables of a ladder."""

    ttp: NDArray[np.int32]  # [channel, level]
    rungs: NDArray[np.int32]  # [channel, field, rung]
    cuts: NDArray[np.int32]  # [level]: a plain packet with no more cuts than this is better
    top: int  # the last level
    wide: bool  # whether reciprocals are for the upper word of the product


def level_for(ladder: Ladder, ttp: float, channels: int) -> int:
    """The level whose dead zone, as a mean over dither and channels, is nearest to `ttp`."""
    total = sum(
        np.interp(ladder.ttp[channel] / RUNG, range(RUNGS), ladder.rungs[channel, DEAD_ZONE])
        for channel in range(channels)
    )
    return int(np.argmin(abs(total - ttp * channels)))


@inline
def log_quarters(value: Lanes) -> Lanes:
    """Four times the binary logarithm of a positive value, linear within an octave."""
    return logarithm(value & ~(value >> LOGARITHM_BITS), LOG_BITS)  # 25 bits lose their last one


def _rungs(limit: int, precision: int) -> NDArray[np.int64]:
    """A channel's rungs. The reciprocals divide exactly whatever `precision + 1` bits hold."""
    dead_zone = np.minimum(DEAD_ZONES, limit)
    step = 2 * dead_zone + 1
    log_step = log_quarters(step)
    octave = log_step.astype(np.int64) >> LOG_BITS
    if precision > NARROW:  # the dividend is doubled, and the product loses its lower word
        reciprocal, shift = -(-(1 << WORD_BITS - 1 + octave) // step), octave
    else:
        shift = precision + 2 + octave
        reciprocal = -(-(1 << shift) // step)
    most_pull = np.minimum(np.maximum(dead_zone - PULL_LAG, SMALL_PULL), limit - dead_zone)
    return np.array([dead_zone, log_step, reciprocal, shift, most_pull])


@functools.lru_cache(maxsize=64)
def build_ladder(
    limits: tuple[int, ...], biases: tuple[int, ...], precision: int, chroma_share: int
) -> Ladder:
    """The ladder for each channel's largest dead zone and its bias against being coarsened.

    `chroma_share` is how many luma samples there are to one of chroma. A channel with fewer samples
    climbs faster, so that every level saves about the same number of bits.
    """
    rungs = np.array([_rungs(limit, precision) for limit in limits]).astype(np.int32)
    log_step = rungs[:, LOG_STEP]
    channels = range(len(limits))
    moves = sorted(
        (log_step[channel, rung : rung + 2].sum() + biases[channel], -channel, rung)
        for channel in channels
        for rung in range(RUNGS - 1)
        if DEAD_ZONES[rung] < limits[channel]
    )
    levels = [[0] * CHANNELS]
    for _, last_first, rung in moves:
        channel = -last_first
        stride = STRIDES[min(rung, len(STRIDES) - 1)] * (chroma_share if channel else 1)
        for _ in range(RUNG // stride):
            levels.append([ttp + stride * (c == channel) for c, ttp in enumerate(levels[-1])])

    ttp = np.array(levels, np.int32).T.copy()
    coarseness = sum(log_step[c, (ttp[c] + RUNG // 2) >> DITHER_BITS] for c in channels)
    cuts = np.maximum((coarseness * (CHANNELS // len(limits)) >> LOG_BITS) - PLAIN_LEAD, 0)
    return Ladder(ttp, rungs, cuts.astype(np.int32), len(levels) - 1, precision > NARROW)
