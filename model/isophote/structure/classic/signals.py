"""The format of each signal in the classic datapath, and a bound on its values."""

from collections.abc import Sequence

from isophote.colour.bounds import Range
from isophote.signal import Interval, Signal
from isophote.structure.classic.control import DITHER_LEVELS, Tolerance
from isophote.structure.classic.packer import COUNT_BITS, MAX_SHIFT, SHIFT_BITS
from isophote.structure.classic.pixel import (
    MARGIN_FRACTION,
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


# These bounds rest on the arguments beside them, or on the width of a field.
_ASSERTED = {
    *("structure.basis", "structure.branch", "gradient.gpan", "threshold.pruned"),
    *("magnitude.polarity", "magnitude.gpac", "magnitude.escape", "magnitude.gpa", "code.bits"),
}


def declare(ranges: Sequence[Range], coarsest: Tolerance) -> list[Signal]:
    """For planes of these ranges, in frames whose tolerance is at most `coarsest`."""
    from isophote.range_analysis import bound, hull  # coding needs none of the plain model
    from isophote.reference.classic import gradients as rules
    from isophote.reference.classic.parameters import PlaneSetup

    word = max(plane.signed_bits for plane in ranges)
    width = max((high - low).bit_length() for low, high in ranges)
    flag, dither = Interval(0, 1), Interval(0, DITHER_LEVELS - 1)

    def reconstruction(plane: Range, a: int, b: int, gpa: int, polarity: int) -> int:
        return rules.sample_at(PlaneSetup(0, *plane, mean_step=0, err=0), a, b, gpa, polarity)

    # The trace has zeros at plain positions.
    planes = [Interval(*plane) for plane in ranges]
    sample = hull(*planes)
    gradient = hull(*(abs(plane - plane) for plane in planes))
    step = bound(rules.dithered_step, Interval(DITHER_LEVELS, max(coarsest.mean_steps)), dither)
    threshold = bound(rules.threshold_of, Interval(0, coarsest.ttp))
    margin = bound(rules.prune_margin, threshold, dither)
    limit = bound(rules.prune_limit, gradient, gradient, margin)
    rungs = bound(rules.count_rungs, gradient, step, flag)
    gpan = Interval(0, 1) << GPAN_FRACTION  # GPA is a part of GPA + GPB
    gpac = gradient | rungs + (gradient + 1) // 2  # a step of 1 has no ladder; any other halves
    gpa = gradient + (step >> 1) | 0  # the nearest rung or step is at most half a step away
    recon = hull(
        *(bound(reconstruction, r, p, p, gpa, flag) for r, p in zip(ranges, planes, strict=True))
    )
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
        ("magnitude.step", unsigned(width), step | 0, "the dithered step"),
        ("magnitude.rungs", unsigned(RUNG_BITS + 1), rungs, "levels of GPAN before the escape"),
        ("magnitude.polarity", unsigned(1), flag, "1 for extrapolation"),
        ("magnitude.gpac", unsigned(width), gpac, "the coded gradient"),
        ("magnitude.escape", unsigned(1), flag, "GPAC is beyond the ladder"),
        ("magnitude.gpa", unsigned(width + 1), gpa, "the gradient that GPAC stands for"),
        ("recon.sample", signed(word), recon, "the reconstruction"),
        ("code.bits", unsigned(_LENGTH_BITS), bits, "bits spent; a block's own go to its top left"),
    )
    return [Signal(*row, "asserted" if row[0] in _ASSERTED else "rules") for row in rows]
