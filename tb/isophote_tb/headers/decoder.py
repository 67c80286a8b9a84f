"""The display decoder: its parse tables, and the words that travel between its stages."""

import zlib
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display import codes
from isophote_tb.header import constant, formula, pack, table

LANES = 8
TAIL_BITS = 6
ROW_ENTRIES = 32


def _by_leading_ones(parse: NDArray[np.int32]) -> NDArray[np.int32]:
    """The model's parse table at half its size, by how many pairs of ones a code starts with."""
    short, long = np.split(parse.reshape(-1, 1 << codes.PARSE_BITS), 2, axis=1)
    by_head = np.repeat(short, 1 << codes.LONG_BITS - codes.SHORT_BITS, axis=1)
    by_head[:, codes.LONG_START :] = long
    parts = []
    for ones in range(0, codes.LONG_BITS - TAIL_BITS + 1, 2):
        heads = by_head[:, -(1 << codes.LONG_BITS - ones) :]
        parts.append(heads[:, :: heads.shape[1] >> TAIL_BITS])
    for ones, part in enumerate(parts[:-1]):
        reached = part[:, : 3 << TAIL_BITS - 2]  # the rest starts with another pair
        if (reached % (1 << codes.LENGTH_BITS)).max() > 2 * ones + TAIL_BITS:
            raise ValueError(f"a code behind {2 * ones} ones is longer than the parse table's tail")
    return np.hstack(parts)


def _tables() -> Iterator[str]:
    yield constant("DECODER_TAIL_BITS", TAIL_BITS, "Bits of a code behind its pairs of ones.")
    yield constant("DECODER_ROW_ENTRIES", ROW_ENTRIES, "Entries in a row of a parse table.")
    for name, parse, symbols in (
        ("LUMA", codes.LUMA_PARSE, codes.LUMA_SYMBOLS),
        ("PAIR", codes.PAIR_PARSE, codes.PAIR_SYMBOLS),
    ):
        bits = (symbols - 1).bit_length() + codes.LENGTH_BITS
        entries = _by_leading_ones(parse).reshape(-1, ROW_ENTRIES)
        rows = pack(*((column, bits) for column in entries.T[::-1]))
        comment = "By {table, pairs of ones, tail}: {symbol, length}. A row's first is its lowest."
        yield table(f"DECODER_{name}_PARSE", rows, ROW_ENTRIES * bits, comment)


def definitions() -> Iterator[str]:
    yield constant("DECODER_LANES", LANES, "Macro-blocks in a group, which take turns in a loop.")
    yield constant("DECODER_LANE_BITS", (LANES - 1).bit_length(), "Bits of a lane's number.")
    yield constant(
        "DECODER_CRC32_RESIDUE",
        zlib.crc32(zlib.crc32(b"").to_bytes(4, "little")),
        "The CRC-32 of any body followed by its own CRC-32.",
    )
    for signature, body, comment in (
        (
            "SLOT_BITS",
            "`IPH_DISPLAY_POSITION_BITS + `IPH_DECODER_LANE_BITS",
            "Bits of a slot: {position, lane}.",
        ),
        (
            "COUNT_BITS(width)",
            "$clog2((width) / `IPH_MACROBLOCK_WIDTH * `IPH_DISPLAY_SLICE_STRIPES + 1)",
            "Bits of the number of macro-blocks in a slice.",
        ),
        (
            "BYTES_BITS(width)",
            "`IPH_DECODER_COUNT_BITS(width) + `IPH_DISPLAY_RATE_BITS",
            "Bits of the number of bytes in a slice.",
        ),
        ("LEFT_BITS", "`IPH_DISPLAY_SIZE_BITS + 3", "Bits of the number of bits in a packet."),
        (
            "CURSOR_BITS(ring)",
            "(ring) + 3 + `IPH_DECODER_LEFT_BITS",
            "Bits of a cursor in a ring of 2**ring bytes: {the next bit's address, the bits left}.",
        ),
        (
            "INDICES_BITS(depth)",
            "2 * `IPH_DISPLAY_LONG_BITS + 3 * ((depth) + 1)",
            "Bits of a position's longest tokens and raw fields.",
        ),
        (
            "RUN_WINDOW_BITS(depth)",
            "1 + `IPH_DISPLAY_RUN_BITS + `IPH_DECODER_INDICES_BITS(depth)",
            "The same behind the longest run field.",
        ),
        (
            "WINDOW_BITS(depth)",
            "2 * (1 + `IPH_DISPLAY_STRUCTURE_BITS) + `IPH_DECODER_RUN_WINDOW_BITS(depth)",
            "The same behind the longest structures: the most that a turn takes, in any mode.",
        ),
        ("USED_BITS", "$clog2(`IPH_DECODER_WINDOW_BITS(12) + 1)", "Bits of a turn's length."),
        (
            "FOLDED_BITS(depth)",
            "(depth) + 2 + `IPH_DISPLAY_LUMA_MANTISSA_BITS",
            "Bits of any folded index that the codes can express, valid or not.",
        ),
        (
            "SCALE_BITS(depth)",
            "(depth) + 2 * `IPH_DISPLAY_COUNT_BITS",
            "Bits of a channel's scale in a plain packet: {least, width, shift}.",
        ),
        (
            "STRUCTURES_BITS",
            "2 * `IPH_DISPLAY_STRUCTURE_BITS + 1",
            "Bits of a position's structures: {chroma, luma or IPH_DISPLAY_MEAN}.",
        ),
        (
            "MOVE_BITS(depth)",
            "2 * (depth) + 2",
            "Bits of a sample's move from its prediction: {on the likelier side, pull, distance}.",
        ),
    ):
        yield formula(f"DECODER_{signature}", body, comment)
    yield from _tables()
