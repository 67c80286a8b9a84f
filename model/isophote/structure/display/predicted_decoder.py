"""Read predicted packets, sixteen at a time (display.md 8)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.lane_bits import Reader, peek, read_from, skip, take
from isophote.structure.display import closed_loop as rows
from isophote.structure.display import codes
from isophote.structure.display import setup as fields
from isophote.structure.display.codes import CHROMA_TOKENS, LUMA_TOKENS
from isophote.structure.display.datapath import (
    LIFT_BITS,
    Context,
    Loop,
    context_at,
    is_quiet,
    lift_of,
    next_activity,
    predict,
    reconstruct,
    remember,
    round_prediction,
    seed,
    set_level,
    set_structure,
    unfold,
)
from isophote.structure.display.ladder import LEVEL_BITS
from isophote.structure.display.path import POSITIONS, RUN_BITS, RUN_LENGTH
from isophote.structure.display.setup import Setup
from isophote.structure.display.structures import STRUCTURE_BITS
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import (
    Lanes,
    Mask,
    any_lane,
    load,
    maximum,
    minimum,
    multiply_high,
    select,
    splat,
    store,
)


class Parse(NamedTuple):
    """What one pass reads and writes."""

    path: NDArray[np.void]
    structures: NDArray[np.int32]  # [luma or chroma]: the latest
    tile: NDArray[np.int32]  # [position, channel]
    record: NDArray[np.int32]  # empty unless recording; see `decoder.decode_stripes`


@inline
def note(work: Parse, position: int, field: int, bits: Lanes, value: Lanes) -> None:
    if len(work.record):
        store(bits, work.record, position, field, 0)
        store(value, work.record, position, field, 1)


@inline
def note_signal(work: Parse, position: int, row: int, channel: int, value: Lanes) -> None:
    store(value, work.record, position, fields.SIGNAL_FIELD + row, channel)


@inline
def take_structures(setup: Setup, loop: Loop, work: Parse, position: int, reader: Reader) -> Reader:
    """The structures of the block that a position enters (8.2)."""
    for group in range(min(setup.channels, 2)):
        code, reader = peek(reader, 1 + STRUCTURE_BITS)
        kept = code < (1 << STRUCTURE_BITS)
        structure = select(kept, load(work.structures, group), code - (1 << STRUCTURE_BITS))
        store(structure, work.structures, group)
        set_structure(loop, work.path[position]["block"], group, structure)
        bits = select(kept, 1, 1 + STRUCTURE_BITS)
        note(work, position, fields.STRUCTURE_FIELD + group, bits, structure)
        reader = skip(reader, bits)
    return reader


@inline
def take_run(work: Parse, position: int, quiet: Mask, reader: Reader) -> tuple[Lanes, Reader]:
    """How many positions of a run have no codes (8.3)."""
    code, reader = peek(reader, 1 + RUN_BITS)
    flat = select(quiet, minimum(code, RUN_LENGTH), 0)
    bits = select(quiet, select(flat == RUN_LENGTH, 1, 1 + RUN_BITS), 0)
    note(work, position, fields.RUN_FIELD, bits, flat)
    return flat, skip(reader, bits)


@inline
def take_luma(
    setup: Setup, work: Parse, position: int, silent: Mask, contrast: Lanes, reader: Reader
) -> tuple[Lanes, Reader]:
    """The first channel's folded index (8.4)."""
    table, shift = codes.choose_table(contrast, LUMA_TOKENS)
    head, reader = peek(reader, codes.LONG_BITS)
    token, bits = codes.parse_prefix(codes.LUMA_PARSE, table, head)
    token, bits = select(silent, 0, token), select(silent, 0, bits)
    note(work, position, fields.TOKEN_FIELD, bits, token)
    least, raw_bits = codes.expand(token, select(silent, 0, shift), LUMA_TOKENS, setup.precision[0])
    raw, reader = take(skip(reader, bits), raw_bits)
    note(work, position, fields.LUMA_FIELD, raw_bits, raw)
    return least + raw, reader


@inline
def take_chroma(
    setup: Setup,
    work: Parse,
    position: int,
    silent: Mask,
    second: Lanes,
    third: Lanes,
    reader: Reader,
) -> tuple[Lanes, Lanes, Reader]:
    """The folded indices of the other two channels, from their contrast classes (8.4)."""
    table2, shift2 = codes.choose_table(second, CHROMA_TOKENS)
    table3, shift3 = codes.choose_table(third, CHROMA_TOKENS)
    head, reader = peek(reader, codes.LONG_BITS)
    pair, bits = codes.parse_prefix(codes.PAIR_PARSE, table2 + table3, head)
    pair, bits = select(silent, 0, pair), select(silent, 0, bits)
    token2, token3 = pair >> codes.TOKEN_BITS, pair & ((1 << codes.TOKEN_BITS) - 1)
    least2, bits2 = codes.expand(
        token2, select(silent, 0, shift2), CHROMA_TOKENS, setup.precision[1]
    )
    least3, bits3 = codes.expand(
        token3, select(silent, 0, shift3), CHROMA_TOKENS, setup.precision[2]
    )
    raw2, reader = take(skip(reader, bits), bits2)
    raw3, reader = take(reader, bits3)
    note(work, position, fields.PAIR_FIELD, bits, pair)
    note(work, position, fields.CHROMA_FIELD, bits2, raw2)
    note(work, position, fields.CHROMA_FIELD + 1, bits3, raw3)
    return least2 + raw2, least3 + raw3, reader


