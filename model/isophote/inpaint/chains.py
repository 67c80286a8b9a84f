"""Subsampling along edges (format/inpaint.md, clause 3).

Stored pixels of one side are strung into chains. Every d-th pixel of a chain, and its last, is a
knot. Only knots have values in the stream; the pixels between them are interpolated.
"""

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint.jit import kernel

Labels = NDArray[np.uint8]  # 0 for a free pixel, else the stored pixel's side of its edge: 1 or 2
Numbers = NDArray[np.int64]

# (dy, dx) in the order in which a chain tries them: E, S, W, N, SE, SW, NE, NW
MOVES = np.array([(0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)])


@kernel
def follow_chains(unvisited: Labels, spacing: int, links: Numbers) -> None:
    """Fill the rows of `links`: each pixel in chain order, and its steps back and ahead to a knot.

    `unvisited` is the labels with a free border of one pixel, and is used up.
    """
    height, width = unvisited.shape[0] - 2, unvisited.shape[1] - 2
    count = 0
    for seed in range(height * width):
        y, x = seed // width + 1, seed % width + 1
        side, first = unvisited[y, x], count
        while unvisited[y, x]:
            unvisited[y, x] = 0
            links[0, count] = (y - 1) * width + x - 1
            count += 1
            for move in range(len(MOVES)):
                if unvisited[y + MOVES[move, 0], x + MOVES[move, 1]] == side:
                    y, x = y + MOVES[move, 0], x + MOVES[move, 1]
                    break
        for at in range(first, count):
            back = (at - first) % spacing if at < count - 1 else 0
            links[1, at], links[2, at] = back, min(spacing - back, count - 1 - at)


class Chains:
    """The map from the values of the knots, in raster order, to a plane's stored pixels."""

    def __init__(self, labels: Labels, spacing: int) -> None:
        self.labels = labels
        self.knots = np.flatnonzero(labels != 0)
        links = np.zeros((3, self.knots.size if spacing > 1 else 0), np.int64)
        path, back = links[:2]
        if spacing > 1:
            follow_chains(np.pad(labels, 1), spacing, links)
            self.knots = np.sort(path[back == 0])
        between = np.flatnonzero(back)
        self._between, self._back, self._ahead = links[:, between]
        self._span = self._back + self._ahead
        self._before = np.searchsorted(self.knots, path[between - self._back])
        self._after = np.searchsorted(self.knots, path[between + self._ahead])

    def expand(self, values: NDArray[np.integer]) -> NDArray[np.int32]:
        """A plane that has these values at its knots, and 0 at its free pixels."""
        plane = np.zeros(self.labels.size, np.int32)
        plane[self.knots] = values
        blend = values[self._before] * self._ahead + values[self._after] * self._back
        plane[self._between] = (blend + self._span // 2) // self._span
        return plane.reshape(self.labels.shape)

    def collect(self, plane: NDArray[np.integer]) -> Numbers:
        """The transpose of `expand`: each stored pixel is shared out between its two knots."""
        sums = plane.ravel()[self.knots].astype(np.int64)
        between = plane.ravel()[self._between]
        share = between * self._ahead // self._span
        np.add.at(sums, self._before, share)
        np.add.at(sums, self._after, between - share)
        return sums

    def presmooth(self, plane: NDArray[np.integer]) -> Numbers:
        """Values for the knots: a triangle filter along each chain, which reaches the next knot."""
        unit = 1 << 12
        weights = self.collect(np.full(plane.shape, unit))
        return (self.collect(plane * np.int64(unit)) * 2 + weights) // (2 * weights)
