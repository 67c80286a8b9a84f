"""Slice bodies to symbols (classic.md 5). No step depends on a reconstructed sample."""

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.bits import SLACK, Bytes, field, peek_bits
from isophote.coder import SliceFault, Slices
from isophote.structure.classic.bases import POSITIONS
from isophote.structure.classic.control import Control
from isophote.structure.classic.packer import COUNT_BITS, SHIFT_BITS
from isophote.structure.classic.rice import rice_shift, rice_value
from isophote.structure.classic.symbols import (
    Symbols,
    gradient_word,
    has_structure,
    new_symbols,
    positions_in,
)
from isophote.structure.classic.walk import Walk
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.lanes import splat, store

ELEMENTS = ("amplitude", "structure", "any", "count", "gpac_shift", "run", "polarity", "gpac")
_AMPLITUDE, _STRUCTURE, _ANY, _COUNT, _GPAC_SHIFT, _RUN, _POLARITY, _GPAC = range(len(ELEMENTS))
BLOCK_ELEMENTS = ELEMENTS[_ANY:_RUN]  # these belong to a whole plane of a macro-block

_FAULTS = (
    "",
    "a macro-block runs past the end of the slice",
    "more gradients than the macro-block has positions",
    "a run of zeros leads out of the macro-block",
    "an amplitude or a magnitude is beyond the range of its plane",
)
_SOUND, _OVERRUN, _TOO_MANY, _LONG_RUN, _TOO_LARGE = range(len(_FAULTS))

LOG_FIELDS = ("element", "position", "bits", "value", "gang", "plane", "lane", "index")
Log = NDArray[np.int64] | None  # a row for each element, after one that starts with their count
Block = tuple[int, int, int]  # gang, plane, lane


@inline
def _note(
    log: Log, block: Block, index: int, element: int, position: int, bits: int, value: int
) -> int:
    """The position after an element."""
    if log is not None and bits:
        log[0, 0] += 1
        row = log[log[0, 0]]
        row[0], row[1], row[2], row[3] = element, position, bits, value
        row[4], row[5], row[6], row[7] = block[0], block[1], block[2], index
    return position + bits


@inline
def _parse_block(
    data: Bytes,
    position: int,
    route: Walk,
    control: Control,
    symbols: Symbols,
    block: Block,
    log: Log,
) -> tuple[int, int]:
    """One plane of one macro-block: where it ends, or where it breaks, and the fault."""
    gang, plane, lane = block
    table, width = route.tables[gang], int(control.plane_bits[plane])
    plain, end = int(route.plain[table]), positions_in(route, plane)
    words, structure_bits = symbols[gang, plane, :, lane], route.structure_bits[table]

    for index in range(plain):
        value = field(peek_bits(data, position), 0, width)
        if value > control.span[plane]:
            return position, _TOO_LARGE
        words[index] = gradient_word(0, value)
        position = _note(log, block, index, _AMPLITUDE, position, width, value)
    if has_structure(control, plane):
        for index in range(plain, end):
            bits = int(structure_bits[index])
            words[index] = value = field(peek_bits(data, position), 0, bits)
            position = _note(log, block, index, _STRUCTURE, position, bits, value)

    window = peek_bits(data, position)
    position = _note(log, block, 0, _ANY, position, 1, field(window, 0, 1))
    if not field(window, 0, 1):
        return position, _SOUND
    count, gpac_shift = field(window, 1, COUNT_BITS) + 1, field(window, 1 + COUNT_BITS, SHIFT_BITS)
    if count > end - plain:
        return position, _TOO_MANY
    position = _note(log, block, 0, _COUNT, position, COUNT_BITS, count)
    position = _note(log, block, 0, _GPAC_SHIFT, position, SHIFT_BITS, gpac_shift)

    run_shift = rice_shift(end - plain - count, count)
    index, max_gpac = plain, int(control.max_gpac[plane])
    for _ in range(count):
        window = peek_bits(data, position)
        run, run_bits = rice_value(window, 0, run_shift, COUNT_BITS)
        index += run
        if index >= end:
            return position, _LONG_RUN
        polarity = field(window, run_bits, 1)
        value, value_bits = rice_value(window, run_bits + 1, gpac_shift, width)
        words[np.uint64(index)] |= gradient_word(polarity, value + 1)
        position = _note(log, block, index, _RUN, position, run_bits, run)
        position = _note(log, block, index, _POLARITY, position, 1, polarity)
        if value >= max_gpac:
            return position, _TOO_LARGE
        position = _note(log, block, index, _GPAC, position, value_bits, value + 1)
        index += 1
    return position, _SOUND


@kernel
def _parse(
    data: Bytes,
    positions: NDArray[np.int64],
    ends: NDArray[np.int64],
    route: Walk,
    control: Control,
    symbols: Symbols,
    log: Log,
) -> tuple[int, int]:
    """Advance each slice's position. Gives a fault and its slice, as soon as there is one."""
    for gang in range(len(route.sizes)):
        for plane in range(symbols.shape[1]):
            for index in range(POSITIONS):
                store(splat(0), symbols, gang, plane, index)
            for lane in range(route.sizes[gang]):
                owner, block = int(route.slices[gang, lane]), (gang, plane, lane)
                start = int(positions[owner])
                position, fault = _parse_block(data, start, route, control, symbols, block, log)
                positions[owner] = min(position, ends[owner])
                if position > ends[owner]:
                    return _OVERRUN, owner
                if fault:
                    return fault, owner
    return _SOUND, 0


def _read(slices: Slices, route: Walk, control: Control, log: Log) -> Symbols:
    first = slices.starts.min()
    data = np.concatenate((slices.data[first : slices.ends.max()], np.zeros(SLACK, np.uint8)))
    starts, ends = 8 * (slices.starts - first), 8 * (slices.ends - first)
    positions, symbols = starts.copy(), new_symbols(route, len(control.span))
    fault, index = _parse(data, positions, ends, route, control, symbols, log)
    reason = _FAULTS[fault]
    if not fault:
        spare = ends - positions
        untidy = (spare >= 8) | (data[(ends >> 3) - 1] & ((1 << np.minimum(spare, 8)) - 1) > 0)
        if not untidy.any():
            return symbols
        index, reason = int(untidy.argmax()), "bits are left over after the last macro-block"
    raise SliceFault(index, int(positions[index] - starts[index]) >> 3, reason)


def parse(slices: Slices, route: Walk, control: Control) -> Symbols:
    """The symbols of a band. Raises SliceFault."""
    return _read(slices, route, control, None)


def parse_elements(slices: Slices, route: Walk, control: Control) -> dict[str, NDArray[np.int64]]:
    """Each of `LOG_FIELDS` for every element. Positions count from the start of the first body.

    The `BLOCK_ELEMENTS` have the index 0.
    """
    most = len(ELEMENTS) * POSITIONS * len(control.span) * route.macroblocks.sum()
    log = np.zeros((most, len(LOG_FIELDS)), np.int64)
    _read(slices, route, control, log)
    return dict(zip(LOG_FIELDS, log[1 : 1 + log[0, 0]].T, strict=True))
