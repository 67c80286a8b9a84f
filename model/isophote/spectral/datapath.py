"""Word lengths, step sizes, and where a block keeps its vectors (format/spectral.md 2 and 4)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint.cordic import MAX_ITERATIONS
from isophote_fixedpoint.formats import QFormat, signed
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.magnitude import bit_length

Words = NDArray[np.int64]
Stored = NDArray[np.int32]

# The parts of a block X that can be factorised: X itself, (X + X') / 2 and (X - X') / 2.
WHOLE, SYMMETRIC, SKEW = range(3)

MIN_SAMPLE_BITS, MAX_SAMPLE_BITS = 9, 20
UNIT_FRACTION = 30  # of sines, cosines and the entries of a unit vector
UNIT = 1 << UNIT_FRACTION
MATRIX_BITS = 25  # of a sample with its fraction, so that no block's norm exceeds 2**29
MAX_WEIGHT = 1 << 30  # of a term, with the matrix's fraction
WEIGHT_FRACTION = 5  # of a dyad's weight
SUM_FRACTION = 8  # of a sum of dyads
ENTRY_GUARD_BITS = 6  # a dyad's vectors have this many more fraction bits than a sample has bits
CORDIC_GUARD_BITS = 10
WEIGHT_GROWTH = 12  # bits beyond a sample's: 5 of fraction, 5 for 32 rows, 2 to reach MAX_WEIGHT
ENTRY_INTEGER_BITS = 2  # the sign, and a place for 1.0
SUM_GROWTH = 16  # and log2 of the block's side, for two dyads to a row and the mean

OCTAVE = 64  # step codes to a doubling
MAX_STEP_CODE = 24 * OCTAVE
STEP_CODE_BITS = 11
ROOT_HALF = 181  # in 256ths


class Setup(NamedTuple):
    """What the kernels need of the stream header."""

    block: int
    first_part: int
    last_part: int
    rank: int
    centred: int  # 1 if each block's mean is coded apart from its terms
    sample_bits: int  # of a signed word that holds a sample of any plane


@inline
def matrix_fraction(setup: Setup) -> int:
    """Fraction bits of a matrix entry, a step and a term's weight."""
    return MATRIX_BITS - setup.sample_bits


@inline
def entry_fraction(setup: Setup) -> int:
    return setup.sample_bits + ENTRY_GUARD_BITS


@inline
def cordic_iterations(setup: Setup) -> int:
    return min(setup.sample_bits + CORDIC_GUARD_BITS, MAX_ITERATIONS)


def weight_format(setup: Setup) -> QFormat:
    return signed(setup.sample_bits + WEIGHT_GROWTH, WEIGHT_FRACTION)


def entry_format(setup: Setup) -> QFormat:
    return signed(entry_fraction(setup) + ENTRY_INTEGER_BITS, entry_fraction(setup))


def sum_format(setup: Setup) -> QFormat:
    return signed(setup.sample_bits + SUM_GROWTH + setup.block.bit_length() - 1, SUM_FRACTION)


def step_size(code: int) -> int:
    return (OCTAVE + code % OCTAVE) << code // OCTAVE


def step_code(size: int) -> int:
    """The code of the largest step up to `size`. It is a logarithm too, in 64ths of an octave."""
    octaves = max(size, OCTAVE).bit_length() - OCTAVE.bit_length()
    return OCTAVE * (octaves - 1) + (max(size, OCTAVE) >> octaves)


@inline
def part_step(part: int, step: int) -> int:
    """A plane of rotation counts twice in the error, so its weight has a finer step."""
    return step * ROOT_HALF >> 8 if part == SKEW else step


@inline
def half_octaves(value: int) -> int:
    """0, 1, 2, 3 for themselves, then 4 for 4 to 5, 5 for 6 to 7, 6 for 8 to 11, and so on."""
    if value < 4:
        return value
    digits = bit_length(value)
    return 2 * digits - 2 + (value >> (digits - 2) & 1)


@inline
def term_count(part: int, setup: Setup) -> int:
    """A term of the skew part is a plane of rotation, which takes two eigenvalues."""
    return setup.rank >> 1 if part == SKEW else setup.rank


@inline
def term_rows(part: int, term: int, block: int) -> tuple[int, int]:
    """Where a term's left and right vectors lie among the rows of a block's two bases."""
    if part == SKEW:
        return block + 2 * term, block + 2 * term + 1
    return term, term if part == SYMMETRIC else block + term


@inline
def basis_end(row: int, block: int) -> int:
    """The end of the basis that holds a row."""
    return block if row < block else 2 * block
