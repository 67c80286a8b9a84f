"""Proven bounds on what lifting steps compute, by exact affine arithmetic (format/colour.md, 3).

A register is a linear function of the inputs and of each earlier step's rounding error. Following
the weights, not intervals, keeps cancellations: luma gets 0 to 255 and no more.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.colour.lifting import Step

_WEIGHT_BITS = 24  # error weights are rounded up to this many fraction bits
_LADDER = 32  # error bounds tried for each plane


class Range(NamedTuple):
    """The integers from `low` to `high`, both included."""

    low: int
    high: int

    @classmethod
    def signed(cls, bits: int) -> "Range":
        """Every two's complement word of this width."""
        return cls(-(1 << bits - 1), (1 << bits - 1) - 1)

    @property
    def signed_bits(self) -> int:
        """The width of a two's complement word that holds them."""
        return max(self.high, ~self.low, 0).bit_length() + 1


class Affine(NamedTuple):
    """``weights / 2**scale``: a weight for each input, then for each step's rounding error."""

    weights: NDArray[np.object_]
    scale: int

    def fractions(self) -> list[Fraction]:
        return [Fraction(weight, 1 << self.scale) for weight in self.weights]

    def range(self, inputs: Sequence[Range], steps: Sequence[Step]) -> Range:
        unit = max((step.shift for step in steps), default=0)
        spans = [(low << unit, high << unit) for low, high in inputs]
        for step in steps:
            low, high = _rounding(step)
            spans.append((low << unit - step.shift, high << unit - step.shift))
        ends = [sorted((w * a, w * b)) for w, (a, b) in zip(self.weights, spans, strict=True)]
        low, high = (sum(side) for side in zip(*ends, strict=True))
        return Range(-(-low >> self.scale + unit), high >> self.scale + unit)


def _rounding(step: Step) -> Range:
    """The term less the exact sum, in units of 2**-shift."""
    return Range(step.offset - (1 << step.shift) + 1 - step.ties_to_even, step.offset)


def follow(steps: Sequence[Step], channels: int, inverse: bool = False) -> Iterator[list[Affine]]:
    """All the registers at the start, and after each step in running order."""
    symbols = np.identity(channels + len(steps), dtype=object)
    registers = [Affine(symbols[channel], 0) for channel in range(channels)]
    yield registers
    for index, step in list(enumerate(steps))[:: -1 if inverse else 1]:
        scale = max(register.scale for register in registers)
        term = symbols[channels + index] << scale + step.shift
        for coefficient, operand in zip(step.coefficients, registers, strict=True):
            if coefficient:
                term = term + operand.weights * (coefficient << scale - operand.scale)
        scale += step.shift
        old = registers[step.target].weights << scale - registers[step.target].scale
        new = step.sign * (old - term) if inverse else step.sign * old + term
        registers = [*registers[: step.target], Affine(new, scale), *registers[step.target + 1 :]]
        yield registers


def step_ranges(
    steps: Sequence[Step], inputs: Sequence[Range], inverse: bool = False
) -> list[Range]:
    """The range of each step's result, in running order."""
    _, *states = follow(steps, len(inputs), inverse)
    running = steps[::-1] if inverse else steps
    return [
        state[step.target].range(inputs, steps) for step, state in zip(running, states, strict=True)
    ]


def register_error_bounds(steps: Sequence[Step], channels: int, max_error: int) -> list[int]:
    """Errors in the final registers that the inverse cannot turn into more than `max_error`.

    Of the bounds tried, these have the largest product of quantiser steps, which saves most bits.
    """
    states = list(follow(steps, channels, inverse=True))
    one = 1 << _WEIGHT_BITS
    weights = np.array(
        [[math.ceil(abs(w) * one) for w in source.fractions()] for source in states[-1]], np.int64
    )
    ceilings = ((max_error + 1) * one - 1) // weights[:, :channels].max(axis=0)
    ladders = [np.unique(np.arange(_LADDER + 1) * top // _LADDER) for top in ceilings]
    trials = np.stack(np.meshgrid(*ladders, indexing="ij")).reshape(channels, -1)

    worst = weights[:, :channels] @ trials
    disturbed = trials > 0
    for index, step in reversed(list(enumerate(steps))):
        # Two runs round differently only if an operand differs between them.
        differs = disturbed[np.flatnonzero(step.coefficients)].any(axis=0)
        disturbed[step.target] |= differs
        low, high = _rounding(step)
        slack = [-(-int(w) * (high - low) >> step.shift) for w in weights[:, channels + index]]
        worst += np.outer(slack, differs)
    safe = trials[:, (worst >> _WEIGHT_BITS <= max_error).all(axis=0)]
    volumes = math.prod(2.0 * bounds + 1 for bounds in safe)
    return safe[:, np.argmax(volumes)].tolist()
