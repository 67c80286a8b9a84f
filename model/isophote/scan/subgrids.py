"""The interleaved sub-grids on which subsampled pictures are coded (scans.md 3).

    4:2:0   A B A B        4:2:2   A B A B        4:4:4   A A A A
            B C B C                A B A B                A A A A

A position of grid A carries Y, Cb and Cr. Positions of B and C carry Y alone.
"""

import functools

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isophote.picture.picture import CHROMA_SHIFTS
from isophote.scan.paths import scan_order

GRID_A, GRID_B, GRID_C = range(3)


def subgrid(y: ArrayLike, x: ArrayLike, chroma: str = "420") -> NDArray[np.int64]:
    """The grid of each position: 0 for A, 1 for B, 2 for C."""
    across, down = CHROMA_SHIFTS[chroma]
    return (np.asarray(y, np.int64) & down) + (np.asarray(x, np.int64) & across)


@functools.cache
def subgrid_order(scan: str, turn: int = 0, chroma: str = "420") -> NDArray[np.int64]:
    """The 256 positions (y, x) of a macro-block: all of A, then B, then C, each in scan order."""
    path = scan_order(scan, turn)
    order = path[np.argsort(subgrid(path[:, 0], path[:, 1], chroma), kind="stable")]
    order.flags.writeable = False
    return order
