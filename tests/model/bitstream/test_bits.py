import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from isophote.bitstream.bits import get_bits, get_signed_bits, put_bits
from isophote_fixedpoint.jit import kernel

FIELDS = st.lists(st.tuples(st.integers(-(2**60), 2**60), st.integers(0, 56)), max_size=12)


def copy_field(data, position, value, count):
    return put_bits(data, position, value, count), get_bits(data, position, count)


compiled_copy_field = kernel(copy_field)


@given(FIELDS, st.sampled_from([copy_field, compiled_copy_field]))
def test_fields_are_packed_first_bit_first_and_read_back(fields, copy):
    data, position, text = np.zeros(84, np.uint8), 0, ""
    for value, count in fields:
        position, read = copy(data, position, value, count)
        text += format(value % 2**64, "064b")[64 - count :]
        assert (position, read) == (len(text), value % 2**count)
    assert "".join(map(str, np.unpackbits(data))) == text.ljust(8 * 84, "0")


def test_signed_fields_are_twos_complement():
    data = np.array([0b0111_1000, 0b1111_0000], np.uint8)
    assert [get_signed_bits(data, at, 4) for at in (0, 4, 8, 12)] == [7, -8, -1, 0]


def test_neither_direction_leaves_the_array():
    memory = np.zeros(4, np.uint8)
    assert put_bits(memory[:2], 12, 0xFFF, 12) == 24
    assert memory.tolist() == [0, 0x0F, 0, 0]
    memory[2:] = 0xFF
    assert get_bits(memory[:2], 12, 12) == 0xF00
