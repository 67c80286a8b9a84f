"""Errors of lifting steps against the matrix that they stand for, measured and predicted."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isophote.colour.factorise import Factorisation
from isophote.colour.rounding_error import Floats
from isophote.colour.transform import Transform
from isophote.errors import ConfigError

ALL_VECTORS_BITS = 24
_RANDOM_SAMPLES = 3 << 20
_BATCH = 1 << 14
_TIE_DIGITS = 7  # 3 * (1/6) must be a tie, though floats may miss it

Vectors = NDArray[np.int32]  # (channels, count)


def vector_count(channels: int, bit_depth: int, every: bool) -> int:
    bits = channels * bit_depth
    if every and bits > ALL_VECTORS_BITS:
        raise ConfigError(
            f"there are 2^{bits} vectors; --all-vectors stops at 2^{ALL_VECTORS_BITS}"
        )
    return 1 << bits if every else min(1 << bits, _RANDOM_SAMPLES // channels)


def vectors(channels: int, bit_depth: int, count: int) -> Iterator[Vectors]:
    """Every vector if there are just `count`; or else that many, uniform and seeded."""
    rng = np.random.default_rng(0)
    for start in range(0, count, _BATCH):
        indices = np.arange(start, min(start + _BATCH, count), dtype=np.int32)
        if count == 1 << channels * bit_depth:
            yield np.array([indices >> c * bit_depth for c in range(channels)]) % (1 << bit_depth)
        else:
            yield rng.integers(1 << bit_depth, size=(channels, len(indices)), dtype=np.int32)


def lift_in_floats(factorisation: Factorisation, samples: Vectors) -> Floats:
    """The reference for the unquantised steps: the paper's (6), with ties to even."""
    registers = samples.astype(np.float64)
    for target, sign, coefficients in factorisation.steps:
        term = np.round(np.array(coefficients) @ registers, _TIE_DIGITS)
        registers[target] = sign * registers[target] + np.rint(term)
    return registers[list(factorisation.order)]


def measured_errors(
    lift: Callable[[Vectors], NDArray[Any]], matrix: Floats, bit_depth: int, count: int
) -> Floats:
    """The RMS difference of each output from the matrix's."""
    squares = np.zeros(len(matrix))
    for samples in vectors(len(matrix), bit_depth, count):
        squares += np.square(lift(samples) - matrix @ samples).sum(axis=1)
    return np.sqrt(squares / count)


def coefficient_errors(transform: Transform, matrix: Floats, bit_depth: int) -> Floats:
    """The RMS error of each output that inexact coefficients cause, for uniform samples."""
    levels = 1 << bit_depth
    mean, variance = (levels - 1) / 2, (levels**2 - 1) / 12
    excess = transform.matrix - matrix
    return np.sqrt(variance * np.square(excess).sum(axis=1) + np.square(mean * excess.sum(axis=1)))
