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
    shift_down,
    splat,
    swap_bytes,
    write_words,
)

WORD_BITS = 32
MAX_FIELD_BITS = 24  # a word holds this many behind any part of a byte


class Writer(NamedTuple):
    """Where each lane stands. Each needs a word of room beyond its last byte."""

    offset: Lanes  # of the first byte that is not complete
    pending: Lanes  # the bits from there on, in the low end of the word
    count: Lanes  # how many they are


@inline
def start_writing(offset: Lanes) -> Writer:
    return Writer(offset, splat(0), splat(0))


@inline
def flush(data: NDArray[np.uint8], writer: Writer) -> Writer:
    """Store every pending bit, zero-padded. Fewer than eight stay pending."""
    aligned = writer.pending << 1 << (WORD_BITS - 1 - writer.count)
    write_words(data, writer.offset, swap_bytes(aligned))
    return Writer(writer.offset + (writer.count >> 3), writer.pending, writer.count & 7)


@inline
def put(data: NDArray[np.uint8], writer: Writer, value: Operand, bits: Operand) -> Writer:
    """Append `value`, which must be below ``2**bits``, as up to `MAX_FIELD_BITS` bits."""
    if any_lane(writer.count + bits >= WORD_BITS):
        writer = flush(data, writer)
    return Writer(writer.offset, (writer.pending << bits) | value, writer.count + bits)


@inline
def bits_written(writer: Writer, start: Lanes) -> Lanes:
    return ((writer.offset - start) << 3) + writer.count


@inline
def peek(data: NDArray[np.uint8], position: Lanes) -> Lanes:
    """A word whose top `MAX_FIELD_BITS` bits, or more, are those at a bit position.

    A position in or beyond the last word of `data` reads that word, so any position is safe.
    """
    word = read_words(data, minimum(shift_down(position, 3), len(data) - WORD_BYTES))
    return swap_bytes(word) << (position & 7)


@inline
def top_bits(word: Lanes, bits: Operand) -> Lanes:
    """The first `bits` bits of a peeked word; there may be none."""
    return shift_down(shift_down(word, 1), WORD_BITS - 1 - bits)


@inline
def take(data: NDArray[np.uint8], position: Lanes, bits: Operand) -> tuple[Lanes, Lanes]:
    """A field and the position behind it."""
    return top_bits(peek(data, position), bits), position + bits
