"""The format of each signal in the display datapath, and a bound on it by range analysis."""

import functools
import operator
from collections.abc import Iterator

import numpy as np

from isophote.coder import (
    MACROBLOCK_HEIGHT,
    MACROBLOCK_WIDTH,
    SMALL_SLICE_MACROBLOCKS,
    Layout,
    check_size,
)
from isophote.picture.patterns import pattern
from isophote.picture.picture import Picture, PictureFormat
from isophote.signal import Interval, Signal
from isophote.structure.display import codes, datapath, rate
from isophote.structure.display.ladder import (
    CHANNELS,
    DEAD_ZONE,
    LEVEL_BITS,
    LOG_BITS,
    log_quarters,
)
from isophote.structure.display.path import POSITIONS, RUN_BITS
from isophote.structure.display.plain import COUNT_BITS, plain_size
from isophote.structure.display.setup import MAX_PACKET, MODE_BITS, PLAIN, SIZE_BITS, Setup
from isophote.structure.display.structures import MEAN, STRUCTURE_BITS, WEIGHT_BITS, WEIGHTS
from isophote_fixedpoint.formats import QFormat, signed, unsigned

CONTRAST_BITS = 6
CUT_BITS = 6
COUNTED_BITS = SIZE_BITS + 1  # a probe may count more than a packet can hold

Row = tuple[str, QFormat, Interval, str]


def _log(value: Interval) -> Interval:
    return Interval(*log_quarters(np.array([value.low, value.high], np.int32)))


def _activity(setup: Setup, step: Interval, distance: Interval) -> Interval:
    """Iterate the running mean, written as a weighted sum, until its range stops growing."""
    gain, whole = datapath.ACTIVITY_GAIN, 1 << datapath.ACTIVITY_SHIFT
    first = max(datapath.first_activity(setup, channel) for channel in range(setup.channels))
    activity = step * datapath.FIRST_STEPS + Interval(0, first)
    while True:
        total = (whole - gain) * activity + gain * (distance << datapath.ACTIVITY_BITS)
        if total // whole in activity:
            return activity
        activity |= total // whole


