import itertools
import operator
from fractions import Fraction

import numpy as np
import pytest
from apytypes import APyFixedArray

from isophote_fixedpoint.fixed import Fixed
from isophote_fixedpoint.formats import QFormat, WidthError, signed, unsigned
from isophote_fixedpoint.rounding import Rounding
from isophote_fixedpoint.saturation import Overflow

SMALL = [QFormat(*fields) for fields in itertools.product((1, 2, 4), (-1, 0, 3), (False, True))]


def in_apytypes(number):
    bits = number.format.bits + 1  # APyTypes has signed words only
    patterns = (number.codes % 2**bits).tolist()
    return APyFixedArray(patterns, bits=bits, frac_bits=number.format.fraction)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul])
def test_every_small_operation_equals_apytypes(operation):
    for a, b in itertools.product(SMALL, SMALL):
        left, right = np.mgrid[a.low : a.high + 1, b.low : b.high + 1]
        x, y = Fixed(left, a), Fixed(right, b)
        theirs = operation(in_apytypes(x), in_apytypes(y))
        assert np.array_equal(operation(x, y).to_float(), theirs.to_numpy())


def test_the_least_code_has_a_negative_and_a_magnitude():
    least = Fixed(-128, signed(8, 4))
    assert -least == Fixed(128, signed(9, 4))
    assert abs(least) == Fixed(128, unsigned(8, 4))
    assert least != Fixed(-128, signed(8, 3))


def test_narrow_arrays_do_not_wrap():
    pixels = Fixed(np.array([3, 200], np.uint8), unsigned(8))
    assert (pixels - Fixed(5, unsigned(8))).codes.tolist() == [-2, 195]
    assert (pixels * pixels).codes.tolist() == [9, 40000]


def test_real_values_are_rounded_once_from_their_exact_value():
    form = signed(8, 1)
    values = [0.25, np.nextafter(0.25, 1), 0.75, -0.25, np.nextafter(-0.25, -1), Fraction(1, 3)]
    assert Fixed.from_real(values, form).codes.tolist() == [0, 1, 2, 0, -1, 1]
    assert Fixed.from_real(values, form, Rounding.FLOOR).codes.tolist() == [0, 0, 1, -1, -1, 0]
    assert Fixed.from_real(2**60 + 1, signed(62)).codes == 2**60 + 1
    assert Fixed.from_real(1e30, form, overflow=Overflow.SATURATE).codes == 127
    assert Fixed.from_real(np.float32([[1.5]]), form).codes.tolist() == [[3]]


def test_resize_rounds_and_then_limits():
    number = Fixed.from_real([7.75, -0.25], signed(6, 2))
    assert number.resize(signed(4)).codes.tolist() == [7, -1]
    assert number.resize(signed(4), Rounding.HALF_UP, Overflow.WRAP).codes.tolist() == [-8, 0]
    with pytest.raises(OverflowError):
        number.resize(signed(4), Rounding.HALF_UP)


def test_what_cannot_be_held_exactly_is_refused():
    with pytest.raises(OverflowError, match=r"outside Q7\.0"):
        Fixed(np.array([2**64 - 1], np.uint64), signed(8))
    with pytest.raises(TypeError, match="from_real"):
        Fixed(0.5, signed(8))
    with pytest.raises(ValueError, match="NaN"):
        Fixed.from_real(float("nan"), signed(8))
    with pytest.raises(WidthError):
        Fixed(1, signed(40)) * Fixed(1, signed(40))
