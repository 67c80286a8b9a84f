"""The eigensolver: one-sided cyclic Jacobi with CORDIC rotations, and a fixed number of sweeps.

Rotating the rows of a matrix M until they are orthogonal diagonalises M M' without forming it, so
no precision goes in a square. A skew part is normal, so the eigenvectors of that product span its
planes of rotation. A symmetric part is first shifted until it has no negative eigenvalue, since the
product could not tell an eigenvalue from its opposite. One solver so serves all four methods.
"""

from typing import NamedTuple

import numpy as np

from isophote.spectral.datapath import (
    SKEW,
    SYMMETRIC,
    UNIT_FRACTION,
    Setup,
    Stored,
    Words,
    cordic_iterations,
    matrix_fraction,
)
from isophote.spectral.rotation import cosine_and_sine, first_bases, turn_rows
from isophote.spectral.vectors import combine_rows, dot
from isophote_fixedpoint.cordic import to_polar
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.magnitude import bit_length, square_root
from isophote_fixedpoint.rounding import round_half_up

SWEEPS = {8: 5, 16: 6, 32: 7}
NEGLIGIBLE_FRACTION = 6  # a pair is left alone if it couples by under 2**-6 of a sample


class Eigenpairs(NamedTuple):
    """Of each part of each block, in no order; for a whole block, its left singular pairs."""

    magnitudes: Stored  # (block rows, block columns, parts, n), with the matrix's fraction
    vectors: Stored  # (block rows, block columns, parts, n, n)


def solve_plane(samples: Stored, setup: Setup) -> Eigenpairs:
    """The eigenpairs of a plane of whole blocks."""
    n = setup.block
    shape = (len(samples) // n, samples.shape[1] // n, setup.last_part - setup.first_part + 1, n)
    pairs = Eigenpairs(np.empty(shape, np.int32), np.empty((*shape, n), np.int32))
    matrix, rows = np.empty((n, n), np.int64), np.empty((n, 2 * n), np.int64)
    _solve_blocks(samples, setup, SWEEPS[n], first_bases(n), matrix, rows, pairs)
    return pairs


@inline
def load_part(samples: Stored, top: int, left: int, part: int, setup: Setup, matrix: Words) -> None:
    """One part of the block at (top, left), less its mean if the setup codes that apart."""
    n, fraction = setup.block, matrix_fraction(setup)
    total = 0
    for y in range(n if setup.centred and part != SKEW else 0):
        for x in range(n):
            total += int(samples[top + y, left + x])
    mean = (total << fraction) // (n * n)
    for y in range(n):
        for x in range(n):
            own = int(samples[top + y, left + x])
            mirror = int(samples[top + x, left + y])
            partner = mirror if part == SYMMETRIC else -mirror if part == SKEW else own
            matrix[y, x] = ((own + partner) << (fraction - 1)) - mean


@inline
def _sweep(rows: Words, setup: Setup) -> None:
    """Make each pair of rows orthogonal in turn. A row's second half follows the rotations."""
    n, iterations = setup.block, cordic_iterations(setup)
    for p in range(n - 1):
        for q in range(p + 1, n):
            first = second = cross = 0
            for i in range(n):
                first += rows[p, i] * rows[p, i]
                second += rows[q, i] * rows[q, i]
                cross += rows[p, i] * rows[q, i]
            length_bits = bit_length(max(first, second)) >> 1
            negligible = (1 << length_bits + matrix_fraction(setup)) >> NEGLIGIBLE_FRACTION
            difference = first - second
            if abs(cross) <= max(negligible, abs(difference) >> iterations - 2):
                continue
            excess = bit_length(max(abs(difference), abs(2 * cross))) - UNIT_FRACTION
            up, down = max(-excess, 0), max(excess, 0)
            _, double = to_polar(difference << up >> down, 2 * cross << up >> down, iterations)
            cosine, sine = cosine_and_sine(double >> 1, iterations)
            turn_rows(rows[p], rows[q], cosine, sine)


@kernel
def _solve_blocks(
    samples: Stored,
    setup: Setup,
    sweeps: int,
    dct: Words,
    matrix: Words,
    rows: Words,
    pairs: Eigenpairs,
) -> None:
    n = setup.block
    for down, across, index in np.ndindex(pairs.magnitudes.shape[:3]):
        part = setup.first_part + index
        load_part(samples, down * n, across * n, part, setup, matrix)
        energy = 0
        for y in range(n if part == SYMMETRIC else 0):
            energy += dot(matrix[y], matrix[y])
        shift = square_root(energy)
        for k in range(n):  # the DCT is close to most blocks' eigenvectors, so start from it
            combine_rows(matrix, dct[k], rows[k, :n])
            for i in range(n):
                rows[k, i] += round_half_up(shift * dct[k, i], UNIT_FRACTION)
                rows[k, n + i] = dct[k, i]
        for _ in range(sweeps):
            _sweep(rows, setup)
        for k in range(n):
            length = square_root(dot(rows[k, :n], rows[k, :n]))
            pairs.magnitudes[down, across, index, k] = abs(length - shift)
            for i in range(n):
                pairs.vectors[down, across, index, k, i] = rows[k, n + i]
