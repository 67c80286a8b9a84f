"""The paper's full multigrid (section 5), for pictures of any size."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from isophote.inpaint.reference.heat import Field, Mask, heat_matrix

MASK_TOLERANCE = 0.01  # a coarse pixel is stored if more than this share of its area is


def _overlaps(size: int) -> sparse.csr_array:
    """The share of each fine pixel (column) that lies in each coarse one (row), along one axis."""
    coarse, fine = -(-size // 2), np.arange(size)
    first = fine * coarse // size
    share = np.minimum(((first + 1) * size - fine * coarse) / coarse, 1)
    rows = np.concatenate([first, np.minimum(first + 1, coarse - 1)])
    return sparse.csr_array((np.concatenate([share, 1 - share]), (rows, np.tile(fine, 2))))


class Transfer:
    """Area-weighted restriction from a grid to one of half its size, rounded up, and back."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        down, across = _overlaps(shape[0]), _overlaps(shape[1])
        self._fine, self._coarse = shape, (down.shape[0], across.shape[0])
        self._prolongation = sparse.kron(down.T, across.T, format="csr")
        fine_pixels, coarse_pixels = self._prolongation.shape
        self._restriction = sparse.csr_array(self._prolongation.T * (coarse_pixels / fine_pixels))

    def restrict(self, fine: Field | Mask) -> Field:
        return (self._restriction @ fine.ravel()).reshape(self._coarse)

    def prolong(self, coarse: Field) -> Field:
        return (self._prolongation @ coarse.ravel()).reshape(self._fine)


class _Level:
    """One grid of (shift I - A) v = source, where the source counts only at free pixels."""

    def __init__(self, mask: Mask, spacing: tuple[float, float]) -> None:
        self.mask, self.transfer = mask, Transfer(mask.shape)
        self.matrix = heat_matrix(mask, spacing)
        red, diagonal = np.indices(mask.shape).sum(axis=0) % 2 == 0, self.matrix.diagonal()
        colours = (np.flatnonzero(colour & ~mask) for colour in (red, ~red))
        self._colours = [(pixels, self.matrix[pixels], diagonal[pixels]) for pixels in colours]
        self._factorised = functools.lru_cache(maxsize=1)(self._factorise)

    def _factorise(self, shift: float) -> SuperLU:
        return splu(sparse.csc_array(shift * sparse.eye_array(self.mask.size) - self.matrix))

    def residual(self, shift: float, value: Field, source: Field) -> Field:
        rate = (self.matrix @ value.ravel()).reshape(value.shape)
        return ~self.mask * (source + rate - shift * value)

    def relax(self, shift: float, value: Field, source: Field, sweeps: int) -> Field:
        """Red-black Gauss-Seidel."""
        flat, given = value.flatten(), source.ravel()
        for pixels, rows, diagonal in self._colours * sweeps:
            lack = given[pixels] + rows @ flat - shift * flat[pixels]
            flat[pixels] += lack / (shift - diagonal)
        return flat.reshape(value.shape)

    def solve(self, shift: float, value: Field, source: Field) -> Field:
        """Directly."""
        change = self._factorised(shift).solve(self.residual(shift, value, source).ravel())
        return value + ~self.mask * change.reshape(value.shape)


@dataclass(frozen=True)
class Cycling:
    """The defaults are the paper's, but for `cycles`, which it does not give."""

    visits: int = 2  # mu: 1 is the V-cycle and 2 the W-cycle
    sweeps: int = 4  # before, and again after, a coarse correction
    nested_cycles: int = 1  # nu_0
    cycles: int = 8  # k
    levels: int = 7


class Multigrid:
    """The heat equation under a mask, as a `Heat`."""

    def __init__(self, mask: Mask, cycling: Cycling | None = None) -> None:
        self._cycling = cycling or Cycling()
        self._levels = [_Level(mask, (1, 1))]
        while len(self._levels) < self._cycling.levels and self._levels[-1].mask.size > 1:
            fine = self._levels[-1]
            coarse = fine.transfer.restrict(fine.mask) > MASK_TOLERANCE
            down, across = np.divide(mask.shape, coarse.shape)
            self._levels.append(_Level(coarse, (down, across)))

    def rate(self, field: Field) -> Field:
        return (self._levels[0].matrix @ field.ravel()).reshape(field.shape)

    def implicit_step(self, shift: float, field: Field) -> Field:
        """Algorithm 5."""
        source = shift * field
        value = self._nested(0, shift, field * self._levels[0].mask, source)
        for _ in range(self._cycling.cycles):
            value = self._cycle(0, shift, value, source)
        return value

    def _nested(self, depth: int, shift: float, stored: Field, source: Field) -> Field:
        """Algorithm 4. Values are averaged over the stored area only, so they do not fade."""
        level = self._levels[depth]
        if level is self._levels[-1]:
            return level.solve(shift, stored, source)
        restrict, kept = level.transfer.restrict, self._levels[depth + 1].mask
        means = kept * restrict(stored) / np.maximum(restrict(level.mask), MASK_TOLERANCE)
        coarse = self._nested(depth + 1, shift, means, restrict(source))
        value = np.where(level.mask, stored, level.transfer.prolong(coarse))
        for _ in range(self._cycling.nested_cycles):
            value = self._cycle(depth, shift, value, source)
        return value

    def _cycle(self, depth: int, shift: float, value: Field, source: Field) -> Field:
        """Algorithm 3, the mu-cycle."""
        level = self._levels[depth]
        if level is self._levels[-1]:
            return level.solve(shift, value, source)
        value = level.relax(shift, value, source, self._cycling.sweeps)
        residual = level.transfer.restrict(level.residual(shift, value, source))
        correction = np.zeros(residual.shape)
        for _ in range(self._cycling.visits):
            correction = self._cycle(depth + 1, shift, correction, residual)
        value += ~level.mask * level.transfer.prolong(correction)
        return level.relax(shift, value, source, self._cycling.sweeps)
