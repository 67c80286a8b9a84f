import zlib

import numpy as np
import pytest

from isophote.bitstream.checks import extend_frame_crc, read_only, seal, slice_check, verify
from tests.specification.container import crc8


def sealed_slices(lengths, size):
    bodies = read_only(np.random.default_rng(size).integers(0, 256, lengths.sum(), np.uint8))
    sizes = np.full(len(lengths), size)
    ends = np.cumsum(lengths + size)
    starts, sources = ends - lengths - size, np.cumsum(lengths) - lengths
    out = np.zeros(ends[-1], np.uint8)
    seal(bodies, sources, out, starts, ends, sizes)
    assert b"".join(out[a : b - size] for a, b in zip(starts, ends, strict=True)) == bytes(bodies)
    return out, starts, ends, sizes


def test_the_check_values_are_those_of_the_specification():
    digits = np.frombuffer(b"123456789", np.uint8)
    assert slice_check(digits, 1) == crc8(b"123456789") == 0xFB
    assert slice_check(digits, 4) == 0xCBF43926


@pytest.mark.parametrize(("size", "reference"), [(1, crc8), (4, zlib.crc32)])
def test_a_check_equals_its_reference_at_every_length(size, reference):
    out, starts, ends, _ = sealed_slices(np.arange(70), size)
    for start, end in zip(starts, ends, strict=True):
        whole = out[start:end].tobytes()
        assert int.from_bytes(whole[-size:], "little") == reference(whole[:-size])


@pytest.mark.parametrize("size", [1, 4])
def test_every_flipped_bit_fails_its_own_slice_alone(size):
    out, starts, ends, sizes = sealed_slices(np.array([0, 40, 255]), size)
    intact = np.empty(3, bool)
    for bit in range(8 * len(out)):
        damaged = out.copy()
        damaged[bit // 8] ^= 1 << bit % 8
        verify(read_only(damaged), starts, ends, sizes, intact)
        assert intact.tolist() == [not a <= bit // 8 < b for a, b in zip(starts, ends, strict=True)]


def test_a_slice_outside_the_data_or_shorter_than_its_check_is_not_intact():
    data = read_only(np.zeros(8, np.uint8))
    intact = np.empty(4, bool)
    verify(data, np.array([0, -4, 5, 2]), np.array([4, 0, 9, 5]), np.full(4, 4), intact)
    assert intact.tolist() == [True, False, False, False]


@pytest.mark.parametrize("size", [1, 4])
def test_the_frame_crc_tells_two_sealed_slices_from_the_same_two_swapped(size):
    out, starts, ends, sizes = sealed_slices(np.array([50, 50]), size)
    swapped = np.roll(out, len(out) // 2)
    crcs = {extend_frame_crc(0, read_only(data), starts, ends, sizes) for data in (out, swapped)}
    assert len(crcs) == 2
