"""What a transform's registers can hold, and which transforms may be coded (colour.md 3, 4)."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from isophote.reference.colour.lifting import REGISTER, Step, Transform
from isophote.reference.notation import require
from isophote_fixedpoint.formats import QFormat, signed

PLANE_GROWTH = 4  # a plane fits a signed word this much wider than a sample
SAFE_PLANE = 1 << 20  # no register of the inverse wraps while the planes lie within this

# A register as a weighted sum of unknowns: the inputs, and then each step's rounding error.
Weights = list[Fraction]


class Range(NamedTuple):
    low: int
    high: int

    def fits(self, form: QFormat) -> bool:
        return form.low <= self.low and self.high <= form.high


def rounding_error(step: Step) -> tuple[Fraction, Fraction]:
    """The least and the greatest value of a step's term less its exact sum."""
    unit = Fraction(1, 1 << step.shift)
    return (step.offset + 1 - step.ties_to_even) * unit - 1, step.offset * unit


def follow(transform: Transform, inverse: bool = False) -> tuple[list[Weights], list[Weights]]:
    """Run the steps on unknowns. Gives each step's result, and each register at the end."""
    inputs = len(transform.order)
    unknowns = range(inputs + len(transform.steps))
    registers = [[Fraction(unknown == own) for unknown in unknowns] for own in range(inputs)]
    numbered, results = list(enumerate(transform.steps, inputs)), []
    for error, step in reversed(numbered) if inverse else numbered:
        term = [
            Fraction(sum(c * r[unknown] for c, r in zip(step.c, registers, strict=True)))
            / (1 << step.shift)
            for unknown in unknowns
        ]
        term[error] = Fraction(1)
        registers[step.target] = [
            step.sign * (old - added) if inverse else step.sign * old + added
            for old, added in zip(registers[step.target], term, strict=True)
        ]
        results.append(registers[step.target])
    return results, registers


def extent(weights: Weights, transform: Transform, inputs: Range) -> Range:
    """The integers that a weighted sum can be."""
    unknowns: Sequence[tuple[Fraction | int, Fraction | int]]
    unknowns = [*[inputs] * len(transform.order), *map(rounding_error, transform.steps)]
    ends = [(w * low, w * high) for w, (low, high) in zip(weights, unknowns, strict=True)]
    return Range(math.ceil(sum(map(min, ends))), math.floor(sum(map(max, ends))))


@lru_cache(maxsize=64)
def plane_ranges(transform: Transform, bit_depth: int) -> list[Range]:
    """Clause 3."""
    _, registers = follow(transform)
    samples = Range(0, (1 << bit_depth) - 1)
    return [extent(registers[register], transform, samples) for register in transform.order]


@lru_cache(maxsize=64)
def check_limits(transform: Transform) -> None:
    """Clause 4."""
    for bit_depth in 8, 16:
        for plane in plane_ranges(transform, bit_depth):
            require(plane.fits(signed(bit_depth + PLANE_GROWTH)), "a plane's range is too wide")
    for inverse, inputs in (False, Range(0, 65535)), (True, Range(-SAFE_PLANE, SAFE_PLANE)):
        results, _ = follow(transform, inverse)
        for result in results:
            require(extent(result, transform, inputs).fits(REGISTER), "a step could overflow")
