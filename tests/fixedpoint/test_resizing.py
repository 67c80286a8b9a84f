"""Rounding and overflow, against exact fractions and APyTypes, in all three ways of calling."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from apytypes import APyFixedArray, OverflowMode, QuantizationMode

from isophote_fixedpoint.formats import QFormat, WidthError, signed, unsigned
from isophote_fixedpoint.jit import kernel
from isophote_fixedpoint.resizing import resize, resizing, rounded_format
from isophote_fixedpoint.rounding import Rounding, round_shift
from isophote_fixedpoint.saturation import Overflow, limit

SMALL = [QFormat(*fields) for fields in itertools.product((1, 3, 5), (-1, 0, 1, 4), (False, True))]
TIE_BREAKS = {
    Rounding.HALF_UP: lambda code: -code,
    Rounding.HALF_DOWN: lambda code: code,
    Rounding.HALF_AWAY: lambda code: -abs(code),
    Rounding.HALF_TO_ZERO: abs,
    Rounding.HALF_EVEN: lambda code: code % 2,
    Rounding.HALF_ODD: lambda code: 1 - code % 2,
}
APYTYPES_MODES = {
    Rounding.FLOOR: QuantizationMode.TO_NEG,
    Rounding.HALF_UP: QuantizationMode.TIES_POS,
    Rounding.HALF_DOWN: QuantizationMode.TIES_NEG,
    Rounding.HALF_AWAY: QuantizationMode.TIES_AWAY,
    Rounding.HALF_TO_ZERO: QuantizationMode.TIES_ZERO,
    Rounding.HALF_EVEN: QuantizationMode.TIES_EVEN,
    Rounding.HALF_ODD: QuantizationMode.TIES_ODD,
    "wrap": OverflowMode.WRAP,
    "saturate": OverflowMode.SAT,
}


def exactly_rounded(value, rounding):
    below = math.floor(value)
    if rounding == Rounding.FLOOR:
        return below
    return min(below, below + 1, key=lambda code: (abs(code - value), TIE_BREAKS[rounding](code)))


def all_codes(form):
    return list(range(form.low, form.high + 1))


@kernel
def resize_in_kernel(codes, plan, out):
    for i in range(len(codes)):
        out[i] = resize(codes[i], plan)


def by_scalar(codes, plan):
    return [resize(code, plan) for code in codes]


def by_array(codes, plan):
    return resize(np.array(codes, np.int64), plan).tolist()


def by_kernel(codes, plan):
    out = np.empty(len(codes), np.int64)
    resize_in_kernel(np.array(codes, np.int64), plan, out)
    return out.tolist()


WAYS = (by_scalar, by_array, by_kernel)


@pytest.mark.parametrize("rounding", Rounding)
def test_every_small_resize_equals_exact_fractions(rounding):
    for source, target in itertools.product(SMALL, SMALL):
        codes, ratio = all_codes(source), source.resolution / target.resolution
        rounded = [exactly_rounded(code * ratio, rounding) for code in codes]
        by_low_bits = {code % 2**target.bits: code for code in all_codes(target)}
        expected = {
            Overflow.WRAP: [by_low_bits[code % 2**target.bits] for code in rounded],
            Overflow.SATURATE: [sorted((target.low, code, target.high))[1] for code in rounded],
        }
        for way, overflow in itertools.product(WAYS, expected):
            assert way(codes, resizing(source, target, rounding, overflow)) == expected[overflow]

        plan = resizing(source, target, rounding, Overflow.RAISE)
        fitting = {c: r for c, r in zip(codes, rounded, strict=True) if r in by_low_bits.values()}
        beyond = [c for c in (min(fitting) - 1, max(fitting) + 1) if c in codes]
        for way in WAYS:
            assert way(list(fitting), plan) == list(fitting.values())
            for code in beyond:
                with pytest.raises(OverflowError):
                    way([0, code], plan)

        narrowest = QFormat.holding(min(rounded), max(rounded), target.fraction)
        assert rounded_format(source, target.fraction, rounding) == narrowest


@pytest.mark.parametrize("rounding", Rounding)
@pytest.mark.parametrize("overflow", [Overflow.WRAP, Overflow.SATURATE])
def test_every_small_signed_resize_equals_apytypes(rounding, overflow):
    formats = [signed(bits, fraction) for bits in range(1, 8) for fraction in range(-2, bits)]
    for source, target in itertools.product(formats, formats):
        codes = all_codes(source)
        patterns = [code % 2**source.bits for code in codes]
        theirs = APyFixedArray(patterns, bits=source.bits, frac_bits=source.fraction).cast(
            bits=target.bits,
            frac_bits=target.fraction,
            quantization=APYTYPES_MODES[rounding],
            overflow=APYTYPES_MODES[overflow.name.lower()],
        )
        ours = by_array(codes, resizing(source, target, rounding, overflow))
        assert [code % 2**target.bits for code in ours] == theirs.to_bits(), (source, target)


@pytest.mark.parametrize("rounding", Rounding)
def test_the_widest_words_round_exactly_at_every_shift(rounding):
    for sign, shift in itertools.product((False, True), range(63)):
        source, target = QFormat(62, shift, sign), QFormat(62, 0, sign)
        near = (source.low, source.high, 2**shift // 2, -(2**shift // 2))
        codes = [c + d for c in near for d in (-1, 0, 1) if source.low <= c + d <= source.high]
        expected = [exactly_rounded(Fraction(code, 2**shift), rounding) for code in codes]
        for way in WAYS:
            assert way(codes, resizing(source, target, rounding, Overflow.RAISE)) == expected


def test_an_alignment_that_would_lose_bits_is_refused():
    for source, target in ((unsigned(40), signed(8, 23)), (signed(8, 63), signed(8))):
        with pytest.raises(WidthError, match="more than 62 bits"):
            resizing(source, target, Rounding.FLOOR, Overflow.SATURATE)


def test_unknown_modes_are_refused():
    with pytest.raises(ValueError, match="Rounding"):
        round_shift(5, 1, 7)
    with pytest.raises(ValueError, match="Overflow"):
        limit(5, 0, 3, 3)
