"""Tonal optimisation: the knot values whose inpainting is nearest to the whole plane.

Inpainting is linear in the values, so this is least squares. It is solved by conjugate directions
with an exact line search, in integers, so that every machine finds the same values.
"""

import numpy as np
from numpy.typing import NDArray

from isophote.inpaint.chains import Chains, Numbers
from isophote.inpaint.multigrid import MAX_WORD_BITS
from isophote.inpaint.solver import Solver

SEARCH_BITS = 12  # errors and directions are scaled to this before a solve
RATIO_FRACTION = 20
AREA_UNIT = 16
POISSON_CYCLES = 1


def _normalise(numbers: Numbers) -> Numbers:
    excess = int(np.abs(numbers).max()).bit_length() - SEARCH_BITS
    return numbers >> excess if excess > 0 else numbers << -excess


def _scale(numbers: Numbers, numerator: int, denominator: int) -> Numbers:
    ratio = (numerator << RATIO_FRACTION) // denominator
    return numbers * ratio + (1 << RATIO_FRACTION - 1) >> RATIO_FRACTION


class TonalOptimiser:
    """Optimises plane after plane under one set of chains."""

    def __init__(self, chains: Chains) -> None:
        self._chains = chains
        self._solver = Solver(chains.labels != 0, MAX_WORD_BITS, cycles=1)
        everywhere = np.full(chains.labels.size, AREA_UNIT)
        self._areas = np.maximum(self._transpose(everywhere), AREA_UNIT)  # that each knot governs

    def _inpaint(self, values: Numbers) -> Numbers:
        return self._solver.multigrid(self._chains.expand(values)).ravel().astype(np.int64)

    def _transpose(self, error: Numbers) -> Numbers:
        """Let the error of each free pixel diffuse until the stored pixels have absorbed it."""
        source = error.astype(np.int32).reshape(self._chains.labels.shape)
        flow = np.pad(self._solver.poisson(source, POISSON_CYCLES), 1)
        inflow = flow[:-2, 1:-1] + flow[2:, 1:-1] + flow[1:-1, :-2] + flow[1:-1, 2:]
        return self._chains.collect(inflow.ravel() + error)

    def optimise(self, plane: NDArray[np.integer], iterations: int) -> tuple[Numbers, Numbers]:
        """The values, from the presmoothed samples onward, and the error that they leave."""
        values = self._chains.presmooth(plane)
        error = plane.ravel() - self._inpaint(values)
        last: tuple[Numbers, Numbers, int] | None = None
        for _ in range(iterations if values.size else 0):
            gradient = self._transpose(_normalise(error))
            direction = _normalise(gradient * AREA_UNIT // self._areas)
            effect = self._inpaint(direction)
            if last:
                overlap = int(effect @ last[1])
                direction -= _scale(last[0], overlap, last[2])
                effect -= _scale(last[1], overlap, last[2])
            energy, gain = int(effect @ effect), int(effect @ error)
            if gain == 0:
                break
            values += _scale(direction, gain, energy)
            error -= _scale(effect, gain, energy)
            last = direction, effect, energy
        return values, error
