"""The encoder's passes over the tiles of a stripe, and the memory that they work in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display import plain
from isophote.structure.display.analysis import ANALYSIS, analyse
from isophote.structure.display.canvas import Tiling, load_tile
from isophote.structure.display.closed_loop import Pass, run_loop
from isophote.structure.display.datapath import LOOP
from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.palette import PALETTE_MEMORY, survey, write_palette
from isophote.structure.display.path import BLOCKS, POSITIONS
from isophote.structure.display.predicted_encoder import write_predicted
from isophote.structure.display.rate import LEDGER, NO_LEVEL, PROBES
from isophote.structure.display.setup import PACKET_ROOM, Count, Setup, to_bytes
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import (
    LANES,
    any_lane,
    empty_lanes,
    empty_record,
    load,
    lookup,
    select,
    splat,
    store,
)

# Each macro-block keeps a draft of every packet that it may send. Draft n is that of probe n.
LOSSLESS_DRAFT = 0
PALETTE_DRAFT, PLAIN_DRAFT, DRAFTS = range(PROBES + 1, PROBES + 4)

WORKING = np.dtype(
    [
        ("tile", np.int32, (POSITIONS, CHANNELS, LANES)),
        ("structures", np.int32, (BLOCKS, 2, LANES)),
        ("scales", np.int32, (CHANNELS, len(plain.SCALES), LANES)),
        ("values", np.int32, (CHANNELS, LANES)),  # on their way between lanes and macro-blocks
    ]
)


class Desk(NamedTuple):
    """Working memory for one stripe."""

    structures: NDArray[np.int32]  # [tile, block, luma or chroma]
    lifting: NDArray[np.int32]  # [tile]
    homes: NDArray[np.int64]  # the tiling's
    drafts: NDArray[np.uint8]  # [draft, column, byte], flat; see `draft_starts`
    ledgers: NDArray[np.void]  # [slice across]
    written: NDArray[np.bool_]  # [column]: whether it has its lossless draft
    wanted: NDArray[np.bool_]  # [column]: whether it takes part in the next pass
    groups: Tiling  # of those that do
    working: NDArray[np.void]
    loop: NDArray[np.void]
    analysis: NDArray[np.void]
    palette: NDArray[np.void]


def new_desk(tiling: Tiling, slices_across: int) -> Desk:
    tiles, columns = len(tiling.columns), len(tiling.homes)
    return Desk(
        empty_lanes(tiles, BLOCKS, 2),
        empty_lanes(tiles),
        tiling.homes,
        np.empty(DRAFTS * columns * PACKET_ROOM, np.uint8),
        np.zeros(slices_across, LEDGER),
        np.zeros(columns, np.bool_),
        np.zeros(columns, np.bool_),
        tiling.spare(),
        *map(empty_record, (WORKING, LOOP, ANALYSIS, PALETTE_MEMORY)),
    )


@inline
def draft_starts(desk: Desk, draft: int, columns: Count) -> Count:
    """Where the drafts of these macro-blocks lie in `desk.drafts`."""
    return (columns + draft * len(desk.homes)) * PACKET_ROOM


@inline
def survey_tile(
    setup: Setup,
    desk: Desk,
    tiling: Tiling,
    index: int,
    stripe: NDArray[np.uint8],
    blocks: NDArray[np.void],
) -> None:
    """Choose a tile's structures, and find what each kind of lossless packet would take."""
    path, columns = setup.paths[tiling.turns[index]], tiling.columns[index]
    tile, values = desk.working[0]["tile"], desk.working[0]["values"]
    load_tile(tiling, index, stripe, tile)
    lifting = analyse(setup, desk.analysis[0], path, tile, desk.structures[index])
    store(select(lifting, 1, 0), desk.lifting, index)

    work = Pass(path, tile, desk.structures[index], lifting, splat(0), True)
    run_loop(setup, desk.loop[0], work, None)
    size = to_bytes(write_predicted(setup, desk.loop[0], work, desk.drafts, splat(0), None))
    width, palette_size = survey(setup, desk.palette[0], path, tile)
    if any_lane(palette_size < size):
        starts = draft_starts(desk, PALETTE_DRAFT, load(columns))
        write_palette(setup, desk.palette[0], path, tile, width, desk.drafts, starts)
    store(size, values, 0)
    store(palette_size, values, 1)
    for lane in range(tiling.counts[index]):
        block = blocks[columns[lane]]
        block["counted"], block["palette_size"] = values[0, lane], values[1, lane]

    for channel in range(setup.channels):
        store(plain.measure_span(setup, tile, channel)[1], values, 0)
        for lane in range(tiling.counts[index]):
            blocks[columns[lane]]["spans"][channel] = values[0, lane]


@inline
def probe_group(
    setup: Setup,
    desk: Desk,
    index: int,
    probe: int,
    stripe: NDArray[np.uint8],
    blocks: NDArray[np.void],
) -> None:
    """Draft one of `desk.groups`, each macro-block at its level, or lossless if it has none."""
    groups, working = desk.groups, desk.working[0]
    columns, values = groups.columns[index], working["values"]
    for lane in range(LANES):
        home = desk.homes[columns[lane]]
        values[0, lane] = blocks[columns[lane]]["level"]
        values[1, lane] = desk.lifting[home // LANES, home % LANES]
        values[2, lane] = home // LANES * desk.structures[0].size + home % LANES
    for row in range(BLOCKS * 2):  # each lane fetches its structures from its home tile
        structure = lookup(desk.structures, load(values, 2) + row * LANES)
        store(structure, working["structures"], row >> 1, row & 1)
    load_tile(groups, index, stripe, working["tile"])

    path, level = setup.paths[groups.turns[index]], load(values, 0)
    work = Pass(path, working["tile"], working["structures"], load(values, 1) != 0, level, False)
    lossless = draft_starts(desk, LOSSLESS_DRAFT, load(columns))
    starts = select(level == NO_LEVEL, lossless, draft_starts(desk, probe, load(columns)))
    run_loop(setup, desk.loop[0], work, None)
    store(
        to_bytes(write_predicted(setup, desk.loop[0], work, desk.drafts, starts, None)), values, 0
    )
    for lane in range(groups.counts[index]):
        block = blocks[columns[lane]]
        if block["level"] != NO_LEVEL:
            block["counted"] = values[0, lane]


@inline
def draft_plain(
    setup: Setup,
    desk: Desk,
    groups: Tiling,
    index: int,
    stripe: NDArray[np.uint8],
    blocks: NDArray[np.void],
) -> None:
    """Draft a group's plain packets. Their reconstruction is left in the working tile."""
    tile, scales, columns = (
        desk.working[0]["tile"],
        desk.working[0]["scales"],
        groups.columns[index],
    )
    load_tile(groups, index, stripe, tile)
    for channel in range(setup.channels):
        store(plain.measure_span(setup, tile, channel)[0], scales, channel, plain.LEAST)
        for lane in range(LANES):
            block = blocks[columns[lane]]
            shift = plain.cut_shift(block["spans"][channel], channel, block["cuts"])
            scales[channel, plain.SHIFT, lane] = shift
            scales[channel, plain.WIDTH, lane] = block["spans"][channel] - shift
    starts = draft_starts(desk, PLAIN_DRAFT, load(columns))
    plain.write_plain(setup, scales, setup.paths[groups.turns[index]], tile, desk.drafts, starts)
