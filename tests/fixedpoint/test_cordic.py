import math

import numpy as np
import pytest

from isophote_fixedpoint.cordic import ARCTANGENTS, INVERSE_GAINS, rotate, to_polar
from isophote_fixedpoint.jit import kernel

RADIAN = 2**31 / math.pi
EDGES = [-(2**31), -(2**30) - 1, -(2**30), -1, 0, 1, 2**30 - 1, 2**30, 2**31 - 1]


def operands():
    corners = np.stack(np.meshgrid(EDGES, EDGES, EDGES)).reshape(3, -1)
    return np.hstack([corners, np.random.default_rng(1).integers(-(2**31), 2**31, (3, 2000))])


def tolerance(length, iterations):
    """The last step's angle at this length, and the truncations and table roundings."""
    return length * (2.0 ** (1 - iterations) + iterations / RADIAN) + 2 * iterations


@pytest.mark.parametrize("iterations", [1, 8, 16, 24, 30])
def test_rotation_follows_the_complex_exponential(iterations):
    x, y, angle = operands()
    u, v = rotate(x, y, angle, iterations)
    exact = (x + 1j * y) * np.exp(1j * angle / RADIAN)
    assert np.all(abs(u + 1j * v - exact) <= tolerance(abs(exact), iterations))


@pytest.mark.parametrize("iterations", [1, 8, 16, 24, 30])
def test_polar_form_describes_the_same_point(iterations):
    x, y, _ = operands()
    length, angle = to_polar(x, y, iterations)
    error = abs(length * np.exp(1j * angle / RADIAN) - (x + 1j * y))
    assert np.all(error <= tolerance(np.hypot(x, y), iterations))
    assert np.all((angle >= -(2**31)) & (angle < 2**31))


def test_the_origin_has_no_length_and_no_angle():
    assert to_polar(0, 0, 20) == (0, 0)


@kernel
def both_in_kernel(x, y, angle):
    return rotate(x, y, angle, 24), to_polar(x, y, 24)


def test_scalars_arrays_and_kernels_give_the_same_bits():
    x, y, angle = operands()[:, ::7]
    by_array = np.array([rotate(x, y, angle, 24), to_polar(x, y, 24)])
    for i, (a, b, c) in enumerate(zip(x.tolist(), y.tolist(), angle.tolist(), strict=True)):
        by_scalar = (rotate(a, b, c, 24), to_polar(a, b, 24))
        assert by_scalar == both_in_kernel(a, b, c)
        assert np.array_equal(by_scalar, by_array[..., i])


def test_no_table_entry_hangs_on_the_last_bit_of_a_maths_library():
    steps = 2.0 ** -np.arange(30)
    assert abs(ARCTANGENTS - np.arctan(steps) * RADIAN).max() < 0.499
    assert abs(INVERSE_GAINS[1:] - 2**30 * np.cumprod(np.cos(np.arctan(steps)))).max() < 0.499


@pytest.mark.parametrize("iterations", [0, 31])
def test_iterations_beyond_the_tables_are_refused(iterations):
    with pytest.raises(ValueError, match="1 to 30"):
        rotate(1, 0, 0, iterations)
