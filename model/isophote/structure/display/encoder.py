"""The encoder of a band: stripe by stripe, survey, plan, probe and emit (display.md 12)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display import plain, rate
from isophote.structure.display import setup as rows
from isophote.structure.display.analysis import ANALYSIS, analyse
from isophote.structure.display.canvas import Tiling, load_tile
from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.palette import (
    NO_PALETTE,
    Palette,
    new_palette,
    survey,
    write_palette,
)
from isophote.structure.display.path import BLOCKS, POSITIONS
from isophote.structure.display.predicted_encoder import Pass, write_predicted
from isophote.structure.display.rate import LEDGER, NO_LEVEL, PROBES, Budget
from isophote.structure.display.setup import (
    LOOP,
    PACKET_ROOM,
    PALETTE,
    PLAIN,
    QUANTISED,
    SIZE_BITS,
    Cut,
    Setup,
    copy_bytes,
    new_record,
    to_bytes,
)
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.lanes import LANES, any_lane, empty_lanes, load, select, store

# Each tile keeps a packet from every pass: the lossless one, the probes, and these.
PALETTE_DRAFT, PLAIN_DRAFT, DRAFTS = range(PROBES + 1, PROBES + 4)


class Desk(NamedTuple):
    """Working memory for one stripe."""

    tiles: NDArray[np.int32]  # [tile, position, channel]
    structures: NDArray[np.int32]  # [tile, block, luma or chroma]
    lifting: NDArray[np.int32]  # [tile]
    scales: NDArray[np.int32]  # [tile, channel, field of a plain packet]
    drafts: NDArray[np.uint8]  # [tile, draft, bytes of every lane]
    homes: NDArray[np.int64]  # [column]: its tile and lane, as tile * LANES + lane
    ledgers: NDArray[np.void]  # [slice across]
    values: NDArray[np.int32]  # [2]: between lanes and macro-block records
    loop: NDArray[np.void]
    analysis: NDArray[np.void]
    palette: Palette


def new_desk(tiling: Tiling, slices_across: int) -> Desk:
    count = len(tiling.columns)
    return Desk(
        empty_lanes(count, POSITIONS, CHANNELS),
        empty_lanes(count, BLOCKS, 2),
        empty_lanes(count),
        empty_lanes(count, CHANNELS, 3),
        np.empty((count, DRAFTS, LANES * PACKET_ROOM), np.uint8),
        np.unique(tiling.columns, return_index=True)[1],
        np.zeros(slices_across, LEDGER),
        empty_lanes(2),
        new_record(LOOP),
        new_record(ANALYSIS),
        new_palette(),
    )


@inline
def examine(setup: Setup, desk: Desk, tiling: Tiling, index: int, blocks: NDArray[np.void]) -> None:
    """Choose a tile's structures, and find what its palette and plain packets would take."""
    path, tile = setup.paths[tiling.turns[index]], desk.tiles[index]
    lifting = analyse(setup, desk.analysis[0], path, tile, desk.structures[index])
    store(select(lifting, 1, 0), desk.lifting, index)
    width, size = survey(setup, desk.palette, path, tile)
    if any_lane(size != NO_PALETTE):
        write_palette(setup, desk.palette, path, tile, width, desk.drafts[index, PALETTE_DRAFT])
    store(size, desk.values, 0)
    for channel in range(setup.channels):
        least, span = plain.measure_span(setup, tile, channel)
        store(least, desk.scales, index, channel, plain.LEAST)
        store(span, desk.values, 1)
        for lane in range(tiling.counts[index]):
            blocks[tiling.columns[index, lane]]["spans"][channel] = desk.values[1, lane]
    for lane in range(tiling.counts[index]):
        block = blocks[tiling.columns[index, lane]]
        block["palette_size"], block["level"] = desk.values[0, lane], NO_LEVEL


@inline
def run_pass(
    setup: Setup,
    desk: Desk,
    tiling: Tiling,
    index: int,
    draft: int,
    blocks: NDArray[np.void],
    record: NDArray[np.int32],
) -> None:
    """Code a tile at its macro-blocks' levels, unless this is a probe that none of them needs."""
    for lane in range(LANES):
        desk.values[0, lane] = blocks[tiling.columns[index, lane]]["level"]
    level = load(desk.values, 0)
    if draft and not any_lane(level != NO_LEVEL):
        return
    path, packets = setup.paths[tiling.turns[index]], desk.drafts[index, draft]
    work = Pass(path, desk.tiles[index], desk.structures[index], packets, record, draft > 0)
    bits = write_predicted(setup, desk.loop[0], work, level, load(desk.lifting, index) != 0)
    store(to_bytes(bits), desk.values, 0)
    for lane in range(tiling.counts[index]):
        block = blocks[tiling.columns[index, lane]]
        if draft == 0 or block["level"] != NO_LEVEL:
            block["counted"] = desk.values[0, lane]


