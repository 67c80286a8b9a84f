"""From a position's magnitudes to its bits, and back (clauses 7.2 to 7.4 and 8.4)."""

from collections.abc import Sequence
from typing import NamedTuple

from isophote.reference.bits import BitReader, BitWriter
from isophote.reference.display.channels import Channel
from isophote.structure.display.code_lengths import LUMA_LENGTHS, PAIR_LENGTHS

# 7.2 Tables


class Alphabet(NamedTuple):
    last: int  # table
    m: int  # an octave of folded indices has 2**m tokens
    escape: int


LUMA, CHROMA = Alphabet(last=13, m=2, escape=23), Alphabet(last=8, m=1, escape=7)
ALPHABETS = (LUMA, CHROMA, CHROMA)  # of each channel


def shift_of(channel: Channel, contrast: int) -> int:
    """The low bits that go raw, so that a high contrast can use one of the last two tables."""
    return max(contrast - ALPHABETS[channel.number].last + 1, 0) >> 1


def table_of(channel: Channel, contrast: int) -> int:
    return contrast - 2 * shift_of(channel, contrast)


# 7.3 Tokens


def fold(magnitude: int, likely: bool) -> int:
    """Count outward from the prediction, with the likelier side first."""
    return 2 * magnitude - 1 if likely and magnitude else 2 * magnitude


def unfold(folded: int) -> tuple[int, bool]:
    """The magnitude, and whether it lies on the likelier side."""
    return (folded + 1) >> 1, folded % 2 == 1


def token_of(channel: Channel, contrast: int, folded: int) -> int:
    """The token whose range holds a folded index."""
    (_, m, escape), shift = ALPHABETS[channel.number], shift_of(channel, contrast)
    coarse = (folded >> shift) + 1
    octave = max(coarse.bit_length() - 1 - m, 0)
    return min((octave << m) + (coarse >> octave) - 1, escape)


def token_range(channel: Channel, contrast: int, token: int) -> tuple[int, int]:
    """A token's least folded index, and the bits of the raw field that is added to it."""
    (_, m, escape), shift = ALPHABETS[channel.number], shift_of(channel, contrast)
    if token == escape:
        return 0, channel.precision + 1
    octave = max(((token + 1) >> m) - 1, 0)
    return ((token + 1 - (octave << m)) << (shift + octave)) - (1 << shift), shift + octave


# 7.4 Prefix codes


class PrefixCode:
    """The canonical code of a row of lengths."""

    def __init__(self, row: str) -> None:
        lengths = [int(digit, 16) for digit in row.replace(" ", "")]
        self.words: dict[int, tuple[int, int]] = {}  # each symbol's code and its length
        code, previous = -1, min(lengths)
        for length, symbol in sorted((length, symbol) for symbol, length in enumerate(lengths)):
            code, previous = (code + 1) << (length - previous), length
            self.words[symbol] = code, length
        self.symbols = {word: symbol for symbol, word in self.words.items()}


LUMA_CODES = {table: PrefixCode(row) for table, row in enumerate(LUMA_LENGTHS)}
PAIR_CODES = {table: PrefixCode(row) for table, row in enumerate(PAIR_LENGTHS)}
CHROMA_TOKENS = CHROMA.escape + 1


def read_symbol(reader: BitReader, prefix_code: PrefixCode) -> int:
    code = length = 0
    while (code, length) not in prefix_code.symbols:
        code, length = 2 * code + reader.read(1), length + 1
    return prefix_code.symbols[code, length]


# 8.4 Indices


def write_indices(
    writer: BitWriter, channels: Sequence[Channel], contrasts: list[int], indices: list[int]
) -> None:
    """The folded index of each channel that a position has."""

    def write_raw(c: int) -> None:
        least, bits = token_range(channels[c], contrasts[c], tokens[c])
        writer.write(indices[c] - least, bits)

    tables = list(map(table_of, channels, contrasts))
    tokens = list(map(token_of, channels, contrasts, indices))
    writer.write(*LUMA_CODES[tables[0]].words[tokens[0]])
    write_raw(0)
    if len(channels) > 1:
        pair = CHROMA_TOKENS * tokens[1] + tokens[2]
        writer.write(*PAIR_CODES[tables[1] + tables[2]].words[pair])
        write_raw(1)
        write_raw(2)


def read_indices(reader: BitReader, channels: Sequence[Channel], contrasts: list[int]) -> list[int]:
    def read_raw(c: int, token: int) -> int:
        least, bits = token_range(channels[c], contrasts[c], token)
        return least + reader.read(bits)

    tables = list(map(table_of, channels, contrasts))
    indices = [read_raw(0, read_symbol(reader, LUMA_CODES[tables[0]]))]
    if len(channels) > 1:
        pair = read_symbol(reader, PAIR_CODES[tables[1] + tables[2]])
        indices += [read_raw(1, pair // CHROMA_TOKENS), read_raw(2, pair % CHROMA_TOKENS)]
    return indices
