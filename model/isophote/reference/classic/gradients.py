"""The arithmetic of one sample, in the words of Lebowsky and Bona (clauses 4 and 7.2 to 7.4).

A is the neighbour that the structure names, and B the other of its basis. GPA and GPB are the
sample's distances from them. GPAN is GPA / (GPA + GPB), and GPAC is its code.
"""

from typing import NamedTuple

from isophote.reference.classic.parameters import STEP_FRACTION, TTP_FRACTION, PlaneSetup
from isophote.reference.scans import DITHER_BITS
from isophote_fixedpoint.formats import unsigned
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate

INTERPOLATION, EXTRAPOLATION = 0, 1  # the polarity: from A toward B, or away from B
RUNG_COUNTS = (1, 2, 4, 8)
MOST_RUNGS = RUNG_COUNTS[-1]
HEIGHT_FRACTION = 8
HEIGHT = (  # GPA / contrast on each rung of the longest ladder, for each polarity
    (0, 16, 32, 48, 64, 80, 96, 112, 128),
    (0, 9, 18, 30, 43, 58, 77, 100, 128),
)
THRESHOLD = unsigned(14, 8)  # TTP, as the comparison with GPAN takes it


class Gradient(NamedTuple):
    polarity: int
    gpac: int


NO_GRADIENT = Gradient(INTERPOLATION, 0)


def dithered_step(mean_step: int, dither: int) -> int:
    """Clause 4.1."""
    return (mean_step + dither) >> STEP_FRACTION


def count_rungs(contrast: int, step: int, polarity: int) -> int:
    """Clause 4.2: the shortest ladder that errs by less than half a step, or 0 if none serves."""
    if contrast <= step or step == 1:
        return 0
    for rungs in RUNG_COUNTS:
        reach = 2 * rungs + 1 if polarity == EXTRAPOLATION else 4 * rungs
        if 2 * contrast < reach * step:
            return rungs
    return 0


def dequantise(gradient: Gradient, contrast: int, step: int) -> int:
    """Clause 4.3: the GPA that a GPAC stands for."""
    rungs = count_rungs(contrast, step, gradient.polarity)
    climbed = min(gradient.gpac, rungs)
    height = HEIGHT[gradient.polarity][climbed * MOST_RUNGS // rungs] if rungs else 0
    return round_half_up(contrast * height, HEIGHT_FRACTION) + (gradient.gpac - climbed) * step


def sample_at(plane: PlaneSetup, a: int, b: int, gpa: int, polarity: int) -> int:
    """Clause 4.4: the sample that lies GPA from A, toward B or away from it."""
    downward = (b < a) != (polarity == EXTRAPOLATION)
    return saturate(a - gpa if downward else a + gpa, plane.low, plane.high)


def reconstruct(plane: PlaneSetup, a: int, b: int, gradient: Gradient, dither: int) -> int:
    """Clause 4."""
    gpa = dequantise(gradient, abs(a - b), dithered_step(plane.mean_step, dither))
    return sample_at(plane, a, b, gpa, gradient.polarity)


def threshold_of(frame_ttp: int) -> int:
    """Clause 7.3."""
    return saturate(frame_ttp >> (TTP_FRACTION - THRESHOLD.fraction), 0, THRESHOLD.high)


def prune_margin(threshold: int, dither: int) -> int:
    """Clause 7.3: TTP less TTP * dither / 32."""
    return threshold * ((1 << DITHER_BITS) - dither)


def prune_limit(gpa: int, gpb: int, margin: int) -> int:
    """Clause 7.3: GPA is at most this where GPAN is at most the margin."""
    return (margin * (gpa + gpb)) >> (THRESHOLD.fraction + DITHER_BITS)


def quantise(gpa: int, gpb: int, contrast: int, step: int, polarity: int) -> int:
    """Clause 7.4: GPAC is the nearest rung, or beyond the ladder's top the nearest step."""
    rungs = count_rungs(contrast, step, polarity)
    top = (contrast + 1) >> 1 if rungs else 0
    if gpa < top:
        return (((gpa * rungs) << (1 + polarity)) + ((gpa + gpb) >> 1)) // (gpa + gpb)
    return rungs + (gpa - top + ((step - 1) >> 1)) // step


def gradient_of(
    plane: PlaneSetup, sample: int, a: int, b: int, threshold: int, dither: int
) -> Gradient:
    """Clauses 7.2 to 7.4."""
    gpa, gpb, polarity = abs(sample - a), abs(sample - b), int((sample < a) ^ (b < a))
    step = dithered_step(plane.mean_step, dither)
    if gpa <= min(prune_limit(gpa, gpb, prune_margin(threshold, dither)), step, plane.err):
        return NO_GRADIENT
    gpac = quantise(gpa, gpb, abs(a - b), step, polarity)
    return Gradient(polarity, gpac) if gpac else NO_GRADIENT
