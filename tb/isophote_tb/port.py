"""One port of a design, read and written as Python integers."""

from typing import Any

import numpy as np

from isophote_tb.binding import Wire, binding_of
from isophote_tb.mismatch import BenchFailure, Hex, LeftOut, Mismatch

Values = Any  # an integer, or an array or nested sequence of them; None in it means "any value"

_DECIMAL_BITS = 16  # a larger value is a bus, and is shown in hex
_WEAK_LEVELS = str.maketrans("LH", "01")  # of VHDL


class Partial(int):
    """A value of which only the bits of `care` count. A source puts junk in the others."""

    care: int
    alias: int | None  # another value that will do

    def __new__(cls, value: int, care: int = -1, alias: int | None = None) -> "Partial":
        self = super().__new__(cls, value & care)
        self.care, self.alias = care, alias
        return self

    def counted(self, actual: int | str) -> int | str:
        """What a port holds, with zeros for the bits that do not count, be they X or not."""
        if isinstance(actual, int):
            return int(self) if actual == self.alias else actual & self.care
        bits = "".join(bit if self.care >> at & 1 else "0" for at, bit in enumerate(actual[::-1]))
        return int(bits[::-1], 2) if bits.isdigit() else bits[::-1]


def counted(expected: int | None, actual: int | str) -> int | str:
    """What a port holds, as far as it counts."""
    return expected.counted(actual) if type(expected) is Partial else actual


def shown(value: int | str) -> int | str:
    """For a message."""
    return Hex(value) if isinstance(value, int) and value >> _DECIMAL_BITS > 0 else value


def columns(values: dict[str, Values]) -> list[list[Any]]:
    """Equally long flat lists, one for each port. A scalar is repeated."""
    arrays = [v if isinstance(v, np.ndarray) else np.array(v, object) for v in values.values()]
    sizes = {name: a.size for name, a in zip(values, arrays, strict=True) if a.ndim}
    if len(set(sizes.values())) > 1:
        raise ValueError(f"the ports were given different numbers of values: {sizes}")
    count = next(iter(sizes.values()), 1)
    flat = [array.ravel().tolist() * (1 if array.ndim else count) for array in arrays]
    whole = [[v if v is None or type(v) is Partial else int(v) for v in column] for column in flat]
    if whole != flat:
        raise ValueError(f"the values for {', '.join(values)} are not all whole numbers")
    return whole


class Port:
    """Negative values are two's complement. Writes that change nothing are skipped, for speed."""

    def __init__(self, dut: Any, name: str) -> None:
        if not hasattr(dut, name):
            if name in binding_of(dut).absent:
                raise LeftOut(f"it needs {name}")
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
        if isinstance(self._handle, Wire) and "_tdata" not in self.name:
            for value in (value for value in known if value & self._handle.unconnected):
                raise LeftOut(f"it needs a {self.name} of {value}, which the port cannot hold")

    def write(self, value: int) -> None:
        value &= self._mask
        if value != self._driven:
            self._handle.value = self._driven = value

    def read(self) -> int | str:
        """The unsigned value, or the bits as text if any is X or Z."""
        bits = str(self._handle.value)
        if bits.isdigit():
            return int(bits, 2)
        bits = bits.translate(_WEAK_LEVELS)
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
            return Mismatch(field, int(expected or 0), actual)
        if expected is None or expected & self._mask == actual:
            return None
        if expected < 0 and actual >> self.bits - 1:
            actual -= 1 << self.bits
        is_bus = max(expected, actual) >> _DECIMAL_BITS > 0 and expected >= 0
        kind = Hex if is_bus else int
        return Mismatch(field, kind(expected), kind(actual))