@inline
def draft_plain(
    setup: Setup, desk: Desk, tiling: Tiling, index: int, blocks: NDArray[np.void]
) -> None:
    """Write a tile's plain packets, if any is chosen. Their reconstruction replaces the tile."""
    scales, needed = desk.scales[index], False
    for lane in range(LANES):
        block = blocks[tiling.columns[index, lane]]
        needed |= block["mode"] == PLAIN
        for channel in range(setup.channels):
            shift = plain.cut_shift(block["spans"][channel], channel, block["cuts"])
            scales[channel, plain.SHIFT, lane] = shift
            scales[channel, plain.WIDTH, lane] = block["spans"][channel] - shift
    if needed:
        path, packets = setup.paths[tiling.turns[index]], desk.drafts[index, PLAIN_DRAFT]
        plain.write_plain(setup, scales, path, desk.tiles[index], packets)


@inline
def keep_tile(tile: NDArray[np.int32], record: NDArray[np.int32], row: int) -> None:
    for position in range(POSITIONS if len(record) else 0):
        for channel in range(CHANNELS):
            store(load(tile, position, channel), record, row, position, channel)


@inline
def emit(setup: Setup, desk: Desk, block: np.void, home: int, packet: NDArray[np.uint8]) -> None:
    """Copy the chosen draft to a zeroed place in the slice, and fill in its size."""
    draft, used = 0, block["exact_size"]
    if block["mode"] == QUANTISED:
        draft, used = block["fit_probe"], block["fit_size"]
    elif block["mode"] == PALETTE:
        draft = PALETTE_DRAFT
    elif block["mode"] == PLAIN:
        draft, used = PLAIN_DRAFT, plain.plain_size(setup, block["spans"], block["cuts"])
    copy_bytes(desk.drafts[home // LANES, draft, home % LANES * PACKET_ROOM :], packet, used)
    if setup.size_bits:
        field = block["size"] << (16 - SIZE_BITS)
        packet[0] |= np.uint8(field >> 8)
        packet[1] |= np.uint8(field & 0xFF)


@inline
def control(
    setup: Setup, budget: Budget, desk: Desk, cut: Cut, probe: int, blocks: NDArray[np.void]
) -> None:
    """Rate control's turn after a pass, for each slice that the stripe crosses."""
    for across in range(len(desk.ledgers)):
        ledger, stripe = desk.ledgers[across], blocks[across * cut.columns :][: cut.columns]
        if probe == 0:
            rate.plan(setup, budget, ledger, stripe)
            continue
        if probe == 1:
            rate.allot(budget, ledger, stripe)
        for block in stripe:
            block["level"] = rate.next_level(setup, budget, block, probe)


@kernel
def encode_stripes(
    setup: Setup,
    budget: Budget,
    desk: Desk,
    tiling: Tiling,
    cut: Cut,
    canvas: NDArray[np.uint8],
    book: NDArray[np.void],
    data: NDArray[np.uint8],
    record: NDArray[np.int32],
    lines: tuple[int, int],
) -> None:
    """Code a range of a canvas's stripes into zeroed `data`, at `cut.ends`, which moves on.

    `book` takes a record of each macro-block. `record`, unless it has no rows, takes the signals of
    a stripe as [tile, pass, row, position, channel].
    """
    slices_across = len(desk.ledgers)
    for line in range(*lines):
        blocks, first_slice = book[line], line // cut.stripes * slices_across
        if line % cut.stripes == 0:
            for across in range(slices_across):
                index = first_slice + across
                rate.open_ledger(desk.ledgers[across], cut.macroblocks[index], cut.checks[index])
        for probe in range(PROBES + 1):
            for index in range(len(tiling.columns)):
                if probe == 0:
                    load_tile(tiling, index, canvas[line], desk.tiles[index])
                    examine(setup, desk, tiling, index, blocks)
                run_pass(setup, desk, tiling, index, probe, blocks, record[index, probe])
            control(setup, budget, desk, cut, probe, blocks)
        for block in blocks:
            rate.choose_mode(setup, budget, block)
        for index in range(len(tiling.columns)):
            keep_tile(desk.tiles[index], record[index, PROBES + 1], rows.SOURCE)
            draft_plain(setup, desk, tiling, index, blocks)
            keep_tile(desk.tiles[index], record[index, PROBES + 1], rows.RECON)
        for column in range(len(blocks)):
            index = first_slice + column // cut.columns
            emit(setup, desk, blocks[column], desk.homes[column], data[cut.ends[index] :])
            cut.ends[index] += blocks[column]["size"]
