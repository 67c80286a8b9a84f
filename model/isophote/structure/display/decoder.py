"""The decoder of a band: find each stripe's packets, and read them sixteen at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.lane_bits import read_from, take
from isophote.structure.display.canvas import Tiling, store_tile
from isophote.structure.display.closed_loop import RECON
from isophote.structure.display.datapath import LOOP
from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.palette import PALETTE_MEMORY, read_palette
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.plain import SCALES, read_plain
from isophote.structure.display.predicted_decoder import Parse, read_predicted
from isophote.structure.display.setup import (
    MAX_PACKET,
    MODE_BITS,
    PACKET_ROOM,
    PALETTE,
    PLAIN,
    QUANTISED,
    SIGNAL_FIELD,
    SIZE_BITS,
    Cut,
    Setup,
    copy_bytes,
)
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.lanes import (
    LANES,
    any_lane,
    empty_record,
    load,
    select,
    store,
)

SOUND, BAD_SIZE, OVERRUN, BAD_FIELD = range(4)
FAULTS = {
    BAD_SIZE: "a macro-block's size does not fit its slice",
    OVERRUN: "the codes of a macro-block run past its end",
    BAD_FIELD: "a macro-block has a level, width, index or amplitude out of range",
}
SIZE_BYTES = 2  # that hold the size field
PACKET_STARTS = np.arange(LANES, dtype=np.int32) * PACKET_ROOM  # on the desk

PACKET = np.dtype([("start", np.int64), ("size", np.int64), ("bits", np.int64)])


WORKING = np.dtype(
    [
        ("tile", np.int32, (POSITIONS, CHANNELS, LANES)),
        ("structures", np.int32, (2, LANES)),
        ("scales", np.int32, (CHANNELS, len(SCALES), LANES)),
        ("bits", np.int32, (LANES,)),  # that each packet's fields took
        ("invalid", np.int32, (LANES,)),  # whether one was out of range
    ]
)


class Desk(NamedTuple):
    """Working memory for one tile."""

    packets: NDArray[np.uint8]
    working: NDArray[np.void]
    loop: NDArray[np.void]
    palette: NDArray[np.void]


def new_desk() -> Desk:
    packets = np.zeros(LANES * PACKET_ROOM, np.uint8)
    return Desk(packets, *map(empty_record, (WORKING, LOOP, PALETTE_MEMORY)))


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
    first, working = load(PACKET_STARTS) << 3, desk.working[0]
    mode, body = take(read_from(desk.packets, first + setup.size_bits), MODE_BITS)
    tile, end, invalid = working["tile"], body.position, mode < 0
    if any_lane(mode <= QUANTISED):
        work = Parse(path, working["structures"], tile, record)
        end, invalid = read_predicted(setup, desk.loop[0], work, mode == QUANTISED, body)
    active = mode == PALETTE
    if any_lane(active):
        place, wrong = read_palette(setup, desk.palette[0], path, body, active, tile)
        end, invalid = select(active, place, end), (active & wrong) | (~active & invalid)
    active = mode == PLAIN
    if any_lane(active):
        place, wrong = read_plain(setup, working["scales"], path, body, active, tile)
        end, invalid = select(active, place, end), (active & wrong) | (~active & invalid)
    for position in range(len(record)):
        for channel in range(CHANNELS):
            store(load(tile, position, channel), record, position, SIGNAL_FIELD + RECON, channel)
    store(end - first, working["bits"])
    store(select(invalid, 1, 0), working["invalid"])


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
    unless it has no rows, the predicted fields as [tile, position, field, bits or value], and from
    `SIGNAL_FIELD` on the signals as [tile, position, signal, channel].
    """
    slices_across, working = -(-book.shape[1] // cut.columns), desk.working[0]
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
                packet["bits"] = working["bits"][lane]
                if packet["bits"] > 8 * packet["size"]:
                    return OVERRUN, owner, packet["start"]
                if working["invalid"][lane]:
                    return BAD_FIELD, owner, packet["start"]
            store_tile(tiling, index, working["tile"], canvas[line])
    return SOUND, 0, 0
