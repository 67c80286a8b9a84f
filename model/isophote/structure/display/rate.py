"""Rate control: a size and a level for each macro-block of a stripe (display.md 12).

The size is settled first, by a ledger that keeps the rate buffer within its bounds. The level is
then searched with at most `PROBES` passes of the coder, each of which counts its bits exactly. A
macro-block that no probe fits goes as a plain packet, so no size is ever exceeded.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.plain import plain_bits
from isophote.structure.display.setup import (
    LOSSLESS,
    MAX_PACKET,
    PALETTE,
    PLAIN,
    QUANTISED,
    Setup,
)
from isophote_fixedpoint.jit import inline

PROBES = 3
NO_LEVEL = 0  # the lossless level is known before any probe, so it can stand for none
RATIO_BITS = 12  # fraction bits of the bytes to be saved for each unit of busyness
MAX_RATIO = (1 << 14) - 1
PLAN_GAIN = 128  # levels for each bit to be saved per unit of busyness, from the lossless count
PROBE_GAIN = 64  # the same, from a probe
IDLE = 32  # added to a busyness, so that a flat macro-block does not leap
DEBT_SHIFT = 4  # a macro-block still to come can repay this share of its bytes
LAST_MARGIN_SHIFT = 6  # the share of a slice's last stripe that the plan leaves spare
TRUST_SHIFT = 4  # the share of the plan for later macro-blocks that an earlier one may take
SLACK = 24  # bits left over that are not worth another probe
MARGINS = (16, 56)  # bits that the second and third probes aim short by, while none has fitted
FINE_MARGIN = 12  # and once one has

MACROBLOCK = np.dtype(
    [
        ("spans", np.int64, (CHANNELS,)),  # bits of each channel's range
        ("lossless_bits", np.int64),
        ("palette_bits", np.int64),
        ("exact_mode", np.int64),  # the cheapest lossless packet
        ("exact_size", np.int64),
        ("weight", np.int64),  # how readily it gives up bits: its lossless busyness
        ("level", np.int64),  # of the next probe, or NO_LEVEL once the search is over
        ("bits", np.int64),  # from the last probe
        ("busy", np.int64),
        ("size", np.int64),  # of the packet, in bytes
        ("too_fine", np.int64),  # the coarsest level that did not fit
        ("fit", np.int64),  # the finest level that did, or NO_LEVEL
        ("fit_bits", np.int64),
        ("fit_probe", np.int64),
        ("mode", np.int64),
        ("cuts", np.int64),
    ]
)

LEDGER = np.dtype(
    [
        ("credit", np.int64),  # bytes that the rate has paid for, less those spent
        ("remaining", np.int64),  # macro-blocks of the slice that have no size yet
        ("bias", np.int64),  # bytes by which recent plans fell short
        ("goal", np.int64),  # for this stripe
        ("ratio", np.int64),
    ]
)


class Budget(NamedTuple):
    """What the packets may take."""

    rate: int  # bytes for each macro-block; 0 is a variable rate
    level: int  # of every macro-block, at a variable rate
    least: int  # bytes of a plain packet at one bit a sample


@inline
def to_bytes(bits: int) -> int:
    return (bits + 7) >> 3


@inline
def open_ledger(ledger: np.void, macroblocks: int, check: int) -> None:
    """Begin a slice. Its check is paid for first."""
    ledger["credit"], ledger["remaining"], ledger["bias"] = -check, macroblocks, 0


@inline
def open_search(setup: Setup, budget: Budget, block: np.void) -> None:
    """Take in the lossless counts of a macro-block (12.1)."""
    block["lossless_bits"] = block["bits"]
    mode, bits = LOSSLESS, block["bits"]
    if block["palette_bits"] < bits:
        mode, bits = PALETTE, block["palette_bits"]
    if plain_bits(setup, block["spans"], 0) < bits:
        mode, bits = PLAIN, plain_bits(setup, block["spans"], 0)
    block["exact_mode"], block["exact_size"] = mode, to_bytes(bits)
    cheap = 2 * block["exact_size"] <= budget.rate  # smooth or flat: quantising it would show
    block["weight"] = 0 if cheap else block["busy"] + IDLE
    block["too_fine"], block["fit"] = 0, NO_LEVEL


@inline
def spendable(budget: Budget, ledger: np.void, count: int, left: int) -> int:
    """The most that the last `left` of a stripe's `count` macro-blocks may take together."""
    later = ledger["remaining"] - left
    debt = min(count * budget.rate >> 1, later * (budget.rate >> DEBT_SHIFT))
    return ledger["credit"] + left * budget.rate + debt


