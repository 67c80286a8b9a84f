"""The sizes of a stripe's packets at a fixed rate (clauses 12.2, 12.3 and 13).

The sizes are settled before the levels, and they keep the buffer within its bounds. So the rate is
met whatever the search for the levels then finds.
"""

from typing import NamedTuple

from isophote.reference.display.packets import LARGEST_PACKET
from isophote.reference.display.rate_model import RateModel
from isophote.reference.slices import Slice
from isophote_fixedpoint.saturation import saturate

SAVING_FRACTION = 10

# Each of these is a share, as a right shift.
REPAYMENT_SHIFT = 4  # of its bytes, which a macro-block of a later stripe can repay
BURST_SHIFT = 2  # of its bytes, which a stripe may borrow to stay lossless
CREDIT_SHIFT = 2  # of the credit, which a stripe's target takes up
SPARE_SHIFT = 6  # of a slice's last stripe, which the target leaves spare


class Totals(NamedTuple):
    """Sums over some macro-blocks of a stripe (12.1)."""

    macroblocks: int
    lossless: int
    reducible: int
    reserve: int  # each lossless size, or the model's reserve if that is less


class Plan(NamedTuple):
    """For a stripe."""

    level: int
    target: int  # bytes; 0 if the stripe is to be lossless
    saving: int  # the share of its reducible bytes that it must shed


LOSSLESS_PLAN = Plan(level=0, target=0, saving=0)


def set_aside(later: Totals, saving: int) -> int:
    """Clause 12.3: the bytes that are kept for a stripe's later macro-blocks."""
    return max(later.lossless - ((later.reducible * saving) >> SAVING_FRACTION), later.reserve)


class RateBuffer:
    """What rate control remembers from stripe to stripe of a slice."""

    def __init__(self, model: RateModel, rate: int, area: Slice) -> None:
        self.model, self.rate, self.columns = model, rate, area.columns
        self.half = (area.columns * rate) >> 1  # of the buffer
        self.credit = -area.check_size  # bytes that the rate has paid for, less those spent
        self.remaining = area.macroblocks  # that have no size yet
        self.correction = 0  # bytes by which recent plans fell short

    def reducible(self, lossless_size: int) -> int:
        """Clause 12.1: an easy macro-block stays lossless, since quantising it would band."""
        return lossless_size if 2 * lossless_size > self.rate else 0

    def totals(self, lossless_sizes: list[int]) -> Totals:
        return Totals(
            macroblocks=len(lossless_sizes),
            lossless=sum(lossless_sizes),
            reducible=sum(self.reducible(size) for size in lossless_sizes),
            reserve=sum(min(size, self.model.reserve) for size in lossless_sizes),
        )

    def available(self, macroblocks: int) -> int:
        """The most that the last `macroblocks` of this stripe may take together."""
        in_later_stripes = self.remaining - macroblocks
        loan = min(self.half, in_later_stripes * (self.rate >> REPAYMENT_SHIFT))
        return self.credit + macroblocks * self.rate + loan

    def plan(self, lossless: int, reducible: int) -> Plan:
        """Clause 12.2, from the stripe's totals."""
        paid, available = self.columns * self.rate, self.available(self.columns)
        burst = paid + (paid >> BURST_SHIFT) + self.credit + max(self.credit, 0)
        if lossless <= min(available, burst):
            return LOSSLESS_PLAN

        if self.remaining == self.columns:  # the slice's last stripe
            target = available - (available >> SPARE_SHIFT)
        else:
            target = min(paid + (self.credit >> CREDIT_SHIFT), available)
        excess = saturate(lossless - target, 0, reducible)
        saving = (excess << SAVING_FRACTION) // (reducible + 1)
        corrected = saturate(excess + self.correction, excess >> 1, reducible)
        levels = self.model.levels_to_save(corrected, reducible - (corrected >> 1), self.columns)
        return Plan(min(levels + 1, self.model.last_level), target, saving)

    def allot(self, plan: Plan, lossless_sizes: list[int], wanted_sizes: list[int]) -> list[int]:
        """Clause 12.3: the size of each packet, from left to right."""
        sizes = []
        for column, wanted in enumerate(wanted_sizes):
            own, later = lossless_sizes[column], self.totals(lossless_sizes[column + 1 :])
            most = self.available(1 + later.macroblocks) - set_aside(later, plan.saving)
            sizes.append(self.charge(min(wanted, max(most, min(own, self.model.reserve)))))
        if plan.target:
            self.correct(shortfall=sum(wanted_sizes) - plan.target)
        return sizes

    def correct(self, shortfall: int) -> None:
        """Clause 12.3: the next plan makes up for half of what this one missed by."""
        self.correction = saturate(self.correction + (shortfall >> 1), -self.half, self.half)

    def charge(self, size: int) -> int:
        """Clause 13: the nearest size that leaves the buffer neither empty nor overfull."""
        self.remaining -= 1
        balance = self.credit + self.rate
        room = self.half if self.remaining else 0  # the slice ends as it began
        size = min(saturate(size, balance - room, balance + room), LARGEST_PACKET)
        self.credit = balance - size
        return size
