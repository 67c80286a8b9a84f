"""Bjontegaard differences between two curves of (bits per pixel, PSNR in dB).

Curves are interpolated piecewise in log rate, and never extrapolated. Against a curve of one
point the result is the difference at that point. It is None where the curves do not overlap.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

Points = Iterable[tuple[float, float]]

_TOUCHING = 0.002  # in log rate: a stream's header does not part 8.003 bpp from a peer's 8


def bd_rate(anchor: Points, test: Points) -> float | None:
    """The bits that `test` needs beyond `anchor` at equal PSNR, in per cent."""
    gap = _mean_gap(_front(anchor)[::-1], _front(test)[::-1])
    return None if gap is None else 100 * math.expm1(gap)


def bd_psnr(anchor: Points, test: Points) -> float | None:
    """The PSNR that `test` gains over `anchor` at equal rate, in dB."""
    return _mean_gap(_front(anchor), _front(test))


def _front(points: Points) -> NDArray[np.float64]:
    """Log rates and PSNRs, as two rows, of the lossy points that no other point beats."""
    front: list[tuple[float, float]] = []
    for rate, psnr in sorted(points, key=lambda point: (point[0], -point[1])):
        if math.isfinite(psnr) and (not front or psnr > front[-1][1]):
            front.append((math.log(rate), psnr))
    return np.array(front).reshape(-1, 2).T


def _mean_gap(anchor: NDArray[np.float64], test: NDArray[np.float64]) -> float | None:
    if not anchor.size or not test.size:
        return None
    low, high = max(anchor[0, 0], test[0, 0]), min(anchor[0, -1], test[0, -1])
    if low > high + _TOUCHING:
        return None
    return _mean_height(test, low, high) - _mean_height(anchor, low, high)


def _mean_height(curve: NDArray[np.float64], low: float, high: float) -> float:
    x, y = curve
    if len(x) == 1:
        return float(y[0])
    spline = PchipInterpolator(x, y)
    return float(spline.integrate(low, high) / (high - low) if high > low else spline(low))
