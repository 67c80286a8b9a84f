"""Histograms on fixed bins, so that any number of pictures pool into the same small arrays."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.picture import Picture
from isophote_reports.gradients import CAUSAL, basis_use, gradients

Histograms = dict[str, NDArray[np.float64]]

_CODE_VALUES = np.concatenate([np.arange(256), np.rint(2 ** np.linspace(8, 16, 129))])
EDGES = {  # a bin holds the values above the edge before it, up to and including its own
    "amplitude": np.arange(256) / 255,
    "minimum": _CODE_VALUES,
    "maximum": _CODE_VALUES,
    "normalised": np.arange(121) / 240,
    "error": _CODE_VALUES,
    "macroblock_psnr": np.arange(641) / 4,
}
_LINES_AT_ONCE = 64


def _count(quantity: str, values: NDArray[np.number]) -> NDArray[np.float64]:
    """The last bin holds what lies above every edge: the lossless macro-blocks."""
    edges = EDGES[quantity]
    bins = np.searchsorted(edges, values.ravel())
    return np.bincount(bins, minlength=len(edges) + 1).astype(np.float64)


def pool(total: Histograms, part: Histograms) -> None:
    for name, counts in part.items():
        total[name] = total.get(name, 0) + np.asarray(counts)


def cumulative(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    """The share of values at or below each edge."""
    return np.cumsum(counts)[:-1] / max(counts.sum(), 1)


def absolute_errors(source: Picture, decoded: Picture) -> Iterator[NDArray[np.int32]]:
    for first, second in zip(source.planes, decoded.planes, strict=True):
        yield np.abs(np.subtract(first, second, dtype=np.int32))


def reduce_blocks(operation: np.ufunc, plane: NDArray, rows: int, columns: int) -> NDArray:
    """One value for each block of the plane. Blocks at the right and bottom may be smaller."""
    stripes = operation.reduceat(plane, np.arange(0, plane.shape[0], rows), axis=0)
    return operation.reduceat(stripes, np.arange(0, plane.shape[1], columns), axis=1)


def macroblock_psnr(source: Picture, decoded: Picture) -> NDArray[np.float64]:
    """The PSNR of each macro-block over all its samples; infinite where it is lossless."""
    squared, samples = np.zeros(1), np.zeros(1)
    errors = absolute_errors(source, decoded)
    for error, (across, down) in zip(errors, source.format.plane_shifts, strict=True):
        block = MACROBLOCK_HEIGHT >> down, MACROBLOCK_WIDTH >> across
        squared = squared + reduce_blocks(np.add, np.square(error, dtype=np.int64), *block)
        samples = samples + reduce_blocks(np.add, np.ones_like(error), *block)
    with np.errstate(divide="ignore"):
        return 10 * np.log10(source.format.peak**2 * samples / squared)


def _first_channel(picture: Picture) -> Iterator[Histograms]:
    plane = picture.planes[0]
    for top in range(0, len(plane), _LINES_AT_ONCE):
        distances = gradients(plane[top : top + _LINES_AT_ONCE + 2])
        least, greatest = distances[:CAUSAL].min(axis=0), distances[:CAUSAL].max(axis=0)
        yield {
            "amplitude": _count("amplitude", plane[top:][:_LINES_AT_ONCE] / picture.format.peak),
            "minimum": _count("minimum", least),
            "maximum": _count("maximum", greatest),
            "normalised": _count("normalised", least / np.maximum(least + greatest, 1)),
            "bases": basis_use(distances),
        }


def histograms(source: Picture, decoded: Picture) -> Histograms:
    """Keys are "error", "macroblock_psnr", and "source." or "decoded." before each other name."""
    total = {"macroblock_psnr": _count("macroblock_psnr", macroblock_psnr(source, decoded))}
    for error in absolute_errors(source, decoded):
        pool(total, {"error": _count("error", error)})
    for side, picture in (("source", source), ("decoded", decoded)):
        for part in _first_channel(picture):
            pool(total, {f"{side}.{name}": counts for name, counts in part.items()})
    return total
