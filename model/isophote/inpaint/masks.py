"""The encoder's choice of pixels to store, in integers so that every machine chooses alike."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint.jit import kernel

Mask = NDArray[np.bool_]
Field = NDArray[np.int64]

TAP_SUM = 64
WIDEST_TAP, NARROWEST_TAP = 18, 3  # sigma 0.75 and 0.31
NARROWING = 48  # of the outer taps, from an empty mask to a full one

WHITE = 1 << 16  # the level at which dithering keeps every pixel
MODULUS_BITS = 12  # the modulus is cut to this before it is scaled
WEIGHTS = np.array([math.isqrt(level**3) for level in range((1 << MODULUS_BITS) + 1)])
BACKGROUND_SHIFT = 6  # flat areas dither as if their weight were this far below the mean
LOW_PICTURE = 8  # rows; one this low is dithered on its side, since error leaves by the last row


class Features(NamedTuple):
    """What the masks are chosen from."""

    smooth: Field  # the sum of the smoothed channels
    laplacian: Field  # of `smooth`
    modulus: Field  # the sum of each smoothed channel's |Laplacian|, which sees changes of hue too


def _smooth(plane: Field, side: int) -> Field:
    """A three-tap Gaussian both ways, whose outer taps are `side` of TAP_SUM."""
    padded, centre = np.pad(plane, 1, mode="edge"), TAP_SUM - 2 * side
    rows = side * (padded[:-2] + padded[2:]) + centre * padded[1:-1]
    return side * (rows[:, :-2] + rows[:, 2:]) + centre * rows[:, 1:-1]


def laplacian(plane: Field) -> Field:
    """The five-point stencil, with mirrored edges."""
    padded = np.pad(plane, 1, mode="edge")
    return padded[:-2, 1:-1] + padded[2:, 1:-1] + padded[1:-1, :-2] + padded[1:-1, 2:] - 4 * plane


def find_features(channels: Sequence[NDArray[np.integer]], count: int) -> Features:
    """For a mask of `count` pixels. The denser it is, the finer the detail that it can hold."""
    side = max(WIDEST_TAP - NARROWING * count // channels[0].size, NARROWEST_TAP)
    total, modulus = np.zeros((2, *channels[0].shape), np.int64)
    for channel in channels:
        smooth = _smooth(channel.astype(np.int64), side)
        total += smooth
        modulus += np.abs(laplacian(smooth))
    return Features(total, laplacian(total), modulus)


def _strongest(strength: Field, count: int) -> Mask:
    """The `count` pixels of most strength, earlier ones first among equals; none of strength 0."""
    mask = np.zeros(strength.size, np.bool_)
    mask[np.argsort(-strength, axis=None, kind="stable")[:count]] = True
    return mask.reshape(strength.shape) & (strength > 0)


def threshold_mask(features: Features, count: int) -> Mask:
    """The pixels where the Laplacian's modulus is largest."""
    return _strongest(features.modulus, count)


def edge_mask(features: Features, count: int) -> Mask:
    """Both sides of the Laplacian's zero crossings (Marr and Hildreth), the steepest first."""
    strength = np.zeros_like(features.smooth)
    for smooth, curve, steepest in (
        (features.smooth, features.laplacian, strength),
        (features.smooth.T, features.laplacian.T, strength.T),
    ):
        crossing = (curve[1:] < 0) != (curve[:-1] < 0)
        gradient = np.abs(smooth[1:] - smooth[:-1]) * crossing
        np.maximum(steepest[1:], gradient, out=steepest[1:])
        np.maximum(steepest[:-1], gradient, out=steepest[:-1])
    return _strongest(strength, count)


@kernel
def floyd_steinberg(levels: Field, errors: Field, mask: Mask) -> None:
    """Dither levels of 0 to WHITE. `errors` is two rows of zeros, two wider than the picture."""
    height, width = levels.shape
    for y in range(height):
        here, below = errors[y & 1], errors[1 - (y & 1)]
        for x in range(width):
            level = levels[y, x] + here[x + 1]
            mask[y, x] = 2 * level >= WHITE
            error = level - WHITE if mask[y, x] else level
            here[x + 1] = 0
            # Error that would leave by a side goes down instead, so narrow pictures keep it.
            below[max(x, 1)] += 3 * error >> 4
            below[x + 1] += 5 * error >> 4
            below[min(x + 2, width)] += error >> 4
            rest = error - (3 * error >> 4) - (5 * error >> 4) - (error >> 4)
            if x + 1 < width:
                here[x + 2] += rest
            else:
                below[x + 1] += rest


def dither_mask(features: Features, count: int) -> Mask:
    """The Laplacian's modulus to the power 1.5, scaled to `count` white pixels and dithered."""
    modulus = features.modulus
    if modulus.shape[0] < min(modulus.shape[1], LOW_PICTURE):
        return dither_mask(Features(*(field.T for field in features)), count).T.copy()
    modulus = (modulus << MODULUS_BITS) // max(int(modulus.max()), 1)
    histogram = np.bincount(modulus.ravel(), minlength=WEIGHTS.size)
    weights = WEIGHTS + max(histogram @ WEIGHTS // modulus.size >> BACKGROUND_SHIFT, 1)

    def levels(gain: int) -> Field:
        return np.minimum(weights * gain >> 16, WHITE)

    low, high = 0, WHITE << 16
    while low < high:
        gain = (low + high) // 2
        if histogram @ levels(gain) < count * WHITE:
            low = gain + 1
        else:
            high = gain
    mask = np.empty(modulus.shape, np.bool_)
    errors = np.zeros((2, modulus.shape[1] + 2), np.int64)
    floyd_steinberg(np.ascontiguousarray(levels(low)[modulus]), errors, mask)
    return mask


MASKS: dict[str, Callable[[Features, int], Mask]] = {
    "dither": dither_mask,
    "edge": edge_mask,
    "threshold": threshold_mask,
}
