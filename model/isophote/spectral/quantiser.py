"""The encoder's choice of terms: eigenpairs to gains and angles, largest first.

Each term is fitted to the basis that the quantised terms before it left, and a part ends at the
first term that is not worth its bits. None of this is part of the format.
"""

from typing import NamedTuple

import numpy as np

from isophote.spectral.datapath import (
    MAX_WEIGHT,
    SKEW,
    SYMMETRIC,
    UNIT,
    UNIT_FRACTION,
    Setup,
    Stored,
    Words,
    basis_end,
    cordic_iterations,
    part_step,
    term_count,
    term_rows,
)
from isophote.spectral.factors import Factors, no_factors
from isophote.spectral.jacobi import Eigenpairs, load_part
from isophote.spectral.rotation import (
    angle_index,
    angle_levels,
    copy_rows,
    first_bases,
    first_radius,
    index_angle,
    next_radius,
    turn_basis,
)
from isophote.spectral.vectors import combine_rows, dot, normalise, project
from isophote_fixedpoint.cordic import QUARTER_TURN, to_polar
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.magnitude import bit_length, square_root
from isophote_fixedpoint.rounding import round_half_up

# Sizes are in 16ths of a step here, and squared errors in 256ths of a squared step.
SIZE_FRACTION = 4
SURELY_WORTH = 64 << SIZE_FRACTION  # sizes are capped at this, so that their squares stay small
COORDINATE_PRICE = 100  # of coding one that is not zero
ZERO_PRICE = 25  # of coding a zero on the way to a later one
BIT_PRICE = 32
TERM_BITS = 2  # about what a gain and its sign cost beyond the end of a part


class Workspace(NamedTuple):
    """The registers of one part of one block."""

    matrix: Words
    bases: Words
    eigenvectors: Words
    uncoded: Words  # of each eigenvalue's magnitude, after the terms so far
    left: Words  # the term's vectors, as coordinates in the free rows
    right: Words
    vector: Words  # a left vector, as samples
    image: Words  # the matrix's rows combined by it


def quantise_plane(samples: Stored, pairs: Eigenpairs, setup: Setup, step: int) -> Factors:
    n = setup.block
    shapes = [(n, n), (2 * n, n), (n, n), n, n, n, n, n]
    work = Workspace(*(np.zeros(shape, np.int64) for shape in shapes))
    factors = no_factors(samples.shape, n)
    _quantise_blocks(samples, pairs, setup, step, first_bases(n), work, factors)
    return factors


