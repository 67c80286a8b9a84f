"""The quantities that Lebowsky and Bona read off a plane of samples, whatever coded it."""

import itertools

import numpy as np
from numpy.typing import NDArray

from isophote.picture.picture import Plane

NEIGHBOURS = {  # (dy, dx), clockwise
    "W": (0, -1), "NW": (-1, -1), "N": (-1, 0), "NE": (-1, 1),
    "E": (0, 1), "SE": (1, 1), "S": (1, 0), "SW": (1, -1),
}  # fmt: skip
CAUSAL = 4  # the first four are coded before the pixel in raster order
BASES = tuple(itertools.combinations(range(len(NEIGHBOURS)), 2))  # the 28 of their Figure 6


def gradients(plane: Plane, count: int = len(NEIGHBOURS)) -> NDArray[np.int32]:
    """The distance in amplitude to the first `count` neighbours, of each pixel off the border."""
    samples = plane.astype(np.int32)
    centre = samples[1:-1, 1:-1]
    rows, columns = centre.shape
    offsets = list(NEIGHBOURS.values())[:count]
    return np.abs([samples[1 + dy :, 1 + dx :][:rows, :columns] - centre for dy, dx in offsets])


def tensor_angle(plane: Plane) -> NDArray[np.float64]:
    """The direction of the gradient of their equation 1, in degrees anticlockwise from x.

    It is the structure tensor's main eigenvector. It covers the pixels off the border, and is NaN
    where the plane is flat.
    """
    samples = plane.astype(np.int32)
    across = samples[1:-1, 1:-1] - samples[1:-1, :-2]
    up = samples[:-2, 1:-1] - samples[1:-1, 1:-1]
    return np.where(across | up, np.degrees(np.arctan2(up, across)) % 360, np.nan)


def basis_use(distances: NDArray[np.int32]) -> NDArray[np.float64]:
    """For each of `BASES`, how many pixels have it as their least and greatest gradient.

    A tie is shared equally, so that no direction is favoured. Flat pixels have no basis.
    """
    distances = distances.reshape(len(NEIGHBOURS), -1)
    least, greatest = distances == distances.min(axis=0), distances == distances.max(axis=0)
    ties = least.sum(axis=0, dtype=np.uint8) * greatest.sum(axis=0, dtype=np.uint8)
    weights = ~least.all(axis=0) / ties
    pairs = ((least[a] & greatest[b]) | (least[b] & greatest[a]) for a, b in BASES)
    return np.array([weights[chosen].sum() for chosen in pairs])
