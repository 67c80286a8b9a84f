"""Rate control: a size and a level for each macro-block of a stripe (display.md 12).

The size is settled first, by a ledger that keeps the rate buffer within its bounds. The level is
then searched with at most `PROBES` passes of the coder, each of which counts its bytes exactly. A
macro-block that no probe fits goes as a plain packet, so no size is ever exceeded.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display.ladder import CHANNELS
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.plain import plain_size
from isophote.structure.display.setup import LOSSLESS, MAX_PACKET, PALETTE, PLAIN, QUANTISED, Setup
from isophote_fixedpoint.jit import inline

PROBES = 3
NO_LEVEL = 0  # the lossless level is counted before any probe, so it can stand for none
SHARE_BITS = 10  # fraction bits of the share of its lossless size that a stripe must save

# Each of these is a share, as a right shift.
CREDIT_SHIFT = 2  # of the credit, or debt, that a stripe's goal takes up
BURST_SHIFT = 2  # of a stripe's bytes that it may borrow to stay lossless
DEBT_SHIFT = 4  # of its bytes that a macro-block of a later stripe can repay
LAST_SHIFT = 6  # of a slice's last stripe that the plan leaves spare

SLACK = 2  # a probe that leaves fewer bytes than this ends the search
MARGINS = (5, 5)  # bytes that the second and third probes aim short by, while none has fitted
FITTED_MARGIN = 3  # and once one has
WASTE_SHIFT = 4  # a fit that wastes more than this share of its size gets the third probe too
# Grey text saves nothing while the ladder coarsens only its empty second and third channels.
PLATEAU_LEVELS = 48  # skipped where the second probe saved less than SLACK on the first

MACROBLOCK = np.dtype(
    [
        ("spans", np.int64, (CHANNELS,)),  # bits of each channel's range
        ("palette_size", np.int64),
        ("exact_mode", np.int64),  # the smallest lossless packet
        ("exact_size", np.int64),
        ("weight", np.int64),  # the same size, or 0 if the macro-block is to stay lossless
        ("level", np.int64),  # of the next probe, or NO_LEVEL once the search is over
        ("counted", np.int64),  # bytes, in the last pass
        ("size", np.int64),  # of the packet
        ("too_fine", np.int64),  # the coarsest level that did not fit
        ("first_count", np.int64),  # `counted` after the first probe
        ("fit", np.int64),  # the finest level that did, or NO_LEVEL
        ("fit_size", np.int64),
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
        ("goal", np.int64),  # for this stripe; 0 if it is lossless
        ("share", np.int64),
    ]
)


class Budget(NamedTuple):
    """What the packets may take, and how size follows level."""

    rate: int  # bytes for each macro-block; 0 is a variable rate
    level: int  # of every macro-block, at a variable rate
    least: int  # bytes of a plain packet at one bit a sample
    gain: int  # levels over which a packet shrinks by a factor of e
    knee: int  # the size above which it shrinks linearly instead


def new_budget(setup: Setup, rate: int, level: int) -> Budget:
    samples = POSITIONS + (setup.channels - 1) * setup.chroma_samples
    least = int(plain_size(setup, np.ones(CHANNELS, np.int64), 0))
    # The first rungs save less for each level than the later ones, where deep samples are coded.
    knee = samples * min(setup.precision[0] + 5, 18) // 32
    return Budget(rate, level, least, samples * 5 // 16, knee)


@inline
def leap(budget: Budget, excess: int, mean: int, count: int) -> int:
    """The levels that save `excess` bytes, of `count` packets that take about `mean` together."""
    return excess * budget.gain // (min(mean, count * budget.knee) + 1)


@inline
def open_ledger(ledger: np.void, macroblocks: int, check: int) -> None:
    """Begin a slice. Its check is paid for first."""
    ledger["credit"], ledger["remaining"], ledger["bias"] = -check, macroblocks, 0


@inline
def open_search(setup: Setup, budget: Budget, block: np.void) -> None:
    """Take in the lossless sizes of a macro-block (12.1)."""
    mode, size = LOSSLESS, block["counted"]
    if block["palette_size"] < size:
        mode, size = PALETTE, block["palette_size"]
    if plain_size(setup, block["spans"], 0) < size:
        mode, size = PLAIN, plain_size(setup, block["spans"], 0)
    block["exact_mode"], block["exact_size"] = mode, size
    block["weight"] = size if 2 * size > budget.rate else 0  # quantising smooth areas would show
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
    credit, paid = ledger["credit"], count * budget.rate
    most = spendable(budget, ledger, count, count)
    burst = paid + (paid >> BURST_SHIFT) + credit + max(credit, 0)
    level, ledger["goal"], ledger["share"] = budget.level, 0, 0
    if budget.rate and exact > min(most, burst):
        last = ledger["remaining"] == count
        goal = most - (most >> LAST_SHIFT) if last else min(paid + (credit >> CREDIT_SHIFT), most)
        excess = min(max(exact - goal, 0), weight)
        ledger["goal"], ledger["share"] = goal, (excess << SHARE_BITS) // (weight + 1)
        excess = min(max(excess + ledger["bias"], excess >> 1), weight)
        level = min(leap(budget, excess, weight - (excess >> 1), count) + 1, setup.ladder.top)
    for block in stripe:
        block["level"] = level if block["weight"] else NO_LEVEL


@inline
def wanted_size(block: np.void) -> int:
    """What a macro-block takes at the planned level, or lossless if that is no more."""
    return min(block["counted"], block["exact_size"])


@inline
def allot(budget: Budget, ledger: np.void, stripe: NDArray[np.void]) -> None:
    """Settle each size, after the first probe (12.3)."""
    count = len(stripe)
    exact = weight = floor = wanted = 0  # the first three over the macro-blocks still to come
    for block in stripe:
        block["size"] = wanted_size(block)
        exact += block["exact_size"]
        weight += block["weight"]
        floor += min(block["exact_size"], budget.least)
        wanted += block["size"]
    for column in range(count if budget.rate else 0):
        block = stripe[column]
        least = min(block["exact_size"], budget.least)
        exact, weight, floor = exact - block["exact_size"], weight - block["weight"], floor - least
        reserve = max(exact - (weight * ledger["share"] >> SHARE_BITS), floor)
        most = max(spendable(budget, ledger, count, count - column) - reserve, least)

        ledger["remaining"] -= 1
        paid = ledger["credit"] + budget.rate
        room = count * budget.rate >> 1 if ledger["remaining"] else 0  # half the buffer
        size = max(min(block["size"], most), paid - room)  # padded, or the buffer would run dry
        block["size"] = min(size, paid + room, MAX_PACKET)
        ledger["credit"] = paid - block["size"]
    if ledger["goal"]:
        limit = count * budget.rate >> 1
        ledger["bias"] = max(min(ledger["bias"] + ((wanted - ledger["goal"]) >> 1), limit), -limit)


@inline
def next_level(setup: Setup, budget: Budget, block: np.void, probe: int) -> int:
    """Take in a probe's count, and give the level of the next (12.4)."""
    level, spare = block["level"], block["size"] - block["counted"]
    if block["exact_size"] <= block["size"] or (probe > 1 and level == NO_LEVEL):
        return NO_LEVEL
    if probe == 1:
        block["first_count"] = block["counted"]
    last_leap = level - block["too_fine"]
    if spare < 0:
        block["too_fine"] = level
    else:
        block["fit"], block["fit_size"], block["fit_probe"] = level, block["counted"], probe
    fitted = block["fit"] != NO_LEVEL
    close = fitted and block["size"] - block["fit_size"] <= block["size"] >> WASTE_SHIFT
    if probe == PROBES or 0 <= spare < SLACK or (probe > 1 and close):
        return NO_LEVEL

    excess = (FITTED_MARGIN if fitted else MARGINS[probe - 1]) - spare
    levels = leap(budget, abs(excess), (block["counted"] + block["size"]) >> 1, 1)
    if probe == PROBES - 1 and not fitted:  # the last chance: err on the coarse side
        levels += last_leap
        if block["first_count"] - block["counted"] < SLACK:
            levels += PLATEAU_LEVELS
    level = level + levels + 1 if excess > 0 else level - levels
    finest, coarsest = block["too_fine"] + 1, block["fit"] - 1 if fitted else setup.ladder.top
    return min(max(level, finest), coarsest) if finest <= coarsest else NO_LEVEL


@inline
def choose_mode(setup: Setup, budget: Budget, block: np.void) -> None:
    """Pick the best packet that fits the size (12.5)."""
    block["mode"], block["cuts"] = block["exact_mode"], 0
    if block["exact_size"] > block["size"]:
        block["mode"] = QUANTISED
        if budget.rate:
            while plain_size(setup, block["spans"], block["cuts"]) > block["size"]:
                excess = plain_size(setup, block["spans"], block["cuts"]) - block["size"]
                block["cuts"] += -(-8 * excess // POSITIONS)  # a cut saves a bit a position at most
            if block["fit"] == NO_LEVEL or block["cuts"] <= setup.ladder.cuts[block["fit"]]:
                block["mode"] = PLAIN
