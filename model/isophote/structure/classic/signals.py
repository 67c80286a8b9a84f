"""The format of each signal in the classic datapath, and a bound on it by range analysis."""

from collections.abc import Sequence

from isophote.colour.bounds import Range
from isophote.signal import Interval, Signal
from isophote.structure.classic.control import DITHER_LEVELS, Tolerance
from isophote.structure.classic.packer import COUNT_BITS, MAX_SHIFT, SHIFT_BITS
from isophote.structure.classic.pixel import (
    MARGIN_FRACTION,
    MAX_RUNGS,
    RUNG_BITS,
    STRUCTURE_BITS,
    THRESHOLD_BITS,
    THRESHOLD_FRACTION,
)
from isophote.structure.classic.rice import MAX_ZEROS
from isophote.structure.classic.trace import GPAN_FRACTION
from isophote.structure.dither import DITHER_BITS
from isophote_fixedpoint.formats import signed, unsigned

MARGIN_BITS = THRESHOLD_BITS + DITHER_BITS
_LIMIT_GROWTH = 1 + THRESHOLD_BITS - THRESHOLD_FRACTION  # of (GPA + GPB) * TTP over one gradient
_LENGTH_BITS = 7


def declare(ranges: Sequence[Range], coarsest: Tolerance) -> list[Signal]:
    """For planes of these ranges, in frames whose tolerance is at most `coarsest`."""
    word = max(plane.signed_bits for plane in ranges)
    width = max((high - low).bit_length() for low, high in ranges)
    flag = Interval(0, 1)

    planes = [Interval(*plane) for plane in ranges]
    sample, gradient = planes[0], Interval(0, 0)
    for plane in planes:
        sample, gradient = sample | plane, gradient | abs(plane - plane)
    dither = Interval(0, DITHER_LEVELS - 1)
    step = (Interval(0, max(coarsest.mean_steps)) + dither) >> DITHER_BITS
    margin = Interval(0, coarsest.threshold) * (DITHER_LEVELS - dither)
    limit = (gradient + gradient) * margin >> MARGIN_FRACTION
    gpan = Interval(0, 1) << GPAN_FRACTION  # GPA is a part of GPA + GPB
    rungs = Interval(0, MAX_RUNGS)
    # A step of one has no ladder, and any other step halves the count.
    gpac = gradient | rungs + (gradient + 1) // 2
    gpa = gradient + (step >> 1)  # the nearest rung or step is at most half a step away
    header = 1 + COUNT_BITS + SHIFT_BITS
    run_and_gpac = 2 * MAX_ZEROS + COUNT_BITS + max(width, MAX_SHIFT)
    bits = Interval(0, header + STRUCTURE_BITS + 1 + run_and_gpac)

    rows = (
        ("colour.sample", signed(word), sample, "the plane's sample"),
        ("scan.dither", unsigned(DITHER_BITS), dither, "the threshold matrix here"),
        ("structure.basis", unsigned(1), flag, "which pair of neighbours"),
        ("structure.branch", unsigned(1), flag, "which of the pair is A"),
        ("structure.near", signed(word), sample | 0, "the reconstructed neighbour A"),
        ("structure.far", signed(word), sample | 0, "the reconstructed neighbour B"),
        ("gradient.gpa", unsigned(width), gradient, "|sample - A|"),
        ("gradient.gpb", unsigned(width), gradient, "|sample - B|"),
        ("gradient.contrast", unsigned(width), gradient, "|A - B|"),
        ("gradient.gpan", unsigned(1 + GPAN_FRACTION, GPAN_FRACTION), gpan, "GPA / (GPA + GPB)"),
        ("threshold.margin", unsigned(MARGIN_BITS, MARGIN_FRACTION), margin, "TTP less its dither"),
        ("threshold.limit", unsigned(width + _LIMIT_GROWTH), limit, "margin * (GPA + GPB)"),
        ("threshold.pruned", unsigned(1), flag, "GPA is within the limit, step and ERR"),
        ("magnitude.step", unsigned(width), step, "the dithered step"),
        ("magnitude.rungs", unsigned(RUNG_BITS + 1), rungs, "levels of GPAN before the escape"),
        ("magnitude.polarity", unsigned(1), flag, "1 for extrapolation"),
        ("magnitude.gpac", unsigned(width), gpac, "the coded gradient"),
        ("magnitude.escape", unsigned(1), flag, "GPAC is beyond the ladder"),
        ("magnitude.gpa", unsigned(width + 1), gpa, "the gradient that GPAC stands for"),
        ("recon.sample", signed(word), sample, "the reconstruction"),
        ("code.bits", unsigned(_LENGTH_BITS), bits, "bits spent; a block's own go to its top left"),
    )
    return [Signal(*row) for row in rows]
