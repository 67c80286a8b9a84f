"""Plain packets: fixed-length amplitudes above each channel's minimum (display.md 10).

They are what guarantees the rate. Their size is known before a sample is coded, and cutting low
bits brings it under any budget with a bounded error at every pixel.
"""

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.lane_bits import Reader, finish, put, start_writing, take
from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.setup import (
    MODE_BITS,
    PLAIN,
    Setup,
    fill_where,
    samples_of,
    to_bytes,
)
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import (
    Lanes,
    Mask,
    bit_length,
    load,
    maximum,
    minimum,
    splat,
    store,
)

COUNT_BITS = 5  # of the header's width and shift
SCALES = LEAST, WIDTH, SHIFT = range(3)  # the fields of each channel


@inline
def measure_span(setup: Setup, tile: NDArray[np.int32], channel: int) -> tuple[Lanes, Lanes]:
    """A channel's least sample, and the bits that its range needs."""
    least = most = load(tile, 0, channel)
    for position in range(1, samples_of(setup, channel)):
        sample = load(tile, position, channel)
        least, most = minimum(least, sample), maximum(most, sample)
    return least, bit_length(most - least)


@inline
def cut_shift(span: int, channel: int, cuts: int) -> int:
    """The low bits that a channel loses. Cuts go round the channels, from the last to the first."""
    return min(span, (cuts + channel) // CHANNELS)


@inline
def plain_size(setup: Setup, spans: NDArray[np.int64], cuts: int) -> int:
    """The bytes of a packet whose channels' ranges need `spans` bits."""
    bits = setup.size_bits + MODE_BITS
    for channel in range(setup.channels):
        width = spans[channel] - cut_shift(spans[channel], channel, cuts)
        bits += setup.precision[channel] + 2 * COUNT_BITS + width * samples_of(setup, channel)
    return to_bytes(bits)


@inline
def amplitude(setup: Setup, scales: NDArray[np.int32], channel: int, index: Lanes) -> Lanes:
    """The middle of the interval that an index names."""
    middle = (index + index + 1) << load(scales, channel, SHIFT) >> 1
    return minimum(load(scales, channel, LEAST) + middle, setup.peak[channel])


@inline
def write_plain(
    setup: Setup,
    scales: NDArray[np.int32],
    path: NDArray[np.void],
    tile: NDArray[np.int32],
    packets: NDArray[np.uint8],
    starts: Lanes,
) -> None:
    """Write each lane at its `scales`, and leave the reconstruction in `tile`."""
    writer = start_writing(packets, starts, False)
    writer = put(writer, PLAIN, setup.size_bits + MODE_BITS)
    for channel in range(setup.channels):
        writer = put(writer, load(scales, channel, LEAST), setup.precision[channel])
        writer = put(writer, load(scales, channel, WIDTH), COUNT_BITS)
        writer = put(writer, load(scales, channel, SHIFT), COUNT_BITS)
    for position in range(POSITIONS):
        for channel in range(path[position]["channels"]):
            above = load(tile, position, channel) - load(scales, channel, LEAST)
            index = above >> load(scales, channel, SHIFT)
            writer = put(writer, index, load(scales, channel, WIDTH))
            store(amplitude(setup, scales, channel, index), tile, position, channel)
    finish(writer)


@inline
def read_plain(
    setup: Setup,
    scales: NDArray[np.int32],
    path: NDArray[np.void],
    reader: Reader,
    active: Mask,
    tile: NDArray[np.int32],
) -> tuple[Lanes, Mask]:
    """Decode the active lanes. Gives their ends, and which broke the syntax."""
    invalid = splat(0) != 0
    for channel in range(setup.channels):
        precision = setup.precision[channel]
        least, reader = take(reader, precision)
        width, reader = take(reader, COUNT_BITS)
        shift, reader = take(reader, COUNT_BITS)
        invalid = invalid | (width + shift > precision)
        store(least, scales, channel, LEAST)
        store(minimum(width, precision), scales, channel, WIDTH)
        store(shift, scales, channel, SHIFT)
    for position in range(POSITIONS):
        for channel in range(path[position]["channels"]):
            index, reader = take(reader, load(scales, channel, WIDTH))
            fill_where(active, amplitude(setup, scales, channel, index), tile, position, channel)
    return reader.position, invalid
