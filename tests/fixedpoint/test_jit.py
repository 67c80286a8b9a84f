import numpy as np
import pytest

from isophote_fixedpoint.jit import inline, kernel


@inline
def with_length(array):
    return array, len(array)


@inline
def last_of(array):
    same, length = with_length(array)
    return same[length - 1]


def test_a_kernel_may_not_take_an_array_from_a_rule():
    with pytest.raises(TypeError, match="with_length returns an array"):
        kernel(lambda array: with_length(array)[1])(np.arange(3))


def test_a_rule_may():
    assert kernel(lambda array: last_of(array))(np.arange(3)) == 2
