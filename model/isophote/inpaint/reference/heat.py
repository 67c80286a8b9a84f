"""The discrete heat equation y' = A y of the paper's section 3, and its exact steady state."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

Field = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Heat(Protocol):
    """What a time integrator needs of A, whose rows are zero at stored pixels."""

    def rate(self, field: Field) -> Field:
        """A times the field."""

    def implicit_step(self, shift: float, field: Field) -> Field:
        """shift * (shift I - A)^-1 times the field. It leaves stored pixels as they are."""


def _second_difference(size: int) -> sparse.csr_array:
    difference = sparse.eye_array(size - 1, size, k=1) - sparse.eye_array(size - 1, size)
    return sparse.csr_array(-difference.T @ difference)


def heat_matrix(mask: Mask, spacing: tuple[float, float] = (1, 1)) -> sparse.csr_array:
    """A for pixels in raster order: the Laplacian at free pixels, with Neumann boundaries."""
    down, across = (_second_difference(n) / h**2 for n, h in zip(mask.shape, spacing, strict=True))
    free = sparse.diags_array(np.where(mask.ravel(), 0.0, 1.0))
    return sparse.csr_array(free @ sparse.kronsum(across, down))


def steady_state(mask: Mask, planes: NDArray[np.number]) -> Field:
    """Inpaint (..., rows, columns) from its stored pixels, by one sparse LU factorisation."""
    fields = np.where(mask, planes, 0.0).reshape(-1, mask.size).T
    if mask.any() and not mask.all():
        free = ~mask.ravel()
        rows = heat_matrix(mask)[free]
        fields[free] = splu(-rows[:, free].tocsc()).solve(rows @ fields)
    return fields.T.reshape(planes.shape)
