"""Lifting steps written out for people."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from isophote.colour.factorise import RealStep
from isophote.colour.lifting import Step
from isophote.colour.rounding_error import denominators


def real_step_formula(step: RealStep) -> str:
    """Such as ``r1 = -r1 + round(1/2 r0 - 0.7071067812 r2)``."""
    term = _sum(step.coefficients)
    exact = all(coefficient.is_integer() for coefficient in step.coefficients)
    return _assignment(step.target, step.sign, term if exact else f"round({term})")


def step_formula(step: Step) -> str:
    """Such as ``r1 = r1 + floor((r0 + r2) / 2^2)``."""
    term = _sum(step.coefficients)
    if step.shift:
        if step.offset and not step.ties_to_even:
            term = f"{term or 0} + {step.offset}"
        dividend = f"({term})" if " " in term else term or 0
        term = f"{'round' if step.ties_to_even else 'floor'}({dividend} / 2^{step.shift})"
    return _assignment(step.target, step.sign, term)


def _assignment(target: int, sign: int, term: str) -> str:
    own = f"r{target} = {'-' * (sign < 0)}r{target}"
    return f"{own} + {term}".replace("+ -", "- ") if term else own


def _sum(coefficients: Sequence[float]) -> str:
    terms = [f"{_factor(c)}r{register}" for register, c in enumerate(coefficients) if c]
    return " + ".join(terms).replace("+ -", "- ")


def _factor(value: float) -> str:
    if abs(value) == 1:
        return "-" * (value < 0)
    if denominator := int(denominators(np.array(value, np.float64))):
        return f"{Fraction(round(value * denominator), denominator)} "
    return f"{value:.10g} "