@inline
def decode_sample(
    setup: Setup,
    loop: Loop,
    work: Parse,
    position: int,
    channel: int,
    lifting: Mask,
    context: Context,
    folded: Lanes,
) -> Mask:
    """Reconstruct one sample. Gives the lanes whose magnitude no sample could have."""
    at, lift = work.path[position], lift_of(work.tile, position, channel, lifting)
    exact = predict(loop, at, channel, lift)
    prediction, rounded_up = round_prediction(exact, setup.peak[channel])
    magnitude, unlikely = unfold(folded)
    claimed = magnitude * context.step
    distance = minimum(maximum(claimed, 0), context.dead_zone + setup.peak[channel])
    below = unlikely ^ rounded_up
    sample = reconstruct(context, prediction, distance, below, setup.peak[channel])
    remember(loop, at["slot"], channel, sample, lift, next_activity(context.activity, distance))
    store(sample, work.tile, position, channel)
    if len(work.record):
        note_signal(work, position, rows.EXACT, channel, exact)
        note_signal(work, position, rows.PREDICTION, channel, prediction)
        note_signal(work, position, rows.DEAD_ZONE, channel, context.dead_zone)
        note_signal(work, position, rows.INDEX, channel, select(below, -magnitude, magnitude))
        note_signal(work, position, rows.DISTANCE, channel, distance)
        note_signal(work, position, rows.ACTIVITY, channel, context.activity)
        note_signal(work, position, rows.CONTRAST, channel, context.contrast)
        note_signal(work, position, rows.FOLDED, channel, folded)
        note_signal(work, position, rows.LIFTED, channel, (sample << LIFT_BITS) - lift)
    if setup.ladder.wide:  # the product may have wrapped
        return (distance != claimed) | (multiply_high(magnitude, context.step) != 0)
    return distance != claimed


@inline
def take_start(
    setup: Setup, loop: Loop, work: Parse, quantised: Mask, reader: Reader
) -> tuple[Mask, Reader, Mask]:
    """The header and the first position (8.1). Gives `lifting`, the reader and the faults."""
    level, reader = take(reader, select(quantised, LEVEL_BITS, 0))
    lifting, reader = take(reader, setup.lifting)
    invalid = level > setup.ladder.top
    set_level(setup, loop, minimum(level, setup.ladder.top))
    for group in range(2):
        store(splat(0), work.structures, group)
    reader = take_structures(setup, loop, work, 0, reader)
    for channel in range(setup.channels):
        sample, reader = take(reader, setup.precision[channel])
        invalid = invalid | (sample > setup.peak[channel])
        store(sample, work.tile, 0, channel)
    seed(setup, loop, work.tile, lifting != 0)
    return lifting != 0, reader, invalid


@inline
def read_predicted(
    setup: Setup, loop: Loop, work: Parse, quantised: Mask, reader: Reader
) -> tuple[Lanes, Mask]:
    """Decode every lane. Gives their ends, and which broke the syntax."""
    lifting, reader, invalid = take_start(setup, loop, work, quantised, reader)
    flat = splat(0)
    for position in range(1, POSITIONS):
        at = work.path[position]
        reader = read_from(reader.data, reader.position)  # on demand, it would mispredict
        if at["enters"]:
            reader = take_structures(setup, loop, work, position, reader)
        first = second = third = context_at(loop, at, 0, False)
        if at["channels"] > 1:
            second, third = context_at(loop, at, 1, False), context_at(loop, at, 2, False)
        if at["run"] == 0:
            flat, quiet = splat(0), is_quiet((first.contrast, second.contrast, third.contrast))
            if any_lane(quiet):
                flat, reader = take_run(work, position, quiet, reader)
        silent = flat > at["run"]
        folded, reader = take_luma(setup, work, position, silent, first.contrast, reader)
        invalid = invalid | decode_sample(setup, loop, work, position, 0, lifting, first, folded)
        if at["channels"] > 1:
            folded, other, reader = take_chroma(
                setup, work, position, silent, second.contrast, third.contrast, reader
            )
            invalid = invalid | decode_sample(
                setup, loop, work, position, 1, lifting, second, folded
            )
            invalid = invalid | decode_sample(setup, loop, work, position, 2, lifting, third, other)
    return reader.position, invalid
