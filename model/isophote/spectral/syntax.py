"""A slice's range coder, its contexts, and the record that `isophote inspect` reads."""

from typing import NamedTuple

from isophote.bitstream.range_coder import Contexts, RangeCoder, bit_position, code_bit
from isophote.spectral.datapath import Words
from isophote_fixedpoint.jit import inline

ELEMENTS = ("step", "mark", "gain", "angle", "mean", "exact")
STEP, MARK, GAIN, ANGLE, MEAN, EXACT = range(len(ELEMENTS))
RECORD_FIELDS = 5  # bit position at the element's end, element, value, y, x

BOUNDED_CONTEXTS = 16


class Channel(NamedTuple):
    """Where the syntax goes to or comes from. Every `code_*` rule serves both directions."""

    coder: RangeCoder
    contexts: Contexts
    record: Words  # a count, then the fields of each element; empty to keep no record


@inline
def note(channel: Channel, element: int, value: int, y: int, x: int) -> None:
    """Record the element that has just been coded."""
    record = channel.record
    if len(record):
        at = 1 + record[0] * RECORD_FIELDS
        record[at], record[at + 1] = bit_position(channel.coder), element
        record[at + 2], record[at + 3], record[at + 4] = value, y, x
        record[0] += 1


@inline
def code_bounded(channel: Channel, first: int, value: int, most: int) -> int:
    """0 to `most` by bisection, with contexts that learn how near the ends values fall (3.1)."""
    low, high, depth = 0, most, 0
    while low < high:
        if low == 0:
            node = min(depth, 7)
        elif high == most:
            node = 7 + min(depth, 6)
        else:
            node = 15 if 2 * low > most else 14
        middle = (low + high) >> 1
        if code_bit(channel.coder, channel.contexts, first + node, 1 if value > middle else 0):
            low = middle + 1
        else:
            high = middle
        depth += 1
    return low
