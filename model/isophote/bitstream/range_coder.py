"""An adaptive binary range coder for kernels (docs/format/range-coder.md).

Every `code_*` rule serves both directions, so a codec writes its syntax once. An encoder codes the
value that it is given; a decoder ignores that argument. Both return the value.

A decoder is safe on any bytes: it reads zeros past the end, and no rule loops without a bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint.jit import inline

Contexts = NDArray[np.int32]  # each is (probability of a 0) << COUNT_BITS | decisions seen

PROBABILITY_BITS = 16
CERTAIN = 1 << PROBABILITY_BITS
COUNT_BITS = 6
MAX_COUNT = (1 << COUNT_BITS) - 1
# A young context learns fast and an old one steadily: roughly the mean of what it has seen.
ADAPTATION_SHIFTS = np.array([(count + 1).bit_length() for count in range(MAX_COUNT + 1)])
MAX_DECISIONS_PER_BYTE = 2900  # no decision costs less than -log2(1 - 127 / 65536) bits

WINDOW_BYTES = 4
FULL_RANGE = 1 << 32
MIN_RANGE = 1 << 24

MAX_EXPONENT = 24
MAX_MAGNITUDE = (2 << MAX_EXPONENT) - 2
INTEGER_CONTEXTS = 2 * MAX_EXPONENT + 1  # exponent steps, top mantissa bits, sign

_DECODING, _LOW, _RANGE, _SHIFTED = range(4)


class RangeCoder(NamedTuple):
    """An encoder or a decoder. A decoder's low register holds the code's offset into the range."""

    data: NDArray[np.uint8]
    registers: NDArray[np.int64]


def new_contexts(count: int) -> Contexts:
    """Contexts at even odds."""
    return np.full(count, CERTAIN >> 1 << COUNT_BITS, np.int32)


def new_encoder(capacity: int) -> RangeCoder:
    """Bytes beyond `capacity` are counted but not kept, so a capacity of 0 only measures."""
    return RangeCoder(np.zeros(capacity, np.uint8), np.array([0, 0, FULL_RANGE, 0], np.int64))


def new_decoder(data: bytes | NDArray[np.uint8]) -> RangeCoder:
    """A decoder of a copy of `data`."""
    code = bytes(data)
    window = int.from_bytes(code[:WINDOW_BYTES].ljust(WINDOW_BYTES, b"\0"))
    registers = np.array([1, window, FULL_RANGE, 0], np.int64)
    return RangeCoder(np.frombuffer(code, np.uint8).copy(), registers)


def finish(encoder: RangeCoder) -> bytes:
    """End the code with one byte, and return all of it."""
    if overrun(encoder):
        raise OverflowError(f"{coded_size(encoder)} bytes of code, room for {encoder.data.size}")
    _raise_low(encoder, MIN_RANGE - 1)
    _shift_byte(encoder)
    return encoder.data[: encoder.registers[_SHIFTED]].tobytes()


@inline
def coded_size(coder: RangeCoder) -> int:
    """Bytes that the decisions so far take. After the last, a decoder checks its data's length."""
    return coder.registers[_SHIFTED] + 1


@inline
def overrun(coder: RangeCoder) -> bool:
    """Whether the decisions so far need more bytes than the coder has."""
    return coded_size(coder) > coder.data.size


@inline
def bit_position(coder: RangeCoder) -> int:
    """Whole bits that the decisions so far have cost; the same in encoder and decoder."""
    position = 8 * coder.registers[_SHIFTED]
    span = coder.registers[_RANGE]
    while span <= FULL_RANGE >> 1:
        span <<= 1
        position += 1
    return position


@inline
def _raise_low(encoder: RangeCoder, amount: int) -> None:
    low = encoder.registers[_LOW] + amount
    encoder.registers[_LOW] = low & (FULL_RANGE - 1)
    if low >= FULL_RANGE and encoder.registers[_SHIFTED] <= encoder.data.size:
        at = encoder.registers[_SHIFTED] - 1
        while encoder.data[at] == 0xFF:
            encoder.data[at] = 0
            at -= 1
        encoder.data[at] += 1


@inline
def _shift_byte(coder: RangeCoder) -> None:
    data, registers = coder
    low, at = registers[_LOW] << 8, registers[_SHIFTED]
    if registers[_DECODING]:
        if at + WINDOW_BYTES < data.size:
            low |= np.int64(data[at + WINDOW_BYTES])
    elif at < data.size:
        data[at] = low >> 32
    registers[_LOW] = low & (FULL_RANGE - 1)
    registers[_RANGE] <<= 8
    registers[_SHIFTED] = at + 1


@inline
def _code_decision(coder: RangeCoder, probability: int, bit: int) -> int:
    registers = coder.registers
    split = (registers[_RANGE] >> PROBABILITY_BITS) * probability
    if registers[_DECODING]:
        bit = 1 if registers[_LOW] >= split else 0
        registers[_LOW] -= split * bit
    else:
        _raise_low(coder, split * bit)
    registers[_RANGE] = registers[_RANGE] - split if bit else split
    while registers[_RANGE] < MIN_RANGE:
        _shift_byte(coder)
    return bit


@inline
def code_bit(coder: RangeCoder, contexts: Contexts, index: int, bit: int) -> int:
    """One decision, 0 or 1, under an adaptive context."""
    context = int(contexts[index])
    probability, count = context >> COUNT_BITS, context & MAX_COUNT
    bit = _code_decision(coder, probability, bit)
    shift = ADAPTATION_SHIFTS[count]
    probability += -(probability >> shift) if bit else (CERTAIN - probability) >> shift
    contexts[index] = probability << COUNT_BITS | min(count + 1, MAX_COUNT)
    return bit


@inline
def code_raw(coder: RangeCoder, bits: int, value: int) -> int:
    """The low `bits` bits of a value at even odds, the highest first."""
    coded = 0
    for place in range(bits - 1, -1, -1):
        coded = coded << 1 | _code_decision(coder, CERTAIN >> 1, value >> place & 1)
    return coded


@inline
def code_unsigned(coder: RangeCoder, contexts: Contexts, first: int, value: int) -> int:
    """0 to MAX_MAGNITUDE as an adaptive Elias gamma code, under INTEGER_CONTEXTS from `first`."""
    number = value + 1
    exponent = 0
    while exponent < MAX_EXPONENT and code_bit(
        coder, contexts, first + exponent, 1 if number >> (exponent + 1) else 0
    ):
        exponent += 1
    if exponent == 0:
        return 0
    rest = exponent - 1
    top = code_bit(coder, contexts, first + MAX_EXPONENT + rest, number >> rest & 1)
    return ((2 | top) << rest | code_raw(coder, rest, number)) - 1


@inline
def code_signed(coder: RangeCoder, contexts: Contexts, first: int, value: int) -> int:
    """The magnitude as `code_unsigned` has it, then a sign unless it is 0."""
    magnitude = code_unsigned(coder, contexts, first, abs(value))
    if magnitude and code_bit(coder, contexts, first + 2 * MAX_EXPONENT, 1 if value < 0 else 0):
        return -magnitude
    return magnitude
