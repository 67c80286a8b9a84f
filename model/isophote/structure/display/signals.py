"""The format of each signal in the display datapath, and a bound on its values."""

from collections.abc import Iterator, Mapping

import numpy as np

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, Layout
from isophote.picture.patterns import pattern
from isophote.picture.picture import Picture, PictureFormat
from isophote.signal import Interval, Signal
from isophote.structure.display import codes, datapath, rate
from isophote.structure.display.ladder import DEAD_ZONE, LEVEL_BITS
from isophote.structure.display.path import BLOCK_SIZE, POSITIONS, RUN_BITS
from isophote.structure.display.plain import COUNT_BITS, plain_size
from isophote.structure.display.setup import MAX_PACKET, MODE_BITS, PLAIN, SIZE_BITS, Setup
from isophote.structure.display.structures import MEAN, STRUCTURE_BITS, WEIGHT_BITS
from isophote_fixedpoint.formats import QFormat, signed, unsigned

CONTRAST_BITS = 6
CUT_BITS = 6
COUNTED_BITS = SIZE_BITS + 1  # a probe may count more than a packet can hold
SHARE = Interval(0, (1 << rate.SHARE_BITS) - 1)  # asserted: the excess is at most the weight

# These bounds rest on the width of a field, or on an argument that is marked below.
_ASSERTED = {
    *("structure.lifting", "structure.choice", "code.bits"),
    *("rate.exact_size", "rate.counted", "rate.size", "rate.mode", "rate.level"),
    *("ledger.share", "ledger.set_aside", "ledger.levels"),
}
_NOT_PROBED = {
    *("magnitude.pull", "ledger.total", "ledger.available", "ledger.set_aside", "ledger.levels"),
    *("analysis.source", "analysis.miss", "analysis.block_miss", "analysis.roughness"),
}

Ranges = Mapping[str, Interval]
Row = tuple[str, QFormat, Interval, str]


def _sample_rows(setup: Setup, derived: Ranges) -> Iterator[Row]:
    # The trace has zeros where a packet's mode does not drive a signal.
    ranges = {name: interval | 0 for name, interval in derived.items()}
    width = max(setup.precision)
    sample, wide, difference = unsigned(width), unsigned(width + 1), signed(width + 1)
    exact = signed(width + 3 + datapath.PREDICTION_BITS, datapath.PREDICTION_BITS)
    mean = unsigned(width + 1 + datapath.ACTIVITY_BITS, datapath.ACTIVITY_BITS)
    quarters = signed(width + 1 + datapath.LIFT_BITS, datapath.LIFT_BITS)
    step, bits = derived["step"] | 1 << derived["span"].high, Interval(0, 8 * MAX_PACKET)
    yield "colour.plane", sample, ranges["sample"], "the plane's sample, less its lowest value"
    yield "structure.lifting", unsigned(1), Interval(0, setup.lifting), "the packet's flag"
    yield "structure.choice", unsigned(STRUCTURE_BITS + 1), Interval(0, MEAN), "8 on grids B and C"
    yield "structure.exact", exact, ranges["exact"], "the weighted sum"
    yield "structure.prediction", sample, ranges["prediction"], "rounded and clipped"
    yield "magnitude.gradient", difference, ranges["gradient"], "sample - prediction"
    yield "magnitude.step", wide, step, "dithered, or a plain packet's"
    yield "magnitude.index", difference, ranges["index"], "the gradient in steps"
    yield "magnitude.distance", wide, ranges["distance"], "|index| * step"
    yield "magnitude.pull", sample, ranges["pull"], "by which a distance is shortened"
    yield "code.activity", mean, ranges["activity"], "the running mean of distances"
    contrast = unsigned(CONTRAST_BITS)
    yield "code.contrast", contrast, ranges["contrast"], "the class that picks the code"
    yield "code.folded", wide, ranges["folded"], "the index, likelier side first"
    yield "code.bits", unsigned(SIZE_BITS + 3), bits, "spent; position 0 has header and padding"
    yield "output.lifted", quarters, ranges["lifted"], "the reconstruction less its lift"
    yield "output.plane", sample, ranges["output"], "the reconstruction"


def _analysis_rows(setup: Setup, ranges: Ranges) -> Iterator[Row]:
    width = max(setup.precision)
    miss = unsigned(width + 2 + WEIGHT_BITS, WEIGHT_BITS)
    block_miss, roughness = (
        miss.summed(2 * BLOCK_SIZE**2),
        unsigned(width + 1).summed(2 * POSITIONS),
    )
    yield "analysis.source", signed(width + 1), ranges["source"], "a source sample less its lift"
    yield "analysis.miss", miss, ranges["miss"], "of one sample under one structure"
    yield "analysis.block_miss", block_miss, ranges["block_miss"], "over a block's luma or chroma"
    yield "analysis.roughness", roughness, ranges["roughness"], "the sums that decide on lifting"


