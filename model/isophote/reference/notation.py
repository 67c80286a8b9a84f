"""What the format pages write as a symbol or a phrase, and Python has no operator for."""

from itertools import product

from isophote.errors import StreamError

Point = tuple[int, int]  # (y, x)


def require(condition: object, fault: str) -> None:
    """A rule that a valid stream keeps. `fault` says what is wrong with one that does not."""
    if not condition:
        raise StreamError(fault)


def divide_up(value: int, divisor: int) -> int:
    return -(-value // divisor)


def raster(height: int, width: int) -> list[Point]:
    """The positions of a rectangle, line by line."""
    return list(product(range(height), range(width)))
