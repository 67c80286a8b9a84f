"""How far two pictures are apart. PSNR is at the true peak, 2**bit_depth - 1."""

import functools
import math
import operator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError
from isophote.picture.picture import Picture

_SAMPLES_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Errors:
    """Exact totals over a set of samples. Adding two pools their samples."""

    peak: int
    samples: int = 0
    differing: int = 0
    squared: int = 0
    max_error: int = 0

    @classmethod
    def between(
        cls, first: NDArray[np.integer], second: NDArray[np.integer], peak: int
    ) -> "Errors":
        """The errors between two planes of one shape."""
        total = cls(peak)
        rows = max(1, _SAMPLES_AT_ONCE // first.shape[1])
        for top in range(0, len(first), rows):
            error = np.subtract(first[top : top + rows], second[top : top + rows], dtype=np.int64)
            error = np.abs(error).ravel()
            differing = int(np.count_nonzero(error))
            total += cls(peak, error.size, differing, int(error @ error), int(error.max()))
        return total

    def __add__(self, other: "Errors") -> "Errors":
        return Errors(
            self.peak,
            self.samples + other.samples,
            self.differing + other.differing,
            self.squared + other.squared,
            max(self.max_error, other.max_error),
        )

    @property
    def psnr(self) -> float:
        """In dB; infinite when no sample differs."""
        if not self.squared:
            return math.inf
        return 10 * math.log10(self.peak**2 * self.samples / self.squared)


@dataclass(frozen=True)
class Distortion:
    """The errors of each channel. Overall figures weigh every sample alike, chroma included."""

    channels: tuple[Errors, ...]

    def __add__(self, other: "Distortion") -> "Distortion":
        return Distortion(tuple(a + b for a, b in zip(self.channels, other.channels, strict=True)))

    @property
    def overall(self) -> Errors:
        return functools.reduce(operator.add, self.channels)

    @property
    def psnr(self) -> float:
        return self.overall.psnr

    @property
    def max_error(self) -> int:
        return self.overall.max_error

    @property
    def differing(self) -> int:
        return self.overall.differing


def distortion(first: Picture, second: Picture) -> Distortion:
    if first.format != second.format:
        raise PictureError(f"cannot compare {first.format} with {second.format}")
    pairs = zip(first.planes, second.planes, strict=True)
    return Distortion(tuple(Errors.between(a, b, first.format.peak) for a, b in pairs))


def psnr(first: Picture, second: Picture) -> float:
    """In dB, from the mean squared error of all samples; infinite for equal pictures."""
    return distortion(first, second).psnr


def max_error(first: Picture, second: Picture) -> int:
    return distortion(first, second).max_error
