import re
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import expm

from isophote import ConfigError
from isophote.inpaint.reference.heat import heat_matrix, steady_state
from isophote.inpaint.reference.integrators import (
    TABLE,
    crank_nicolson,
    implicit_euler,
    krylov,
    krylov_bound,
)
from isophote.inpaint.reference.multigrid import Cycling, Multigrid, Transfer
from isophote_reports.studies.inpaint_krylov import WhiteSquare, relative_error
from tests.model.inpaint.samples import random_mask

MASK = random_mask((13, 19), 12)
START = np.random.default_rng(2).uniform(0, 255, MASK.shape) * MASK
DIRECT = Multigrid(MASK, Cycling(levels=1, cycles=0))


def exact(time):
    return (expm(time * heat_matrix(MASK).toarray()) @ START.ravel()).reshape(MASK.shape)


def test_the_matrix_of_the_papers_figure_4():
    mask = np.array([[0, 0, 1], [0, 1, 0]], bool)
    matrix, free = heat_matrix(mask).toarray(), ~mask.ravel()
    assert matrix[free][:, free].tolist() == [
        [-2, 1, 1, 0],
        [1, -3, 0, 0],
        [1, 0, -2, 0],
        [0, 0, 0, -2],
    ]
    assert not matrix[~free].any()


def test_the_transfers_of_the_papers_figure_6():
    transfer = Transfer((2, 3))
    coarse = transfer.restrict(np.array([[7.0, 2, 2], [4, 6, 3]]))
    np.testing.assert_allclose(coarse, [[5, 3]])
    np.testing.assert_allclose(transfer.prolong(coarse), [[5, 4, 3]] * 2)


@pytest.mark.parametrize("shape", [(45, 31), (1, 50), (33, 2)], ids=str)
@pytest.mark.parametrize("shift", [1.5e-7, 0.3])
def test_both_cycles_converge(shape, shift):
    mask = random_mask(shape, 5)
    field = np.random.default_rng(3).uniform(0, 255, shape)
    system = shift * np.eye(mask.size) - heat_matrix(mask).toarray()
    solution = np.linalg.solve(system, shift * field.ravel()).reshape(shape)

    def error(visits, cycles):
        solver = Multigrid(mask, Cycling(visits=visits, cycles=cycles))
        return np.abs(solver.implicit_step(shift, field) - solution).max()

    assert error(2, 8) < 1e-3
    assert error(1, 16) < 0.05
    if shape == (45, 31):  # the coarse levels of a strip are all stored, so its cycles are alike
        assert error(2, 1) < error(1, 1)


@pytest.mark.parametrize("time", [0.5, 25, 1e4])
def test_krylov_stays_under_theorem_2_and_never_alters_stored_pixels(time):
    solution = exact(time)
    for m in TABLE:
        result = krylov(DIRECT, START, time, m)
        assert np.linalg.norm(result - solution) <= krylov_bound(DIRECT, START, time, m)
        assert np.array_equal(result[MASK], START[MASK])
    assert relative_error(krylov(DIRECT, START, time, 30), solution) < 1e-9


def test_one_solve_at_large_t_gives_the_steady_state():
    result = krylov(Multigrid(MASK), START, 1e7, 3)
    assert np.abs(result - steady_state(MASK, START)).max() < 0.05


@pytest.mark.parametrize("mask", [MASK, MASK & False, MASK | True], ids=["some", "empty", "full"])
def test_krylov_leaves_black_black(mask):
    assert not krylov(Multigrid(mask), np.zeros(mask.shape), 1e7, 5).any()


@pytest.mark.parametrize(("method", "order"), [(implicit_euler, 1), (crank_nicolson, 2)])
def test_the_time_steppers_have_their_order(method, order):
    coarse, fine = (relative_error(method(DIRECT, START, 2, n), exact(2)) for n in (20, 40))
    assert coarse / fine == pytest.approx(2**order, rel=0.05)


@pytest.mark.parametrize(("time", "m"), [(0, 3), (np.inf, 3), (np.nan, 3), (1, 1)])
def test_impossible_times_and_dimensions_are_refused(time, m):
    with pytest.raises(ConfigError, match="t must be above 0 and m at least 2"):
        krylov(DIRECT, START, time, m)


def test_the_white_square_in_the_sine_basis_is_the_one_in_pixels():
    square = WhiteSquare(12)
    pixels = expm(5 * heat_matrix(square.mask).toarray()) @ square.mask.ravel()
    np.testing.assert_allclose(square.pixels(square.exact(5)).ravel(), pixels, atol=1e-12)
    assert np.linalg.norm(square.exact(5)) == pytest.approx(np.linalg.norm(pixels))


def test_about_eight_solves_match_a_thousand_of_implicit_euler():
    square = WhiteSquare(256)
    problem, solution = (square, square.start, 625), square.exact(625)  # the paper's, to scale
    euler = relative_error(implicit_euler(*problem, 1000), solution)
    assert relative_error(krylov(*problem, 2 + 9), solution) < euler
    assert relative_error(krylov(*problem, 2 + 5), solution) > euler


def test_the_manuals_example_runs():
    page = (Path(__file__).parents[3] / "docs" / "inpaint.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert "assert" in example
    exec(example, {})
