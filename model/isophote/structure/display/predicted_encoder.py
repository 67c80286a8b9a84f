"""Write predicted packets: one pass of the closed loop over sixteen macro-blocks (display.md 8)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.lane_bits import Writer, bits_written, flush, put, start_writing
from isophote.structure.display import codes
from isophote.structure.display import setup as rows
from isophote.structure.display.codes import CHROMA_TOKENS, LUMA_TOKENS
from isophote.structure.display.datapath import (
    context_at,
    fold,
    is_quiet,
    next_activity,
    predict,
    quantise,
    reconstruct,
    remember,
    second_lift,
    seed,
    set_level,
    set_structure,
    third_lift,
)
from isophote.structure.display.ladder import LEVEL_BITS
from isophote.structure.display.path import POSITIONS, RUN_BITS
from isophote.structure.display.setup import (
    LOSSLESS,
    MODE_BITS,
    PACKET_STARTS,
    QUANTISED,
    Loop,
    Setup,
)
from isophote.structure.display.structures import STRUCTURE_BITS
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import (
    Lanes,
    Mask,
    any_lane,
    load,
    lookup,
    select,
    splat,
    store,
)


class Pass(NamedTuple):
    """What one pass reads and writes."""

    path: NDArray[np.void]
    tile: NDArray[np.int32]  # [position, channel]
    structures: NDArray[np.int32]  # [block, luma or chroma]
    packets: NDArray[np.uint8]  # each lane's starts at PACKET_STARTS
    record: NDArray[np.int32]  # [row, position, channel]; empty unless recording
    quantised: bool  # False if every lane is at level 0


class Coded(NamedTuple):
    """One sample after the loop."""

    sample: Lanes
    folded: Lanes
    contrast: Lanes


@inline
def code_sample(
    setup: Setup, loop: Loop, work: Pass, position: int, channel: int, lift: Lanes
) -> Coded:
    """Predict, quantise and reconstruct one sample."""
    at = work.path[position]
    context = context_at(loop, at, channel)
    prediction, rounded_up = predict(setup, loop, at, channel, lift)
    gradient = load(work.tile, position, channel) - prediction
    below = gradient < 0
    if work.quantised:
        magnitude = quantise(gradient, context, setup.ladder.wide)
        distance = magnitude * context.step
        sample = reconstruct(context, prediction, distance, below, setup.peak[channel])
    else:  # what the same rules give at a step of one
        magnitude = distance = abs(gradient)
        sample = prediction + gradient
    folded = fold(magnitude, below ^ rounded_up)
    remember(loop, position, channel, sample, lift, next_activity(context.activity, distance))
    if len(work.record):
        store(prediction, work.record, rows.PREDICTION, position, channel)
        store(context.dead_zone, work.record, rows.DEAD_ZONE, position, channel)
        store(select(below, -magnitude, magnitude), work.record, rows.INDEX, position, channel)
        store(context.activity, work.record, rows.ACTIVITY, position, channel)
        store(context.contrast, work.record, rows.CONTRAST, position, channel)
        store(sample, work.record, rows.RECON, position, channel)
        store(folded, work.record, rows.FOLDED, position, channel)
    return Coded(sample, folded, context.contrast)


@inline
def put_structures(setup: Setup, loop: Loop, work: Pass, writer: Writer, block: int) -> Writer:
    """One bit where a block keeps the structure of the block before, or four (8.2)."""
    for group in range(min(setup.channels, 2)):
        structure = load(work.structures, block, group)
        kept = structure == (load(work.structures, block - 1, group) if block else splat(0))
        code = select(kept, 0, structure + (1 << STRUCTURE_BITS))
        writer = put(work.packets, writer, code, select(kept, 1, 1 + STRUCTURE_BITS))
        set_structure(loop, block, group, structure)
    return writer


@inline
def put_run(work: Pass, writer: Writer, at: np.void, running: Mask, zero: Mask) -> Writer:
    """A one where a run reaches its end, or a zero and its length where it breaks off (8.3)."""
    whole = select(running, at["run_ends"], 0)
    broken = running & ~zero
    code, bits = select(broken, at["run"], whole), select(broken, 1 + RUN_BITS, whole)
    return put(work.packets, writer, code, bits)


@inline
def put_unless(work: Pass, writer: Writer, silent: Mask, value: Lanes, bits: Lanes) -> Writer:
    return put(work.packets, writer, select(silent, 0, value), select(silent, 0, bits))


@inline
def put_luma(setup: Setup, work: Pass, writer: Writer, silent: Mask, first: Coded) -> Writer:
    """The first channel's token and raw bits (8.4)."""
    table, shift = codes.choose_table(first.contrast, LUMA_TOKENS)
    token, raw, raw_bits = codes.tokenise(first.folded, shift, LUMA_TOKENS, setup.precision[0])
    code, bits = codes.split_entry(lookup(codes.LUMA_CODES, table * codes.LUMA_SYMBOLS + token))
    writer = put_unless(work, writer, silent, code, bits)
    return put_unless(work, writer, silent, raw, raw_bits)


