"""The checks of slices and frames (format.md 5).

A slice is passed around as its `starts`, its `ends` (check included) and its check's size.
"""

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint.jit import inline, kernel

Bytes = NDArray[np.uint8]
Offsets = NDArray[np.int64]

CRC8_POLYNOMIAL = 0x07
CRC8_INIT = 0xFF
CRC32_POLYNOMIAL = 0xEDB88320  # reflected
CRC32_INIT = 0xFFFFFFFF
_STRIDE = 16  # bytes a step; only the first four wait for the step before


def _tables(first: NDArray[np.int64]) -> NDArray[np.uint32]:
    """Row k holds what a byte does to the register when k zero bytes follow it."""
    rows = [first]
    while len(rows) < _STRIDE:
        rows.append(first[rows[-1] & 0xFF] ^ (rows[-1] >> 8))
    return np.array(rows, np.uint32)


def _byte_tables() -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    narrow = wide = np.arange(256, dtype=np.int64)
    for _ in range(8):
        narrow = ((narrow << 1) & 0xFF) ^ ((narrow >> 7) * CRC8_POLYNOMIAL)
        wide = (wide >> 1) ^ ((wide & 1) * CRC32_POLYNOMIAL)
    return narrow, wide


_CRC8, _CRC32 = map(_tables, _byte_tables())


@inline
def _advance(tables: NDArray[np.uint32], register: int, data: Bytes) -> int:
    """A CRC register after `data`. An 8-bit register has nothing to shift, so one rule serves."""
    steps = len(data) // _STRIDE
    for step in range(steps):
        total = np.int64(0)
        for k in range(_STRIDE - 1, -1, -1):
            byte = np.int64(data[step * _STRIDE + k])
            if k < 4:
                byte ^= (register >> (8 * k)) & 0xFF
            total ^= np.int64(tables[_STRIDE - 1 - k, byte])
        register = int(total)
    for value in data[steps * _STRIDE :]:
        register = int(tables[0, (register ^ int(value)) & 0xFF]) ^ (register >> 8)
    return register


@inline
def slice_check(body: Bytes, size: int) -> int:
    """The CRC-8 or the CRC-32 of a body (format.md 5.1)."""
    if size == 1:
        return _advance(_CRC8, CRC8_INIT, body)
    return _advance(_CRC32, CRC32_INIT, body) ^ CRC32_INIT


@kernel
def seal(
    bodies: Bytes, sources: Offsets, out: Bytes, starts: Offsets, ends: Offsets, sizes: Offsets
) -> None:
    """Copy each body from ``bodies[sources[i]:]`` to its slice in `out`, and append its check."""
    for i in range(len(starts)):
        length = ends[i] - sizes[i] - starts[i]
        body = bodies[sources[i] : sources[i] + length]
        target = out[starts[i] : ends[i]]
        for k in range(len(body)):
            target[k] = body[k]
        check = slice_check(body, sizes[i])
        for k in range(sizes[i]):
            target[length + k] = (check >> (8 * k)) & 0xFF


@kernel
def verify(
    data: Bytes, starts: Offsets, ends: Offsets, sizes: Offsets, intact: NDArray[np.bool_]
) -> None:
    """Set `intact` for each slice that lies within `data` and ends in its own check."""
    for i in range(len(starts)):
        body_end = ends[i] - sizes[i]
        intact[i] = 0 <= starts[i] <= body_end and ends[i] <= len(data)
        if intact[i]:
            stored = 0
            for k in range(sizes[i]):
                stored |= int(np.int64(data[body_end + k])) << (8 * k)
            intact[i] = stored == slice_check(data[starts[i] : body_end], sizes[i])


@kernel
def extend_frame_crc(crc: int, data: Bytes, starts: Offsets, ends: Offsets, sizes: Offsets) -> int:
    """The frame CRC after these slices, from 0 at the frame's start (format.md 5.2).

    A large slice counts by its CRC-32 alone: over a body and its own CRC-32, a CRC-32 is blind.
    """
    register = crc ^ CRC32_INIT
    for i in range(len(starts)):
        first = starts[i] if sizes[i] == 1 else ends[i] - sizes[i]
        register = _advance(_CRC32, register, data[first : ends[i]])
    return register ^ CRC32_INIT


def read_only(data: Bytes) -> Bytes:
    """A view that cannot be written, so that a kernel is compiled for one type of buffer."""
    view = data.view()
    view.flags.writeable = False
    return view
