"""The registers that steer the pixel coder during one frame, and how TTP sets them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.colour.bounds import Range
from isophote.colour.transform import Transform
from isophote.structure.classic.pixel import (
    MAX_RUNGS,
    RECIPROCAL_FRACTION,
    THRESHOLD_BITS,
    THRESHOLD_FRACTION,
    Quantiser,
)
from isophote.structure.dither import DITHER_BITS
from isophote_fixedpoint.division import reciprocal

TTP_FRACTION = 16
MAX_TTP = 4096 << TTP_FRACTION  # prunes every gradient of every plane
TTP_DEPTH = 8  # TTP gives the same relative error at every depth; its unit is a code at this one
MAX_WEIGHT_SHIFT = 3
DITHER_LEVELS = 1 << DITHER_BITS  # also the mean step that stands for one code

_COARSENESS_FRACTION = 8


class Tolerance(NamedTuple):
    """What a frame's parameters say (classic.md 2.2). A decoder needs the mean steps alone."""

    ttp: int
    mean_steps: tuple[int, ...]
    errs: tuple[int, ...]

    @property
    def threshold(self) -> int:
        """TTP as the comparison with GPAN takes it."""
        return min(self.ttp >> (TTP_FRACTION - THRESHOLD_FRACTION), (1 << THRESHOLD_BITS) - 1)


class Control(NamedTuple):
    """Each array has an entry for each plane."""

    shared: bool  # whether the planes of a position have one structure
    span: NDArray[np.int64]  # the plane's highest value less its lowest
    plane_bits: NDArray[np.int64]  # of the span
    max_gpac: NDArray[np.int64]
    weight_shift: NDArray[np.int64]  # of the plane's gradient, in the choice of a shared structure
    quantisers: NDArray[np.int32]  # (planes, dither thresholds, fields of a `Quantiser`)

    def quantiser(self, plane: int | NDArray[np.integer], dither: NDArray[np.integer]) -> Quantiser:
        """The settings at each of an array of thresholds."""
        return Quantiser(*np.moveaxis(self.quantisers[plane, dither], -1, 0))


def _coarseness(transform: Transform) -> list[int]:
    """How much coarser each plane may be than the one whose errors weigh most in the source."""
    gains = transform.error_gains
    return [round(math.sqrt(max(gains) / gain) * (1 << _COARSENESS_FRACTION)) for gain in gains]


def weight_shifts(transform: Transform) -> list[int]:
    """Planes that are quantised more finely count for more in a shared structure (7.1)."""
    coarseness = _coarseness(transform)
    shifts = [(3 * max(coarseness) // (2 * own)).bit_length() - 1 for own in coarseness]
    return [min(shift, MAX_WEIGHT_SHIFT) for shift in shifts]


def tolerance_at(
    ttp: int, max_error: int | None, transform: Transform, ranges: Sequence[Range], bit_depth: int
) -> Tolerance:
    """The steps and caps that follow from TTP (classic.md 7.5)."""
    spans = [high - low for low, high in ranges]
    caps = spans if max_error is None else transform.plane_error_bounds(max_error)
    shift = TTP_FRACTION + _COARSENESS_FRACTION + TTP_DEPTH - bit_depth - DITHER_BITS
    mean_steps, errs = [], []
    for coarseness, span, cap in zip(_coarseness(transform), spans, caps, strict=True):
        wanted = min(DITHER_LEVELS + (ttp * coarseness >> shift), span * DITHER_LEVELS)
        mean_steps.append(min(wanted, (2 * cap + 1) * DITHER_LEVELS))
        errs.append(min(-(-wanted // DITHER_LEVELS), cap) if ttp else 0)
    return Tolerance(ttp, tuple(mean_steps), tuple(errs))


def _quantisers(limits: Range, mean_step: int, err: int, threshold: int) -> list[tuple[int, ...]]:
    """The fields of a `Quantiser` for each dither threshold (4.1, 7.3)."""
    rows: list[tuple[int, ...]] = []
    for dither in range(DITHER_LEVELS):
        step = (mean_step + dither) >> DITHER_BITS
        multiplier, shift = reciprocal(step, RECIPROCAL_FRACTION - 1)
        scale = max(RECIPROCAL_FRACTION - shift, 0)
        by_step = multiplier << scale, shift + scale - RECIPROCAL_FRACTION
        rows.append((step, *limits, err, threshold * (DITHER_LEVELS - dither), *by_step))
    return rows


def control_for(
    tolerance: Tolerance, ranges: Sequence[Range], shared: bool, weights: Sequence[int]
) -> Control:
    spans = np.array([high - low for low, high in ranges], np.int64)
    planes = zip(ranges, tolerance.mean_steps, tolerance.errs, strict=True)
    return Control(
        shared=shared,
        span=spans,
        plane_bits=np.array([int(span).bit_length() for span in spans], np.int64),
        max_gpac=MAX_RUNGS + 1 + spans // (np.array(tolerance.mean_steps) >> DITHER_BITS),
        weight_shift=np.array(weights, np.int64),
        quantisers=np.array([_quantisers(*p, tolerance.threshold) for p in planes], np.int32),
    )