@inline
def put_chroma(
    setup: Setup, work: Pass, writer: Writer, silent: Mask, second: Coded, third: Coded
) -> Writer:
    """One code for the tokens of the other two channels, then the raw bits of each (8.4)."""
    table2, shift2 = codes.choose_table(second.contrast, CHROMA_TOKENS)
    table3, shift3 = codes.choose_table(third.contrast, CHROMA_TOKENS)
    token2, raw2, bits2 = codes.tokenise(second.folded, shift2, CHROMA_TOKENS, setup.precision[1])
    token3, raw3, bits3 = codes.tokenise(third.folded, shift3, CHROMA_TOKENS, setup.precision[2])
    symbol = (token2 << codes.TOKEN_BITS) + token3
    entry = lookup(codes.PAIR_CODES, (table2 + table3) * codes.PAIR_SYMBOLS + symbol)
    code, bits = codes.split_entry(entry)
    writer = put_unless(work, writer, silent, code, bits)
    writer = put_unless(work, writer, silent, raw2, bits2)
    return put_unless(work, writer, silent, raw3, bits3)


@inline
def note_bits(work: Pass, writer: Writer, position: int) -> None:
    if len(work.record):
        store(bits_written(writer, load(PACKET_STARTS)), work.record, rows.BITS, position, 0)


@inline
def put_start(setup: Setup, loop: Loop, work: Pass, level: Lanes, lifting: Mask) -> Writer:
    """The header, with its size left at zero, and the first position (8.1)."""
    packets = work.packets
    writer = start_writing(load(PACKET_STARTS))
    mode = select(level > 0, QUANTISED, LOSSLESS)
    writer = put(packets, writer, mode, setup.size_bits + MODE_BITS)
    writer = put(packets, writer, level, select(level > 0, LEVEL_BITS, 0))
    writer = put(packets, writer, select(lifting, 1, 0), setup.lifting)
    writer = put_structures(setup, loop, work, writer, 0)
    for channel in range(setup.channels):
        writer = put(packets, writer, load(work.tile, 0, channel), setup.precision[channel])
    return writer


@inline
def write_predicted(setup: Setup, loop: Loop, work: Pass, level: Lanes, lifting: Mask) -> Lanes:
    """Code each lane at its level. Gives the bits written."""
    set_level(setup, loop, level)
    seed(setup, loop, work.tile, lifting)
    writer = put_start(setup, loop, work, level, lifting)
    running = level < 0
    note_bits(work, writer, 0)
    for position in range(1, POSITIONS):
        at = work.path[position]
        if at["enters"]:
            writer = put_structures(setup, loop, work, writer, at["block"])
        first = second = third = code_sample(setup, loop, work, position, 0, splat(0))
        if at["channels"] > 1:
            lift = second_lift(lifting, first.sample)
            second = code_sample(setup, loop, work, position, 1, lift)
            lift = third_lift(lifting, first.sample, second.sample)
            third = code_sample(setup, loop, work, position, 2, lift)
        if at["run"] == 0:
            running = is_quiet(first.contrast, second.contrast, third.contrast)
        if any_lane(running):
            zero = (first.folded | second.folded | third.folded) == 0
            writer = put_run(work, writer, at, running, zero)
            running = running & zero
        writer = put_luma(setup, work, writer, running, first)
        if at["channels"] > 1:
            writer = put_chroma(setup, work, writer, running, second, third)
        note_bits(work, writer, position)
        writer = flush(work.packets, writer)  # a flush that is due only at times would mispredict
    return bits_written(writer, load(PACKET_STARTS))
