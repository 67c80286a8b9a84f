"""The ladder of levels, from lossless to the coarsest, that rate control climbs (display.md 6).

A level gives each channel a TTP. TTP plus dither picks, sample by sample, one of two neighbouring
rungs; a rung is a dead zone t with the step 2t + 1.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.structure.dither import DITHER_BITS
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import Lanes, bit_length

CHANNELS = 3
LEVEL_BITS = 10
LOG_BITS = 2  # logarithms count quarter octaves
RUNG = 1 << DITHER_BITS  # a TTP has this many parts to a rung
DEAD_ZONES = (0, 1, *(base << octave for octave in range(19) for base in (2, 3)))
RUNGS = len(DEAD_ZONES)
STRIDES = (1, 2, 4)  # what a level adds to a TTP on the first rung, the second, and any other
SMALL_PULL, PULL_LAG = 2, 4  # a pull adds to the worst error, so on fine rungs it is held to 2
PLAIN_LEAD = (
    2  # cuts by which a plain packet must be finer, since it bands where a predicted one does not
)


class Ladder(NamedTuple):
    """Flat tables, by ``level * CHANNELS + channel`` or by ``channel * RUNGS + rung``."""

    ttp: NDArray[np.int32]
    dead_zone: NDArray[np.int32]
    log_step: NDArray[np.int32]
    reciprocal: NDArray[np.int32]  # of the step, as an unsigned word with its top bits in use
    most_pull: NDArray[np.int32]
    cuts: NDArray[np.int32]  # by level: a plain packet with no more cuts than this is better
    top: int  # the last level


def level_for(ladder: Ladder, ttp: float, channels: int) -> int:
    """The level whose dead zone, as a mean over dither and channels, is nearest to `ttp`."""
    rungs = ladder.ttp.reshape(-1, CHANNELS) / RUNG
    zones = ladder.dead_zone.reshape(CHANNELS, RUNGS)
    total = sum(np.interp(rungs[:, c], range(RUNGS), zones[c]) for c in range(channels))
    return int(np.argmin(abs(total - ttp * channels)))


@inline
def log_quarters(value: Lanes) -> Lanes:
    """Four times the binary logarithm of a positive value, linear within an octave."""
    octave = bit_length(value) - 1
    return (octave << LOG_BITS) + ((value << LOG_BITS >> octave) & ((1 << LOG_BITS) - 1))


@functools.lru_cache(maxsize=64)
def build_ladder(limits: tuple[int, ...], biases: tuple[int, ...], chroma_share: int) -> Ladder:
    """The ladder for each channel's largest dead zone and its bias against being coarsened.

    `chroma_share` is how many luma samples there are to one of chroma. A channel with fewer samples
    climbs faster, so that every level saves about the same number of bits.
    """
    limit = np.resize(limits, (CHANNELS, 1))
    dead_zone = np.minimum(DEAD_ZONES, limit).astype(np.int32)
    most_pull = np.minimum(np.maximum(dead_zone - PULL_LAG, SMALL_PULL), limit - dead_zone)
    step = 2 * dead_zone + 1
    log_step = log_quarters(step)
    reciprocal = -(-(1 << 31 + (log_step.astype(np.int64) >> LOG_BITS)) // step)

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

    ttp = np.array(levels, np.int32)
    coarseness = sum(log_step[c, (ttp[:, c] + RUNG // 2) >> DITHER_BITS] for c in channels)
    cuts = np.maximum((coarseness * (CHANNELS // len(limits)) >> LOG_BITS) - PLAIN_LEAD, 0)
    tables = (ttp, dead_zone, log_step, reciprocal, most_pull, cuts)
    flat = [np.asarray(table).astype(np.int32).ravel() for table in tables]
    return Ladder(flat[0], flat[1], flat[2], flat[3], flat[4], flat[5], len(levels) - 1)
