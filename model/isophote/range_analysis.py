"""Run a rule that was written for integers on intervals, to bound its results for every input.

The rule is given an `Unknown` in place of each interval. Where it compares one, as `if`, `min` and
`max` do, it is run again for each outcome, with the comparison taken as a fact. The bound covers
all these paths. An unknown is kept as a linear sum, so that a value which was clipped to within 5
of another is still known to be so when the two are subtracted.
"""

import math
from collections.abc import Callable
from itertools import count
from typing import Any

from isophote.signal import Interval

MOST_ROUNDS = 1000  # of a loop, before its range is taken to grow for ever

Terms = tuple[tuple[int, int], ...]  # (variable, coefficient), by rising variable


class _Impossible(Exception):
    """The facts of a path contradict each other, so no input takes it."""


class Path:
    """One run of a rule."""

    def __init__(self, outcomes: list[bool]) -> None:
        self.outcomes = outcomes  # of the comparisons that could go either way; later ones fail
        self.decided = 0
        self.facts: dict[Terms, Interval] = {}  # of each variable, and each sum that was compared
        self.variables = count()

    def unknown(self, interval: Interval) -> "Unknown":
        terms = ((next(self.variables), 1),)
        self.facts[terms] = interval
        return Unknown(self, terms, 0)

    def decide(self) -> bool:
        if self.decided == len(self.outcomes):
            self.outcomes.append(False)
        self.decided += 1
        return self.outcomes[self.decided - 1]


