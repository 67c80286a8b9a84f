"""Stimulus for the inpainting solver's arithmetic."""

import itertools

import numpy as np
from numpy.typing import NDArray

from isophote_tb import Bench


def operands(bench: Bench, *widths: int) -> NDArray[np.int64]:
    """Signed values, a row for each width: every mix of corners, then random ones."""
    corners = [(-1 << w - 1, -2, -1, 0, 1, 2, (1 << w - 1) - 1) for w in widths]
    drawn = [
        bench.rng.integers(-1 << w - 1, 1 << w - 1, 500) >> bench.rng.integers(w, size=500)
        for w in widths
    ]
    return np.hstack([np.transpose(list(itertools.product(*corners))), drawn])


def within_size(bench: Bench, shape: tuple[int, int]) -> tuple[int, int]:
    """As much of (height, width) as the coordinates of the build can name."""
    most = 1 << bench.parameters.get("SIZE_BITS", 6)
    return min(shape[0], most), min(shape[1], most)


def word_high(bench: Bench) -> int:
    return (1 << bench.parameters["WORD_BITS"] - 1) - 1


def cover_saturation(bench: Bench, exact: NDArray[np.int64]) -> None:
    """Count the exact results below, inside and above the word."""
    high = word_high(bench)
    bench.cover("result", np.select([exact < ~high, exact > high], ["below", "above"], "inside"))


SATURATION_BINS = {"result": ("below", "inside", "above")}
QUICK, FULL = [{"WORD_BITS": 16}], [{"WORD_BITS": 10}, {"WORD_BITS": 27}]