def _longest_pass(setup: Setup) -> int:
    """The bytes of a predicted packet in which every field is as long as it can be."""
    escapes = [precision + 1 for precision in setup.precision[: setup.channels]]
    structures = 2 * (1 + STRUCTURE_BITS)
    luma = structures + 1 + RUN_BITS + codes.LONG_BITS + escapes[0]
    chroma = codes.LONG_BITS + sum(escapes[1:]) if escapes[1:] else 0
    header = setup.size_bits + MODE_BITS + LEVEL_BITS + setup.lifting
    return -(-(header + POSITIONS * luma + setup.chroma_samples * chroma) // 8)


def _rate_rows(
    setup: Setup, ranges: Ranges, lossless: Interval, counted: Interval, size: Interval
) -> Iterator[Row]:
    span = ranges["span"]
    yield "rate.span", unsigned(COUNT_BITS), span, "bits of a channel's range in a macro-block"
    yield "rate.exact_size", unsigned(SIZE_BITS), lossless, "bytes of the smallest lossless packet"
    yield "rate.counted", unsigned(COUNTED_BITS), counted, "bytes in a macro-block's last pass"
    yield "rate.size", unsigned(SIZE_BITS), size, "bytes of the packet"
    yield "rate.mode", unsigned(MODE_BITS), Interval(0, PLAIN), "of the packet"
    yield "rate.level", unsigned(LEVEL_BITS), Interval(0, setup.ladder.top), "on the ladder"
    yield "rate.cuts", unsigned(CUT_BITS), ranges["truncation"], "that make a plain packet fit"


def _ledger_rows(budget: rate.Budget, columns: int, ranges: Ranges) -> Iterator[Row]:
    word = max(columns * budget.rate, 8).bit_length() + 1
    total = unsigned(columns.bit_length() + SIZE_BITS)
    levels = unsigned(total.bits + 1 + budget.gain.bit_length())
    yield "ledger.credit", signed(word), ranges["credit"], "bytes paid for, less those spent"
    yield "ledger.goal", unsigned(word), ranges["target"], "bytes planned; 0 if lossless"
    yield "ledger.share", unsigned(rate.SHARE_BITS, rate.SHARE_BITS), SHARE, "that it must save"
    yield (
        "ledger.bias",
        signed(word),
        ranges["correction"],
        "bytes by which recent plans fell short",
    )
    yield "ledger.total", total, ranges["total"], "a stripe's lossless or reducible bytes"
    yield "ledger.available", signed(word + 1), ranges["available"], "for the rest of a stripe"
    yield "ledger.set_aside", total, ranges["set_aside"], "for a stripe's later macro-blocks"
    yield "ledger.levels", levels, ranges["levels"], "that a plan or a trial rises by, unclipped"


def _signal(row: Row) -> Signal:
    name = row[0]
    return Signal(*row, "asserted" if name in _ASSERTED else "rules", name not in _NOT_PROBED)


def declare(setup: Setup, budget: rate.Budget, layout: Layout) -> list[Signal]:
    """For any content, in frames whose ladders go no higher than that of `setup`."""
    from isophote.structure.display import signal_ranges  # coding needs none of the plain model

    peaks = setup.peak[: setup.channels]
    limits = tuple(setup.ladder.rungs[:, DEAD_ZONE].max(axis=1).tolist())
    ranges = signal_ranges.macroblock_ranges(peaks, limits, bool(setup.lifting))
    # Asserted: a plain packet bounds the lossless size, and the longest fields any count.
    size = lossless = Interval(1, plain_size(setup, np.array(setup.precision), 0))
    counted, ledger = Interval(1, _longest_pass(setup)), []
    if budget.rate:
        columns = layout.slice_width // MACROBLOCK_WIDTH
        model = signal_ranges.RateModel(budget.gain, budget.knee, budget.least, setup.ladder.top)
        # Asserted: a plan sheds at most a stripe's bytes, and a trial a packet's, plus a margin.
        excess = lossless * columns | (counted | MAX_PACKET) + max(rate.MARGINS) | 0
        stripe = signal_ranges.stripe_ranges(model, budget.rate, columns, lossless, SHARE, excess)
        size = Interval(1, stripe["size"].high)  # asserted: later stripes can repay every loan
        ledger = list(_ledger_rows(budget, columns, stripe))
    rows = *_sample_rows(setup, ranges), *_rate_rows(setup, ranges, lossless, counted, size)
    return [_signal(row) for row in (*rows, *ledger, *_analysis_rows(setup, ranges))]


def worst_cases(form: PictureFormat) -> Iterator[Picture]:
    """Stripes of noise among black ones, which swing the ledger from one bound to the other."""
    noise = pattern("noise", form)
    for period, phase in (2, 0), (2, 1), (4, 0), (4, 3):
        picture = Picture.zeros(form)
        for top in range(phase * MACROBLOCK_HEIGHT, form.height, period * MACROBLOCK_HEIGHT):
            lines = min(MACROBLOCK_HEIGHT, form.height - top)
            picture.paste(noise.crop(0, top, form.width, lines), 0, top)
        yield picture
