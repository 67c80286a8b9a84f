"""The encoder's closed loop: sixteen macro-blocks from samples to symbols (display.md 5 to 7.3)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display.datapath import (
    Loop,
    context_at,
    fold,
    lift_of,
    next_activity,
    predict,
    quantise,
    reconstruct,
    remember,
    round_prediction,
    seed,
    set_level,
    set_structure,
)
from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.path import BLOCKS, POSITIONS
from isophote.structure.display.setup import Setup, samples_of
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import Lanes, Mask, load, select, store

# The rows of a recording.
RECORDED = range(11)
SOURCE, EXACT, PREDICTION, DEAD_ZONE, INDEX, DISTANCE = RECORDED[:6]
ACTIVITY, CONTRAST, FOLDED, LIFTED, RECON = RECORDED[6:]

Record = NDArray[np.int32] | None  # [row, position, channel]


class Pass(NamedTuple):
    """What one pass over a tile is given."""

    path: NDArray[np.void]
    tile: NDArray[np.int32]  # [position, channel]
    structures: NDArray[np.int32]  # [block, luma or chroma]
    lifting: Mask
    level: Lanes
    surveying: bool  # every level is 0 and only the size is wanted, so most of the work drops out


@inline
def code_sample(
    setup: Setup, loop: Loop, work: Pass, position: int, channel: int, record: Record
) -> None:
    """Predict, quantise and reconstruct one sample, and leave its symbol in the loop."""
    at, source = work.path[position], load(work.tile, position, channel)
    context = context_at(loop, at, channel, work.surveying)
    lift = lift_of(loop["samples"], at["slot"], channel, work.lifting)
    exact = predict(loop, at, channel, lift)
    prediction, rounded_up = round_prediction(exact, setup.peak[channel])
    gradient = source - prediction
    below = gradient < 0
    if work.surveying:  # what the rules below give at a step of one
        magnitude = distance = abs(gradient)
        sample = source
    else:
        magnitude = quantise(gradient, context, setup.ladder.wide)
        distance = magnitude * context.step
        sample = reconstruct(context, prediction, distance, below, setup.peak[channel])
    folded = fold(magnitude, below ^ rounded_up)
    remember(loop, at["slot"], channel, sample, lift, next_activity(context.activity, distance))
    store(folded, loop["folded"], position, channel)
    store(context.contrast, loop["contrast"], position, channel)
    if record is not None:
        index, lifted = (
            select(below, -magnitude, magnitude),
            load(loop["lifted"], at["slot"], channel),
        )
        values = (source, exact, prediction, context.dead_zone, index, distance)
        others = (context.activity, context.contrast, folded, lifted, sample)
        for row, value in enumerate(values + others):
            store(value, record, row, position, channel)


@inline
def run_loop(setup: Setup, loop: Loop, work: Pass, record: Record) -> None:
    """Code every sample of a tile.

    A channel needs the reconstruction of the one before it. As in a pipeline, it therefore runs a
    position behind that one, and no sample waits for the sample just before.
    """
    set_level(setup, loop, work.level)
    for block in range(BLOCKS):
        for group in range(min(setup.channels, 2)):
            set_structure(loop, block, group, load(work.structures, block, group))
    seed(setup, loop, work.tile, work.lifting)
    for clock in range(1, POSITIONS + CHANNELS - 1):
        if clock < POSITIONS:
            code_sample(setup, loop, work, clock, 0, record)
        if 0 < clock - 1 < samples_of(setup, 1):
            code_sample(setup, loop, work, clock - 1, 1, record)
        if 0 < clock - 2 < samples_of(setup, 2):
            code_sample(setup, loop, work, clock - 2, 2, record)
