"""What the kernels know of a stream: its packets, its channels and its slices."""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display.ladder import Ladder
from isophote.structure.display.path import POSITIONS
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import (
    Lanes,
    Mask,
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
SIGNAL_FIELD = len(FIELDS)  # here follow the rows of `closed_loop.RECORDED`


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


@inline
def samples_of(setup: Setup, channel: int) -> int:
    """How many a macro-block has of a channel. They are at its first positions."""
    if channel >= setup.channels:
        return 0
    return setup.chroma_samples if channel else POSITIONS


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
