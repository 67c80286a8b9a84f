"""Symbols to slice bodies (classic.md 5)."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.bits import SLACK, Bytes, cursor_at, put_bits
from isophote.coder import Slices
from isophote.structure.classic.bases import POSITIONS
from isophote.structure.classic.control import Control
from isophote.structure.classic.rice import rice_code, rice_shift
from isophote.structure.classic.symbols import (
    Leg,
    Symbols,
    has_structure,
    positions_in,
    word_gpac,
    word_polarity,
    word_structure,
)
from isophote.structure.classic.walk import Walk
from isophote_fixedpoint.jit import inline, kernel

COUNT_BITS = 8  # of the count of gradients less one, and of a run that is written out
SHIFT_BITS = 4
MAX_SHIFT = (1 << SHIFT_BITS) - 1

_MOST_BYTES = 7  # a sample takes at most 2 + 20 + 1 + 32 bits, and a 256th of the block's own 13


@inline
def _pack_block(
    data: Bytes,
    position: int,
    route: Walk,
    control: Control,
    symbols: Symbols,
    block: tuple[int, int, int],
    kept: NDArray[np.int16],
) -> int:
    """One plane of one macro-block."""
    gang, plane, lane = block
    table, width = route.tables[gang], int(control.plane_bits[plane])
    plain, end = int(route.plain[table]), positions_in(route, plane)
    words, structure_bits = symbols[gang, plane, :, lane], route.structure_bits[table]
    cursor = cursor_at(data, position)

    for index in range(plain):
        cursor = put_bits(data, cursor, word_gpac(int(words[index])), width)
    if has_structure(control, plane):
        for index in range(plain, end):
            structure = word_structure(int(words[index]))
            cursor = put_bits(data, cursor, structure, int(structure_bits[index]))

    count = total = 0
    for index in range(plain, end):
        kept[np.uint64(count)] = index
        gpac = word_gpac(int(words[index]))
        count, total = count + int(gpac > 0), total + gpac
    cursor = put_bits(data, cursor, int(count > 0), 1)
    if count:
        run_shift = rice_shift(end - plain - count, count)
        gpac_shift = min(rice_shift(total - count, count), MAX_SHIFT)
        cursor = put_bits(data, cursor, count - 1, COUNT_BITS)
        cursor = put_bits(data, cursor, gpac_shift, SHIFT_BITS)
        start = plain
        for number in range(count):
            index = int(kept[number]) & (POSITIONS - 1)
            word = int(words[index])
            run, run_bits = rice_code(index - start, run_shift, COUNT_BITS)
            code, code_bits = rice_code(word_gpac(word) - 1, gpac_shift, width)
            gradient = (run << 1 | word_polarity(word)) << code_bits | code
            cursor = put_bits(data, cursor, gradient, run_bits + 1 + code_bits)
            start = index + 1
    return cursor.position


@kernel
def _pack(
    data: Bytes, positions: NDArray[np.int64], route: Walk, control: Control, symbols: Symbols
) -> None:
    kept = np.empty(POSITIONS, np.int16)  # the positions whose GPAC is not zero
    for gang in range(len(route.sizes)):
        for plane in range(symbols.shape[1]):
            for lane in range(route.sizes[gang]):
                owner, block = route.slices[gang, lane], (gang, plane, lane)
                start = int(positions[owner])
                positions[owner] = _pack_block(data, start, route, control, symbols, block, kept)


def pack(legs: Iterable[Leg], route: Walk, control: Control) -> Slices:
    """The bodies, each in a room of its own that would hold the longest code at every sample."""
    rooms = route.macroblocks * (len(control.span) * POSITIONS * _MOST_BYTES) + SLACK
    starts = np.cumsum(rooms) - rooms
    data, positions = np.empty(rooms.sum(), np.uint8), 8 * starts
    for leg in legs:
        _pack(data, positions, leg.route, control, leg.symbols)
    return Slices(data, starts, (positions + 7) >> 3)


def least_sizes(route: Walk, control: Control) -> NDArray[np.int64]:
    """The bytes of each body when every GPAC is zero."""
    table_bits = sum(
        route.plain * bits
        + route.structure_bits[:, : positions_in(route, plane)].sum(axis=1, dtype=np.int64)
        * has_structure(control, plane)
        + 1
        for plane, bits in enumerate(control.plane_bits)
    )
    gangs, lanes = route.members()
    bits = np.zeros(len(route.macroblocks), np.int64)
    np.add.at(bits, route.slices[gangs, lanes], np.take(table_bits, route.tables[gangs]))
    return (bits + 7) >> 3
