"""Q formats, and the format of each operation's exact result. This module needs no numba."""

import operator
from dataclasses import dataclass
from fractions import Fraction

MAX_BITS = 62  # a code plus a rounding offset, or the sum of two codes, still fits an int64


class WidthError(ValueError):
    """A width or a shift that 64-bit arithmetic cannot hold exactly."""


@dataclass(frozen=True)
class QFormat:
    """A word of `bits` bits, sign included, whose code c stands for ``c / 2**fraction``.

    ``a + b``, ``a - b``, ``a * b``, ``-a`` and ``abs(a)`` are the narrowest formats that hold
    every result exactly.
    """

    bits: int
    fraction: int = 0
    signed: bool = True

    def __post_init__(self) -> None:
        for name in ("bits", "fraction"):  # a numpy integer would wrap in the shifts below
            object.__setattr__(self, name, operator.index(getattr(self, name)))
        if not 1 <= self.bits <= MAX_BITS:
            raise WidthError(f"a format has 1 to {MAX_BITS} bits, not {self.bits}")

    @classmethod
    def holding(cls, low: int, high: int, fraction: int = 0) -> "QFormat":
        """The narrowest format with every code from `low` to `high`."""
        low, high = operator.index(low), operator.index(high)
        if low > high:
            raise ValueError(f"the range {low} to {high} is empty")
        if low >= 0:
            return cls(max(high.bit_length(), 1), fraction, signed=False)
        return cls(max(high, ~low).bit_length() + 1, fraction, signed=True)

    @property
    def integer(self) -> int:
        """Bits between the sign and the binary point."""
        return self.bits - self.fraction - self.signed

    @property
    def low(self) -> int:
        """The least code."""
        return -(1 << (self.bits - 1)) if self.signed else 0

    @property
    def high(self) -> int:
        """The greatest code."""
        return (1 << (self.bits - self.signed)) - 1

    @property
    def resolution(self) -> Fraction:
        """The value of code 1."""
        return Fraction(2) ** -self.fraction

    def __str__(self) -> str:
        return f"{'Q' if self.signed else 'UQ'}{self.integer}.{self.fraction}"

    def __add__(self, other: "QFormat") -> "QFormat":
        fraction = max(self.fraction, other.fraction)
        (a, b), (c, d) = self._ends(fraction), other._ends(fraction)
        return QFormat.holding(a + c, b + d, fraction)

    def __sub__(self, other: "QFormat") -> "QFormat":
        fraction = max(self.fraction, other.fraction)
        (a, b), (c, d) = self._ends(fraction), other._ends(fraction)
        return QFormat.holding(a - d, b - c, fraction)

    def __mul__(self, other: "QFormat") -> "QFormat":
        corners = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        return QFormat.holding(min(corners), max(corners), self.fraction + other.fraction)

    def __neg__(self) -> "QFormat":
        return QFormat.holding(-self.high, -self.low, self.fraction)

    def __abs__(self) -> "QFormat":
        return QFormat.holding(0, max(self.high, -self.low), self.fraction)

    def summed(self, terms: int) -> "QFormat":
        """The accumulator for `terms` values."""
        return QFormat.holding(self.low * terms, self.high * terms, self.fraction)

    def scaled(self, exponent: int) -> "QFormat":
        """The same codes, worth ``2**exponent`` times as much: a shift that drops no bit."""
        return QFormat(self.bits, self.fraction - exponent, self.signed)

    def _ends(self, fraction: int) -> tuple[int, int]:
        shift = fraction - self.fraction
        return self.low << shift, self.high << shift


def signed(bits: int, fraction: int = 0) -> QFormat:
    """A two's complement word of `bits` bits in all."""
    return QFormat(bits, fraction, signed=True)


def unsigned(bits: int, fraction: int = 0) -> QFormat:
    """An unsigned word of `bits` bits in all."""
    return QFormat(bits, fraction, signed=False)
