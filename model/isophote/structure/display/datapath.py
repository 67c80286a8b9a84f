"""The arithmetic of one sample, which encoder and decoder share (display.md 5 to 7)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display import ladder
from isophote.structure.display.ladder import CHANNELS, LOG_BITS, RUNG, RUNG_FIELDS, log_quarters
from isophote.structure.display.path import BETWEEN, BLOCKS, POSITIONS
from isophote.structure.display.setup import Setup
from isophote.structure.display.structures import CHROMA, LUMA, MEAN, WEIGHT_BITS, WEIGHTS, weigh
from isophote.structure.dither import DITHER_BITS
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import (
    LANES,
    Lanes,
    Mask,
    load,
    lookup,
    maximum,
    minimum,
    multiply_high,
    select,
    shift_down,
    splat,
    store,
)

LIFT_BITS = 2  # lifts and lifted samples count quarters
PREDICTION_BITS = WEIGHT_BITS + LIFT_BITS
ACTIVITY_BITS = 4  # activity counts sixteenths
ACTIVITY_GAIN, ACTIVITY_SHIFT = 3, 3  # a magnitude moves it three eighths of the way
FIRST_ACTIVITY = (48, 24, 24)  # at a macro-block's first position, for 8 bits
FIRST_STEPS = 4  # to which this many steps are added
QUIET = 2  # the highest contrast class at which a run may start
PULL_CONTRAST = 10  # below this class, magnitudes crowd the near side of their step
PULL_SHIFT = 5  # each class lower pulls by this share of a step

# The state of the prediction loop. Its history is by slot, and the encoder's symbols by position.
PLANES = (POSITIONS, CHANNELS, LANES)
LOOP = np.dtype(
    [
        ("samples", np.int32, PLANES),  # reconstructed
        ("lifted", np.int32, PLANES),  # the same less their lifts, in quarters
        ("activity", np.int32, PLANES),
        ("folded", np.int32, PLANES),
        ("contrast", np.int32, PLANES),
        ("weights", np.int32, (BLOCKS + 1, 2, 3, LANES)),  # [block, luma or chroma, a or c or d]
        ("fraction", np.int32, (CHANNELS, LANES)),  # of the TTP
        ("rungs", np.int32, (CHANNELS, 2, len(RUNG_FIELDS), LANES)),  # [channel, lower or upper]
    ]
)
Loop = np.void


class Context(NamedTuple):
    """What is known of a sample before its index: the same in parser and encoder."""

    dead_zone: Lanes
    step: Lanes
    reciprocal: Lanes
    shift: Lanes
    most_pull: Lanes
    activity: Lanes
    contrast: Lanes


@inline
def set_structure(loop: Loop, block: int, group: int, structure: Lanes) -> None:
    """Fetch the weights that a block predicts with."""
    store(lookup(WEIGHTS, structure << 2), loop["weights"], block, group, 0)
    store(lookup(WEIGHTS, (structure << 2) + 2), loop["weights"], block, group, 1)
    store(lookup(WEIGHTS, (structure << 2) + 3), loop["weights"], block, group, 2)


@inline
def set_level(setup: Setup, loop: Loop, level: Lanes) -> None:
    """Begin a macro-block: fetch the two rungs that each channel's TTP lies between (6.2)."""
    set_structure(loop, BETWEEN, LUMA, splat(MEAN))
    for channel in range(setup.channels):
        ttp = lookup(setup.ladder.ttp[channel], level)
        store(ttp & (RUNG - 1), loop["fraction"], channel)
        for upper in range(2):
            for field in range(len(setup.ladder.rungs[channel])):
                value = lookup(setup.ladder.rungs[channel, field], (ttp >> DITHER_BITS) + upper)
                store(value, loop["rungs"], channel, upper, field)


@inline
def rung_field(loop: Loop, channel: int, upper: Mask, field: int) -> Lanes:
    rungs = loop["rungs"]
    return select(upper, load(rungs, channel, 1, field), load(rungs, channel, 0, field))


@inline
def context_at(loop: Loop, at: np.void, channel: int, lossless: bool) -> Context:
    """The dithered quantiser (6.2), and the contrast class that picks the code (7.1)."""
    upper = load(loop["fraction"], channel) >= RUNG - at["dither"]
    dead_zone = log_step = splat(0)
    if not lossless:
        dead_zone = rung_field(loop, channel, upper, ladder.DEAD_ZONE)
        log_step = rung_field(loop, channel, upper, ladder.LOG_STEP)
    step = dead_zone + dead_zone + 1
    history, slots = loop["activity"], at["slots"]
    activity = (load(history, slots[4], channel) + load(history, slots[5], channel)) >> 1
    contrast = shift_down(log_quarters(activity + step + step) - log_step - (1 << LOG_BITS), 1)
    return Context(
        dead_zone,
        step,
        rung_field(loop, channel, upper, ladder.RECIPROCAL),
        rung_field(loop, channel, upper, ladder.SHIFT),
        rung_field(loop, channel, upper, ladder.MOST_PULL),
        activity,
        contrast,
    )


