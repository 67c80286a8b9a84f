"""Three ways to approximate exp(t A) b, each at the price of some linear solves."""

import numpy as np

from isophote.errors import ConfigError
from isophote.inpaint.reference.heat import Field, Heat

# The paper's Table 1. For each m: the best shift, and the error E_m that it gives.
TABLE = {
    3: (1.5, 2.6e-2), 4: (3.5, 6.6e-3), 5: (5.5, 2.2e-3), 6: (3.5, 6.9e-4),
    7: (5, 2.0e-4), 8: (7, 8.9e-5), 9: (8.5, 2.8e-5), 10: (6.5, 1.0e-5),
    11: (8.5, 3.8e-6), 12: (10, 1.1e-6), 13: (8.5, 5.3e-7), 14: (10, 1.8e-7),
    15: (11.5, 5.7e-8), 16: (10, 2.5e-8), 17: (11.5, 8.6e-9), 18: (13, 3.1e-9),
    19: (11.5, 1.3e-9), 20: (13, 4.8e-10), 21: (14.5, 1.9e-10), 22: (16, 8.3e-11),
}  # fmt: skip
BREAKDOWN = 1e-13  # a vector that keeps less of its length than this lay in the subspace already


def _require(time: float, name: str, count: int, least: int) -> None:
    if not 0 < time < np.inf or count < least:
        raise ConfigError(f"t must be above 0 and {name} at least {least}, not {time} and {count}")


def krylov(heat: Heat, start: Field, time: float, m: int, shift: float | None = None) -> Field:
    """The approximation in the extended Krylov subspace of dimension m, from m - 2 solves.

    `start` is 0 at its free pixels. The shift is Table 1's over t, or its last beyond m = 22.
    """
    _require(time, "m", m, 2)
    shift = shift or TABLE[min(max(m, min(TABLE)), max(TABLE))][0] / time
    pull = heat.rate(start)
    basis: list[Field] = []  # Lemma 3's W: all of the subspace but `start` itself
    for size in range(m - 1):
        if size == 0:
            vector = pull
        elif size == 1:  # the same span as a solve on the pull, but nested iteration has data
            vector = heat.implicit_step(shift, start) - start
        else:
            vector = heat.implicit_step(shift, basis[-1])
        length = np.linalg.norm(vector)
        for earlier in basis * 2:  # twice, since one pass leaves rounding errors behind
            vector = vector - np.vdot(earlier, vector) * earlier
        if np.linalg.norm(vector) <= BREAKDOWN * length:
            break
        basis.append(vector / np.linalg.norm(vector))
    if not basis:
        return start.astype(np.float64)

    rows = np.reshape(basis, (len(basis), -1))
    rates, modes = np.linalg.eigh([rows @ heat.rate(vector).ravel() for vector in basis])
    weights = modes @ (np.expm1(time * rates) / rates * (modes.T @ (rows @ pull.ravel())))
    return start + (weights @ rows).reshape(start.shape)  # Theorem 1


def krylov_bound(heat: Heat, start: Field, time: float, m: int) -> float:
    """Theorem 2's bound on the Euclidean error of `krylov`, for m in Table 1."""
    return 2 * time * TABLE[m][1] * float(np.linalg.norm(heat.rate(start)))


def implicit_euler(heat: Heat, start: Field, time: float, solves: int) -> Field:
    """First order in the step."""
    _require(time, "solves", solves, 1)
    for _ in range(solves):
        start = heat.implicit_step(solves / time, start)
    return start


def crank_nicolson(heat: Heat, start: Field, time: float, solves: int) -> Field:
    """Second order in the step, but it barely damps fine detail when the step is long."""
    _require(time, "solves", solves, 1)
    for _ in range(solves):
        start = 2 * heat.implicit_step(2 * solves / time, start) - start
    return start
