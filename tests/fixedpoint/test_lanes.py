import numpy as np
import pytest

from isophote_fixedpoint import lanes
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.lanes import LANES, load, select, store

WORD = 1 << 32


def signed(value):
    return (int(value) + WORD // 2) % WORD - WORD // 2


def swapped(value):
    return int.from_bytes((value % WORD).to_bytes(4, "big"), "little")


def quarter_octaves(value):
    digits = f"{value:b}"
    return 4 * (len(digits) - 1) + int(f"{digits}00"[1:3], 2)


DEFINITIONS = [
    lambda a, b: a + b,
    lambda a, b: 3 - a,
    lambda a, b: a * b,
    lambda a, b: (a & b) | (~a ^ 5),
    lambda a, b: a << (b & 31),
    lambda a, b: a >> (b & 31),
    lambda a, b: (a % WORD) >> (b & 31),
    lambda a, b: abs(a) - -b,
    lambda a, b: min(a, b) ^ max(a, 7),
    lambda a, b: (a % WORD) * (b % WORD) >> 32,
    lambda a, b: (a % WORD).bit_length(),
    lambda a, b: swapped(a),
    lambda a, b: ((a % WORD) * WORD + b % WORD) << (a & 31) >> 32,
    lambda a, b: quarter_octaves((a & 0xFFFFFF | 1) << (b & 7)),
    lambda a, b: (b & 0xFFFFFF | 1).bit_length() - 1,
    lambda a, b: (a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a != b) + 16 * (a >= b),
    lambda a, b: a if (a > 0 and not b > 0) or a == 0 else 9,
]


@inline
def operate(operands, results, row):
    a, b = load(operands, row, 0), load(operands, row, 1)
    order = select(a < b, 1, 0) + select(a <= b, 2, 0) + select(a == b, 4, 0)
    values = (
        a + b,
        3 - a,
        a * b,
        (a & b) | (~a ^ 5),
        a << (b & 31),
        a >> (b & 31),
        lanes.shift_down(a, b & 31),
        abs(a) - -b,
        lanes.minimum(a, b) ^ lanes.maximum(a, 7),
        lanes.multiply_high(a, b),
        lanes.bit_length(a),
        lanes.swap_bytes(a),
        lanes.shift_in(a, b, a & 31),
        lanes.logarithm((a & 0xFFFFFF | 1) << (b & 7), 2),
        lanes.logarithm(b & 0xFFFFFF | 1, 0),
        order + select(a != b, 8, 0) + select(a >= b, 16, 0),
        select(((a > 0) & ~(b > 0)) | (a == 0), a, lanes.splat(9)),
    )
    for index in range(len(values)):
        store(values[index], results, row, index)


def operate_on_rows(operands, results):
    for row in range(len(operands)):
        operate(operands, results, row)


def move_words(data, table, index, out):
    at = load(index)
    store(lanes.lookup(table, at), out, 0)
    store(lanes.read_words(data, at), out, 1)
    lanes.write_words(data, at, lanes.lookup(table, at))
    return lanes.any_lane(at == 5), lanes.any_lane(at == 6)


BOTH_WAYS = pytest.mark.parametrize("prepare", [kernel, lambda f: f], ids=["compiled", "python"])


@BOTH_WAYS
def test_every_operation_matches_python_integers_wrapped_to_a_word(prepare):
    corners = np.array([0, 1, -1, 2, 31, 32, 2**31 - 1, -(2**31)])
    pairs = np.array([(a, b) for a in corners for b in corners])
    pairs = np.concatenate([pairs, np.random.default_rng(1).integers(-(2**31), 2**31, (64, 2))])
    operands = np.ascontiguousarray(pairs.reshape(-1, LANES, 2).transpose(0, 2, 1), np.int32)
    results = lanes.empty_lanes(len(operands), len(DEFINITIONS))
    prepare(operate_on_rows)(operands, results)
    for index, definition in enumerate(DEFINITIONS):
        expected = [signed(definition(a, b)) for a, b in pairs.tolist()]
        assert results[:, index].ravel().tolist() == expected, index


@BOTH_WAYS
def test_words_move_to_and_from_any_byte_offset(prepare):
    before = bytes(range(100, 200))
    data = np.frombuffer(bytearray(before), np.uint8)
    table = np.arange(100, dtype=np.int32) * -1234567
    index = np.arange(LANES, dtype=np.int32)[::-1] * 5
    out = lanes.empty_lanes(2)
    assert prepare(move_words)(data, table, index, out) == (True, False)
    for lane, at in enumerate(index.tolist()):
        assert out[0, lane] == at * -1234567
        assert out[1, lane] == int.from_bytes(before[at : at + 4], "little", signed=True)
        written = (at * -1234567).to_bytes(4, "little", signed=True)
        assert data[at : at + 5].tobytes() == written + before[at + 4 : at + 5]


def test_lane_memory_starts_on_a_cache_line():
    assert all(lanes.empty_lanes(n).ctypes.data % 64 == 0 for n in range(1, 20))
