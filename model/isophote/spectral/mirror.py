"""From sums to samples: which are exact, and which follow from a mirror (format/spectral.md 8).

`block_sample` is the model of the last stage of isophote_spectral_block.v.
"""

import numpy as np
from numpy.typing import NDArray

from isophote.spectral.datapath import SKEW, SUM_FRACTION, Setup
from isophote_fixedpoint.codes import Codes
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate

ROLES = ("summed", "kept", "symmetric", "skew")
SUMMED, KEPT, SYMMETRIC_MIRROR, SKEW_MIRROR = range(len(ROLES))


def mirrored(plane: NDArray[np.generic], block: int) -> NDArray[np.generic]:
    """A plane of whole blocks, each one transposed."""
    rows, columns = plane.shape
    return plane.reshape(rows // block, block, -1, block).swapaxes(1, 3).reshape(rows, columns)


def sample_roles(marks: NDArray[np.bool_], triangle: str, setup: Setup) -> NDArray[np.int8]:
    """Marked samples are kept. So is one of any unmarked pair, and a skew method's diagonal."""
    n = setup.block
    y, x = np.arange(marks.shape[0])[:, None] % n, np.arange(marks.shape[1]) % n
    kept = marks | ((y < x if triangle == "upper" else y > x) & (mirrored(marks, n) == 0))
    if setup.first_part == SKEW:
        return np.where(kept | (y == x), np.int8(KEPT), np.int8(SKEW_MIRROR))
    others = np.where(y == x, np.int8(SUMMED), np.int8(SYMMETRIC_MIRROR))
    return np.where(kept, np.int8(KEPT), others)


@inline
def pair_sum(total: int) -> int:
    """A sample plus its mirror from a symmetric part's sum, or less it from a skew part's."""
    return round_half_up(total, SUM_FRACTION - 1)


@inline
def to_sample(value: Codes, sample_bits: int) -> Codes:
    return saturate(value, -(1 << sample_bits - 1), (1 << sample_bits - 1) - 1)


@inline
def summed_sample(total: Codes, sample_bits: int) -> Codes:
    return to_sample(round_half_up(total, SUM_FRACTION), sample_bits)


@inline
def block_sample(role: int, total: int, exact: int, sample_bits: int) -> int:
    """`exact` is the sample itself if it is kept, and otherwise its mirror."""
    if role == SUMMED:
        return summed_sample(total, sample_bits)
    if role == KEPT:
        return exact
    return to_sample(pair_sum(total) + (exact if role == SKEW_MIRROR else -exact), sample_bits)
