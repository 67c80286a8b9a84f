"""Slice bodies to symbols (classic.md 5). No step depends on a reconstructed sample."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.bits import SLACK, Bytes, field, peek_bits
from isophote.coder import SliceFault, Slices
from isophote.structure.classic.bases import POSITIONS
from isophote.structure.classic.control import Control
from isophote.structure.classic.packer import COUNT_BITS, SHIFT_BITS
from isophote.structure.classic.rice import rice_shift, rice_value
from isophote.structure.classic.symbols import (
    Leg,
    Symbols,
    blank_legs,
    gradient_word,
    has_structure,
    positions_in,
)
from isophote.structure.classic.walk import Walk
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.lanes import splat, store

_ELEMENTS = ("amplitude", "structure", "any", "count", "gpac_shift", "run", "polarity", "gpac")
_AMPLITUDE, _STRUCTURE, _ANY, _COUNT, _GPAC_SHIFT, _RUN, _POLARITY, _GPAC = range(len(_ELEMENTS))
_MOST_ELEMENTS = 5  # for each position

_FAULTS = (
    "",
    "a macro-block runs past the end of the slice",
    "more gradients than the macro-block has positions",
    "a run of zeros leads out of the macro-block",
    "an amplitude or a magnitude is beyond the range of its plane",
)
_SOUND, _OVERRUN, _TOO_MANY, _LONG_RUN, _TOO_LARGE = range(len(_FAULTS))

_LOG_COLUMNS = 8
Log = NDArray[np.int64] | None  # a row for each element, after one that starts with their count
Block = tuple[int, int, int]  # gang, plane, lane


class Found(NamedTuple):
    """Syntax elements, as columns."""

    position: NDArray[np.int64]  # in bits from the start of the first body
    bits: NDArray[np.int64]
    name: NDArray[np.str_]
    value: NDArray[np.int64]
    address: NDArray[np.int64]  # the macro-block's origin, for an element of a whole block
    plane: NDArray[np.int64]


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


def _read(slices: Slices, route: Walk, control: Control, logged: bool) -> Iterator[tuple[Leg, Log]]:
    first, planes = slices.starts.min(), len(control.span)
    data = np.concatenate((slices.data[first : slices.ends.max()], np.zeros(SLACK, np.uint8)))
    starts, ends = 8 * (slices.starts - first), 8 * (slices.ends - first)
    positions = starts.copy()

    def fault_in(index: int, reason: str) -> SliceFault:
        return SliceFault(index, int(positions[index] - starts[index]) >> 3, reason)

    for leg in blank_legs(route, planes):
        most = _MOST_ELEMENTS * POSITIONS * planes * leg.route.sizes.sum()
        log = np.zeros((most, _LOG_COLUMNS), np.int64) if logged else None
        fault, index = _parse(data, positions, ends, leg.route, control, leg.symbols, log)
        if fault:
            raise fault_in(index, _FAULTS[fault])
        yield leg, log
    spare = ends - positions
    untidy = (spare >= 8) | (data[(ends >> 3) - 1] & ((1 << np.minimum(spare, 8)) - 1) > 0)
    if untidy.any():
        raise fault_in(int(untidy.argmax()), "bits are left over after the last macro-block")


def parse(slices: Slices, route: Walk, control: Control) -> Iterator[Leg]:
    """The symbols of a band. Raises SliceFault."""
    return (leg for leg, _ in _read(slices, route, control, logged=False))


def parse_elements(slices: Slices, route: Walk, control: Control) -> Iterator[Found]:
    """The syntax elements of each leg. Those of one slice are in stream order."""
    for leg, log in _read(slices, route, control, logged=True):
        assert log is not None
        element, position, bits, value, gang, plane, lane, index = log[1 : 1 + log[0, 0]].T
        origin, cell = leg.route.origins[gang, lane], route.cells[leg.route.tables[gang], index]
        whole_block = (element >= _ANY) & (element <= _GPAC_SHIFT)
        address = np.where(whole_block, origin, route.address(origin, cell))
        yield Found(position, bits, np.take(_ELEMENTS, element), value, address, plane)
