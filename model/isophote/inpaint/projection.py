"""The Krylov step at m = 3 and large t, in integers (format/inpaint.md, clause 7).

The subspace has two directions over the free pixels: the pull of their stored neighbours, which
is the paper's A b, and the multigrid solution. As t grows, exp(t S) turns into a 2x2 linear solve
for the point of least energy. It is solved for a correction, so the directions can be short words.
"""

from typing import NamedTuple

import numpy as np

from isophote.inpaint.grids import Pyramid, Words, bank_length, grid_of, laplacian_at, taps_of
from isophote.inpaint.multigrid import residual
from isophote_fixedpoint.jit import kernel
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate

DIRECTION_BITS = 10
WEIGHT_BITS = 32
WEIGHT_FRACTION = 12


class Products(NamedTuple):
    """Dot products of the pull p, the solution s and the residual r; A is minus the Laplacian."""

    pap: int
    pas: int
    sas: int
    pr: int
    sr: int


def direction_shift(word_bits: int) -> int:
    return max(word_bits - DIRECTION_BITS, 0)


@kernel
def find_pull(pyramid: Pyramid, shift: int, pull: Words) -> None:
    """The first direction. Call it before the multigrid, while the free pixels are still 0."""
    grid = grid_of(pyramid, 0)
    for colour in range(2):
        taps = taps_of(grid, colour, 0)
        for at in range(np.uint64(bank_length(grid))):
            links = pyramid.links[taps.centre + at]
            mean = laplacian_at(pyramid.value, links, taps, at) >> shift + 2
            pull[taps.centre + at] = mean if links > 0 else 0


@kernel
def dot_products(
    pyramid: Pyramid, shift: int, pull: Words, solution: Words
) -> tuple[int, int, int, int, int]:
    """Find the second direction, and the fields of `Products`, exactly."""
    grid, value = grid_of(pyramid, 0), pyramid.value
    for at in range(solution.size):
        short = value[at] >> shift
        solution[at] = short if pyramid.links[at] > 0 else 0
    pap = pas = sas = pr = sr = 0
    for colour in range(2):
        taps = taps_of(grid, colour, 0)
        for at in range(np.uint64(bank_length(grid))):
            links = pyramid.links[taps.centre + at]
            p, s = pull[taps.centre + at], solution[taps.centre + at]
            lack = residual(laplacian_at(value, links, taps, at), 0, pyramid.high)
            curve_p = laplacian_at(pull, links, taps, at)
            curve_s = laplacian_at(solution, links, taps, at)
            pap -= int(np.int32(p * curve_p))
            pas -= int(np.int32(p * curve_s))
            sas -= int(np.int32(s * curve_s))
            pr, sr = pr + int(p) * int(lack), sr + int(s) * int(lack)
    return pap, pas, sas, pr, sr


def solve_weights(products: Products) -> tuple[int, int]:
    """The weights of the two directions, by Cramer's rule; zeros if it fails or they do not fit."""
    pap, pas, sas, pr, sr = products
    determinant = pap * sas - pas * pas
    numerators = (pr * sas - sr * pas, sr * pap - pr * pas)
    if any(abs(n) << WEIGHT_FRACTION >= determinant << WEIGHT_BITS - 1 for n in numerators):
        return 0, 0
    first, second = (
        (abs(n) << WEIGHT_FRACTION) // determinant * (-1 if n < 0 else 1) for n in numerators
    )
    return first, second


@kernel
def correct(pyramid: Pyramid, pull: Words, solution: Words, weights: tuple[int, int]) -> None:
    """Move the free pixels along the two directions."""
    value, high = pyramid.value, pyramid.high
    for at in range(pull.size):
        move = weights[0] * int(pull[at]) + weights[1] * int(solution[at])
        value[at] = saturate(int(value[at]) + round_half_up(move, WEIGHT_FRACTION), ~high, high)
