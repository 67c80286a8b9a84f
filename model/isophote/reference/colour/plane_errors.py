"""What an error in a plane does to the source's channels. Encoders need this (colour.md 8)."""

import math
from fractions import Fraction
from functools import lru_cache
from itertools import product

from isophote.reference.colour.lifting import Transform
from isophote.reference.colour.ranges import follow, rounding_error

WEIGHT_FRACTION = 24
CANDIDATE_DIVISIONS = 32  # of the greatest bound that a register could have


@lru_cache(maxsize=64)
def error_gains(transform: Transform) -> list[Fraction]:
    """Clause 8.1: for each plane, the squared error in all channels that an error of 1 causes."""
    _, channels = follow(transform, inverse=True)
    return [Fraction(sum(channel[r] ** 2 for channel in channels)) for r in transform.order]


def disturbed_steps(transform: Transform, bounds: tuple[int, ...]) -> list[int]:
    """The inverse steps that may round another way, if the registers err by up to `bounds`."""
    disturbed, found = [bound > 0 for bound in bounds], []
    for number, step in reversed(list(enumerate(transform.steps))):
        if any(c and operand for c, operand in zip(step.c, disturbed, strict=True)):
            disturbed[step.target] = True
            found.append(number)
    return found


@lru_cache(maxsize=64)
def error_bounds(transform: Transform, max_error: int) -> list[int]:
    """Clause 8.2: an error for each plane, within which no channel errs by over `max_error`."""
    registers = range(len(transform.order))
    if not transform.steps or max_error == 0:
        return [max_error for _ in registers]

    one = 1 << WEIGHT_FRACTION
    allowed = (max_error + 1) * one - 1
    _, channels = follow(transform, inverse=True)
    weights = [[math.ceil(abs(weight) * one) for weight in channel] for channel in channels]
    spreads = [high - low for low, high in map(rounding_error, transform.steps)]
    slacks = [
        [math.ceil(w * spread) for w, spread in zip(own[len(registers) :], spreads, strict=True)]
        for own in weights
    ]

    def candidates(register: int) -> list[int]:
        greatest = allowed // max(own[register] for own in weights)
        return sorted({k * greatest // CANDIDATE_DIVISIONS for k in range(CANDIDATE_DIVISIONS + 1)})

    def is_safe(bounds: tuple[int, ...]) -> bool:
        steps = disturbed_steps(transform, bounds)
        return all(
            sum(own[r] * bounds[r] for r in registers) + sum(slack[s] for s in steps) <= allowed
            for own, slack in zip(weights, slacks, strict=True)
        )

    safe = filter(is_safe, product(*map(candidates, registers)))
    best = max(safe, key=lambda bounds: math.prod(2 * bound + 1 for bound in bounds))
    return [best[register] for register in transform.order]
