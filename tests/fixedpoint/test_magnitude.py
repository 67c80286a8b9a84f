import math

from isophote_fixedpoint.jit import kernel
from isophote_fixedpoint.magnitude import bit_length, square_root


@kernel
def both_in_kernel(value):
    return bit_length(value), square_root(value)


def test_digits_and_roots_equal_the_standard_librarys():
    edges = [2**n for n in range(63)] + [(3**n) ** 2 for n in range(20)] + [2**63 - 2]
    for value in [*range(5000), *(edge + offset for edge in edges for offset in (-1, 0, 1))]:
        expected = (value.bit_length(), math.isqrt(value))
        assert (bit_length(value), square_root(value)) == both_in_kernel(value) == expected
