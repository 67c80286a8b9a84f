"""From real lifting steps to fixed-point ones. The inverse is exact whatever the word length."""

import math

from isophote.colour.bounds import Range
from isophote.colour.factorise import Factorisation, RealStep
from isophote.colour.lifting import COEFFICIENT_BITS, MAX_SHIFT, Step
from isophote.colour.transform import Transform
from isophote.errors import ConfigError

WORD_LENGTH = 18  # the narrow port of most FPGAs' multipliers, and the engine's default
MIN_WORD_LENGTH = 2


def quantise(factorisation: Factorisation, word_length: int = WORD_LENGTH) -> Transform:
    """Coefficients as signed words. Each step has its own binary point, as far left as fits."""
    if not MIN_WORD_LENGTH <= word_length <= COEFFICIENT_BITS:
        raise ConfigError(
            f"the word length is {word_length}; use {MIN_WORD_LENGTH} to {COEFFICIENT_BITS} bits"
        )
    needed = max(_bits(_scaled(step, 0)) for step in factorisation.steps)
    if needed > word_length:
        raise ConfigError(f"a coefficient does not fit {word_length} bits; use at least {needed}")
    steps = tuple(_quantise_step(step, word_length) for step in factorisation.steps)
    return Transform(steps, factorisation.order)


def _quantise_step(step: RealStep, word_length: int) -> Step:
    shift = MAX_SHIFT
    while _bits(_scaled(step, shift)) > word_length:
        shift -= 1
    words = _scaled(step, shift)
    while shift and not any(word & 1 for word in words):
        words, shift = tuple(word >> 1 for word in words), shift - 1
    half = (1 << shift) >> 1
    return Step(step.target, words, shift, half, negate=step.sign < 0, ties_to_even=shift > 0)


def _scaled(step: RealStep, shift: int) -> tuple[int, ...]:
    return tuple(round(math.ldexp(coefficient, shift)) for coefficient in step.coefficients)


def _bits(words: tuple[int, ...]) -> int:
    return Range(min(words), max(words)).signed_bits
