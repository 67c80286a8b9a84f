"""The syntax of the mask and of the samples that are kept exact (format/spectral.md 3.3 and 8)."""

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.range_coder import INTEGER_CONTEXTS, code_bit, code_signed
from isophote.spectral.datapath import SKEW, Setup, Stored, Words, half_octaves
from isophote.spectral.means import MEAN_CONTEXTS_END
from isophote.spectral.mirror import KEPT, block_sample, pair_sum, to_sample
from isophote.spectral.syntax import EXACT, MARK, Channel, note
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate

MARK_CONTEXTS = 16
EXACT_CLASSES = 32
CONTRAST_FLOOR = 4
PLANE_CONTEXTS = MEAN_CONTEXTS_END + EXACT_CLASSES * INTEGER_CONTEXTS


@kernel
def code_marks(channel: Channel, marks: NDArray[np.int8]) -> None:
    """The mask, one decision to a pixel, under the four neighbours that come before it."""
    width = marks.shape[1]
    for y, x in np.ndindex(marks.shape):
        context = int(marks[y, x - 1]) if x else 0
        for i in range(3 if y else 0):
            if 0 <= x - 1 + i < width:
                context |= int(marks[y - 1, x - 1 + i]) << 1 + i
        mark = code_bit(channel.coder, channel.contexts, context, int(marks[y, x]))
        note(channel, MARK, mark, y, x)
        marks[y, x] = mark


@inline
def _predict(plane: Stored, y: int, x: int) -> tuple[int, int]:
    """A damped plane through three neighbours, and their contrast."""
    if y == 0 or x == 0:
        return int(plane[y - 1, x] if y else plane[y, x - 1] if x else 0), 0
    west, north = int(plane[y, x - 1]), int(plane[y - 1, x])
    corner = int(plane[y - 1, x - 1])
    planar = round_half_up(3 * (west + north) - 2 * corner, 2)
    return saturate(planar, min(west, north), max(west, north)), abs(west - corner) + abs(
        north - corner
    )


@inline
def _code_sample(
    channel: Channel,
    plane: Stored,
    y: int,
    x: int,
    mirror: tuple[int, int],
    pair: int,
    setup: Setup,
) -> None:
    """Predict from the sample's neighbours and from its mirror's, trusting the calmer more."""
    own, own_contrast = _predict(plane, y, x)
    guess, guess_contrast = mirror
    reflected = pair + guess if setup.first_part == SKEW else pair - guess
    difference = to_sample(reflected, setup.sample_bits) - own
    contrast = own_contrast + guess_contrast + 2 * CONTRAST_FLOOR
    predicted = own + (difference * (own_contrast + CONTRAST_FLOOR) + (contrast >> 1)) // contrast
    activity = min(own_contrast, guess_contrast) + (own_contrast >> 1) + abs(difference)
    first = MEAN_CONTEXTS_END + min(half_octaves(activity), EXACT_CLASSES - 1) * INTEGER_CONTEXTS
    residual = code_signed(channel.coder, channel.contexts, first, int(plane[y, x]) - predicted)
    note(channel, EXACT, residual, y, x)
    plane[y, x] = to_sample(predicted + residual, setup.sample_bits)


@kernel
def code_exact(
    channel: Channel, roles: NDArray[np.int8], sums: Words, setup: Setup, plane: Stored
) -> None:
    """Code the kept samples and derive the others. An encoder's `plane` starts as the source."""
    n = setup.block
    for down, across, i in np.ndindex((len(plane) // n, plane.shape[1] // n, n)):
        for j in range(i, n):
            y, x, v, u = down * n + i, across * n + j, down * n + j, across * n + i
            if roles[y, x] != KEPT:
                y, x, v, u = v, u, y, x
            for turn in range(1 if i == j else 2):
                role, mirror = int(roles[y, x]), int(plane[v, u])
                if role == KEPT:
                    guess = (mirror, 0) if turn else _predict(plane, v, u)
                    _code_sample(channel, plane, y, x, guess, pair_sum(sums[y, x]), setup)
                else:
                    plane[y, x] = block_sample(role, sums[y, x], mirror, setup.sample_bits)
                y, x, v, u = v, u, y, x
