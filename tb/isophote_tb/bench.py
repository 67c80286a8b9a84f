"""A design under test with its clock, reset, streams and functional coverage."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge, Timer

from isophote_tb.binding import Binding, BoundTop
from isophote_tb.block import Parameters
from isophote_tb.evidence import Stimulus
from isophote_tb.mismatch import BenchFailure, Locator, Mismatch, Place
from isophote_tb.native import NativeSink, NativeSource
from isophote_tb.pace import FULL_RATE, Pace
from isophote_tb.port import Port, Values, columns, counted, shown
from isophote_tb.streams import Sink, Source, raise_pending_failure

PIXEL_RATE = "pixels per clock"


class Bench:
    """Wraps a design whose clock is `clk` and whose synchronous reset is `rst`, if it has them."""

    def __init__(
        self,
        dut: Any,
        seed: int | Sequence[int] = 1,
        *,
        parameters: Parameters | None = None,
        quick: bool = True,
        pictures: Sequence[Path] = (),
    ) -> None:
        self.binding = binding = Binding.current()
        dut = BoundTop(dut, binding) if binding.wires else dut
        self.dut = dut
        self.rng = np.random.default_rng(seed)
        self.parameters: dict[str, Any] = dict(parameters or {})  # those that the build set
        self.quick = quick
        self.pictures = pictures  # the files of --pictures
        self.patience = 2000  # clocks without a beat on any stream, after which a design has hung
        self.drain = 32  # clocks after the last expected beat in which no other may come
        self.coverage: dict[str, Counter[str]] = defaultdict(Counter)
        self.measurements: dict[str, float] = {}
        self._sources: dict[str, Source] = {}
        self._sinks: dict[str, Sink] = {}
        self._monitors: list[Callable[[], None]] = []
        self._ports: dict[str, Port] = {}
        self._checks = 0
        self._needs_reset = hasattr(dut, "rst") or "rst" in binding.absent
        self._edge: RisingEdge | Timer = Timer(binding.timing.clock_ns, "ns")
        if hasattr(dut, "clk"):
            for clock in (dut.clk, *(dut.other_clocks if binding.wires else ())):
                Clock(clock, binding.timing.clock_ns, "ns", impl="gpi").start(start_high=False)
            self._edge = RisingEdge(dut.clk)
        if not binding.wires:
            self.set(**binding.ties)

    def source(self, prefix: str = "s_axis") -> Source:
        """The driver of an input stream."""
        if prefix not in self._sources:
            kind = NativeSource if prefix in self.binding.native else Source
            self._sources[prefix] = kind(self.dut, prefix)
        return self._sources[prefix]

    def sink(self, prefix: str = "m_axis") -> Sink:
        """The scoreboard of an output stream."""
        if prefix not in self._sinks:
            kind = NativeSink if prefix in self.binding.native else Sink
            self._sinks[prefix] = kind(self.dut, prefix)
        return self._sinks[prefix]

    def set(self, **values: int) -> None:
        """Drive inputs that belong to no stream."""
        for name, value in values.items():
            if name in self.binding.absent:
                continue
            self._port(name).require_fit([int(value)])
            self._port(name).write(int(value))

    def get(self, name: str) -> int:
        """The unsigned value of a port, which must be known."""
        return self._port(name).known()

    def each_clock(self, monitor: Callable[[], None]) -> None:
        """Call `monitor` on every rising edge of a run, with the values from before the edge."""
        self._monitors.append(monitor)

    def pulses(self, *names: str) -> Counter[str]:
        """A live count of the clocks on which each named output is high."""
        counts: Counter[str] = Counter()
        present = [name for name in names if name not in self.binding.absent]
        self.each_clock(lambda: counts.update(name for name in present if self.get(name)))
        return counts

    def equal_pulses(self, seen: Counter[str], **expected: int) -> None:
        """Hold the counts of `pulses` to these, for the outputs that the design has."""
        for name, count in expected.items():
            if name not in self.binding.absent:
                self.equal(f"{name} pulses", count, seen[name])

    async def reset(self, clocks: int = 1) -> None:
        """Reset the design and drop every queued beat."""
        for source in self._sources.values():
            source.clear()
        for sink in self._sinks.values():
            sink.clear()
        await self._pulse_reset(clocks)

    async def run(self, pace: Pace = FULL_RATE, clocks: int | None = None) -> None:
        """Move every queued beat, or stop after `clocks`. The first run resets the design."""
        streams: list[Source | Sink] = [*self._sources.values(), *self._sinks.values()]
        if self._needs_reset:
            await self._pulse_reset(1)
        pace = self._within_reach(pace)
        for stream in streams:
            stream.start(pace, self.rng)
        self._pair_native_streams()
        try:
            await self._step(streams, pace, clocks)
        finally:
            for sink in self._sinks.values():
                raise_pending_failure(sink)
        for sink in self._sinks.values():
            sink.accept(False)
        if not any(stream.pending for stream in streams):
            for source in self._sources.values():
                source.stimuli.clear()

    async def _step(self, streams: list[Source | Sink], pace: Pace, clocks: int | None) -> None:
        clock = quiet = 0
        while clock != clocks:
            await self._edge
            clock += 1
            quiet += 1
            for stream in streams:
                if stream.step(clock):
                    quiet = 0
            for monitor in self._monitors:
                monitor()
            if quiet >= self.drain and clocks is None:
                waiting = [f"{s.pending} beats on {s.prefix}" for s in streams if s.pending]
                if not waiting:
                    break
                if quiet >= self.patience:
                    raise BenchFailure(
                        f"hung: nothing moved for {quiet} clocks, with {' and '.join(waiting)} "
                        f"to go, at {pace}"
                    )

    async def sweep(
        self,
        inputs: dict[str, Values],
        outputs: dict[str, Values],
        latency: int = 0,
        locate: Locator | None = None,
    ) -> None:
        """Check logic that has no handshake: one vector a clock, answered `latency` clocks on."""
        if self._needs_reset:
            await self._pulse_reset(1)
        lists = columns({**inputs, **outputs})
        ports = [(self._port(n), v) for n, v in zip([*inputs, *outputs], lists, strict=True)]
        for port, values in ports:
            port.require_fit(values)
        count = len(lists[0])
        for clock in range(count + latency):
            if clock < count:
                for port, values in ports[: len(inputs)]:
                    port.write(values[clock])
            await self._edge
            index = clock - latency
            for port, values in ports[len(inputs) :] if index >= 0 else ():
                if values[index] is None:
                    continue
                self._checks += 1
                actual = counted(values[index], port.read())
                if mismatch := port.compare(port.name, values[index], actual):
                    located = locate(index, mismatch) if locate else mismatch
                    given = ", ".join(
                        f"{p.name}={shown(v[index])}" for p, v in ports[: len(inputs)]
                    )
                    raise BenchFailure(f"{located} (vector {index}: {given})")

    def equal(self, field: str, expected: int, actual: int, place: Place | None = None) -> None:
        """Check one value that came by no stream."""
        self._checks += 1
        if expected != actual:
            raise BenchFailure(str(Mismatch(field, expected, actual, place or Place())))

    def measure(self, name: str, value: float, at_least: float) -> None:
        """Hold a figure to its floor. The report gives the least value seen under each name."""
        if name == PIXEL_RATE:
            if self.binding.native:
                return  # the blanking sets it
            at_least = self.binding.timing.pixels_per_clock or at_least
        self._checks += 1
        self.measurements[name] = min(value, self.measurements.get(name, value))
        if not value >= at_least:
            raise BenchFailure(f"{name} is {value:.4f}, and must be at least {at_least}")

    def cover(self, group: str, values: Values) -> None:
        """Count a bin, or an array of them, of a group that the `Block` declares."""
        array = np.asarray(values)
        names, counts = np.unique_counts(array.astype(int) if array.dtype == bool else array)
        self.coverage[group].update(dict(zip(map(str, names), counts.tolist(), strict=True)))

    def finish(self) -> None:
        """Refuse a test that compared nothing, or that left beats unchecked."""
        streams = [*self._sources.values(), *self._sinks.values()]
        if waiting := [stream.prefix for stream in streams if stream.pending]:
            raise BenchFailure(f"the test ended with beats queued on {' and '.join(waiting)}")
        if not self._checks + sum(sink.checks for sink in self._sinks.values()):
            raise BenchFailure("the test compared nothing")

    def _within_reach(self, pace: Pace) -> Pace:
        """A top cannot take stalls if its input cannot wait, nor gaps if its output cannot."""
        absent, native = self.binding.absent, self.binding.native
        for prefix in self._sources:
            if prefix in native or f"{prefix}_tready" in absent or f"{prefix}_ready" in absent:
                pace = pace._replace(stall=0, wait_for_valid=False)
        return pace._replace(idle=0) if any(prefix in native for prefix in self._sinks) else pace

    def _pair_native_streams(self) -> None:
        sources = [source for source in self._sources.values() if isinstance(source, NativeSource)]
        for sink in self._sinks.values():
            if isinstance(sink, NativeSink) and sources and self.binding.timing.kept:
                sink.input = sources[0]

    def _port(self, name: str) -> Port:
        if name not in self._ports:
            self._ports[name] = Port(self.dut, name)
        return self._ports[name]

    async def _pulse_reset(self, clocks: int) -> None:
        self._needs_reset = False
        timing = self.binding.timing
        for level, count in (1, max(clocks, timing.reset_clocks)), (0, timing.start_clocks):
            self.set(rst=level)
            for _ in range(count):
                await self._edge


def failing_stimulus(bench: Bench) -> Stimulus | None:
    """The frame that the output was at, as far as a bench's sends pair with its expects."""
    stimuli = [stimulus for source in bench._sources.values() for stimulus in source.stimuli]
    sinks = [sink for sink in bench._sinks.values() if sink.batches == len(stimuli)]
    return stimuli[max((sink.batch for sink in sinks), default=-1)] if stimuli else None
