"""The decoder of a band: find each stripe's packets, and read them sixteen at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.lane_bits import take
from isophote.structure.display.canvas import Tiling, store_tile
from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.palette import Palette, new_palette, read_palette
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.plain import new_scales, read_plain
from isophote.structure.display.predicted_decoder import Parse, read_predicted
from isophote.structure.display.setup import (
    LOOP,
    MAX_PACKET,
    MODE_BITS,
    PACKET_ROOM,
    PACKET_STARTS,
    PALETTE,
    PLAIN,
    QUANTISED,
    SIZE_BITS,
    Cut,
    Setup,
    copy_bytes,
    new_record,
)
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.lanes import LANES, any_lane, empty_lanes, load, select, store

SOUND, BAD_SIZE, OVERRUN, BAD_FIELD = range(4)
FAULTS = {
    BAD_SIZE: "a macro-block's size does not fit its slice",
    OVERRUN: "the codes of a macro-block run past its end",
    BAD_FIELD: "a macro-block has a level, width, index or amplitude out of range",
}
SIZE_BYTES = 2  # that hold the size field

PACKET = np.dtype([("start", np.int64), ("size", np.int64), ("bits", np.int64)])


class Desk(NamedTuple):
    """Working memory for one tile."""

    packets: NDArray[np.uint8]
    tile: NDArray[np.int32]
    structures: NDArray[np.int32]
    scales: NDArray[np.int32]
    results: NDArray[np.int32]  # [the bits read, or whether a field was out of range]
    loop: NDArray[np.void]
    palette: Palette


def new_desk() -> Desk:
    packets = np.zeros(LANES * PACKET_ROOM, np.uint8)
    tile, pair = empty_lanes(POSITIONS, CHANNELS), empty_lanes(2)
    return Desk(packets, tile, pair, new_scales(), empty_lanes(2), new_record(LOOP), new_palette())


@inline
def packet_size(size_bits: int, data: NDArray[np.uint8], start: int, end: int) -> int:
    """The size of the packet at `start` in a slice that stops at `end`, or 0 if it is wrong (3)."""
    size = end - start
    if size_bits and size >= SIZE_BYTES:
        size = int(np.int64(data[start]) << 8 | np.int64(data[start + 1])) >> (16 - SIZE_BITS)
    return size if 0 < size <= min(end - start, MAX_PACKET) else 0


@inline
def read_tile(setup: Setup, desk: Desk, path: NDArray[np.void], record: NDArray[np.int32]) -> None:
    """Decode the sixteen packets on the desk, each in its own mode."""
    packets, first = desk.packets, load(PACKET_STARTS) << 3
    mode, body = take(packets, first + setup.size_bits, MODE_BITS)
    end, invalid = body, mode < 0
    if any_lane(mode <= QUANTISED):
        work = Parse(path, packets, desk.structures, desk.tile, record)
        end, invalid = read_predicted(setup, desk.loop[0], work, mode == QUANTISED, body)
    active = mode == PALETTE
    if any_lane(active):
        place, wrong = read_palette(setup, desk.palette, path, packets, body, active, desk.tile)
        end, invalid = select(active, place, end), (active & wrong) | (~active & invalid)
    active = mode == PLAIN
    if any_lane(active):
        place, wrong = read_plain(setup, desk.scales, path, packets, body, active, desk.tile)
        end, invalid = select(active, place, end), (active & wrong) | (~active & invalid)
    store(end - first, desk.results, 0)
    store(select(invalid, 1, 0), desk.results, 1)


@kernel
def decode_stripes(
    setup: Setup,
    desk: Desk,
    tiling: Tiling,
    cut: Cut,
    data: NDArray[np.uint8],
    canvas: NDArray[np.uint8],
    book: NDArray[np.void],
    record: NDArray[np.int32],
    lines: tuple[int, int],
) -> tuple[int, int, int]:
    """Decode a range of stripes. Gives `SOUND` or a fault, with its slice and its byte.

    `cut.starts` moves on through each slice. `book` takes a record of each packet, and `record`,
    unless it has no rows, the predicted fields as [tile, position, field, bits or value].
    """
    slices_across = -(-book.shape[1] // cut.columns)
    for line in range(*lines):
        found, first_slice = book[line], line // cut.stripes * slices_across
        for column in range(len(found)):
            owner = first_slice + column // cut.columns
            size = packet_size(setup.size_bits, data, cut.starts[owner], cut.ends[owner])
            if size == 0:
                return BAD_SIZE, owner, cut.starts[owner]
            found[column]["start"], found[column]["size"] = cut.starts[owner], size
            cut.starts[owner] += size
        for index in range(len(tiling.columns)):
            for lane in range(LANES):
                packet = found[tiling.columns[index, lane]]
                copy_bytes(
                    data[packet["start"] :], desk.packets[lane * PACKET_ROOM :], packet["size"]
                )
            read_tile(setup, desk, setup.paths[tiling.turns[index]], record[index])
            for lane in range(tiling.counts[index]):
                column = tiling.columns[index, lane]
                packet, owner = found[column], first_slice + column // cut.columns
                packet["bits"] = desk.results[0, lane]
                if packet["bits"] > 8 * packet["size"]:
                    return OVERRUN, owner, packet["start"]
                if desk.results[1, lane]:
                    return BAD_FIELD, owner, packet["start"]
            store_tile(tiling, index, desk.tile, canvas[line])
    return SOUND, 0, 0
