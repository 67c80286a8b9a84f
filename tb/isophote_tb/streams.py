"""The driver and the scoreboard of a valid/ready stream.

A stream is the ports that share a prefix: `s_axis_tvalid`, `s_axis_tready`, `s_axis_tdata`, or
`m_valid`, `m_ready`, `m_x`. It may lack the ready port. `Bench` steps every stream from one
coroutine, so the simulator wakes Python once a clock.
"""

import itertools
import random
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np

from isophote_tb.mismatch import BenchFailure, Locator
from isophote_tb.pace import Pace, pauses
from isophote_tb.port import Port, Values, columns

_AXI_PAYLOAD = ("tdata", "tuser", "tlast", "tkeep")


class Stream:
    """What sources and sinks share: ports, a queue of beats and the count of the latest run."""

    def __init__(self, dut: Any, prefix: str) -> None:
        self.prefix = prefix
        self.beats = 0  # moved in the latest run
        self._dut = dut
        stem = f"{prefix}_t" if hasattr(dut, f"{prefix}_tvalid") else f"{prefix}_"
        self._valid = Port(dut, f"{stem}valid")
        self._ready = Port(dut, f"{stem}ready") if hasattr(dut, f"{stem}ready") else None
        self._ports: dict[str, Port] = {}
        self._queue: deque[Any] = deque()
        self._pauses: Iterator[bool] = itertools.repeat(False)
        self._first_clock = self._last_clock = 0

    @property
    def pending(self) -> int:
        """Beats that have yet to move."""
        return len(self._queue)

    @property
    def rate(self) -> float:
        """Beats per clock in the latest run, from its first beat to its last."""
        return self.beats / (self._last_clock - self._first_clock + 1)

    def width(self, field: str) -> int:
        """Bits of the port `<prefix>_<field>`, or 0 if there is none."""
        return len(getattr(self._dut, f"{self.prefix}_{field}", ()))

    def _rows(self, fields: dict[str, Values]) -> Iterator[tuple[Any, ...]]:
        if not self._ports:
            self._ports = {name: self._port(name) for name in fields}
        present = {name for name in _AXI_PAYLOAD if self.width(name)}
        if fields.keys() != present | self._ports.keys():
            needed = ", ".join(sorted(present | self._ports.keys()))
            raise BenchFailure(f"{self.prefix}: every beat needs values for exactly {needed}")
        lists = columns({name: fields[name] for name in self._ports})
        for port, values in zip(self._ports.values(), lists, strict=True):
            port.require_fit(values)
        return zip(*lists, strict=True)

    def _port(self, field: str) -> Port:
        """A field is `<prefix>_<field>`, or else a port of its own that goes with each beat."""
        name = f"{self.prefix}_{field}"
        shared = not hasattr(self._dut, name) and hasattr(self._dut, field)
        return Port(self._dut, field if shared else name)

    def _count(self, clock: int) -> None:
        if not self.beats:
            self._first_clock = clock
        self._last_clock = clock
        self.beats += 1


class Source(Stream):
    """Drives beats into a design, and junk while it has none to offer."""

    def __init__(self, dut: Any, prefix: str) -> None:
        super().__init__(dut, prefix)
        self._offering = False
        self._junk = random.Random(prefix)
        self.clear()

    def send(self, **fields: Values) -> None:
        """Queue beats. A field is an array with a value for each beat, or one value for all."""
        self._queue.extend(self._rows(fields))

    def clear(self) -> None:
        """Drop the queue and withdraw any offer, as a reset does."""
        self._queue.clear()
        self._offering = False
        self._valid.write(0)

    def start(self, pace: Pace, rng: np.random.Generator) -> None:
        """Begin a run."""
        self._pauses = pauses(rng, pace.idle, pace.burst)
        self.beats = 0

    def step(self, clock: int) -> bool:
        """Act on a rising edge. Returns whether a beat moved."""
        ready = self._ready is None or self._ready.known() == 1
        moved = self._offering and ready
        if moved:
            self._queue.popleft()
            self._count(clock)
        elif self._offering:
            return False
        self._offering = not next(self._pauses) and bool(self._queue)
        self._valid.write(self._offering)
        if self._offering:
            for port, value in zip(self._ports.values(), self._queue[0], strict=True):
                port.write(self._junk.getrandbits(port.bits) if value is None else value)
        elif moved:
            for port in self._ports.values():
                port.write(self._junk.getrandbits(port.bits))
        return moved


class Sink(Stream):
    """Takes beats from a design and holds them to the model's, and the design to the protocol."""

    def __init__(self, dut: Any, prefix: str) -> None:
        super().__init__(dut, prefix)
        self.checks = 0
        self._wait_for_valid = False
        self._accepting = False
        self._stalled: list[int | str] | None = None
        self.clear()

    def expect(self, locate: Locator | None = None, **fields: Values) -> None:
        """Queue the beats that must come next. None, or a masked element, allows any value."""
        self._queue.extend((row, index, locate) for index, row in enumerate(self._rows(fields)))

    def clear(self) -> None:
        """Drop the queue, as a reset does."""
        self._queue.clear()
        self._stalled = None
        self.accept(False)

    def start(self, pace: Pace, rng: np.random.Generator) -> None:
        """Begin a run."""
        self._pauses = pauses(rng, pace.stall, pace.burst)
        self._wait_for_valid = pace.wait_for_valid
        self.beats = 0

    def accept(self, ready: bool) -> None:
        """Drive ready for the next rising edge."""
        self._accepting = ready or self._ready is None
        if self._ready is not None:
            self._ready.write(ready)

    def step(self, clock: int) -> bool:
        """Act on a rising edge. Returns whether a beat moved."""
        valid = self._valid.known() == 1
        moved = valid and self._accepting
        if valid:
            beat = [port.read() for port in self._ports.values()]
            if self._stalled is None:
                self._check(beat)
            elif beat != self._stalled:
                raise BenchFailure(f"{self.prefix} changed a beat while it waited for ready")
            self._stalled = None if moved else beat
        elif self._stalled is not None:
            raise BenchFailure(f"{self._valid.name} fell before ready")
        if moved:
            self._queue.popleft()
            self._count(clock)
        waiting = self._wait_for_valid and self._stalled is None
        self.accept(not next(self._pauses) and not waiting)
        return moved

    def _check(self, beat: list[int | str]) -> None:
        if not self._queue:
            values = dict(zip(self._ports, beat, strict=True))
            raise BenchFailure(f"{self.prefix} gave a beat that the model does not: {values}")
        row, index, locate = self._queue[0]
        for (field, port), expected, actual in zip(self._ports.items(), row, beat, strict=True):
            self.checks += expected is not None
            if expected != actual and (mismatch := port.compare(field, expected, actual)):
                located = locate(index, mismatch) if locate else mismatch
                raise BenchFailure(f"{located} (beat {index} on {self.prefix})")