def _sample_rows(setup: Setup) -> Iterator[Row]:
    width, sample = max(setup.precision), Interval(0, max(setup.peak))
    gradient = sample - sample
    dead_zone = Interval(0, setup.ladder.rungs[:, DEAD_ZONE].max())
    step = 2 * dead_zone + 1
    reach = abs(gradient) + dead_zone
    magnitude = (reach // step).minimum(abs(gradient))  # only a step of one has no dead zone
    distance = (magnitude * step).minimum(reach)  # a quotient times its divisor
    activity = _activity(setup, step, distance)
    octaves = _log(activity + 2 * step) - _log(step) - (1 << LOG_BITS)
    contrast = octaves.maximum(0) >> 1  # twice a step is a whole octave above it
    plain_step = 1 << width
    lift = (sample << datapath.LIFT_BITS) * setup.lifting  # a weighted mean of samples, or zero
    lifted = (sample << datapath.LIFT_BITS) - lift
    sums = (sum(int(weight) * lifted for weight in weights) for weights in WEIGHTS)
    exact = (lift << WEIGHT_BITS) + functools.reduce(operator.or_, sums)
    # The trace has zeros where a packet's mode does not drive a signal.
    yield "colour.plane", unsigned(width), sample, "the plane's sample, less its lowest value"
    yield "structure.lifting", unsigned(1), Interval(0, setup.lifting), "the packet's flag"
    yield "structure.choice", unsigned(STRUCTURE_BITS + 1), Interval(0, MEAN), "8 on grids B and C"
    fraction = datapath.PREDICTION_BITS
    yield "structure.exact", signed(width + 3 + fraction, fraction), exact, "the weighted sum"
    yield "structure.prediction", unsigned(width), sample, "rounded and clipped"
    yield "magnitude.gradient", signed(width + 1), gradient, "sample - prediction"
    yield "magnitude.step", unsigned(width + 1), step | plain_step, "dithered, or a plain packet's"
    yield "magnitude.index", signed(width + 1), magnitude | -magnitude, "the gradient in steps"
    yield "magnitude.distance", unsigned(width + 1), distance, "|index| * step"
    mean = unsigned(width + 1 + datapath.ACTIVITY_BITS, datapath.ACTIVITY_BITS)
    yield "code.activity", mean, activity, "the running mean of distances"
    yield "code.contrast", unsigned(CONTRAST_BITS), contrast, "the class that picks the code"
    yield "code.folded", unsigned(width + 1), 2 * magnitude, "the index, likelier side first"
    bits = Interval(0, MAX_PACKET) * 8
    yield "code.bits", unsigned(SIZE_BITS + 3), bits, "spent; position 0 has header and padding"
    quarters = signed(width + 1 + datapath.LIFT_BITS, datapath.LIFT_BITS)
    yield "output.lifted", quarters, lifted, "the reconstruction less its lift"
    yield "output.plane", unsigned(width), sample, "the reconstruction"


def _longest_pass(setup: Setup) -> int:
    """The bytes of a predicted packet in which every field is as long as it can be."""
    escapes = [precision + 1 for precision in setup.precision[: setup.channels]]
    structures = 2 * (1 + STRUCTURE_BITS)
    luma = structures + 1 + RUN_BITS + codes.LONG_BITS + escapes[0]
    chroma = codes.LONG_BITS + sum(escapes[1:]) if escapes[1:] else 0
    header = setup.size_bits + MODE_BITS + LEVEL_BITS + setup.lifting
    return -(-(header + POSITIONS * luma + setup.chroma_samples * chroma) // 8)


def _rate_rows(setup: Setup, budget: rate.Budget, columns: int) -> Iterator[Row]:
    span = Interval(0, max(setup.precision))
    uncut = Interval(1, plain_size(setup, np.array(setup.precision), 0))
    paid = columns * budget.rate
    room = Interval(-(paid >> 1), paid >> 1)
    credit = room | -check_size(SMALL_SLICE_MACROBLOCKS + 1)  # each size is clipped to keep it so
    size = (credit + budget.rate - room).clip(1, MAX_PACKET) if budget.rate else uncut
    word = max(paid, 8).bit_length() + 1
    share = Interval(0, (1 << rate.SHARE_BITS) - 1)  # the excess is at most the weight
    yield "rate.span", unsigned(COUNT_BITS), span, "bits of a channel's range in a macro-block"
    yield "rate.exact_size", unsigned(SIZE_BITS), uncut, "bytes of the smallest lossless packet"
    counted = Interval(1, _longest_pass(setup))
    yield "rate.counted", unsigned(COUNTED_BITS), counted, "bytes in a macro-block's last pass"
    yield "rate.size", unsigned(SIZE_BITS), size, "bytes of the packet"
    yield "rate.mode", unsigned(MODE_BITS), Interval(0, PLAIN), "of the packet"
    yield "rate.level", unsigned(LEVEL_BITS), Interval(0, setup.ladder.top), "on the ladder"
    yield "rate.cuts", unsigned(CUT_BITS), span * CHANNELS, "that make a plain packet fit"
    if not budget.rate:
        return
    yield "ledger.credit", signed(word), credit, "bytes paid for, less those spent"
    yield "ledger.goal", unsigned(word), credit + paid | 0, "bytes planned; 0 if lossless"
    yield "ledger.share", unsigned(rate.SHARE_BITS, rate.SHARE_BITS), share, "that it must save"
    yield "ledger.bias", signed(word), room, "bytes by which recent plans fell short"


def declare(setup: Setup, budget: rate.Budget, layout: Layout) -> list[Signal]:
    """For any content, in frames whose ladders go no higher than that of `setup`."""
    columns = layout.slice_width // MACROBLOCK_WIDTH
    return [Signal(*row) for row in (*_sample_rows(setup), *_rate_rows(setup, budget, columns))]


def worst_cases(form: PictureFormat) -> Iterator[Picture]:
    """Stripes of noise among black ones, which swing the ledger from one bound to the other."""
    noise = pattern("noise", form)
    for period, phase in (2, 0), (2, 1), (4, 0), (4, 3):
        picture = Picture.zeros(form)
        for top in range(phase * MACROBLOCK_HEIGHT, form.height, period * MACROBLOCK_HEIGHT):
            lines = min(MACROBLOCK_HEIGHT, form.height - top)
            picture.paste(noise.crop(0, top, form.width, lines), 0, top)
        yield picture
