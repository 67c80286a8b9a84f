import itertools
import operator
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

from isophote_fixedpoint.formats import QFormat, WidthError, signed, unsigned

SMALL = [QFormat(*fields) for fields in itertools.product((1, 2, 3), (-1, 0, 2, 4), (False, True))]


def values(form):
    first = -(2 ** (form.bits - 1)) if form.signed else 0
    return [code * Fraction(2) ** -form.fraction for code in range(first, first + 2**form.bits)]


def assert_narrowest(form, results):
    codes = [result / form.resolution for result in results]
    assert all(code.denominator == 1 and form.low <= code <= form.high for code in codes)
    for sign in (False, True) if form.bits > 1 else ():
        narrower = QFormat(form.bits - 1, form.fraction, sign)
        assert min(codes) < narrower.low or max(codes) > narrower.high


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul])
def test_a_binary_result_format_is_the_narrowest_exact_one(operation):
    for a, b in itertools.product(SMALL, SMALL):
        assert_narrowest(operation(a, b), [operation(x, y) for x in values(a) for y in values(b)])


def test_a_unary_result_format_is_the_narrowest_exact_one():
    for form in SMALL:
        assert_narrowest(-form, [-x for x in values(form)])
        assert_narrowest(abs(form), [abs(x) for x in values(form)])
        assert_narrowest(form.scaled(3), [8 * x for x in values(form)])
        assert_narrowest(form.summed(3), map(sum, itertools.product(values(form), repeat=3)))


def test_names_leave_the_sign_out_of_the_integer_bits():
    assert [str(form) for form in (signed(12, 4), unsigned(8), signed(4, 6))] == [
        "Q7.4",
        "UQ8.0",
        "Q-3.6",
    ]


def test_widths_beyond_exact_arithmetic_are_refused():
    assert (signed(31) * signed(31)).bits == 62
    for make in (lambda: signed(63), lambda: unsigned(0), lambda: signed(32) * signed(31)):
        with pytest.raises(WidthError, match="1 to 62 bits"):
            make()


def test_fields_are_whole_numbers_of_any_integer_type():
    assert unsigned(np.uint8(16)).high == 65535
    assert QFormat.holding(np.int8(-128), np.uint8(255)) == signed(9)
    with pytest.raises(TypeError):
        signed(8.0)
    with pytest.raises(ValueError, match="empty"):
        QFormat.holding(1, 0)


def test_formats_load_without_numba():
    script = "import sys, isophote_fixedpoint.formats; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
