"""Fields of up to 56 bits in a byte array, most significant bit first, in Python or in a kernel.

Both directions move eight bytes at a time, which the compiler makes one load or one store, so an
array needs `SLACK` bytes after its last field. A position counts bits from the array's start.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint.jit import inline

Bytes = NDArray[np.uint8]

SLACK = 8
WINDOW_BITS = 56


class Cursor(NamedTuple):
    """Where a writer stands."""

    position: int
    recent: int  # its low bits are those of the unfinished byte


@inline
def cursor_at(data: Bytes, position: int) -> Cursor:
    """Start to write, or go on where an earlier cursor stopped."""
    return Cursor(position, int(np.int64(data[position >> 3])) >> (8 - (position & 7)))


@inline
def put_bits(data: Bytes, cursor: Cursor, value: int, count: int) -> Cursor:
    """Append a value from 0 to ``2**count - 1``. The rest of its last byte becomes zero."""
    held = cursor.position & 7
    recent = (cursor.recent & ((1 << held) - 1)) << count | value
    word = recent << (63 - held - count) << 1
    first = np.uint64(cursor.position >> 3)
    for byte in range(8):
        data[first + np.uint64(byte)] = (word >> (56 - 8 * byte)) & 0xFF
    return Cursor(cursor.position + count, recent)


@inline
def peek_bits(data: Bytes, position: int) -> int:
    """The next `WINDOW_BITS` bits. Beyond the array they mean nothing, but the read is safe."""
    first = np.uint64(min(position >> 3, len(data) - SLACK))
    word = np.int64(0)
    for byte in range(8):
        word |= np.int64(data[first + np.uint64(byte)]) << (56 - 8 * byte)
    return int(word >> (8 - (position & 7))) & ((1 << WINDOW_BITS) - 1)


@inline
def field(window: int, skip: int, count: int) -> int:
    """The `count` bits that follow the first `skip` of a window."""
    return (window >> (WINDOW_BITS - skip - count)) & ((1 << count) - 1)