def _lowest_terms(terms: Terms) -> tuple[int, Terms]:
    """A sum as a multiple of the one under which facts about it are filed."""
    factor = math.gcd(*(coefficient for _, coefficient in terms)) * (1 if terms[0][1] > 0 else -1)
    return factor, tuple((variable, coefficient // factor) for variable, coefficient in terms)


def _interval(low: int, high: int) -> Interval:
    if low > high:
        raise _Impossible
    return Interval(low, high)


def _overlap(interval: Interval, low: int, high: int) -> Interval:
    return _interval(max(interval.low, low), min(interval.high, high))


class Unknown:
    """An integer on one path: a constant plus a weighted sum of variables."""

    def __init__(self, path: Path, terms: Terms, constant: int) -> None:
        self.path, self.terms, self.constant = path, terms, constant

    @property
    def interval(self) -> Interval:
        if not self.terms:
            return Interval.of(self.constant)
        facts, (factor, terms) = self.path.facts, _lowest_terms(self.terms)
        total = sum((c * facts[(variable, 1),] for variable, c in terms), Interval.of(0))
        known = facts.get(terms, total)
        return factor * _overlap(total, known.low, known.high) + self.constant

    def _assume(self, low: int, high: int) -> None:
        narrowed = _overlap(self.interval, low, high) - self.constant
        if self.terms:
            factor, terms = _lowest_terms(self.terms)
            narrowed, size = narrowed if factor > 0 else -narrowed, abs(factor)
            least, most = -(-narrowed.low // size), narrowed.high // size
            self.path.facts[terms] = _interval(least, most)

    def _of(self, value: "Unknown | int") -> "Unknown":
        return value if isinstance(value, Unknown) else Unknown(self.path, (), value)

    # Sums and multiples stay linear. Any other result is a new variable.

    def __add__(self, other: "Unknown | int") -> "Unknown":
        second, coefficients = self._of(other), dict(self.terms)
        for variable, coefficient in second.terms:
            coefficients[variable] = coefficients.get(variable, 0) + coefficient
        terms = tuple(sorted(term for term in coefficients.items() if term[1]))
        return Unknown(self.path, terms, self.constant + second.constant)

    def __mul__(self, other: "Unknown | int") -> "Unknown":
        if isinstance(other, Unknown):
            return self.path.unknown(self.interval * other.interval)
        terms = tuple((variable, c * other) for variable, c in self.terms if other)
        return Unknown(self.path, terms, self.constant * other)

    def __neg__(self) -> "Unknown":
        return self * -1

    def __sub__(self, other: "Unknown | int") -> "Unknown":
        return self + -other

    def __rsub__(self, other: int) -> "Unknown":
        return -self + other

    def __floordiv__(self, other: "Unknown | int") -> "Unknown":
        return self.path.unknown(self.interval // self._of(other).interval)

    def __rfloordiv__(self, other: int) -> "Unknown":
        return self._of(other) // self

    def __mod__(self, divisor: int) -> "Unknown":
        rest = self - self // divisor * divisor
        rest._assume(*sorted((0, divisor - 1 if divisor > 0 else divisor + 1)))
        return rest

    def __lshift__(self, shift: int) -> "Unknown":
        return self * (1 << shift)

    def __rshift__(self, shift: int) -> "Unknown":
        return self // (1 << shift)

    def __abs__(self) -> "Unknown":
        return self.path.unknown(abs(self.interval))

    __radd__ = __add__
    __rmul__ = __mul__

    # Whatever gives a plain answer comes down to this comparison.

    def __lt__(self, other: "Unknown | int") -> bool:
        second = self._of(other)
        gap = (second - self).interval
        if gap.low > 0 or gap.high <= 0:
            return gap.low > 0
        less = self.path.decide()
        lower, upper, least_gap = (self, second, 1) if less else (second, self, 0)
        (upper - lower)._assume(least_gap, max(gap.high, -gap.low))
        lower._assume(lower.interval.low, upper.interval.high - least_gap)
        upper._assume(lower.interval.low + least_gap, upper.interval.high)
        return less

    def __gt__(self, other: "Unknown | int") -> bool:
        return self._of(other) < self

    def __le__(self, other: "Unknown | int") -> bool:
        return not self > other

    def __ge__(self, other: "Unknown | int") -> bool:
        return not self < other

    def __eq__(self, other: Any) -> bool:
        return not (self < other or self > other)

    def __bool__(self) -> bool:
        return self != 0

    def bit_length(self) -> int:
        size = abs(self) if self.interval.low < 0 else self
        return next(bits for bits in count(size.interval.low.bit_length()) if size < 1 << bits)


def _unknowns(path: Path, value: Any) -> Any:
    if isinstance(value, Interval):
        return path.unknown(value)
    return [_unknowns(path, item) for item in value] if isinstance(value, list) else value


def hull(*intervals: Interval | int) -> Interval:
    """The least interval that holds them all."""
    ends = [Interval.of(interval) for interval in intervals]
    return Interval(min(end.low for end in ends), max(end.high for end in ends))


def bounds(rule: Callable[..., Any], *arguments: Any) -> list[Interval]:
    """An interval for each of the integers that a rule gives.

    Each interval among the arguments, or in a list among them, varies on its own.
    """
    results: list[list[Interval | int]] = []
    outcomes: list[bool] = []
    while True:
        path = Path(outcomes)
        try:
            values = rule(*_unknowns(path, list(arguments)))
            results.append([v.interval if isinstance(v, Unknown) else v for v in values])
        except _Impossible:
            pass
        while outcomes and outcomes[-1]:  # the next path leaves this one at its last failure
            outcomes.pop()
        if not outcomes:
            return [hull(*column) for column in zip(*results, strict=True)]
        outcomes[-1] = True


def bound(rule: Callable[..., Any], *arguments: Any) -> Interval:
    """The same for a rule that gives one integer."""
    [interval] = bounds(lambda *values: [rule(*values)], *arguments)
    return interval


def invariant(first: Interval, following: Callable[[Interval], Interval]) -> Interval:
    """The range of a register in a loop, from its first value and a bound on its next."""
    held = first
    for _ in range(MOST_ROUNDS):
        if (reached := following(held)) in held:
            return held
        held |= reached
    raise OverflowError(f"a register that starts in {first} has no bound")
