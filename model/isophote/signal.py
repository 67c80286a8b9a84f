"""What a codec declares about its datapath: each signal's format, and a bound on its values.

Each operation on intervals gives the tightest one that holds its result for any operands in range.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from isophote_fixedpoint.formats import QFormat


@dataclass(frozen=True)
class Interval:
    """The integers from `low` to `high`, both included."""

    low: int
    high: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "low", operator.index(self.low))  # numpy's integers would wrap
        object.__setattr__(self, "high", operator.index(self.high))
        if self.low > self.high:
            raise ValueError(f"the interval {self} is empty")

    @classmethod
    def of(cls, value: "Interval | int") -> "Interval":
        return value if isinstance(value, Interval) else cls(value, value)

    def __str__(self) -> str:
        return f"{self.low}..{self.high}"

    def __contains__(self, other: "Interval | int") -> bool:
        inner = Interval.of(other)
        return self.low <= inner.low and inner.high <= self.high

    def __or__(self, other: "Interval | int") -> "Interval":
        """The output of a multiplexer with these two inputs."""
        second = Interval.of(other)
        return Interval(min(self.low, second.low), max(self.high, second.high))

    def _corners(self, rule: Callable[[int, int], int], other: "Interval | int") -> "Interval":
        """Apply a rule that is monotonic in each operand while the other is held."""
        second = Interval.of(other)
        values = [rule(a, b) for a in (self.low, self.high) for b in (second.low, second.high)]
        return Interval(min(values), max(values))

    def __add__(self, other: "Interval | int") -> "Interval":
        return self._corners(operator.add, other)

    def __sub__(self, other: "Interval | int") -> "Interval":
        return self._corners(operator.sub, other)

    def __rsub__(self, other: int) -> "Interval":
        return Interval.of(other) - self

    def __mul__(self, other: "Interval | int") -> "Interval":
        return self._corners(operator.mul, other)

    def __floordiv__(self, other: "Interval | int") -> "Interval":
        if 0 in Interval.of(other):
            raise ZeroDivisionError(f"the divisor {other} may be zero")
        return self._corners(operator.floordiv, other)

    def __lshift__(self, other: "Interval | int") -> "Interval":
        return self._corners(operator.lshift, other)

    def __rshift__(self, other: "Interval | int") -> "Interval":
        return self._corners(operator.rshift, other)

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low)

    def __abs__(self) -> "Interval":
        return Interval(max(self.low, -self.high, 0), max(self.high, -self.low))

    def clip(self, low: "Interval | int", high: "Interval | int") -> "Interval":
        return self._corners(max, low)._corners(min, high)

    __radd__ = __add__
    __rmul__ = __mul__
    __ror__ = __or__


# Where a bound comes from: the model's own rules, run on intervals by `range_analysis`; a copy of
# the datapath that was written for intervals; or an argument, in whole or in part.
Basis = Literal["rules", "copy", "asserted"]


@dataclass(frozen=True)
class Signal:
    """One signal of a datapath."""

    name: str  # "stage.signal", its key in Coder.probe
    format: QFormat  # the register that holds it
    proven: Interval  # of its integer codes, for any input
    meaning: str = ""
    basis: Basis = "copy"
    probed: bool = True  # whether Coder.probe gives its values

    @property
    def declared(self) -> Interval:
        """The codes that the format holds."""
        return Interval(self.format.low, self.format.high)
