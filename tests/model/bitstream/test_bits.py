import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from isophote.bitstream.bits import SLACK, cursor_at, field, peek_bits, put_bits
from isophote_fixedpoint.jit import kernel

FIELDS = st.lists(st.tuples(st.integers(0, 2**56), st.integers(0, 56)), max_size=12)


def copy_field(data, position, value, count):
    end = put_bits(data, cursor_at(data, position), value, count).position
    return end, field(peek_bits(data, position), 0, count)


compiled_copy_field = kernel(copy_field)


@given(FIELDS, st.sampled_from([copy_field, compiled_copy_field]))
def test_fields_are_packed_first_bit_first_and_read_back(fields, copy):
    data, position, text = np.full(84 + SLACK, 0xFF, np.uint8), 0, ""
    for value, count in fields:
        value %= 2**count
        position, read = copy(data, position, value, count)
        text += format(value, "064b")[64 - count :]
        assert (position, read) == (len(text), value)
    text += "0" * (-len(text) % 8)
    assert "".join(map(str, np.unpackbits(data)))[: len(text)] == text


def test_a_window_holds_several_fields():
    window = peek_bits(np.array([0x12, 0x34, 0x56, *[0] * SLACK], np.uint8), 4)
    assert [field(window, 0, 8), field(window, 8, 4), field(window, 12, 0)] == [0x23, 4, 0]


def test_a_read_far_beyond_the_array_stays_inside_it():
    memory = np.array([0] * SLACK + [0xFF] * 64, np.uint8)
    assert kernel(lambda data: peek_bits(data, 200))(memory[:SLACK]) == 0
