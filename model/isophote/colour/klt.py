"""The Karhunen-Loève transform of a picture's channels, the same to the bit on every machine.

The moments are exact integers. The eigenvectors come from Jacobi's method, which needs only the
operations that IEEE 754 rounds one way; LAPACK's last bits depend on the library and the CPU.
"""

import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from isophote.colour.factorise import MAX_CHANNELS, factorise
from isophote.colour.quantise import quantise
from isophote.colour.rounding_error import Floats
from isophote.colour.transform import Planes, Transform
from isophote.errors import ConfigError
from isophote.picture.picture import Picture

KLT_STEPS = 4
KLT_GROWTH = 2  # a rotation stretches a sample by at most the square root of 3, and adds a sign
_EXACT_PIXELS = 1 << 16  # sums of this many products stay far below 2**53, so in any order exact
_MAX_SWEEPS = 40
_NEGLIGIBLE = 2.0**-50


def fit_klt(picture: Picture) -> Transform:
    """The transform of `--colour klt` for one frame."""
    return quantise(factorise(klt_matrix([picture.planes])))


def klt_matrix(pictures: Iterable[Planes], gradients: bool = True) -> Floats:
    """Orthonormal rows, strongest component first, for pictures with equally many channels.

    With `gradients` it decorrelates the differences of neighbouring pixels, which are what a
    predictive coder spends its bits on; without, the samples.
    """
    count, sums, products = 0, np.array(0, object), np.array(0, object)
    for planes in pictures:
        if len(planes) > MAX_CHANNELS:
            raise ConfigError(f"{len(planes)} channels are too many; the limit is {MAX_CHANNELS}")
        for vectors in _vectors(planes, gradients):
            count += vectors.shape[1]
            sums = sums + _exact(vectors.sum(axis=1))
            products = products + _exact(vectors @ vectors.T)
    covariance = products if gradients else count * products - np.outer(sums, sums)
    return _eigenvectors(covariance.astype(np.float64))


def _exact(values: Floats) -> NDArray[np.object_]:
    return values.astype(np.int64).astype(object)


def _vectors(planes: Planes, gradients: bool) -> Iterator[Floats]:
    """A few lines at a time, as (channels, vectors)."""
    height, width = planes[0].shape
    lines = max(1, _EXACT_PIXELS // width)
    for top in range(0, height, lines):
        strip = np.array([plane[top : top + lines + 1] for plane in planes], np.float64)
        own = strip[:, :lines]
        for part in (np.diff(own, axis=2), np.diff(strip, axis=1)) if gradients else (own,):
            yield part.reshape(len(planes), -1)


def _eigenvectors(symmetric: Floats) -> Floats:
    """As rows, by falling eigenvalue, each with its largest entry positive."""
    size = len(symmetric)
    vectors = np.identity(size)
    floor = _NEGLIGIBLE * np.abs(symmetric).max()
    for _ in range(_MAX_SWEEPS):
        settled = True
        for p, q in itertools.combinations(range(size), 2):
            if abs(symmetric[p, q]) > floor:
                settled = False
                cotangent = (symmetric[q, q] - symmetric[p, p]) / (2 * symmetric[p, q])
                root = math.copysign(math.sqrt(cotangent * cotangent + 1), cotangent)
                tangent = 1 / (cotangent + root)
                cos = 1 / math.sqrt(tangent * tangent + 1)
                sin = tangent * cos
                for rows in (symmetric, symmetric.T, vectors):
                    rows[p], rows[q] = cos * rows[p] - sin * rows[q], sin * rows[p] + cos * rows[q]
        if settled:
            break
    vectors = vectors[np.argsort(-symmetric.diagonal(), kind="stable")]
    largest = vectors[np.arange(size), np.abs(vectors).argmax(axis=1)]
    return vectors * np.sign(largest)[:, np.newaxis] + 0.0
