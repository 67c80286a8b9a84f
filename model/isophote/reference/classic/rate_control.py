"""A frame's budget, and the search for the TTP that fills it (clause 7.6)."""

import math
from collections.abc import Callable
from fractions import Fraction

from isophote.errors import ConfigError
from isophote.reference.classic.parameters import HIGHEST_TTP, TTP_DEPTH, TTP_FRACTION, Parameters
from isophote.reference.classic.positions import orders
from isophote.reference.container import row_header
from isophote.reference.header import Header
from isophote.reference.notation import divide_up
from isophote.reference.planes import Format
from isophote.reference.slices import POSITIONS, Slice
from isophote_fixedpoint.saturation import saturate

EFFORT_FRACTION = 8
OCTAVE = 1 << EFFORT_FRACTION  # so much more effort doubles the step
FIRST_EFFORT, LAST_EFFORT = 3 * OCTAVE // 2, 13 * OCTAVE  # at 8 bits
SECANT_TRIALS = 5  # then bisection, which ends whatever the sizes do
FULL_SHIFT = 8  # a frame within a 256th of its budget is full


def padded_pixels(header: Header) -> int:
    return POSITIONS * sum(area.macroblocks for area in header.slices())


def overhead(header: Header) -> int:
    """The bytes of a frame's checks and row headers, which the rate pays for too."""
    row_headers = sum(len(row_header(header, 0, 0, [0] * len(row))) for row in header.rows())
    return row_headers + sum(area.check_size for area in header.slices())


def least_body(parameters: Parameters, area: Slice) -> int:
    """The bytes of a slice's body in which every gradient is pruned."""
    bits = 0
    for order in orders(parameters, area):
        for p, (low, high) in enumerate(parameters.colour.ranges):
            bits += len(order.plain) * (high - low).bit_length() + 1
            if p == 0 or parameters.per_channel:
                bits += sum(position.structure_bits for position in order.predicted_in(p))
    return divide_up(bits, 8)


def least_bodies(parameters: Parameters) -> int:
    return sum(least_body(parameters, area) for area in parameters.header.slices())


def budget_of(header: Header, bpp: float) -> int:
    """The bytes that a rate leaves for a frame's bodies. The rate is read as its decimal."""
    return math.floor(Fraction(str(bpp)) * padded_pixels(header) / 8) - overhead(header)


def is_reachable(parameters: Parameters, bpp: float) -> bool:
    return least_bodies(parameters) <= budget_of(parameters.header, bpp)


def check_rate(parameters: Parameters, bpp: float) -> None:
    if not is_reachable(parameters, bpp):
        least_bits = 8 * (least_bodies(parameters) + overhead(parameters.header))
        hundredths = divide_up(100 * least_bits, padded_pixels(parameters.header))
        raise ConfigError(
            f"--bpp {bpp:g} is too low: with every gradient pruned, the classic profile still "
            f"takes {hundredths / 100:g} for this picture; use a rate well above that"
        )


def ttp_of(effort: int, bit_depth: int) -> int:
    """The `frame_ttp` that gives the finest plane a step of about 2 ** (effort / OCTAVE)."""
    octaves, rest = divmod(effort, OCTAVE)
    step_above_one = ((OCTAVE + rest) << octaves) - OCTAVE
    ttp = (step_above_one << (TTP_FRACTION - EFFORT_FRACTION)) >> (bit_depth - TTP_DEPTH)
    return min(ttp, HIGHEST_TTP)


def search(size_at: Callable[[int], int], budget: int, form: Format) -> int:
    """The `frame_ttp` of the least effort that was tried and fits, or else the highest."""
    deeper = OCTAVE * (form.bit_depth - TTP_DEPTH)
    too_low, fit, effort = -1, LAST_EFFORT + deeper, FIRST_EFFORT + deeper
    aim = budget - (budget >> (FULL_SHIFT + 1))
    samples = sum(height * width for height, width in form.shapes)
    trials: list[tuple[int, int]] = []
    while fit - too_low > 1:
        size = size_at(ttp_of(effort, form.bit_depth))
        if size > budget:
            too_low = effort
        else:
            fit = effort
            if size >= budget - (budget >> FULL_SHIFT):
                break
        # Until there are two trials, expect an octave to save three quarters of a bit a sample.
        last_effort, last_size = (
            trials[-1] if trials else (effort - OCTAVE, size + samples * 3 // 32)
        )
        trials.append((effort, size))
        rise, saved = effort - last_effort, last_size - size
        if len(trials) <= SECANT_TRIALS and rise * saved > 0:
            effort = saturate(effort + (size - aim) * rise // saved, too_low + 1, fit - 1)
        else:
            effort = (too_low + fit) // 2
    return ttp_of(fit, form.bit_depth)
