"""Hmelnov's model of the error that rounding each lifting step causes (sections 4.1 to 4.5).

Arrays have many factorisations along their last axis, so that a search scores them all at once.
Sums are the built-in `sum` over a leading axis: its order, and so every bit, is fixed.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

TOLERANCE = 1e-9  # numbers this close are taken as equal
LARGEST_DENOMINATOR = 32  # beyond it, (25) is within 0.1% of a real coefficient's 1/12
_CELLS = 1 << 14  # so many that no two small fractions share one


def _denominator_table() -> Integers:
    table = np.zeros(_CELLS + 1, np.int64)
    for denominator in range(LARGEST_DENOMINATOR, 0, -1):
        for numerator in range(denominator + 1):
            table[round(Fraction(numerator * _CELLS, denominator))] = denominator
    return table


_DENOMINATORS = _denominator_table()


def denominators(values: Floats) -> Integers:
    """The denominator of each value that is a small fraction, and 0 for any other."""
    nearest = _DENOMINATORS[np.rint((values - np.floor(values)) * _CELLS).astype(np.int64)]
    return np.where(_whole(values * nearest), nearest, 0)


def rounding_variance(denominator: Integers) -> Floats:
    """Mean square error of rounding a sum with this denominator, (25); for 0, a real sum, (24)."""
    correction = np.where(denominator % 2, -1.0, 2.0) / np.square(np.maximum(denominator, 1.0))
    return (1 + np.where(denominator, correction, 0)) / 12


def mean_square_errors(targets: Sequence[int], rows: Floats) -> Floats:
    """The error of each final register, as (channels, factorisations).

    Step s replaces register ``targets[s]``. ``rows[s]`` is its matrix row, the sign included.
    """
    expressions = _rounded_expressions(targets, rows)
    denominator = np.lcm.reduce(denominators(rows), axis=1)
    variance = rounding_variance(denominator)
    weights = _weights(targets, rows)
    errors = np.zeros(rows.shape[1:])
    for s in range(len(targets)):
        errors += variance[s] * np.square(weights[:, s])
        for t in range(s):
            covariance = _covariance(expressions[t], expressions[s], denominator[t], variance[t])
            errors += 2 * covariance * weights[:, s] * weights[:, t]
    return np.maximum(errors, 0)


def _whole(values: Floats) -> NDArray[np.bool_]:
    return np.abs(values - np.rint(values)) < TOLERANCE


def _weights(targets: Sequence[int], rows: Floats) -> Floats:
    """D of (31): how much of each step's rounding error is in each final register."""
    steps, channels, count = rows.shape
    weights = np.zeros((channels, steps, count))
    for s, target in enumerate(targets):
        weights[target] = sum(rows[s, j] * weights[j] for j in range(channels))
        weights[target, s] = 1
    return weights


def _rounded_expressions(targets: Sequence[int], rows: Floats) -> list[Floats]:
    """What each step rounds, in terms of the inputs and the results of steps that round.

    A step with integer coefficients makes no new value. Seeing through it finds shared
    subexpressions that comparing coefficients alone would miss.
    """
    steps, channels, count = rows.shape
    values = np.identity(channels + steps)[:, :, np.newaxis]
    registers = list(values[:channels])
    expressions = []
    for s, target in enumerate(targets):
        expression = np.zeros((channels + steps, count))
        for j in range(channels):
            if j != target:
                expression += rows[s, j] * registers[j]
        exact = rows[s, target] * registers[target] + expression
        registers[target] = np.where(_whole(rows[s]).all(axis=0), exact, values[channels + s])
        expressions.append(expression)
    return expressions


def _covariance(first: Floats, second: Floats, denominator: Integers, variance: Floats) -> Floats:
    """The mean product of two steps' rounding errors (4.4 and 4.5); zero if they are unrelated.

    Two expressions whose sum or difference is an integer round alike, except at ties. There they
    agree if that integer is always even, disagree if it is always odd, and are otherwise
    independent, which is (35).
    """
    same, opposite = _whole(second - first).all(axis=0), _whole(second + first).all(axis=0)
    sign = np.where(same, 1.0, -1.0 * opposite)
    if not sign.any():
        return sign
    integer = second - sign * first
    even = _whole(integer / 2).all(axis=0)
    like_numerator = _whole((integer - denominator * first) / 2).all(axis=0)
    agreement = even + like_numerator * np.where(denominator % 4, -1.0, 1.0)
    has_ties = (denominator > 0) & (denominator % 2 == 0)
    tie_share = has_ties / (4.0 * np.maximum(denominator, 1))
    return sign * (variance + tie_share * (agreement - 1))
