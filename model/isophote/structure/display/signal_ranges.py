"""Bounds on the display profile's signals, from running the plain model's rules on intervals.

This module wires one rule's results to the next one's inputs, and adds up what the model adds up.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from isophote.range_analysis import bound, bounds, hull, invariant
from isophote.reference.display import (
    analysis,
    codes,
    contrast,
    ladder,
    plain,
    prediction,
    quantiser,
    rate_buffer,
)
from isophote.reference.display.channels import Channel
from isophote.reference.display.positions import BLOCK_SIDE
from isophote.reference.display.rate_model import RateModel
from isophote.reference.slices import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, POSITIONS, Slice
from isophote.signal import Interval

Ranges = dict[str, Interval]
FLAG = Interval(0, 1)
MOST_STRIPES = 8192


def _merged(each: Sequence[Ranges]) -> Ranges:
    return {name: hull(*(ranges[name] for ranges in each)) for name in each[0]}


def _dead_zones(channel: Channel) -> list[int]:
    rungs = 1 + len(ladder.moves([channel]))
    return [ladder.dead_zone_of(channel, rung) for rung in range(rungs)]


def _channel_ranges(channel: Channel, pixel: list[Interval], in_loop: bool) -> Ranges:
    """Clauses 5 to 7. A reconstructed sample is taken to be any sample, as `output` confirms."""
    sample, dead_zones = pixel[channel.number], _dead_zones(channel)
    lift = bound(prediction.lift, channel.number, pixel) | 0 if in_loop else Interval.of(0)
    lifted = bound(prediction.lifted, sample, lift)
    weightings = *prediction.STRUCTURES, prediction.MEAN
    exact = hull(*(bound(prediction.exact_prediction, lift, w, [lifted] * 4) for w in weightings))
    predicted, _ = bounds(prediction.round_prediction, exact, channel.peak)

    magnitudes = {t: bound(quantiser.quantise, sample, predicted, t) for t in dead_zones}
    magnitude = hull(*magnitudes.values())
    distance = hull(*(bound(quantiser.dequantise, own, t) for t, own in magnitudes.items()))

    def inherited(left: Interval) -> Interval:
        return bound(contrast.inherited_activity, left, left)

    left = invariant(
        hull(*(contrast.first_activity(channel, t) for t in dead_zones)),
        lambda held: bound(contrast.next_activity, inherited(held), distance),
    )
    activity = left | inherited(left)
    return {
        "sample": sample,
        "lifted": lifted,
        "exact": exact,
        "prediction": predicted,
        "gradient": sample - predicted,
        "step": hull(*map(ladder.step_of, dead_zones)),
        "index": magnitude | -magnitude,
        "distance": distance,
        "activity": activity,
        "folded": bound(codes.fold, magnitude, FLAG),
    }


def _reconstruction_ranges(channel: Channel, ranges: Ranges, contrasts: Interval) -> Ranges:
    pull = hull(*(bound(quantiser.pull, t, contrasts, channel.limit) for t in _dead_zones(channel)))
    inputs = ranges["prediction"], ranges["distance"], pull, FLAG, channel.peak
    return {"pull": pull, "output": bound(quantiser.reconstruct, *inputs)}


def _analysis_ranges(channels: Sequence[Channel], pixel: list[Interval], in_loop: bool) -> Ranges:
    """Clause 11."""
    source = bounds(analysis.less_lifts, pixel) if in_loop else pixel
    misses = [
        hull(*(bound(analysis.miss, own, w, [own] * 4) for w in prediction.STRUCTURES))
        for own in source
    ]
    changes = [abs((own | raw) - (own | raw)) for own, raw in zip(source, pixel, strict=True)]

    def span_of(channel: Channel, *pixels: list[int]) -> int:
        return plain.lossless_scale(channel, {(0, x): p for x, p in enumerate(pixels)}).width

    spans = [bound(span_of, channel, pixel, pixel) for channel in channels]
    widest = [plain.Scale(least=0, width=span.high) for span in spans]
    emptied = (bits for bits in count() if not any(s.width for s in plain.truncate(widest, bits)))
    return {
        "source": hull(*source),
        "miss": hull(*misses),
        "block_miss": hull(misses[0], sum(misses[1:])) * BLOCK_SIDE**2,
        "roughness": Interval.of(sum(changes[1:]) if in_loop else 0) * (POSITIONS - 1),
        "span": hull(*spans),
        "truncation": Interval(0, next(emptied)),
    }


@lru_cache(maxsize=16)
def macroblock_ranges(peaks: tuple[int, ...], limits: tuple[int, ...], in_loop: bool) -> Ranges:
    """Over all the channels, for any samples and at any level."""
    channels = [
        Channel(number, plane=number, low=0, peak=peak, bias=0, bound=limits[number])
        for number, peak in enumerate(peaks)
    ]
    pixel = [Interval(0, peak) for peak in peaks]
    ranges = _merged([_channel_ranges(channel, pixel, in_loop) for channel in channels])
    dead_zones = {t for channel in channels for t in _dead_zones(channel)}
    contrasts = hull(*(bound(contrast.contrast_of, ranges["activity"], t) for t in dead_zones))
    ranges |= _merged([_reconstruction_ranges(channel, ranges, contrasts) for channel in channels])
    return ranges | {"contrast": contrasts} | _analysis_ranges(channels, pixel, in_loop)


class _AnyLevel(NamedTuple):
    """Stands in for the rate model in a plan, whose target does not depend on the level."""

    last_level: int = 0

    def levels_to_save(self, excess: int, mean_size: int, packets: int) -> int:
        return 0


@lru_cache(maxsize=16)
def stripe_ranges(
    model: RateModel, rate: int, columns: int, size: Interval, saving: Interval, excess: Interval
) -> Ranges:
    """Clause 12, for stripes of so many columns whose lossless packets have these sizes.

    `saving` and the `excess` bytes of a plan or a trial are given, and not derived.
    """

    def new_buffer(stripes: int) -> rate_buffer.RateBuffer:
        area = Slice(0, 0, columns * MACROBLOCK_WIDTH, stripes * MACROBLOCK_HEIGHT)
        return rate_buffer.RateBuffer(model, rate, area)

    def buffer(credit: int, remaining: int, correction: int = 0) -> rate_buffer.RateBuffer:
        state = new_buffer(stripes=1)
        state.credit, state.remaining, state.correction = credit, remaining, correction
        return state

    def charged(credit: int, remaining: int, wanted: int) -> tuple[int, int]:
        state = buffer(credit, remaining)
        return state.charge(wanted), state.credit

    def corrected(correction: int, shortfall: int) -> int:
        state = buffer(0, columns, correction)
        state.correct(shortfall)
        return state.correction

    def target_of(credit: int, later: int, lossless: int, reducible: int) -> int:
        state = buffer(credit, columns + later)
        state.model = _AnyLevel()  # type: ignore[assignment]
        return state.plan(lossless, reducible).target

    def set_aside(lossless: int, reducible: int, reserve: int, saving: int) -> int:
        return rate_buffer.set_aside(rate_buffer.Totals(0, lossless, reducible, reserve), saving)

    def available(credit: int, later: int, macroblocks: int) -> int:
        return buffer(credit, macroblocks + later).available(macroblocks)

    later = Interval(0, columns * (MOST_STRIPES - 1))  # macro-blocks in the stripes below
    in_stripe, total = Interval(1, columns), size * columns | 0
    short, long = new_buffer(1), new_buffer(MOST_STRIPES)
    # Starting from the whole buffer saves the many rounds in which the range would grow to it.
    credit = invariant(
        hull(short.credit, long.credit, -long.half, long.half),
        lambda held: bounds(charged, held, later + in_stripe, size)[1],
    )
    target = bound(target_of, credit, later, total, total)
    return {
        "size": bounds(charged, credit, later + in_stripe, size)[0],
        "credit": credit,
        "total": total,
        "available": bound(available, credit, later, in_stripe),
        "target": target,
        "correction": invariant(hull(0), lambda held: bound(corrected, held, total - target)),
        "set_aside": bound(set_aside, total, total, total, saving),
        "levels": bound(model.levels_to_save, excess, excess, in_stripe),
    }