@inline
def is_quiet(contrasts: tuple[Lanes, Lanes, Lanes]) -> Mask:
    """Whether a pixel's contrast classes are low enough to start a flat run (8.3)."""
    return maximum(contrasts[0], maximum(contrasts[1], contrasts[2])) <= QUIET


@inline
def lift_of(samples: NDArray[np.int32], row: int, channel: int, lifting: Mask) -> Lanes:
    """What a pixel's earlier channels say of a channel, in quarters (5.1).

    Red follows green. Blue follows three parts of green and one of red.
    """
    if channel == 0:
        return splat(0)
    green = load(samples, row, 0)
    return select(lifting, 3 * green + (green if channel == 1 else load(samples, row, 1)), 0)


@inline
def neighbours(
    history: NDArray[np.int32], at: np.void, channel: int
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    slots = at["slots"]
    return (
        load(history, slots[0], channel),
        load(history, slots[1], channel),
        load(history, slots[2], channel),
        load(history, slots[3], channel),
    )


@inline
def predict(loop: Loop, at: np.void, channel: int, lift: Lanes) -> Lanes:
    """The exact prediction, with `PREDICTION_BITS` of fraction (5.2)."""
    block, group = at["block"], min(channel, CHROMA)
    return (lift << WEIGHT_BITS) + weigh(
        neighbours(loop["lifted"], at, channel),
        load(loop["weights"], block, group, 0),
        load(loop["weights"], block, group, 1),
        load(loop["weights"], block, group, 2),
    )


@inline
def round_prediction(exact: Lanes, peak: int) -> tuple[Lanes, Mask]:
    """The prediction, and whether it was rounded up, so that the sample likely lies below (5.2)."""
    rounded = (exact + (1 << PREDICTION_BITS - 1)) >> PREDICTION_BITS
    prediction = minimum(maximum(rounded, 0), peak)
    return prediction, (prediction << PREDICTION_BITS) > exact


@inline
def quantise(gradient: Lanes, context: Context, wide: bool) -> Lanes:
    """The magnitude index: zero inside the dead zone, then one for each step (6.3)."""
    reach = abs(gradient) + context.dead_zone
    if wide:
        return multiply_high(reach + reach, context.reciprocal) >> context.shift
    return shift_down(reach * context.reciprocal, context.shift)


@inline
def fold(magnitude: Lanes, unlikely: Mask) -> Lanes:
    """Count the indices outward from zero, the likelier side first (7.3)."""
    return maximum(magnitude + magnitude - select(unlikely, 0, 1), 0)


@inline
def unfold(folded: Lanes) -> tuple[Lanes, Mask]:
    return (folded + 1) >> 1, (folded & 1) == 0


@inline
def reconstruct(
    context: Context, prediction: Lanes, distance: Lanes, below: Mask, peak: int
) -> Lanes:
    """The sample that lies a dequantised magnitude from its prediction (6.4).

    Where contrast is low it is pulled back toward the centroid of its step.
    """
    crowding = maximum(PULL_CONTRAST - context.contrast, 0)
    pull = (context.step * crowding + (1 << PULL_SHIFT - 1)) >> PULL_SHIFT
    distance = maximum(distance - minimum(pull, context.most_pull), 0)
    lower, upper = prediction - distance, prediction + distance
    return select(below, maximum(lower, 0), minimum(upper, peak))


@inline
def next_activity(activity: Lanes, distance: Lanes) -> Lanes:
    """The running mean of dequantised magnitudes (7.1)."""
    return activity + (((distance << ACTIVITY_BITS) - activity) * ACTIVITY_GAIN >> ACTIVITY_SHIFT)


@inline
def remember(
    loop: Loop, slot: int, channel: int, sample: Lanes, lift: Lanes, activity: Lanes
) -> None:
    """Keep a reconstructed sample for its pixel's later channels and for its neighbours."""
    store(sample, loop["samples"], slot, channel)
    store((sample << LIFT_BITS) - lift, loop["lifted"], slot, channel)
    store(activity, loop["activity"], slot, channel)


@inline
def first_activity(setup: Setup, channel: int) -> int:
    return FIRST_ACTIVITY[channel] << max(setup.precision[channel] - 8, 0)


@inline
def seed(setup: Setup, loop: Loop, tile: NDArray[np.int32], lifting: Mask) -> None:
    """Start the loop from the first pixel, which a packet holds as plain amplitudes."""
    for channel in range(setup.channels):
        step = load(loop["rungs"], channel, 0, ladder.DEAD_ZONE) * 2 + 1
        activity = step * FIRST_STEPS + first_activity(setup, channel)
        lift = lift_of(tile, 0, channel, lifting)
        remember(loop, 0, channel, load(tile, 0, channel), lift, activity)
