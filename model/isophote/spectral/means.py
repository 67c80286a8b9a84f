"""Each block's mean, predicted so that the block meets its neighbours (format/spectral.md 7)."""

import numpy as np

from isophote.bitstream.range_coder import INTEGER_CONTEXTS, code_signed
from isophote.spectral.datapath import (
    MAX_WEIGHT,
    SUM_FRACTION,
    WEIGHT_FRACTION,
    Setup,
    Stored,
    Words,
    matrix_fraction,
)
from isophote.spectral.factors import FACTOR_CONTEXTS
from isophote.spectral.syntax import MEAN, Channel, note
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.magnitude import bit_length
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate

MEAN_CLASSES = 8
MEAN_CONTEXTS_END = FACTOR_CONTEXTS + MEAN_CLASSES * INTEGER_CONTEXTS
MEAN_ROUNDING = 6  # in 16ths of a step; the encoder's choice

_SUM_SHIFT = SUM_FRACTION - WEIGHT_FRACTION


@inline
def _predict(sums: Words, top: int, left: int, n: int) -> int:
    """The mean step across the block's top and left edges, as a weight."""
    total = count = 0
    for i in range(n if top else 0):
        total, count = total + sums[top - 1, left + i] - sums[top, left + i], count + 1
    for i in range(n if left else 0):
        total, count = total + sums[top + i, left - 1] - sums[top + i, left], count + 1
    return round_half_up(total, bit_length(count) - 1 + _SUM_SHIFT) if count else 0


@inline
def _quantise(
    source: Stored, sums: Words, top: int, left: int, predicted: int, setup: Setup, step: int
) -> int:
    n, missing = setup.block, 0
    for y in range(top, top + n):
        for x in range(left, left + n):
            missing += (int(source[y, x]) << SUM_FRACTION) - sums[y, x]
    missing -= predicted * n * n << _SUM_SHIFT
    sixteenths = (abs(missing) << matrix_fraction(setup) + 4) // (n * step << SUM_FRACTION)
    index = (sixteenths + MEAN_ROUNDING) >> 4
    return -index if missing < 0 else index


@kernel
def code_means(
    channel: Channel,
    source: Stored,
    gains: Stored,
    setup: Setup,
    step: int,
    sums: Words,
    means: Words,
) -> None:
    """Code each block's mean and add it to the sums. A decoder's `source` is empty."""
    n = setup.block
    limit = MAX_WEIGHT >> matrix_fraction(setup) - WEIGHT_FRACTION
    shift = matrix_fraction(setup) - WEIGHT_FRACTION + bit_length(n) - 1
    for down, across in np.ndindex(means.shape):
        top, left = down * n, across * n
        predicted = _predict(sums, top, left, n)
        index = _quantise(source, sums, top, left, predicted, setup, step) if source.size else 0
        activity = min(bit_length(abs(int(gains[down, across, 0]))), MEAN_CLASSES - 1)
        first = FACTOR_CONTEXTS + activity * INTEGER_CONTEXTS
        index = code_signed(channel.coder, channel.contexts, first, index)
        note(channel, MEAN, index, top, left)
        mean = saturate(predicted + round_half_up(index * step, shift), -limit, limit)
        means[down, across] = mean
        for y in range(top, top + n):
            for x in range(left, left + n):
                sums[y, x] += mean << _SUM_SHIFT
