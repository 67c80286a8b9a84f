"""One port of a design, read and written as Python integers."""

from typing import Any

import numpy as np

from isophote_tb.mismatch import BenchFailure, Mismatch

Values = Any  # an integer, or an array or nested sequence of them; None in it means "any value"


def columns(values: dict[str, Values]) -> list[list[Any]]:
    """Equally long flat lists, one for each port. A scalar is repeated."""
    arrays = [v if isinstance(v, np.ndarray) else np.array(v, object) for v in values.values()]
    sizes = {name: a.size for name, a in zip(values, arrays, strict=True) if a.ndim}
    if len(set(sizes.values())) > 1:
        raise ValueError(f"the ports were given different numbers of values: {sizes}")
    count = next(iter(sizes.values()), 1)
    flat = [array.ravel().tolist() * (1 if array.ndim else count) for array in arrays]
    whole = [[None if value is None else int(value) for value in column] for column in flat]
    if whole != flat:
        raise ValueError(f"the values for {', '.join(values)} are not all whole numbers")
    return whole


class Port:
    """Negative values are two's complement. Writes that change nothing are skipped, for speed."""

    def __init__(self, dut: Any, name: str) -> None:
        if not hasattr(dut, name):
            raise BenchFailure(f"the design has no port {name}")
        self.name = name
        self._handle = getattr(dut, name)
        self.bits = len(self._handle)
        self._mask = (1 << self.bits) - 1
        self._driven: int | None = None

    def require_fit(self, values: list[Any]) -> None:
        """Refuse values that the port would cut short, which could hide a difference."""
        known = [value for value in values if value is not None]
        for value in (min(known, default=0), max(known, default=0)):
            if not -(1 << self.bits - 1) <= value <= self._mask:
                raise BenchFailure(f"{self.name} has {self.bits} bits and cannot hold {value}")

    def write(self, value: int) -> None:
        value &= self._mask
        if value != self._driven:
            self._handle.value = self._driven = value

    def read(self) -> int | str:
        """The unsigned value, or the bits as text if any is X or Z."""
        bits = str(self._handle.value)
        return int(bits, 2) if bits.isdigit() else bits

    def known(self) -> int:
        """The unsigned value, which must have no X or Z."""
        value = self.read()
        if isinstance(value, str):
            raise BenchFailure(f"{self.name} is unknown ({value})")
        return value

    def compare(self, field: str, expected: int | None, actual: int | str) -> Mismatch | None:
        """Unknown bits differ even where any value is allowed."""
        if isinstance(actual, str):
            return Mismatch(field, expected or 0, actual)
        if expected is None or expected & self._mask == actual:
            return None
        if expected < 0 and actual >> self.bits - 1:
            actual -= 1 << self.bits
        return Mismatch(field, expected, actual)
