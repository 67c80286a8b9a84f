"""The encoder's look at the source: block structures, and whether to lift (display.md 11)."""

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display.datapath import LIFT_BITS, lift_of, neighbours
from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.path import BETWEEN, BLOCKS, POSITIONS
from isophote.structure.display.setup import Setup
from isophote.structure.display.structures import (
    CHROMA,
    LUMA,
    STRUCTURES,
    WEIGHT_BITS,
    WEIGHTS,
    weigh,
)
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import LANES, Lanes, Mask, load, minimum, select, splat, store

STICKINESS = 3  # a new structure must save over 2**-STICKINESS of the misses, plus a code value

ANALYSIS = np.dtype(
    [
        ("planes", np.int32, (POSITIONS, CHANNELS, LANES)),  # the source less its lifts, by slot
        ("misses", np.int32, (BLOCKS, 2, STRUCTURES, LANES)),  # [block, luma or chroma]
    ]
)


@inline
def miss(sample: Lanes, around: tuple[Lanes, Lanes, Lanes, Lanes], structure: int) -> Lanes:
    """How far a structure's prediction is from a sample, in eighths."""
    eighths = weigh(around, WEIGHTS[structure, 0], WEIGHTS[structure, 2], WEIGHTS[structure, 3])
    return abs(eighths - (sample << WEIGHT_BITS))


@inline
def tally(work: np.void, at: np.void, group: int) -> None:
    """Add a pixel's miss under every structure to its block's totals, for luma or for chroma."""
    planes, block, last = work["planes"], at["block"], 2 * group
    sample, around = load(planes, at["slot"], group), neighbours(planes, at, group)
    other, around_other = load(planes, at["slot"], last), neighbours(planes, at, last)
    for structure in range(STRUCTURES):
        total = load(work["misses"], block, group, structure) + miss(sample, around, structure)
        if group == CHROMA:
            total = total + miss(other, around_other, structure)
        store(total, work["misses"], block, group, structure)


@inline
def choose(misses: NDArray[np.int32], block: int, group: int, previous: Lanes) -> Lanes:
    """The structure with the fewest misses, unless the previous one is nearly as good."""
    best = splat(0)
    least = kept = load(misses, block, group, 0)
    for structure in range(1, STRUCTURES):
        total = load(misses, block, group, structure)
        best, least = select(total < least, structure, best), minimum(total, least)
        kept = select(previous == structure, total, kept)
    return select(kept > least + (least >> STICKINESS) + (1 << WEIGHT_BITS), best, previous)


@inline
def analyse(
    setup: Setup,
    work: np.void,
    path: NDArray[np.void],
    tile: NDArray[np.int32],
    structures: NDArray[np.int32],
) -> Mask:
    """Fill in `structures`. Gives the lanes where lifting makes the other channels smoother."""
    for block in range(BLOCKS):
        for group in range(2):
            for structure in range(STRUCTURES):
                store(splat(0), work["misses"], block, group, structure)
    lifting = splat(setup.lifting) != 0
    saving = splat(0)
    for position in range(POSITIONS):
        at = path[position]
        if at["block"] == BETWEEN:
            break
        for channel in range(setup.channels):
            source = load(tile, position, channel)
            lifted = source - (lift_of(tile, position, channel, lifting) >> LIFT_BITS)
            store(lifted, work["planes"], at["slot"], channel)
            if channel:
                saving = saving + abs(source - load(tile, at["a"], channel))
                saving = saving - abs(lifted - load(work["planes"], at["slots"][0], channel))
        tally(work, at, LUMA)
        if setup.channels > 1:
            tally(work, at, CHROMA)

    luma = chroma = splat(0)
    for block in range(BLOCKS):
        luma = choose(work["misses"], block, LUMA, luma)
        chroma = choose(work["misses"], block, CHROMA, chroma)
        store(luma, structures, block, LUMA)
        store(select(saving < 0, luma, chroma), structures, block, CHROMA)
    return lifting & (saving >= 0)
