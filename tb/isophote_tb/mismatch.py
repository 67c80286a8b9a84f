"""How a bench says what differed, and where."""

from collections.abc import Callable
from typing import NamedTuple


class BenchFailure(AssertionError):
    """A design that differs from the model, breaks the protocol, drives X or hangs."""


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
