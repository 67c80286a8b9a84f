"""The format of each signal of the codec, and the bound that interval arithmetic proves for it."""

import functools
import operator

from isophote.inpaint.projection import (
    DIRECTION_BITS,
    WEIGHT_BITS,
    WEIGHT_FRACTION,
    direction_shift,
)
from isophote.inpaint.settings import Settings
from isophote.inpaint.value_code import STEP_FRACTION, UNIT_STEP
from isophote.signal import Interval, Signal
from isophote_fixedpoint.formats import QFormat, signed, unsigned


def word_format(settings: Settings) -> QFormat:
    """Of everything that the solver stores."""
    return signed(settings.word_bits, settings.fraction_bits)


def _codes(form: QFormat) -> Interval:
    return Interval(form.low, form.high)


def declare_signals(settings: Settings) -> list[Signal]:
    """In datapath order."""
    bits, form = settings.integer_bits, settings.colour.format
    word, value, direction = word_format(settings), signed(bits), signed(DIRECTION_BITS)
    plane = functools.reduce(operator.or_, (Interval(*limits) for limits in settings.colour.ranges))
    sample = QFormat.holding(plane.low, plane.high)

    knot = _codes(value)  # the target and the dequantised value are both clipped to this
    index = abs(knot - knot) | -abs(knot - knot)  # at the finest step
    stored = knot << settings.fraction_bits
    kept = _codes(word)  # every operation of the solver saturates its result
    laplacian = kept * 4 - kept * 4
    residual = (laplacian + kept).clip(word.low, word.high)
    shift = direction_shift(settings.word_bits)
    pull, solution = stored * 4 >> shift + 2, kept >> shift
    either, pixels = pull | solution, form.width * form.height
    curvature = either * (either * 4 - either * 4) * pixels
    slope = either * residual * pixels
    count_bits = (pixels - 1).bit_length()
    weight = Interval(0, (1 << WEIGHT_BITS - 1) - 1)  # a larger quotient is replaced by 0

    return [
        Signal("colour.plane", sample, plane, "a sample after the colour transform"),
        Signal("mask.label", unsigned(2), Interval(0, 2), "0 if free, else the side of the edge"),
        Signal(
            "tonal.target",
            signed(bits + STEP_FRACTION, STEP_FRACTION),
            knot * UNIT_STEP,
            "the value that a knot should have, above the base",
        ),
        Signal("value.prediction", value, knot, "a weighted mean of earlier knots"),
        Signal("value.index", signed(bits + 1), index, "the quantised error of the prediction"),
        Signal("value.stored", word, stored, "the solver's input: 0 at free pixels"),
        Signal("multigrid.value", word, kept, "the solution after the last cycle"),
        Signal(
            "multigrid.laplacian", signed(word.bits + 3, word.fraction), laplacian, "its stencil"
        ),
        Signal("multigrid.residual", word, residual, "the Laplacian at free pixels"),
        Signal("multigrid.coarse_value", word, kept, "the corrections on the coarser levels"),
        Signal("multigrid.coarse_source", word, kept, "their right-hand sides"),
        Signal("projection.pull", direction, pull, "the sum of the stored neighbours, cut short"),
        Signal("projection.solution", direction, solution, "the solution, cut short"),
        Signal(
            "projection.curvature",
            signed(2 * DIRECTION_BITS + 2 + count_bits),
            curvature,
            "the entries of the 2x2 matrix",
        ),
        Signal(
            "projection.slope",
            signed(DIRECTION_BITS + word.bits + count_bits),
            slope,
            "its right-hand side",
        ),
        Signal(
            "projection.weight",
            signed(WEIGHT_BITS, WEIGHT_FRACTION),
            weight | -weight,
            "its solution",
        ),
        Signal("projection.value", word, kept, "the solver's output"),
        Signal("output.plane", sample, plane, "rounded, with the base added, and clipped"),
    ]
