"""SSIM, and FLIP when its package is installed."""

import importlib.util

import numpy as np
from numpy.typing import NDArray

from isophote.picture.picture import Picture, Plane
from isophote_reports.viewing import Viewing

WINDOW = 7
_AREA = WINDOW * WINDOW
_K1, _K2 = 0.01, 0.03
_SAMPLES_AT_ONCE = 1 << 15  # a strip's temporaries stay in the cache


def ssim(source: Picture, decoded: Picture) -> float | None:
    """The mean over every 7x7 window of every plane; None if no plane holds a window.

    These are scikit-image's defaults. Its function takes ten times as long as coding the picture,
    so here the window sums are taken in integers, a strip at a time.
    """
    total, windows = 0.0, 0
    for first, second in zip(source.planes, decoded.planes, strict=True):
        if min(first.shape) < WINDOW:
            continue
        rows = max(2 * WINDOW, _SAMPLES_AT_ONCE // first.shape[1])
        for top in range(0, len(first) - WINDOW + 1, rows):
            strip = slice(top, top + rows + WINDOW - 1)
            scores = _window_scores(first[strip], second[strip], source.format.peak)
            total += float(scores.sum())
            windows += scores.size
    return total / windows if windows else None


def _window_sums(samples: NDArray[np.signedinteger]) -> NDArray[np.signedinteger]:
    for _ in range(2):
        pairs = samples[:-1] + samples[1:]
        samples = (pairs[:-5] + pairs[2:-3] + pairs[4:-1] + samples[6:]).T
    return samples


def _window_scores(first: Plane, second: Plane, peak: int) -> NDArray[np.float64]:
    # 32 bits hold 2 * (49 * 255) ** 2, and are much the faster
    exact: type[np.signedinteger] = np.int32 if peak <= 255 else np.int64
    x, y = first.astype(exact), second.astype(exact)
    sum_x, sum_y = _window_sums(x), _window_sums(y)
    mean_product, mean_squares = 2 * sum_x * sum_y, sum_x * sum_x + sum_y * sum_y
    covariance = 2 * _AREA * _window_sums(x * y) - mean_product
    variances = _AREA * _window_sums(x * x + y * y) - mean_squares
    c1, c2 = (_K1 * peak * _AREA) ** 2, (_K2 * peak) ** 2 * _AREA * (_AREA - 1)
    return (mean_product + c1) * (covariance + c2) / ((mean_squares + c1) * (variances + c2))


def flip_installed() -> bool:
    return importlib.util.find_spec("flip_evaluator") is not None


def flip(source: Picture, decoded: Picture, viewing: Viewing) -> float:
    """The mean LDR-FLIP error, taking the pictures as sRGB at 67 pixels a degree."""
    import flip_evaluator

    pair = viewing.rgb(source), viewing.rgb(decoded)
    errors, _, _ = flip_evaluator.evaluate(*pair, "LDR", applyMagma=False, computeMeanError=False)
    return float(errors.mean(dtype=np.float64))
