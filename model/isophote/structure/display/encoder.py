"""The encoder of a band: stripe by stripe, survey, plan, probe and emit (display.md 12)."""

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display import rate
from isophote.structure.display.canvas import Tiling, regroup
from isophote.structure.display.passes import (
    LOSSLESS_DRAFT,
    PALETTE_DRAFT,
    PLAIN_DRAFT,
    Desk,
    draft_plain,
    draft_starts,
    probe_group,
    survey_tile,
)
from isophote.structure.display.plain import plain_size
from isophote.structure.display.rate import NO_LEVEL, PROBES, Budget
from isophote.structure.display.setup import (
    LOSSLESS,
    PALETTE,
    PLAIN,
    QUANTISED,
    SIZE_BITS,
    Cut,
    Setup,
    copy_bytes,
)
from isophote_fixedpoint.jit import inline, kernel


@inline
def enlist(desk: Desk, probe: int, blocks: NDArray[np.void]) -> None:
    """Mark the macro-blocks that have a level to probe, or a lossless packet still to draft.

    The first probe drafts those that are planned lossless; the second those that turn out so.
    """
    for column in range(len(blocks)):
        block = blocks[column]
        written = probe > 1 and desk.written[column]
        exact = block["level"] == NO_LEVEL if probe == 1 else block["exact_size"] <= block["size"]
        lossless = exact and block["exact_mode"] == LOSSLESS and not written
        desk.wanted[column] = lossless or block["level"] != NO_LEVEL
        desk.written[column] = lossless or written


@inline
def control(
    setup: Setup, budget: Budget, desk: Desk, cut: Cut, probe: int, blocks: NDArray[np.void]
) -> None:
    """Rate control's turn after the survey or a probe, for each slice that the stripe crosses."""
    for across in range(len(desk.ledgers)):
        ledger, stripe = desk.ledgers[across], blocks[across * cut.columns :][: cut.columns]
        if probe == 0:
            rate.plan(setup, budget, ledger, stripe)
            continue
        if probe == 1:
            rate.allot(budget, ledger, stripe)
        for block in stripe:
            block["level"] = rate.next_level(setup, budget, block, probe)


@inline
def emit(setup: Setup, desk: Desk, block: np.void, column: int, packet: NDArray[np.uint8]) -> None:
    """Copy the chosen draft to a zeroed place in the slice, and fill in its size."""
    draft, used = LOSSLESS_DRAFT, block["exact_size"]
    if block["mode"] == QUANTISED:
        draft, used = block["fit_probe"], block["fit_size"]
    elif block["mode"] == PALETTE:
        draft = PALETTE_DRAFT
    elif block["mode"] == PLAIN:
        draft, used = PLAIN_DRAFT, plain_size(setup, block["spans"], block["cuts"])
    copy_bytes(desk.drafts[draft_starts(desk, draft, column) :], packet, used)
    if setup.size_bits:
        field = block["size"] << (16 - SIZE_BITS)
        packet[0] |= np.uint8(field >> 8)
        packet[1] |= np.uint8(field & 0xFF)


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
    lines: tuple[int, int],
) -> None:
    """Code a range of a canvas's stripes into zeroed `data`, at `cut.ends`, which moves on.

    `book` takes a record of each macro-block.
    """
    slices_across = len(desk.ledgers)
    for line in range(*lines):
        stripe, blocks, first_slice = canvas[line], book[line], line // cut.stripes * slices_across
        if line % cut.stripes == 0:
            for across in range(slices_across):
                index = first_slice + across
                rate.open_ledger(desk.ledgers[across], cut.macroblocks[index], cut.checks[index])
        for index in range(len(tiling.columns)):
            survey_tile(setup, desk, tiling, index, stripe, blocks)
        for probe in range(PROBES + 1):
            if probe:
                enlist(desk, probe, blocks)
                for index in range(regroup(tiling, desk.wanted, desk.groups)):
                    probe_group(setup, desk, index, probe, stripe, blocks)
            control(setup, budget, desk, cut, probe, blocks)
        for column in range(len(blocks)):
            rate.choose_mode(setup, budget, blocks[column])
            desk.wanted[column] = blocks[column]["mode"] == PLAIN
        for index in range(regroup(tiling, desk.wanted, desk.groups)):
            draft_plain(setup, desk, desk.groups, index, stripe, blocks)
        for column in range(len(blocks)):
            index = first_slice + column // cut.columns
            emit(setup, desk, blocks[column], column, data[cut.ends[index] :])
            cut.ends[index] += blocks[column]["size"]
