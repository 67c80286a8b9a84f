import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isophote.bitstream import range_coder as rc

magnitudes = st.integers(0, 9) | st.integers(0, rc.MAX_MAGNITUDE) | st.just(rc.MAX_MAGNITUDE)
symbols = st.one_of(
    st.tuples(st.just("bit"), st.integers(0, 1)),
    st.tuples(st.just("raw"), st.integers(0, 255) | st.just(255)),
    st.tuples(st.just("unsigned"), magnitudes),
    st.tuples(st.just("signed"), magnitudes | magnitudes.map(lambda value: -value)),
)


def run(coder, message):
    """Code a message; return each value with the bit position after it."""
    contexts = rc.new_contexts(1 + 2 * rc.INTEGER_CONTEXTS)
    rules = {
        "bit": lambda value: rc.code_bit(coder, contexts, 0, value),
        "raw": lambda value: rc.code_raw(coder, 8, value),
        "unsigned": lambda value: rc.code_unsigned(coder, contexts, 1, value),
        "signed": lambda value: rc.code_signed(coder, contexts, 1 + rc.INTEGER_CONTEXTS, value),
    }
    return [(rules[kind](value), rc.bit_position(coder)) for kind, value in message]


@given(st.lists(symbols, max_size=200))
def test_decoder_returns_what_was_coded_and_ends_on_the_last_byte(message):
    encoder = rc.new_encoder(4096)
    sent = run(encoder, message)
    code = rc.finish(encoder)
    decoder = rc.new_decoder(code)
    assert run(decoder, [(kind, 0) for kind, _ in message]) == sent
    assert [value for value, _ in sent] == [value for _, value in message]
    assert rc.coded_size(decoder) == len(code)


def test_raw_bytes_code_as_themselves():
    encoder = rc.new_encoder(8)
    run(encoder, [("raw", 0x12), ("raw", 0xFF), ("raw", 0x34)])
    assert rc.finish(encoder) == b"\x12\xff\x34"


def test_a_biased_source_costs_little_more_than_its_entropy():
    bits = (np.random.default_rng(1).random(20_000) < 0.1).astype(int)
    share = bits.mean()
    entropy = -bits.size * (share * math.log2(share) + (1 - share) * math.log2(1 - share))
    meter = rc.new_encoder(0)
    run(meter, [("bit", int(bit)) for bit in bits])
    assert 0.99 < 8 * rc.coded_size(meter) / entropy < 1.02


@pytest.mark.parametrize("bit", [0, 1])
def test_a_byte_holds_a_bounded_number_of_decisions(bit):
    meter = rc.new_encoder(0)
    run(meter, [("bit", bit)] * 30_000)
    assert 0.7 < 30_000 / rc.coded_size(meter) / rc.MAX_DECISIONS_PER_BYTE < 1
    assert -math.log2(1 - 127 / 65536) * rc.MAX_DECISIONS_PER_BYTE > 8


@given(st.binary(max_size=12) | st.just(b"\xff" * 12))
def test_any_bytes_decode_to_bounded_values_and_then_report_the_overrun(data):
    decoder = rc.new_decoder(data)
    values = run(decoder, [("signed", 0), ("raw", 0)] * 20)
    assert all(abs(value) <= rc.MAX_MAGNITUDE for value, _ in values)
    assert rc.overrun(decoder)


def test_a_full_encoder_refuses_to_finish():
    encoder = rc.new_encoder(2)
    run(encoder, [("raw", 7)] * 5)
    with pytest.raises(OverflowError, match="room for 2"):
        rc.finish(encoder)