@inline
def plan(setup: Setup, budget: Budget, ledger: np.void, stripe: NDArray[np.void]) -> None:
    """Choose the level of the first probe, one for the whole stripe (12.2)."""
    count = len(stripe)
    exact = weight = 0
    for block in stripe:
        open_search(setup, budget, block)
        exact += block["exact_size"]
        weight += block["weight"]
    most = spendable(budget, ledger, count, count)
    level, ledger["ratio"] = budget.level, 0
    if budget.rate and exact > most:
        if ledger["remaining"] > count:
            ledger["goal"] = min(count * budget.rate + (ledger["credit"] >> 1), most)
        else:
            ledger["goal"] = most - (most >> LAST_MARGIN_SHIFT)
        excess = exact - ledger["goal"]
        ledger["ratio"] = saving_ratio(excess, weight)
        aim = saving_ratio(max(excess + ledger["bias"], excess >> 1), weight)
        level = min((aim * PLAN_GAIN >> RATIO_BITS - 3) + 1, setup.ladder.top)
    for block in stripe:
        block["level"] = level if block["weight"] else NO_LEVEL


@inline
def saving_ratio(excess: int, weight: int) -> int:
    return min((excess << RATIO_BITS) // (weight + 1), MAX_RATIO)


@inline
def wanted_size(block: np.void) -> int:
    """What a macro-block takes at the planned level, or lossless if that is no more."""
    if block["level"] == NO_LEVEL:
        return block["exact_size"]
    return min(to_bytes(block["bits"]), block["exact_size"])


@inline
def allot(budget: Budget, ledger: np.void, stripe: NDArray[np.void]) -> None:
    """Settle each size, after the first probe (12.3)."""
    if not budget.rate:
        for block in stripe:
            block["size"] = wanted_size(block)
        return
    count = len(stripe)
    exact = weight = floor = wanted = 0  # the first three over the macro-blocks still to come
    for block in stripe:
        exact += block["exact_size"]
        weight += block["weight"]
        floor += min(block["exact_size"], budget.least)
    for column in range(count):
        block = stripe[column]
        least = min(block["exact_size"], budget.least)
        exact, weight, floor = exact - block["exact_size"], weight - block["weight"], floor - least
        planned = exact - (weight * ledger["ratio"] >> RATIO_BITS)
        if ledger["ratio"]:
            planned -= planned >> TRUST_SHIFT
        most = max(spendable(budget, ledger, count, count - column) - max(planned, floor), least)

        half_buffer = count * budget.rate >> 1
        paid = ledger["credit"] + budget.rate
        ledger["remaining"] -= 1
        room = half_buffer if ledger["remaining"] else 0
        size = max(min(wanted_size(block), most), paid - room)  # padded, or the buffer runs dry
        block["size"] = min(size, paid + room, MAX_PACKET)
        ledger["credit"] = paid - block["size"]
        wanted += wanted_size(block)
    if ledger["ratio"]:
        ledger["bias"] += (wanted - ledger["goal"]) >> 1


@inline
def next_level(setup: Setup, block: np.void, probe: int) -> int:
    """Take in a probe's count, and give the level of the next (12.4)."""
    level, spare = block["level"], 8 * block["size"] - block["bits"]
    if block["exact_size"] <= block["size"] or (probe > 1 and level == NO_LEVEL):
        return NO_LEVEL
    if spare < 0:
        block["too_fine"] = level
    else:
        block["fit"], block["fit_bits"], block["fit_probe"] = level, block["bits"], probe
    if probe == PROBES or 0 <= spare < SLACK:
        return NO_LEVEL

    fitted = block["fit"] != NO_LEVEL
    excess = (FINE_MARGIN if fitted else MARGINS[probe - 1]) - spare
    leap = abs(excess) * PROBE_GAIN // (block["busy"] + IDLE)
    level = level + leap + 1 if excess > 0 else level - leap
    finest, coarsest = block["too_fine"] + 1, block["fit"] - 1 if fitted else setup.ladder.top
    return min(max(level, finest), coarsest) if finest <= coarsest else NO_LEVEL


@inline
def choose_mode(setup: Setup, budget: Budget, block: np.void) -> None:
    """Pick the best packet that fits the size (12.5)."""
    block["mode"], block["cuts"] = block["exact_mode"], 0
    if block["exact_size"] > block["size"]:
        block["mode"] = QUANTISED
        if budget.rate:
            while plain_bits(setup, block["spans"], block["cuts"]) > 8 * block["size"]:
                block["cuts"] += 1
            if block["fit"] == NO_LEVEL or block["cuts"] <= setup.ladder.cuts[block["fit"]]:
                block["mode"] = PLAIN
