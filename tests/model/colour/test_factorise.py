import itertools
import math
from functools import partial

import numpy as np
import pytest

from isophote.colour.factorise import factorise
from isophote.colour.measure import lift_in_floats, measured_errors
from isophote.errors import ConfigError
from tests.model.colour.paper import M_HL, M_TEST3, rotation


def product(found):
    registers = np.identity(len(found.order))
    for target, sign, coefficients in found.steps:
        assert coefficients[target] == 0
        registers[target] = sign * registers[target] + np.array(coefficients) @ registers
    return registers[list(found.order)]


def measured(found, depth, count):
    return measured_errors(partial(lift_in_floats, found), found.matrix, depth, count)


def test_m_test3_without_signs_has_the_papers_steps_and_table_5():
    found = factorise(M_TEST3, signs=False)
    assert [(step.target, step.sign) for step in found.steps] == [(2, -1), (1, 1), (0, 1), (2, 1)]
    assert found.steps[0].coefficients == pytest.approx((-0.103131497526781, -0.587140446781492, 0))
    assert found.steps[3].coefficients == pytest.approx((0.176839800421345, -0.569295788686185, 0))
    assert found.rms_error == pytest.approx(0.6038768, abs=5e-8)
    # The table lists channels in the order in which they are computed: y3, y2, y1.
    assert found.channel_errors[::-1] == pytest.approx(
        (0.378238174508, 0.2994853073, 0.36319639177)
    )
    assert measured(found, 8, 1 << 24)[::-1] == pytest.approx(
        (0.378233137697, 0.2994850696208, 0.3631997618950), abs=1e-7
    )


def test_m_test3_with_signs_beats_the_papers_best():
    found = factorise(M_TEST3)
    assert found.rms_error == pytest.approx(0.5845367, abs=5e-8)
    assert math.hypot(*measured(found, 8, 1 << 20)) == pytest.approx(0.5845367, abs=1e-3)


@pytest.mark.parametrize("signs", [False, True])
def test_m_hl_reaches_table_6(signs):
    found = factorise(M_HL, signs)
    table_6 = (0.3061862178, 0.3535533906, 0.3535533906, 0)
    assert found.rms_error == pytest.approx(0.5863020, abs=5e-8)
    assert found.channel_errors == pytest.approx(table_6)
    assert measured(found, 4, 1 << 16) == pytest.approx(table_6)


def test_the_squared_error_of_a_2d_rotation_is_the_least_of_table_4():
    errors = []
    for angle in np.radians(np.arange(-177.5, 180, 2.5)):
        sin, cos = np.sin(angle), np.cos(angle)
        error = factorise(np.array([[cos, -sin], [sin, cos]])).rms_error ** 2
        if min(abs(sin), abs(cos)) < 1e-9:
            assert error == 0
        elif min(abs(sin), abs(cos)) != pytest.approx(0.5):  # the table leaves fractions aside
            assert error == pytest.approx((1 + 1 / (1 + max(abs(sin), abs(cos)))) / 6)
            errors.append(error)
    assert 0.25 < min(errors) < 0.2501
    assert max(errors) == pytest.approx((3 - math.sqrt(2)) / 6)


def theorem_2_error(m, signs):
    """The squared error of one variant, by the paper's linear systems and recurrence."""
    n = len(m)
    lead, weights = np.zeros(n), np.zeros((n, n + 1))
    lead[-1] = 1
    for i in range(n):
        known = [*range(i), n - 1] if i < n - 1 else list(range(n))
        basis = np.vstack([m[:i], lead])
        b = np.linalg.solve(basis[:, known].T, m[i, known])  # (16) and (23)
        if i < n - 1:
            lead[i] = (m[i, i] - b[:i] @ m[:i, i] - signs[i]) / b[i]  # (17)
        weights[i] = b[:i] @ weights[:i]  # (29)
        weights[i, [0, i + 1]] += b[i], 1
    return np.square(weights).sum() / 12


@pytest.mark.parametrize("channels", [2, 3, 4])
def test_the_search_finds_the_best_of_every_order_and_sign(channels):
    matrix = np.random.default_rng(channels).normal(size=(channels, channels))
    found = factorise(matrix)
    orders = list(itertools.permutations(range(channels)))
    errors = [
        theorem_2_error(found.matrix[np.ix_(rows, columns)], signs)
        for rows, columns in itertools.product(orders, orders)
        for signs in itertools.product((1, -1), repeat=channels - 1)
    ]
    assert (found.variants, found.exhaustive) == (len(errors), True)
    assert found.rms_error**2 == pytest.approx(min(errors))


@pytest.mark.parametrize("channels", [5, 6, 13])
def test_larger_matrices_factorise_and_say_whether_the_search_was_exhaustive(channels):
    found = factorise(rotation(channels, 0))
    assert len(found.steps) == channels + 1
    assert product(found) == pytest.approx(rotation(channels, 0))
    assert found.exhaustive == (channels == 5) == (found.variants == 120**2 * 2**4)
    assert found.rms_error < 1.3 * math.sqrt(channels / 12) + (channels > 6) * 0.1
    assert measured(found, 12, 10**5) == pytest.approx(found.channel_errors, rel=0.01)


@pytest.mark.parametrize("signs", [False, True])
def test_signed_permutations_have_no_error(signs):
    for order in [(0,), *itertools.permutations(range(3)), (3, 0, 1, 2), (6, 0, 5, 1, 4, 2, 3)]:
        for flip in (1, -1):
            matrix = np.identity(len(order))[list(order)]
            matrix[0] *= flip
            found = factorise(matrix, signs)
            assert (found.rms_error, product(found).tolist()) == (0, matrix.tolist())


@pytest.mark.parametrize("signs", [False, True])
@pytest.mark.parametrize("channels", [2, 3, 4, 7])
def test_triangular_diagonal_and_sparse_matrices_factorise(channels, signs):
    rng = np.random.default_rng(channels)
    dense, scales = rng.normal(size=(channels, channels)), np.diag(rng.uniform(0.5, 2, channels))
    unit = np.triu(dense, 1) + np.identity(channels)
    for matrix in (unit, unit.T, scales, scales @ unit, (scales + dense * (dense > 1))[::-1]):
        found = factorise(matrix, signs)
        assert product(found) == pytest.approx(found.scale * matrix, abs=1e-9)
        assert signs or all(step.sign == 1 for step in found.steps[1:])
    if channels < 5:
        assert factorise(unit, signs).rms_error ** 2 <= (channels - 1) / 12 + 1e-12


def test_another_determinant_is_scaled():
    found = factorise(np.array([[3.0, 3], [3, -3]]))
    assert found.scale == pytest.approx(18**-0.5)
    assert product(found) == pytest.approx(np.array([[1, 1], [1, -1]]) / math.sqrt(2))


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 2, 3], [4, 5, 6], [7, 8, 9]], "singular"),
        ([[0]], "singular"),
        ([[1, 2, 3], [4, 5, 6]], "2 by 3"),
        ([[1, math.inf], [0, 1]], "finite"),
        (rotation(128, 0), "split into groups"),
    ],
)
def test_a_matrix_that_cannot_be_lifted_is_refused(matrix, cause):
    with pytest.raises(ConfigError, match=cause):
        factorise(np.array(matrix, float))
