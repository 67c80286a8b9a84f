"""The eight structures: ways to predict a sample from four neighbours (display.md 5)."""

import numpy as np

from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import Lanes, Operand

STRUCTURE_BITS = 3
STRUCTURES = 1 << STRUCTURE_BITS
WEIGHT_BITS = 3

# In eighths. In raster order the neighbours are west, north, north-west and north-east.
WEIGHTS = np.array(
    [
        (3, 3, 1, 1),  # smooth
        (8, 0, 0, 0),  # horizontal
        (0, 8, 0, 0),  # vertical
        (7, 4, -4, 1),  # sharp
        (1, 3, 0, 4),  # steep and rising
        (4, 0, 0, 4),  # shallow and rising
        (1, 3, 4, 0),  # steep and falling
        (5, 1, 2, 0),  # shallow and falling
        (2, 2, 2, 2),  # MEAN
    ],
    np.int32,
)
MEAN = STRUCTURES  # never signalled: it serves the positions between those of sub-grid A

# A block has one structure for the first channel and one for the other two.
LUMA, CHROMA = 0, 1


@inline
def weigh(
    neighbours: tuple[Lanes, Lanes, Lanes, Lanes], beside: Operand, corner: Operand, across: Operand
) -> Lanes:
    """Eight times the prediction. The weights add up to eight, so the second needs no product."""
    a, b, c, d = neighbours
    return (b << WEIGHT_BITS) + beside * (a - b) + corner * (c - b) + across * (d - b)
