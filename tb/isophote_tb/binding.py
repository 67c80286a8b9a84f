"""How a user's top stands behind our port names. The runner works it out; the bench follows it."""

import json
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

BINDING_VARIABLE = "ISOPHOTE_BINDING"
PIXEL_COUNTS = (1, 2, 4)
NATIVE_SIGNALS = ("de", "hsync", "vsync")

_INVERTED = str.maketrans("01LH", "1010")


class Bit(NamedTuple):
    """One bit of one of the user's ports."""

    port: str
    at: int  # from the least significant
    inverted: bool = False


Bits = Sequence[Bit | None]  # least significant first; None reads as 0 and drives nothing


@dataclass(frozen=True)
class Timing:
    reset_clocks: int = 1  # the shortest reset
    start_clocks: int = 0  # idle, after each reset
    clock_ns: int = 10
    pixels_per_clock: float | None = None  # the floor, in place of the reference's
    horizontal: Sequence[int] = (8, 8, 16)  # clocks of front porch, sync and back porch
    vertical: Sequence[int] = (1, 2, 1)  # the same in lines
    kept: bool = True  # native video comes out with the timing that it went in with


@dataclass(frozen=True)
class Binding:
    """The default leaves the design as it is."""

    outputs: Sequence[str] = ()  # of the top, where they are known; by our names if it is bound
    wires: dict[str, list[Bits]] = field(default_factory=dict)  # by our names; inputs may fan out
    absent: Sequence[str] = ()  # our ports that the user's top does without
    clocks: Sequence[str] = ()
    ties: dict[str, int] = field(default_factory=dict)  # the start value of each input
    pixels: dict[str, int] = field(default_factory=dict)  # in a beat, for each video stream
    native: Sequence[str] = ()  # streams with de, hsync and vsync
    timing: Timing = Timing()

    @classmethod
    def current(cls) -> "Binding":
        fields = json.loads(os.environ.get(BINDING_VARIABLE, "{}"))
        return cls(**fields | {"timing": Timing(**fields.get("timing", {}))})

    def environment(self) -> dict[str, str]:
        return {BINDING_VARIABLE: json.dumps(asdict(self))}


def lane_name(prefix: str, lane: int) -> str:
    """The wire of one pixel of a beat."""
    return f"{prefix}_tdata" + (f"#{lane}" if lane else "")


class _Input:
    """One of the user's ports, of which several wires may each drive a part."""

    def __init__(self, handle: Any, value: int) -> None:
        self._handle = handle
        self._handle.value = self._value = value

    def drive(self, mask: int, bits: int) -> None:
        if (value := self._value & ~mask | bits & mask) != self._value:
            self._handle.value = self._value = value


class _Run(NamedTuple):
    """Bits that lie side by side, both in a wire and in a port."""

    port: str
    at_port: int
    at_wire: int
    bits: int
    inverted: bool


def _runs(bits: Bits) -> list[_Run]:
    runs: list[_Run] = []
    for at, bit in enumerate(bits):
        if bit is None:
            continue
        port, index, inverted = bit
        count = runs[-1].bits if runs else 0
        if runs and runs[-1] == (port, index - count, at - count, count, inverted):
            runs[-1] = runs[-1]._replace(bits=count + 1)
        else:
            runs.append(_Run(port, index, at, 1, inverted))
    return runs


class Wire:
    """Stands for a simulator's handle, with a length and a value."""

    def __init__(self, dut: Any, inputs: dict[str, _Input], copies: list[Bits]) -> None:
        self._bits, self._inputs = len(copies[0]), inputs
        self._runs = [run for bits in copies for run in _runs(bits)]
        self._handles = {run.port: dut[run.port] for run in self._runs}
        self.unconnected = sum(1 << at for at, bit in enumerate(copies[0]) if bit is None)

    def __len__(self) -> int:
        return self._bits

    @property
    def value(self) -> str:
        text = ["0"] * self._bits
        for port, at_port, at_wire, bits, inverted in self._runs:
            part = str(self._handles[port].value)[::-1][at_port : at_port + bits]
            text[at_wire : at_wire + bits] = part.translate(_INVERTED) if inverted else part
        return "".join(reversed(text))

    @value.setter
    def value(self, value: int) -> None:
        for port, at_port, at_wire, bits, inverted in self._runs:
            part = (~value if inverted else value) >> at_wire
            self._inputs[port].drive((1 << bits) - 1 << at_port, part << at_port)


class BoundTop:
    """The user's top, with our ports as its attributes and no others."""

    def __init__(self, dut: Any, binding: Binding) -> None:
        self.binding = binding
        inputs = {name: _Input(dut[name], value) for name, value in binding.ties.items()}
        for name, copies in binding.wires.items():
            setattr(self, name, Wire(dut, inputs, copies))
            if name not in binding.outputs:
                getattr(self, name).value = 0
        if binding.clocks:
            self.clk = dut[binding.clocks[0]]
        self.other_clocks = [dut[name] for name in binding.clocks[1:]]


def binding_of(dut: Any) -> Binding:
    return dut.binding if isinstance(dut, BoundTop) else Binding.current()
