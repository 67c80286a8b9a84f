"""Fields of up to 56 bits in a byte array, most significant bit first, in Python or in a kernel.

A position counts bits from the start of the array. Neither direction ever leaves the array, so
a caller checks its final position once instead of checking each field.
"""

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint.jit import inline


@inline
def put_bits(data: NDArray[np.uint8], position: int, value: int, count: int) -> int:
    """Write the low `count` bits of `value` over zeros, and return the next position.

    Bits that fall beyond the array are dropped.
    """
    end = position + count
    aligned = (value & ((1 << count) - 1)) << (-end & 7)
    for index in range((end - 1) >> 3, (position >> 3) - 1, -1):
        if index < len(data):
            data[index] |= aligned & 0xFF
        aligned >>= 8
    return end


@inline
def get_bits(data: NDArray[np.uint8], position: int, count: int) -> int:
    """The unsigned field of `count` bits at `position`. Bits beyond the array read as zero."""
    end = position + count
    window = np.int64(0)
    for index in range(position >> 3, (end + 7) >> 3):
        window = (window << 8) | np.int64(data[index] if index < len(data) else 0)
    return int((window >> (-end & 7)) & ((1 << count) - 1))


@inline
def get_signed_bits(data: NDArray[np.uint8], position: int, count: int) -> int:
    """The two's complement field of `count` bits, at least one, at `position`."""
    sign = 1 << (count - 1)
    return (get_bits(data, position, count) ^ sign) - sign
