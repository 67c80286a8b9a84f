"""What the kernels know of a stream, and the memory that they work in."""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display.ladder import CHANNELS, RUNG_FIELDS, Ladder
from isophote.structure.display.path import BLOCKS, POSITIONS
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import (
    LANES,
    WORD_BYTES,
    Lanes,
    Mask,
    empty_lanes,
    load,
    select,
    store,
)

Count = TypeVar("Count", int, Lanes)

# A packet is one macro-block (display.md 3).
SIZE_BITS = 11
MAX_PACKET = (1 << SIZE_BITS) - 1
MODE_BITS = 2
LOSSLESS, QUANTISED, PALETTE, PLAIN = range(1 << MODE_BITS)
PACKET_ROOM = 3136  # bytes: more than any probe writes, and not a multiple of a cache way
PACKET_STARTS = np.arange(LANES, dtype=np.int32) * PACKET_ROOM

# The rows of a recording of the encoder.
RECORDED = range(9)
SOURCE, PREDICTION, DEAD_ZONE, INDEX, ACTIVITY, CONTRAST, FOLDED, BITS, RECON = RECORDED

# The rows of a recording of the decoder: the fields that a position may have, in stream order.
FIELDS = (  # each with its channel
    ("structure", 0),
    ("structure", 1),
    ("run", None),
    ("token", 0),
    ("raw", 0),
    ("token_pair", None),
    ("raw", 1),
    ("raw", 2),
)
STRUCTURE_FIELD, RUN_FIELD, TOKEN_FIELD, LUMA_FIELD, PAIR_FIELD, CHROMA_FIELD = 0, 2, 3, 4, 5, 6


class Setup(NamedTuple):
    """Everything that is the same for each macro-block of a stream."""

    paths: NDArray[np.void]
    ladder: Ladder
    channels: int
    peak: tuple[int, int, int]  # each plane runs from zero to this
    precision: tuple[int, int, int]  # and so needs this many bits
    chroma_samples: int  # of each of the second and third channels in a macro-block
    lifting: int  # 1 if the colour transform is inside the loop
    size_bits: int  # SIZE_BITS, or 0 where a slice is one macro-block


class Cut(NamedTuple):
    """How a band is cut into slices, which are listed in raster order."""

    columns: int  # macro-blocks across a whole slice
    stripes: int  # and down
    macroblocks: NDArray[np.int64]
    checks: NDArray[np.int64]  # bytes of each slice that its check takes
    starts: NDArray[np.int64]  # of each body
    ends: NDArray[np.int64]


# The prediction loop's state for sixteen macro-blocks. As one record, its shapes are constants.
LOOP = np.dtype(
    [
        ("lifted", np.int32, (POSITIONS, CHANNELS, LANES)),  # reconstruction less lift, in quarters
        ("activity", np.int32, (POSITIONS, CHANNELS, LANES)),
        ("weights", np.int32, (BLOCKS + 1, 2, 3, LANES)),  # [block, luma or chroma, a or c or d]
        ("fraction", np.int32, (CHANNELS, LANES)),  # of the TTP
        ("rungs", np.int32, (CHANNELS, 2, len(RUNG_FIELDS), LANES)),  # [channel, lower or upper]
    ]
)
Loop = np.void


def new_record(dtype: np.dtype[np.void]) -> NDArray[np.void]:
    """An array of one uninitialised record of lanes, on a cache line."""
    return empty_lanes(dtype.itemsize // (LANES * WORD_BYTES)).ravel().view(dtype)


@inline
def to_bytes(bits: Count) -> Count:
    return (bits + 7) >> 3


@inline
def copy_bytes(source: NDArray[np.uint8], target: NDArray[np.uint8], count: int) -> None:
    for index in range(np.uint64(count)):  # an unsigned index cannot wrap, so this vectorises
        target[index] = source[index]


@inline
def fill_where(mask: Mask, value: Lanes, array: NDArray[np.int32], row: int, column: int) -> None:
    """Store a value in the lanes of the mask, and leave the others as they are."""
    store(select(mask, value, load(array, row, column)), array, row, column)
