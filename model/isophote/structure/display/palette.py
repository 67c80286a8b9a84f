"""Palette packets: a macro-block of a few colours, each sent once (display.md 9)."""

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.lane_bits import Reader, finish, put, start_writing, take
from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.setup import (
    MAX_PACKET,
    MODE_BITS,
    PALETTE,
    Setup,
    fill_where,
    to_bytes,
)
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import (
    LANES,
    Lanes,
    Mask,
    any_lane,
    bit_length,
    load,
    minimum,
    select,
    splat,
    store,
)

MAX_INDEX_BITS = 4
COLOURS = 1 << MAX_INDEX_BITS
WIDTH_BITS = 3
NO_PALETTE = MAX_PACKET  # the size of a macro-block with too many colours


PALETTE_MEMORY = np.dtype(
    [
        ("colours", np.int32, (COLOURS, CHANNELS, LANES)),
        ("indices", np.int32, (POSITIONS, LANES)),
    ]
)
Palette = np.void


@inline
def is_colourful(setup: Setup, tile: NDArray[np.int32]) -> Mask:
    """A quick proof of too many colours: on grid A alone, they have too many different hashes."""
    seen = hashes = splat(0)
    for position in range(setup.chroma_samples):
        key = splat(0)
        for channel in range(setup.channels):
            key = 7 * key + load(tile, position, channel)
        mark = 1 << (key & 31)
        seen, hashes = seen | mark, hashes + select((seen & mark) == 0, 1, 0)
        if not any_lane(hashes <= COLOURS):
            break
    return hashes > COLOURS


@inline
def find(
    palette: Palette, tile: NDArray[np.int32], position: int, channels: int, count: Lanes, most: int
) -> Lanes:
    """The first entry that matches in the channels that a position has, or `count`."""
    index = count
    for entry in range(most):
        same = count > entry
        for channel in range(channels):
            same = same & (
                load(palette["colours"], entry, channel) == load(tile, position, channel)
            )
        index = select(same, minimum(index, entry), index)
    return index


@inline
def learn(palette: Palette, channel: int, sample: Lanes, new: Mask, count: Lanes) -> None:
    """Make a sample part of entry `count`, in the lanes where its colour is new."""
    for entry in range(COLOURS):
        fill_where(new & (count == entry), sample, palette["colours"], entry, channel)


@inline
def survey(
    setup: Setup, palette: Palette, path: NDArray[np.void], tile: NDArray[np.int32]
) -> tuple[Lanes, Lanes]:
    """Index every position. Gives the width of an index, and the packet's bytes."""
    count = select(is_colourful(setup, tile), COLOURS + 1, 0)
    bits = splat(setup.size_bits + MODE_BITS + WIDTH_BITS)
    most = 0  # no lane that is still in the running has more entries
    for position in range(POSITIONS):
        if not any_lane(count <= COLOURS):
            break
        channels = path[position]["channels"]
        index = find(palette, tile, position, channels, count, most)
        store(index, palette["indices"], position)
        new = (index == count) & (count <= COLOURS)
        if any_lane(new):
            for channel in range(channels):
                learn(palette, channel, load(tile, position, channel), new, count)
                bits = bits + select(new, setup.precision[channel], 0)
            count = count + select(new, 1, 0)
            most = min(most + 1, COLOURS)
            while most and not any_lane((count >= most) & (count <= COLOURS)):
                most -= 1
    width = bit_length(count - 1)
    return width, select(count > COLOURS, NO_PALETTE, to_bytes(bits + width * POSITIONS))


@inline
def write_palette(
    setup: Setup,
    palette: Palette,
    path: NDArray[np.void],
    tile: NDArray[np.int32],
    width: Lanes,
    packets: NDArray[np.uint8],
    starts: Lanes,
) -> None:
    """Write what `survey` found. A lane with too many colours writes bits that nobody uses."""
    writer = start_writing(packets, starts, False)
    writer = put(writer, PALETTE, setup.size_bits + MODE_BITS)
    writer = put(writer, width, WIDTH_BITS)
    count = splat(0)
    for position in range(POSITIONS):
        index = load(palette["indices"], position)
        writer = put(writer, index, width)
        new = index == count
        if any_lane(new):
            for channel in range(path[position]["channels"]):
                sample = select(new, load(tile, position, channel), 0)
                writer = put(writer, sample, select(new, setup.precision[channel], 0))
            count = count + select(new, 1, 0)
    finish(writer)


@inline
def read_palette(
    setup: Setup,
    palette: Palette,
    path: NDArray[np.void],
    reader: Reader,
    active: Mask,
    tile: NDArray[np.int32],
) -> tuple[Lanes, Mask]:
    """Decode the active lanes. Gives their ends, and which broke the syntax."""
    width, reader = take(reader, WIDTH_BITS)
    invalid = width > MAX_INDEX_BITS
    width = minimum(width, MAX_INDEX_BITS)
    count = splat(0)
    for position in range(POSITIONS):
        channels = path[position]["channels"]
        index, reader = take(reader, width)
        invalid = invalid | (index > count)
        new = active & (index == count)
        if any_lane(new):
            for channel in range(channels):
                sample, reader = take(reader, select(new, setup.precision[channel], 0))
                invalid = invalid | (sample > setup.peak[channel])
                learn(palette, channel, sample, new, count)
            count = count + select(new, 1, 0)
        for channel in range(channels):
            sample = splat(0)
            for entry in range(COLOURS):
                sample = select(index == entry, load(palette["colours"], entry, channel), sample)
            fill_where(active, sample, tile, position, channel)
    return reader.position, invalid
