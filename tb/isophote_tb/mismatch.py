"""How a bench says what differed, and where."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple


class BenchFailure(AssertionError):
    """A design that differs from the model, breaks the protocol, drives X or hangs."""

    nanoseconds: float | None = None  # when it happened, if not just now


class LeftOut(Exception):
    """A test that asks for more than the user's top has, such as a stall on native video."""


class Hex(int):
    """A field of a bus, which a waveform viewer shows in hex."""

    def __str__(self) -> str:
        return hex(self)

    __repr__ = __str__


class Place(NamedTuple):
    """Where a value belongs. Parts that have no meaning for a block stay None."""

    frame: int | None = None
    slice: int | None = None
    x: int | None = None
    y: int | None = None

    def __str__(self) -> str:
        parts = []
        if self.frame is not None:
            parts.append(f"frame {self.frame}")
        if self.slice is not None:
            parts.append(f"slice {self.slice}")
        if self.x is not None:
            parts.append(f"pixel (x={self.x}, y={self.y})")
        return ", ".join(parts)


class Mismatch(NamedTuple):
    """The first difference between the model and the design."""

    field: str
    expected: int
    actual: int | str  # the bits as text, if some are unknown
    place: Place = Place()

    def __str__(self) -> str:
        where = ", ".join(filter(None, (str(self.place), f"field {self.field}")))
        actual = f"unknown bits {self.actual}" if isinstance(self.actual, str) else self.actual
        return f"{where}: expected {self.expected}, actual {actual}"


# Given the index of a beat and the difference on one port, names it in the design's own terms.
Locator = Callable[[int, Mismatch], Mismatch]

# The fields of a packed bus with their widths, most significant first, as in a concatenation.
Fields = Mapping[str, int]


class Lookahead(ABC):
    """A locator that can say more once it has seen the beats after the first wrong one."""

    @abstractmethod
    def __call__(self, index: int, mismatch: Mismatch) -> Mismatch: ...

    @abstractmethod
    def beats_wanted(self, index: int) -> int:
        """How many, counting the wrong one."""

    @abstractmethod
    def look_on(self, index: int, tdata: Sequence[int]) -> Mismatch | None:
        """A difference that is nearer to the cause. Fewer beats than wanted may have come."""


def field_locator(buses: Mapping[str, Fields], locate: Locator | None = None) -> Locator:
    """Narrows a difference on one of these buses to its lowest wrong field, and names the rest."""

    def narrow(index: int, mismatch: Mismatch) -> Mismatch:
        bus, expected, actual, place = mismatch
        seen = actual if isinstance(actual, str) else f"{actual:b}"
        wrong = []
        for name, bits in reversed(list(buses.get(bus, {}).items())):
            wanted, part = Hex(expected % (1 << bits)), seen[-bits:] or "0"
            found = Hex(part, 2) if part.isdigit() else part
            wrong += [Mismatch(name, wanted, found, place)] * (found != wanted)
            expected, seen = expected >> bits, seen[:-bits]
        if wrong:
            others = ", ".join(other.field for other in wrong[1:])
            name = f"{bus}.{wrong[0].field}" + (f" (and {others})" if others else "")
            mismatch = wrong[0]._replace(field=name)
        return locate(index, mismatch) if locate else mismatch

    return narrow
