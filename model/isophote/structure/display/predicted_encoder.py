"""Write predicted packets, sixteen at a time, from the closed loop's symbols (display.md 8)."""

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.lane_bits import Writer, bits_written, finish, flush, put, start_writing
from isophote.structure.display import codes
from isophote.structure.display.closed_loop import Pass
from isophote.structure.display.codes import CHROMA_TOKENS, LUMA_TOKENS
from isophote.structure.display.datapath import Loop, is_quiet
from isophote.structure.display.ladder import LEVEL_BITS
from isophote.structure.display.path import POSITIONS, RUN_BITS
from isophote.structure.display.setup import LOSSLESS, MODE_BITS, QUANTISED, Setup
from isophote.structure.display.structures import STRUCTURE_BITS
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import Lanes, Mask, any_lane, load, lookup, select, splat, store


@inline
def put_structures(setup: Setup, work: Pass, writer: Writer, block: int) -> Writer:
    """One bit where a block keeps the structure of the block before, or four (8.2)."""
    for group in range(min(setup.channels, 2)):
        structure = load(work.structures, block, group)
        kept = structure == (load(work.structures, block - 1, group) if block else splat(0))
        code = select(kept, 0, structure + (1 << STRUCTURE_BITS))
        writer = put(writer, code, select(kept, 1, 1 + STRUCTURE_BITS))
    return writer


@inline
def put_start(setup: Setup, work: Pass, writer: Writer) -> Writer:
    """The header, with its size left at zero, and the first position (8.1)."""
    quantised = work.level > 0
    writer = put(writer, select(quantised, QUANTISED, LOSSLESS), setup.size_bits + MODE_BITS)
    writer = put(writer, work.level, select(quantised, LEVEL_BITS, 0))
    writer = put(writer, select(work.lifting, 1, 0), setup.lifting)
    writer = put_structures(setup, work, writer, 0)
    for channel in range(setup.channels):
        writer = put(writer, load(work.tile, 0, channel), setup.precision[channel])
    return writer


@inline
def put_run(writer: Writer, at: np.void, running: Mask, zero: Mask) -> Writer:
    """A one where a run reaches its end, or a zero and its length where it breaks off (8.3)."""
    whole = select(running, at["run_ends"], 0)
    broken = running & ~zero
    return put(writer, select(broken, at["run"], whole), select(broken, 1 + RUN_BITS, whole))


@inline
def put_unless(writer: Writer, silent: Mask, value: Lanes, bits: Lanes) -> Writer:
    return put(writer, select(silent, 0, value), select(silent, 0, bits))


@inline
def token_at(
    setup: Setup, loop: Loop, position: int, channel: int, alphabet: codes.Alphabet
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """A sample's table, its token, its raw bits, and how many those are."""
    table, shift = codes.choose_table(load(loop["contrast"], position, channel), alphabet)
    folded = load(loop["folded"], position, channel)
    token, raw, bits = codes.tokenise(folded, shift, alphabet, setup.precision[channel])
    return table, token, raw, bits


@inline
def put_luma(setup: Setup, loop: Loop, position: int, writer: Writer, silent: Mask) -> Writer:
    """The first channel's token and raw bits (8.4)."""
    table, token, raw, raw_bits = token_at(setup, loop, position, 0, LUMA_TOKENS)
    code, bits = codes.split_entry(lookup(codes.LUMA_CODES, table * codes.LUMA_SYMBOLS + token))
    return put_unless(put_unless(writer, silent, code, bits), silent, raw, raw_bits)


@inline
def put_chroma(setup: Setup, loop: Loop, position: int, writer: Writer, silent: Mask) -> Writer:
    """One code for the tokens of the other two channels, then the raw bits of each (8.4)."""
    table2, token2, raw2, bits2 = token_at(setup, loop, position, 1, CHROMA_TOKENS)
    table3, token3, raw3, bits3 = token_at(setup, loop, position, 2, CHROMA_TOKENS)
    symbol = (token2 << codes.TOKEN_BITS) + token3
    entry = lookup(codes.PAIR_CODES, (table2 + table3) * codes.PAIR_SYMBOLS + symbol)
    code, bits = codes.split_entry(entry)
    writer = put_unless(writer, silent, code, bits)
    return put_unless(put_unless(writer, silent, raw2, bits2), silent, raw3, bits3)


@inline
def pixel_of(symbols: NDArray[np.int32], position: int, at: np.void) -> tuple[Lanes, Lanes, Lanes]:
    """A value of each channel. The first stands in for those that a position lacks."""
    others = int(at["channels"] > 1)
    return (
        load(symbols, position, 0),
        load(symbols, position, others),
        load(symbols, position, 2 * others),
    )


@inline
def write_predicted(
    setup: Setup,
    loop: Loop,
    work: Pass,
    packets: NDArray[np.uint8],
    starts: Lanes,
    ends: NDArray[np.int32] | None,
) -> Lanes:
    """Write each lane from its start, and give the bits. `ends` takes them after each position."""
    writer = put_start(setup, work, start_writing(packets, starts, work.surveying))
    running = splat(0) != 0
    for position in range(1, POSITIONS):
        if ends is not None:
            store(bits_written(writer, starts), ends, position - 1)
        at = work.path[position]
        if at["enters"]:
            writer = put_structures(setup, work, writer, at["block"])
        if at["run"] == 0:
            running = is_quiet(pixel_of(loop["contrast"], position, at))
        if any_lane(running):
            first, second, third = pixel_of(loop["folded"], position, at)
            zero = (first | second | third) == 0
            writer = put_run(writer, at, running, zero)
            running = running & zero
        writer = put_luma(setup, loop, position, writer, running)
        if at["channels"] > 1:
            writer = put_chroma(setup, loop, position, writer, running)
        writer = flush(writer)  # a flush that is due only at times would mispredict
    if ends is not None:
        store(bits_written(writer, starts), ends, POSITIONS - 1)
    finish(writer)
    return bits_written(writer, starts)
