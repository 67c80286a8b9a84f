"""How a magnitude index becomes a token and raw bits, and a token a prefix code (display.md 7)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display.code_lengths import LUMA_LENGTHS, PAIR_LENGTHS
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import Lanes, logarithm, lookup, maximum, minimum, select

LENGTH_BITS = 4  # a table entry is a code or a symbol, above the code's length
SHORT_BITS = 8
LONG_BITS = 12  # every code beyond SHORT_BITS starts with four ones
LONG_START = (1 << LONG_BITS) - (1 << SHORT_BITS)
PARSE_BITS = SHORT_BITS + 1
TOKEN_BITS = 3  # of each half of a pair


class Alphabet(NamedTuple):
    """The tokens of one kind of channel."""

    last_table: int  # a higher class sheds low bits until it is this or the one below
    mantissa_bits: int  # an octave of indices has 2**mantissa_bits tokens
    escape: int  # the last token, behind which the whole index follows


LUMA_TOKENS = Alphabet(len(LUMA_LENGTHS) - 1, 2, 23)
CHROMA_TOKENS = Alphabet(len(PAIR_LENGTHS) // 2, 1, 7)
LUMA_SYMBOLS = LUMA_TOKENS.escape + 1
PAIR_SYMBOLS = 1 << 2 * TOKEN_BITS


def _tables(rows: tuple[str, ...]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The canonical codes of each row of lengths: a table to write them and one to parse them."""
    lengths = [[int(digit, 16) for digit in row.replace(" ", "")] for row in rows]
    codes = np.zeros((len(rows), len(lengths[0])), np.int32)
    symbols = np.zeros((len(rows), 1 << LONG_BITS), np.int32)
    for table, row in enumerate(lengths):
        start = 0
        for length, symbol in sorted((length, symbol) for symbol, length in enumerate(row)):
            spare = LONG_BITS - length
            codes[table, symbol] = start >> spare << LENGTH_BITS | length
            symbols[table, start : start + (1 << spare)] = symbol << LENGTH_BITS | length
            start += 1 << spare
    parse = np.hstack([symbols[:, :: 1 << LONG_BITS - SHORT_BITS], symbols[:, LONG_START:]])
    return codes.ravel(), parse.ravel()


LUMA_CODES, LUMA_PARSE = _tables(LUMA_LENGTHS)
PAIR_CODES, PAIR_PARSE = _tables(PAIR_LENGTHS)


@inline
def split_entry(entry: Lanes) -> tuple[Lanes, Lanes]:
    """The code or symbol of a table entry, and the code's length."""
    return entry >> LENGTH_BITS, entry & ((1 << LENGTH_BITS) - 1)


@inline
def parse_prefix(parse: NDArray[np.int32], table: Lanes, head: Lanes) -> tuple[Lanes, Lanes]:
    """The symbol whose code starts the `LONG_BITS` bits of `head`, and the code's length."""
    long_entry = head - LONG_START + (1 << SHORT_BITS)
    entry = select(head >= LONG_START, long_entry, head >> (LONG_BITS - SHORT_BITS))
    return split_entry(lookup(parse, (table << PARSE_BITS) + entry))


@inline
def choose_table(contrast: Lanes, alphabet: Alphabet) -> tuple[Lanes, Lanes]:
    """The table of a contrast class, and how many low bits go raw (7.2)."""
    shift = maximum(contrast - alphabet.last_table + 1, 0) >> 1
    return contrast - (shift << 1), shift


@inline
def tokenise(
    folded: Lanes, shift: Lanes, alphabet: Alphabet, precision: int
) -> tuple[Lanes, Lanes, Lanes]:
    """The token of a folded index, its raw bits, and how many those are (7.3)."""
    offset = folded + (1 << shift)
    bits = maximum(logarithm(offset, 0) - alphabet.mantissa_bits, shift)
    token = ((bits - shift) << alphabet.mantissa_bits) + (offset >> bits) - 1
    escaped = token >= alphabet.escape
    raw = select(escaped, folded, offset & ((1 << bits) - 1))
    return minimum(token, alphabet.escape), raw, select(escaped, precision + 1, bits)


@inline
def expand(token: Lanes, shift: Lanes, alphabet: Alphabet, precision: int) -> tuple[Lanes, Lanes]:
    """The least folded index of a token, and how many raw bits are added to it (7.3)."""
    octave = maximum(((token + 1) >> alphabet.mantissa_bits) - 1, 0)
    bits = shift + octave
    least = ((token + 1 - (octave << alphabet.mantissa_bits)) << bits) - (1 << shift)
    escaped = token == alphabet.escape
    return select(escaped, 0, least), select(escaped, precision + 1, bits)
