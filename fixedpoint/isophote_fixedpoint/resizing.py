"""From one format to another: round, then wrap, saturate or raise."""

from typing import NamedTuple

from isophote_fixedpoint.codes import Codes
from isophote_fixedpoint.formats import MAX_BITS, QFormat, WidthError
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.rounding import Rounding, round_shift
from isophote_fixedpoint.saturation import Overflow, limit


class Resizing(NamedTuple):
    """A change of format in plain integers, which a kernel can take as an argument or a global."""

    appended: int  # fraction bits
    dropped: int
    rounding: int
    low: int
    high: int
    overflow: int


def resizing(source: QFormat, target: QFormat, rounding: Rounding, overflow: Overflow) -> Resizing:
    """Plan a change of format. Raises WidthError if a step of it would not be exact."""
    appended = max(target.fraction - source.fraction, 0)
    dropped = max(source.fraction - target.fraction, 0)
    if source.bits + appended > MAX_BITS or dropped > MAX_BITS:
        raise WidthError(f"aligning {source} with {target} takes more than {MAX_BITS} bits")
    return Resizing(
        appended,
        dropped,
        Rounding(rounding).value,
        target.low,
        target.high,
        Overflow(overflow).value,
    )


@inline
def resize(value: Codes, plan: Resizing) -> Codes:
    """The target's code for a code of the source."""
    rounded = round_shift(value << plan.appended, plan.dropped, plan.rounding)
    return limit(rounded, plan.low, plan.high, plan.overflow)


def rounded_format(source: QFormat, fraction: int, rounding: Rounding) -> QFormat:
    """The narrowest format with `fraction` fraction bits that holds every rounded value."""
    shift = source.fraction - fraction
    if shift <= 0:
        return QFormat.holding(source.low << -shift, source.high << -shift, fraction)
    low, high = (round_shift(end, shift, rounding) for end in (source.low, source.high))
    return QFormat.holding(low, high, fraction)
