"""The paper's Figures 5 and 11: the error of each integrator on a white square's outline.

python -m isophote_reports.studies.inpaint_krylov [FIGURE.png]
"""

import sys

import numpy as np
from matplotlib.figure import Figure
from scipy.fft import idstn

from isophote.atomic import atomic_output
from isophote.inpaint.reference.heat import Field
from isophote.inpaint.reference.integrators import (
    TABLE,
    crank_nicolson,
    implicit_euler,
    krylov,
    krylov_bound,
)
from isophote.inpaint.reference.multigrid import Multigrid

SIDE = 1024
TIMES = (25, 100, 10_000)
STEP_COUNTS = (1, 2, 4, 8, 20, 50, 100, 300, 1000)
SOLVES = 8  # of the Krylov method, which the paper sets against 1000 steps of implicit Euler

Curves = dict[str, dict[int, float]]  # relative error by count of solves


class WhiteSquare:
    """The heat equation inside a stored white outline, in the sine basis, where it is diagonal.

    The basis is orthonormal, so errors are those of pixels. Entry 0 of a field is the outline; the
    rest are the modes that are symmetric both ways, since no others are ever excited.
    """

    def __init__(self, side: int) -> None:
        self.mask = np.pad(np.zeros((side - 2, side - 2), np.bool_), 1, constant_values=True)
        angles = np.pi * np.arange(1, side - 1, 2) / (side - 1)
        rates, scale = 2 * np.cos(angles) - 2, np.sqrt(2 / (side - 1))
        pull = np.outer(2 * scale * np.sin(angles), scale / np.tan(angles / 2))
        self._rates = np.add.outer(rates, rates).ravel()
        self.start = np.append(np.sqrt(self.mask.sum()), np.zeros(self._rates.size))
        self._pull = (pull + pull.T).ravel() / self.start[0]

    def rate(self, field: Field) -> Field:
        return np.append(0, self._rates * field[1:] + self._pull * field[0])

    def implicit_step(self, shift: float, field: Field) -> Field:
        modes = (shift * field[1:] + self._pull * field[0]) / (shift - self._rates)
        return np.append(field[0], modes)

    def exact(self, time: float) -> Field:
        growth = np.expm1(time * self._rates) / self._rates
        return np.append(self.start[0], growth * self._pull * self.start[0])

    def pixels(self, field: Field) -> Field:
        modes = np.zeros(np.subtract(self.mask.shape, 2))
        modes[::2, ::2] = field[1:].reshape(modes[::2, ::2].shape)
        return np.pad(idstn(modes, 1, norm="ortho"), 1, constant_values=field[0] / self.start[0])


def relative_error(field: Field, exact: Field) -> float:
    return float(np.linalg.norm(field - exact) / np.linalg.norm(exact))


def curves(square: WhiteSquare, time: float) -> Curves:
    exact, problem = square.exact(time), (square, square.start, time)
    size = float(np.linalg.norm(exact))
    return {
        "Theorem 2": {m - 2: krylov_bound(*problem, m) / size for m in TABLE},
        "Krylov": {m - 2: relative_error(krylov(*problem, m), exact) for m in TABLE},
        "Krylov, shift 1": {m - 2: relative_error(krylov(*problem, m, 1), exact) for m in TABLE},
        "implicit Euler": {
            n: relative_error(implicit_euler(*problem, n), exact) for n in STEP_COUNTS
        },
        "Crank-Nicolson": {
            n: relative_error(crank_nicolson(*problem, n), exact) for n in STEP_COUNTS
        },
    }


def draw(results: dict[int, Curves], path: str) -> None:
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    for axes, (time, lines) in zip(
        figure.subplots(1, 3, sharey=True), results.items(), strict=True
    ):
        for name, errors in lines.items():
            axes.loglog(
                *zip(*errors.items(), strict=True), "k--" if "Theorem" in name else ".-", label=name
            )
        axes.set(title=f"t = {time}", xlabel="linear solves", ylim=(1e-11, 1e3))
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("relative error")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    with atomic_output(path) as file:
        figure.savefig(file, format="png", dpi=90)


def main(figure: str | None = None) -> None:
    square = WhiteSquare(SIDE)
    results = {time: curves(square, time) for time in TIMES}
    print(
        f"| t | Most of the bound used | Krylov, {SOLVES} solves | The same by multigrid "
        "| Euler, 1000 solves | Krylov solves to match it |\n|---|---|---|---|---|---|"
    )
    multigrid = Multigrid(square.mask)
    for time, lines in results.items():
        ours, euler = lines["Krylov"], lines["implicit Euler"][1000]
        used = max(error / lines["Theorem 2"][solves] for solves, error in ours.items())
        on_pixels = krylov(multigrid, square.pixels(square.start), time, SOLVES + 2)
        check = relative_error(on_pixels, square.pixels(square.exact(time)))
        match = min(solves for solves, error in ours.items() if error <= euler)
        print(f"| {time} | {used:.0%} | {ours[SOLVES]:.1e} | {check:.1e} | {euler:.1e} | {match} |")
    if figure:
        draw(results, figure)


if __name__ == "__main__":
    main(*sys.argv[1:2])
