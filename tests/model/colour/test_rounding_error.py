import itertools

import numpy as np
import pytest

from isophote.colour.rounding_error import denominators, mean_square_errors, rounding_variance

# For 11 the paper prints 0.08265, but 10/121 is 0.0826446.
TABLE_2 = [
    *(0.125, 0.07407, 0.09375, 0.08, 0.08796, 0.08163, 0.08594, 0.08230, 0.085, 0.08264),
    *(0.08449, 0.08284, 0.08418, 0.08296, 0.08398, 0.08305, 0.08385, 0.08310, 0.08375, 0.08314),
]


def test_table_2():
    assert rounding_variance(np.arange(2, 22)) == pytest.approx(TABLE_2, abs=5.1e-6)
    assert rounding_variance(np.array([0, 1])).tolist() == [1 / 12, 0]


def test_small_fractions_are_told_from_reals():
    values = np.array(
        [-3, 1 - 1e-13, -1e-17, 0.5, -7 / 3, 0.1 + 0.2, 31 / 32, 1 / 33, 0.3333, 2**0.5]
    )
    assert denominators(values).tolist() == [1, 1, 1, 2, 3, 10, 32, 0, 0, 0]


@pytest.mark.parametrize("k", [1, -1])
@pytest.mark.parametrize("angle", [0.3, 1.0, 2.0, -0.7, -2.9])
def test_table_4(angle, k):
    sin, cos = np.sin(angle), np.cos(angle)
    table_3_and_4 = [
        ([[cos, -sin], [sin, cos]], 1 + k * cos),
        ([[-sin, cos], [cos, sin]], 1 - k * sin),
        ([[sin, cos], [cos, -sin]], 1 + k * sin),
        ([[cos, sin], [-sin, cos]], 1 + k * cos),
    ]
    for matrix, divisor in table_3_and_4:
        (m11, m12), (_, m22) = matrix
        last = np.linalg.det(matrix) / k
        rows = np.array([[(m11 - k) / m12, 1], [k, m12], [(m22 - last) / m12, last]])  # (40)
        errors = mean_square_errors([1, 0, 1], rows[..., np.newaxis])
        assert errors.sum() == pytest.approx((1 + 1 / divisor) / 6)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ((1 / 2, 0), (1 / 2, 0)),  # the same
        ((1 / 4, 1 / 2), (-1 / 4, -1 / 2)),  # opposite
        ((1 / 2, 0), (1 / 2, 2)),  # an even term apart
        ((1 / 3, 0), (1 / 3, 1)),  # an odd term apart, with no ties
        ((1 / 2, 0), (1 / 2, 1)),  # independent
        ((1 / 4, 0), (1 / 4, 1)),  # partly so, (38)
        ((1 / 6, 0), (-1 / 6, 3)),
        ((1 / 4, 0), (5 / 4, 0)),  # the odd term is even at every tie
        ((1 / 6, 0), (7 / 6, 0)),  # and here odd
        ((1 / 2, 0), (0, 1 / 2)),  # unrelated
    ],
)
def test_shared_subexpressions_give_the_error_that_counting_every_input_gives(first, second):
    rows = np.array([[*first, 1, 0], [*second, 0, 1], [0, 0, 1, 1]])
    inputs = np.array(list(itertools.product(range(24), repeat=2)))
    sums = np.round(inputs @ np.array([first, second]).T, 9)
    counted = np.mean(np.square((np.rint(sums) - sums).sum(axis=1)))
    assert mean_square_errors([2, 3, 3], rows[..., np.newaxis])[3, 0] == pytest.approx(counted)


def test_a_real_subexpression_is_shared_through_an_integer_step():
    c = 2**-0.5
    rows = np.array([[c, c, 1, 0], [1, 1, 0, 0], [c, 0, 0, 1], [0, 0, 1, 1]])
    assert mean_square_errors([2, 0, 3, 3], rows[..., np.newaxis])[3, 0] == pytest.approx(4 / 12)
