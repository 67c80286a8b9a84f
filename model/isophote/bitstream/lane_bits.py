"""Sixteen bit streams written or read side by side, most significant bit first."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import (
    WORD_BYTES,
    Lanes,
    Operand,
    any_lane,
    minimum,
    read_words,
    select,
    shift_down,
    shift_in,
    splat,
    swap_bytes,
    write_words,
)

WORD_BITS = 32
WINDOW_BITS = 2 * WORD_BITS  # that a writer or a reader holds
MAX_FIELD_BITS = WORD_BITS - 1


class Writer(NamedTuple):
    """Where each lane stands. Each needs two words of room beyond its last byte."""

    data: NDArray[np.uint8]
    offset: Lanes  # of the first word that is not stored
    bits: Lanes  # how many are pending from there on
    high: Lanes  # they lie at the low end of these two words
    low: Lanes
    dry: bool  # whether it only counts, and stores nothing


@inline
def start_writing(data: NDArray[np.uint8], offset: Lanes, dry: bool) -> Writer:
    return Writer(data, offset, splat(0), splat(0), splat(0), dry)


@inline
def flush(writer: Writer) -> Writer:
    """Store a word where more than one is pending. Other lanes store one that they will replace."""
    data, offset, bits, high, low, dry = writer
    if not dry:
        write_words(data, offset, swap_bytes(shift_in(high, low, -bits & (WORD_BITS - 1))))
        stored = select(bits > WORD_BITS, WORD_BYTES, 0)
        offset, bits = offset + stored, bits - (stored << 3)
    return Writer(data, offset, bits, high, low, dry)


@inline
def put(writer: Writer, value: Operand, count: Operand) -> Writer:
    """Append `value`, which must be below ``2**count``, as up to `MAX_FIELD_BITS` bits."""
    if any_lane(writer.bits + count > WINDOW_BITS):
        writer = flush(writer)
    data, offset, bits, high, low, dry = writer
    return Writer(data, offset, bits + count, shift_in(high, low, count), low << count | value, dry)


@inline
def finish(writer: Writer) -> None:
    """Push every pending bit out with a word of zeros."""
    flush(put(put(writer, 0, WORD_BITS // 2), 0, WORD_BITS // 2))


@inline
def bits_written(writer: Writer, start: Lanes) -> Lanes:
    return ((writer.offset - start) << 3) + writer.bits


class Reader(NamedTuple):
    """Where each lane stands, with a window of two words on the bits from there on."""

    data: NDArray[np.uint8]
    position: Lanes  # in bits
    limit: Lanes  # the position at which the window runs out
    high: Lanes
    low: Lanes


@inline
def read_from(data: NDArray[np.uint8], position: Lanes) -> Reader:
    """A reader with a full window. Any position is safe: beyond the data it reads their end."""
    byte = shift_down(position, 3)
    offset = minimum(byte, len(data) - 2 * WORD_BYTES)
    high, low = (
        swap_bytes(read_words(data, offset)),
        swap_bytes(read_words(data, offset + WORD_BYTES)),
    )
    limit = (position & ~7) + WINDOW_BITS
    return Reader(data, position, limit, shift_in(high, low, position & 7), low << (position & 7))


@inline
def peek(reader: Reader, bits: Operand) -> tuple[Lanes, Reader]:
    """The next field of up to `MAX_FIELD_BITS` bits, and the reader, still in front of it."""
    if any_lane(reader.position + bits > reader.limit):
        reader = read_from(reader.data, reader.position)
    return shift_in(splat(0), reader.high, bits), reader


@inline
def skip(reader: Reader, bits: Operand) -> Reader:
    """Step over bits that were peeked at."""
    data, position, limit, high, low = reader
    return Reader(data, position + bits, limit, shift_in(high, low, bits), low << bits)


@inline
def take(reader: Reader, bits: Operand) -> tuple[Lanes, Reader]:
    """A field, and the reader behind it."""
    field, reader = peek(reader, bits)
    return field, skip(reader, bits)
