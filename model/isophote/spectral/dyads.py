"""From a block's factors to its values: a sum of outer products (format/spectral.md 6).

`add_dyad` is the model of isophote_spectral_dyads.v.
"""

from typing import NamedTuple

import numpy as np

from isophote.spectral.datapath import (
    SKEW,
    SUM_FRACTION,
    SYMMETRIC,
    UNIT_FRACTION,
    WEIGHT_FRACTION,
    Setup,
    Stored,
    Words,
    basis_end,
    cordic_iterations,
    entry_fraction,
    matrix_fraction,
    part_step,
    term_count,
    term_rows,
)
from isophote.spectral.factors import Factors
from isophote.spectral.rotation import copy_rows, first_bases, turn_basis
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate


class Dyads(NamedTuple):
    """Dyad i is ``weights[i]`` times the outer product of two rows of `vectors`."""

    weights: Words
    lefts: Words
    rights: Words
    vectors: Words


def _no_dyads(block: int) -> Dyads:
    """Room for any block's."""
    weights, lefts, rights = np.zeros((3, 2 * block), np.int64)
    return Dyads(weights, lefts, rights, np.zeros((2 * block, block), np.int64))


def sum_plane(factors: Factors, setup: Setup, step: int) -> Words:
    """The sum of every block's dyads."""
    n = setup.block
    sums = np.zeros((len(factors.gains) * n, factors.gains.shape[1] * n), np.int64)
    _sum_blocks(factors, setup, step, first_bases(n), _no_dyads(n), sums)
    return sums


def block_dyads(
    factors: Factors, block: tuple[int, ...], setup: Setup, step: int
) -> tuple[Words, Words, Words]:
    """The weights, left vectors and right vectors of the block at (block row, block column)."""
    dyads, bases = _no_dyads(setup.block), first_bases(setup.block)
    count = _expand_block(factors.gains[block], factors.angles[block], setup, step, bases, dyads)
    weights, lefts, rights, vectors = dyads
    return weights[:count], vectors[lefts[:count]], vectors[rights[:count]]


@kernel
def _expand_block(
    gains: Stored, angles: Stored, setup: Setup, step: int, bases: Words, dyads: Dyads
) -> int:
    """Fill in a block's dyads, and give their number."""
    n, count, one = setup.block, 0, 1 << entry_fraction(setup)
    vectors = dyads.vectors
    copy_rows(bases, vectors)
    for part in range(setup.first_part, setup.last_part + 1):
        for term in range(term_count(part, setup)):
            left, right = term_rows(part, term, n)
            if gains[left] == 0:
                break
            for side in range(1 if part == SYMMETRIC else 2):
                row = right if side else left
                turn_basis(vectors[row : basis_end(row, n)], angles[row], cordic_iterations(setup))
                for i in range(n):
                    entry = round_half_up(vectors[row, i], UNIT_FRACTION - entry_fraction(setup))
                    vectors[row, i] = saturate(entry, -one, one)
            weight = int(gains[left]) * part_step(part, step)
            weight = round_half_up(weight, matrix_fraction(setup) - WEIGHT_FRACTION)
            for _ in range(2 if part == SKEW else 1):
                dyads.weights[count], dyads.lefts[count], dyads.rights[count] = weight, left, right
                weight, left, right, count = -weight, right, left, count + 1
    return count


@inline
def add_dyad(sums: Words, weight: int, left: Words, right: Words, fraction: int) -> None:
    for y in range(len(left)):
        scaled = round_half_up(weight * left[y], fraction)
        for x in range(len(right)):
            sums[y, x] += round_half_up(
                scaled * right[x], fraction + WEIGHT_FRACTION - SUM_FRACTION
            )


@kernel
def _sum_blocks(
    factors: Factors, setup: Setup, step: int, bases: Words, dyads: Dyads, sums: Words
) -> None:
    n = setup.block
    for down, across in np.ndindex(factors.gains.shape[:2]):
        gains, angles = factors.gains[down, across], factors.angles[down, across]
        block = sums[down * n : down * n + n, across * n : across * n + n]
        for i in range(_expand_block(gains, angles, setup, step, bases, dyads)):
            left, right = dyads.vectors[dyads.lefts[i]], dyads.vectors[dyads.rights[i]]
            add_dyad(block, dyads.weights[i], left, right, entry_fraction(setup))
