"""The line buffer between raster lines and macro-blocks (scans.md 1).

It holds one stripe of eight lines. A line is an array of pixels, each a scalar or a vector.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH

Pixels = NDArray[np.integer]


def lines_to_macroblocks(lines: Iterable[Pixels]) -> Iterator[Pixels]:
    """Macro-blocks of 8 by 32, left to right, a stripe as soon as its last line has come.

    The last column and the last line are repeated to fill the macro-blocks at the edges.
    """
    source = iter(lines)
    while held := list(islice(source, MACROBLOCK_HEIGHT)):
        stripe = np.stack(held + held[-1:] * (MACROBLOCK_HEIGHT - len(held)))
        for left in range(0, stripe.shape[1], MACROBLOCK_WIDTH):
            yield stripe.take(range(left, left + MACROBLOCK_WIDTH), axis=1, mode="clip")


def macroblocks_to_lines(
    macroblocks: Iterable[Pixels], width: int, height: int
) -> Iterator[Pixels]:
    """The raster lines of a picture of this size, without the padding."""
    source = iter(macroblocks)
    for top in range(0, height, MACROBLOCK_HEIGHT):
        stripe = np.concatenate(list(islice(source, -(-width // MACROBLOCK_WIDTH))), axis=1)
        yield from stripe[: height - top, :width]
