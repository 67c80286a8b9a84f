import numpy as np
import pytest

from isophote_fixedpoint.division import Reciprocal, divide, divide_small, reciprocal
from isophote_fixedpoint.formats import WidthError
from isophote_fixedpoint.jit import kernel


@kernel
def count_wrong_small_quotients(divisor, by):
    wrong = 0
    for value in range(1 << 20):
        quotient = divide_small(value, divisor)
        wrong += not 0 <= value - quotient * divisor < divisor
        wrong += divide(value, by) != quotient or divide(~value, by) != ~quotient
    return wrong


def test_the_rom_is_exact_for_every_dividend_and_divisor_in_a_kernel():
    assert not any(count_wrong_small_quotients(d, reciprocal(d, 20)) for d in range(1, 257))


def test_the_rom_serves_scalars_and_arrays():
    assert divide_small(1_048_575, 255) == 4112
    assert divide_small(np.array([20, 21, 22]), np.array([7, 7, 11])).tolist() == [2, 3, 2]


@pytest.mark.parametrize("bits", range(1, 11))
def test_each_reciprocal_is_exact_and_no_shorter_one_is(bits):
    values = np.arange(-(2**bits), 2**bits)
    for divisor in range(1, 300):
        by = reciprocal(divisor, bits)
        assert np.array_equal(divide(values, by), values // divisor)
        if by.shift:
            shorter = Reciprocal(-(-(2 ** (by.shift - 1)) // divisor), by.shift - 1)
            assert not np.array_equal(divide(values, shorter), values // divisor)


def test_wide_dividends_are_exact_or_refused():
    values = np.r_[-(2**31) : -(2**31) + 3000, 2**31 - 3000 : 2**31]
    for divisor in (3, 7, 255, 1023):
        assert np.array_equal(divide(values, reciprocal(divisor, 31)), values // divisor)
    with pytest.raises(WidthError, match="over 63 bits"):
        reciprocal(7, 40)
    with pytest.raises(ValueError, match="at least 1"):
        reciprocal(0, 8)