@inline
def _trim(coordinates: Words, step: int) -> None:
    """Zero the run of coordinates at the end that costs more than it gains."""
    end = 0
    for i in range(len(coordinates)):
        if abs(coordinates[i]) > abs(coordinates[end]):
            end = i
    profit = 0
    for i in range(end + 1, len(coordinates)):
        size = min((abs(coordinates[i]) << SIZE_FRACTION) // step, SURELY_WORTH)
        profit += max(size * size - COORDINATE_PRICE, -ZERO_PRICE)
        if profit > 0:
            end, profit = i, 0
    for i in range(end + 1, len(coordinates)):
        coordinates[i] = 0


@inline
def _quantise_vector(
    coordinates: Words, radius: int, free: Words, angles: Stored, iterations: int
) -> int:
    """Fill in the chain of angles and turn the basis by it. Gives about the bits that it costs."""
    normalise(coordinates)
    end = len(free) - 1
    while coordinates[end] == 0:
        end -= 1
    rest, angles[end] = abs(coordinates[end]), QUARTER_TURN
    for i in range(end - 1, -1, -1):
        rest, angles[i] = to_polar(rest, abs(coordinates[i]), iterations)
    bits = 0
    for end in range(len(free) - 1):
        levels = angle_levels(radius)
        index = min(angle_index(int(angles[end]), levels), levels)
        angles[end] = angle = index_angle(index, levels)
        bits += 1 + (1 + bit_length(min(index, levels - index)) if 0 < index < levels else 0)
        if angle == QUARTER_TURN:
            break
        radius = next_radius(radius, angle, iterations)
    else:
        end = len(free) - 1
    for i in range(end):  # the chain's last coordinate is positive, and the gain takes the sign
        if (coordinates[i] < 0) != (coordinates[end] < 0):
            angles[i] = -angles[i]
    turn_basis(free, angles, iterations)
    return bits


@inline
def _follow(free: Words, left: Words, work: Workspace) -> None:
    """Take a left vector from coordinates to samples, and through the matrix."""
    combine_rows(free, left, work.vector)
    combine_rows(work.matrix, work.vector, work.image)


@inline
def _lean_on_one_row(left: Words, right: Words) -> None:
    """Any unit vector of a skew term's plane will do as its left one: take the cheapest."""
    row, most = 0, 0
    for i in range(len(left)):
        share = (left[i] * left[i] + right[i] * right[i]) >> 2
        if 2 * share > 3 * most:
            row, most = i, share
    own, other = left[row], right[row]
    for i in range(len(left)):
        left[i] = round_half_up(own * left[i] + other * right[i], UNIT_FRACTION)


@inline
def _fit_term(part: int, lefts: Words, rights: Words, step: int, work: Workspace) -> int:
    """Leave the next left vector's coordinates in the workspace, and give the term's weight."""
    best = 0
    for k in range(len(work.uncoded)):
        if work.uncoded[k] > work.uncoded[best]:
            best = k
    if 2 * work.uncoded[best] < step:
        return 0
    left, right = work.left[: len(lefts)], work.right[: len(rights)]
    project(lefts, work.eigenvectors[best], left)
    normalise(left)
    if part == SKEW:
        partner = work.right[: len(lefts)]
        _follow(lefts, left, work)
        project(lefts, work.image, partner)
        normalise(partner)
        _lean_on_one_row(left, partner)
        normalise(left)
    unit_step = step * UNIT // work.uncoded[best]  # a step of the term, in its unit vector
    _trim(left, unit_step * 3 // 4 if part == SYMMETRIC else unit_step)
    normalise(left)
    _follow(lefts, left, work)
    if part == SYMMETRIC:
        return abs(round_half_up(dot(work.image, work.vector), UNIT_FRACTION))
    others = lefts if part == SKEW else rights
    right = work.right[: len(others)]
    project(others, work.image, right)
    _trim(right, step)
    return square_root(dot(right, right))


@inline
def _discount(vector: Words, magnitudes: Stored, work: Workspace) -> None:
    """Take from each eigenvalue the share that a coded vector accounts for."""
    for k in range(len(work.uncoded)):
        overlap = dot(work.eigenvectors[k], vector) >> UNIT_FRACTION
        share = overlap * overlap >> UNIT_FRACTION
        work.uncoded[k] -= share * int(magnitudes[k]) >> UNIT_FRACTION


@inline
def _worthwhile(gain: int, fit: int, bits: int) -> bool:
    """Whether a term of this gain, where `fit` would be ideal, saves more than its bits cost."""
    coded = gain << SIZE_FRACTION
    return coded > SURELY_WORTH or coded * (2 * fit - coded) > BIT_PRICE * (bits + TERM_BITS)


@inline
def _quantise_part(
    part: int,
    magnitudes: Stored,
    setup: Setup,
    step: int,
    work: Workspace,
    gains: Stored,
    angles: Stored,
) -> None:
    n, iterations = setup.block, cordic_iterations(setup)
    gain = MAX_WEIGHT // step
    for term in range(term_count(part, setup)):
        left, right = term_rows(part, term, n)
        lefts, rights = (
            work.bases[left : basis_end(left, n)],
            work.bases[right : basis_end(right, n)],
        )
        gain = min(gain, (_fit_term(part, lefts, rights, step, work) + (step >> 1)) // step)
        if gain == 0:
            return
        bits = 0
        for side in range(1 if part == SYMMETRIC else 2):
            row, free = (right, rights) if side else (left, lefts)
            coordinates = work.left[: len(free)]
            if side:
                project(free, work.image, coordinates)
                _trim(coordinates, step)
            radius = first_radius(part, gain)
            bits += _quantise_vector(coordinates, radius, free, angles[row], iterations)
            if not side:
                combine_rows(work.matrix, lefts[0], work.image)
            if not side or part == SKEW:
                _discount(free[0], magnitudes, work)
        weight = round_half_up(dot(work.image, rights[0]), UNIT_FRACTION)
        if not _worthwhile(gain, (abs(weight) << SIZE_FRACTION) // step, bits):
            return
        gains[left] = -gain if weight < 0 else gain


@kernel
def _quantise_blocks(
    samples: Stored,
    pairs: Eigenpairs,
    setup: Setup,
    step: int,
    bases: Words,
    work: Workspace,
    factors: Factors,
) -> None:
    n = setup.block
    for down, across, index in np.ndindex(pairs.magnitudes.shape[:3]):
        part, magnitudes = setup.first_part + index, pairs.magnitudes[down, across, index]
        load_part(samples, down * n, across * n, part, setup, work.matrix)
        copy_rows(bases, work.bases)
        for k in range(n):
            work.uncoded[k] = magnitudes[k]
            for i in range(n):
                work.eigenvectors[k, i] = pairs.vectors[down, across, index, k, i]
        gains, angles = factors.gains[down, across], factors.angles[down, across]
        _quantise_part(part, magnitudes, setup, part_step(part, step), work, gains, angles)
