import numpy as np
import pytest

from isophote.inpaint import schedule
from isophote.inpaint.projection import Products, solve_weights
from isophote.inpaint.reference.heat import heat_matrix, steady_state
from isophote.inpaint.solver import Solver
from tests.model.inpaint.samples import random_mask


def problem(shape, count, bits=8):
    mask = random_mask(shape, count)
    reach = 1 << bits - 1
    return mask, (np.random.default_rng(1).integers(-reach, reach, shape) * mask).astype(np.int32)


def energy(plane):
    return sum(float((np.diff(plane.astype(float), axis=axis) ** 2).sum()) for axis in (0, 1))


@pytest.mark.parametrize("shape", [(64, 64), (65, 129), (1, 500), (500, 1), (3, 200)], ids=str)
@pytest.mark.parametrize("count", [2, 60])
def test_the_default_schedule_comes_within_a_code_value_of_the_exact_solve(shape, count):
    mask, values = problem(shape, count)
    solved = Solver(mask, 16, 2).inpaint(values << 6)
    assert np.abs(solved / 64 - steady_state(mask, values)).max() < 1
    assert np.array_equal(solved[mask], values[mask] << 6)


def test_the_longest_word_converges_on_full_scale_16_bit_values():
    mask, values = problem((50, 70), 40, bits=18)
    solved = Solver(mask, 27, 8).inpaint(values << 9)
    assert np.abs(solved / 512 - steady_state(mask, values)).max() < 1


@pytest.mark.parametrize("word", [-(2**26), 2**26 - 1])
def test_one_stored_pixel_floods_the_plane_exactly(word):
    mask = random_mask((37, 90), 1)
    assert np.all(Solver(mask, 27, 2).inpaint((word * mask).astype(np.int32)) == word)


def test_a_solver_keeps_nothing_from_its_last_plane():
    mask, values = problem((21, 30), 25)
    used = Solver(mask, 16, 1)
    used.inpaint(-values << 7)
    used.poisson(np.full(mask.shape, 999, np.int32), 1)
    assert np.array_equal(used.inpaint(values << 6), Solver(mask, 16, 1).inpaint(values << 6))


def test_the_projection_is_the_least_energy_in_the_papers_subspace():
    mask, values = problem((40, 40), 30)
    solver, words, free = Solver(mask, 22, 0), values << 14, ~mask.ravel()
    before, after = solver.multigrid(words), solver.inpaint(words)
    matrix = heat_matrix(mask)
    pull = matrix @ words.ravel()
    basis = np.column_stack([pull, before.ravel() * free])
    best = basis @ np.linalg.solve(-basis.T @ (matrix @ basis), basis.T @ pull) + words.ravel()
    assert energy(after) < energy(before)
    assert np.abs(after.ravel() - best).max() < 0.05 * np.abs(before.ravel() - best).max()


def test_weights_are_cramers_or_nothing():
    assert solve_weights(Products(2, 1, 3, 3, -1)) == (2 * 4096, -4096)
    assert solve_weights(Products(3, 0, 3, 1, -1)) == (1365, -1365)
    assert solve_weights(Products(4, 6, 9, 2, 3)) == (0, 0)
    assert solve_weights(Products(1, 0, 1, 2**19, 1)) == (0, 0)


def test_the_operation_count_of_a_case_worked_on_paper():
    # Levels of 16 and 4 pixels. A cycle makes 10 passes on its level and calls the next twice.
    fine = 1 + 1 + 10 * 3 + 3  # gather, prolong, three cycles, projection
    coarse = 1 + 1 + 10 * (1 + 2 * 3)
    assert schedule.cost((4, 4), 2) == (fine + coarse, 16 * fine + 4 * coarse)
    assert schedule.cost((1, 1), 8) == (3, 3)
