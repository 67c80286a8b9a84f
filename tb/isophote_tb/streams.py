"""The driver and the scoreboard of a valid/ready stream.

A stream is the ports that share a prefix: `s_axis_tvalid`, `s_axis_tready`, `s_axis_tdata`, or
`m_valid`, `m_ready`, `m_x`. It may lack the ready port. `Bench` steps every stream from one
coroutine, so the simulator wakes Python once a clock.

The queues hold the reference's beats, a row of values each. Where a user's top has several pixels
in a beat, so many rows move at once.
"""

import itertools
import random
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from cocotb.simtime import get_sim_time

from isophote_tb.binding import NATIVE_SIGNALS, binding_of, lane_name
from isophote_tb.evidence import Stimulus
from isophote_tb.mismatch import BenchFailure, LeftOut, Locator, Lookahead, Mismatch
from isophote_tb.pace import Pace, pauses
from isophote_tb.port import Partial, Port, Values, columns, counted, shown

_AXI_PAYLOAD = ("tdata", "tuser", "tlast", "tkeep")
_AXI_SIDE_BANDS = ("tid", "tdest", "tstrb")

Row = tuple[int | str, ...]  # as read from the ports


class Stream:
    """What sources and sinks share: ports, a queue of beats and the count of the latest run."""

    def __init__(self, dut: Any, prefix: str) -> None:
        self.prefix = prefix
        self.beats = 0  # moved in the latest run
        self._dut, self._binding = dut, binding_of(dut)
        stem = f"{prefix}_t" if hasattr(dut, f"{prefix}_tvalid") else f"{prefix}_"
        self._valid = Port(dut, f"{stem}valid")
        self._ready = Port(dut, f"{stem}ready") if hasattr(dut, f"{stem}ready") else None
        self._ports: dict[str, Port] = {}
        self._pixels = self._binding.pixels.get(prefix, 1)
        self._later_lanes = [Port(dut, lane_name(prefix, n)) for n in range(1, self._pixels)]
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
        lists = dict(zip(fields, columns(fields), strict=True))
        self._require_drivable(lists)
        if "tkeep" in lists and "tdata" in lists:
            lists["tdata"] = self._without_null_bytes(lists["tdata"], lists["tkeep"])
        absent = self._binding.absent
        kept = [n for n in lists if n not in absent and f"{self.prefix}_{n}" not in absent]
        if not self._ports:
            self._ports = {name: self._port(name) for name in kept}
        present = {name for name in _AXI_PAYLOAD if self.width(name)}
        if set(kept) != present | self._ports.keys():
            needed = ", ".join(sorted(present | self._ports.keys()))
            raise BenchFailure(f"{self.prefix}: every beat needs values for exactly {needed}")
        for name, port in self._ports.items():
            port.require_fit(lists[name])
        return zip(*(lists[name] for name in self._ports), strict=True)

    def _require_drivable(self, lists: dict[str, list[Any]]) -> None:
        """A beat of several pixels has one start of frame and one end of line."""
        count, pixels = len(next(iter(lists.values()))), self._pixels
        if pixels > 1:
            starts, ends = (np.flatnonzero(lists.get(name, ())) for name in ("tuser", "tlast"))
            if count % pixels or any(starts % pixels) or any((ends + 1) % pixels):
                raise LeftOut(f"its lines are not whole beats of {pixels} pixels")

    def _without_null_bytes(self, tdata: list[Any], tkeep: list[Any]) -> list[Any]:
        lanes = self.width("tdata") // 8
        if self.width("tkeep") not in (0, lanes):
            return tdata

        def kept(value: int | None, keep: int | None) -> int | None:
            if value is None or keep is None or keep == (1 << lanes) - 1:
                return value
            return Partial(value, sum(0xFF << 8 * n for n in range(lanes) if keep >> n & 1))

        return list(map(kept, tdata, tkeep))

    def _port(self, field: str) -> Port:
        """A field is `<prefix>_<field>`, or else a port of its own that goes with each beat."""
        name = f"{self.prefix}_{field}"
        shared = not hasattr(self._dut, name) and hasattr(self._dut, field)
        return Port(self._dut, field if shared else name)

    def _move(self, clock: int) -> None:
        if not self.beats:
            self._first_clock = clock
        self._last_clock = clock
        self.beats += self._pixels
        for _ in range(self._pixels):
            self._queue.popleft()


class Source(Stream):
    """Drives beats into a design, and junk while it has none to offer."""

    def __init__(self, dut: Any, prefix: str) -> None:
        super().__init__(dut, prefix)
        self.stimuli: list[Stimulus] = []  # one for each frame since the queues were last empty
        self._offering = False
        self._junk = random.Random(prefix)
        self.clear()

    def send(self, **fields: Values) -> None:
        """Queue beats. A field is an array with a value for each beat, or one value for all."""
        self._queue.extend(self._rows(fields))

    def clear(self) -> None:
        """Drop the queue and withdraw any offer, as a reset does."""
        self._queue.clear()
        self.stimuli.clear()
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
            self._move(clock)
        elif self._offering:
            return False
        self._offering = not next(self._pauses) and bool(self._queue)
        self._valid.write(self._offering)
        if self._offering:
            for port, value in self._next_beat():
                self._drive(port, value)
        elif moved:
            for port in (*self._ports.values(), *self._later_lanes):
                self._drive(port, None)
        return moved

    def _next_beat(self) -> Iterator[tuple[Port, int | None]]:
        first, last = self._queue[0], self._queue[self._pixels - 1]
        for at, (field, port) in enumerate(self._ports.items()):
            yield port, (last if field == "tlast" else first)[at]
            for lane, later in enumerate(self._later_lanes, 1) if field == "tdata" else ():
                yield later, self._queue[lane][at]

    def _drive(self, port: Port, value: int | None) -> None:
        if value is None:
            value = self._junk.getrandbits(port.bits)
        elif type(value) is Partial:
            value |= self._junk.getrandbits(port.bits) & ~value.care
        port.write(value)


class _Expected(NamedTuple):
    row: tuple[Any, ...]
    beat: int  # within its call of `expect`
    locate: Locator | None
    batch: int  # which call that was


@dataclass
class _Inquiry:
    """A failure that waits for the beats after it."""

    failure: BenchFailure
    beat: int
    locate: Lookahead
    tdata: list[int]


class Sink(Stream):
    """Takes beats from a design and holds them to the model's, and the design to the protocol."""

    def __init__(self, dut: Any, prefix: str) -> None:
        super().__init__(dut, prefix)
        self.checks = 0
        self.batches = 0  # calls of `expect` since the queue was last empty
        self.batch = 0  # the one whose beats came last
        self._wait_for_valid = False
        self._accepting = False
        self._stalled: tuple[list[Row], list[int]] | None = None
        self._inquiry: _Inquiry | None = None
        self._side_bands: list[Port] = []
        self.clear()

    def expect(self, locate: Locator | None = None, **fields: Values) -> None:
        """Queue the beats that must come next. None, or a masked element, allows any value."""
        if not self._queue:
            self.batches = self.batch = 0
        is_first, rows = not self._ports, enumerate(self._rows(fields))
        self._queue.extend(_Expected(row, beat, locate, self.batches) for beat, row in rows)
        self.batches += 1
        if is_first:
            self._side_bands = [Port(self._dut, name) for name in self._other_outputs()]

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
            beat = self._read(), self._read_side_bands()
            if self._stalled is None:
                self._check(beat[0])
            elif beat != self._stalled and not self._differs_in_null_bytes(beat, self._stalled):
                raise BenchFailure(f"{self.prefix} changed a beat while it waited for ready")
            self._stalled = None if moved else beat
        elif self._stalled is not None:
            raise BenchFailure(f"{self._valid.name} fell before ready")
        if moved:
            self._move(clock)
        waiting = self._wait_for_valid and self._stalled is None
        self.accept(not next(self._pauses) and not waiting)
        return moved

    def _other_outputs(self) -> list[str]:
        """Those with the stream's prefix that no field covers, less another stream's."""
        start, outputs = f"{self.prefix}_", self._binding.outputs
        names = [*outputs, *(start + n for n in _AXI_SIDE_BANDS if hasattr(self._dut, start + n))]
        valids = (name for name in outputs if name.endswith(("_valid", "_tvalid")))
        streams = {name[: name.rindex("_") + 1] for name in valids} - {start}
        inner = tuple(stream for stream in streams if stream.startswith(start))
        ports = self._valid, *self._ports.values(), *self._later_lanes
        taken = {port.name for port in ports} | {start + name for name in NATIVE_SIGNALS}
        others = (name for name in dict.fromkeys(names) if name not in taken)
        return [name for name in others if name.startswith(start) and not name.startswith(inner)]

    def _read(self) -> list[Row]:
        row = tuple(port.read() for port in self._ports.values())
        if not self._later_lanes or not row:
            return [row]
        fields = dict(zip(self._ports, row, strict=True))
        rows = []
        for lane, tdata in enumerate([fields["tdata"], *(p.read() for p in self._later_lanes)]):
            marks = {"tuser": lane == 0, "tlast": lane == self._pixels - 1}
            cleared = {name: 0 for name, here in marks.items() if name in fields and not here}
            rows.append(tuple((fields | cleared | {"tdata": tdata}).values()))
        return rows

    def _read_side_bands(self) -> list[int]:
        """Each must be known. Returns those that AXI holds still in a stall."""
        held = []
        for port in self._side_bands:
            name, value = port.name.rpartition("#")[2], port.read()
            if isinstance(value, str):
                raise BenchFailure(f"{name} is unknown ({value}) on a valid beat of {self.prefix}")
            is_video_keep = self.prefix in self._binding.pixels and "keep" in name.lower()
            if is_video_keep and value != (1 << port.bits) - 1:
                raise BenchFailure(f"{name} is {value:#x}, but every byte of video must be kept")
            held += [value] * any(band in name.lower() for band in _AXI_SIDE_BANDS)
        return held

    def _differs_in_null_bytes(self, *beats: tuple[list[Row], list[int]]) -> bool:
        first, second = [
            ([_counted(e.row, row) for e, row in zip(self._queue, rows, strict=False)], held)
            for rows, held in beats
        ]
        return first == second

    def _check(self, rows: list[Row]) -> None:
        if not self._queue:
            values = dict(zip(self._ports, map(shown, rows[0]), strict=True))
            raise BenchFailure(f"{self.prefix} gave a beat that the model does not: {values}")
        for expected, row in zip(self._queue, rows, strict=False):
            self.checks += len(row) - expected.row.count(None)
            if self._inquiry:
                self._inquire(self._inquiry, _counted(expected.row, row))
                continue
            self.batch = expected.batch
            if row != expected.row:
                self._compare(expected, _counted(expected.row, row))

    def _compare(self, expected: _Expected, row: Row) -> None:
        _, beat, locate, _ = expected
        for (field, port), wanted, seen in zip(self._ports.items(), expected.row, row, strict=True):
            if mismatch := port.compare(field, wanted, seen):
                located = self._named(locate(beat, mismatch) if locate else mismatch)
                failure = BenchFailure(f"{located} (beat {beat // self._pixels} on {self.prefix})")
                if not (isinstance(locate, Lookahead) and field == "tdata"):
                    raise failure
                failure.nanoseconds = get_sim_time("ns")
                self._inquiry = _Inquiry(failure, beat, locate, [])
                self._inquire(self._inquiry, row)
                return

    def _named(self, mismatch: Mismatch) -> Mismatch:
        return mismatch

    def _inquire(self, inquiry: _Inquiry, row: Row) -> None:
        tdata = row[list(self._ports).index("tdata")]
        if isinstance(tdata, int):
            inquiry.tdata.append(tdata)
        if isinstance(tdata, str) or len(inquiry.tdata) >= inquiry.locate.beats_wanted(
            inquiry.beat
        ):
            raise_pending_failure(self)


def raise_pending_failure(sink: Sink) -> None:
    """Raise a failure that has waited for more beats, with what they have shown."""
    inquiry, sink._inquiry = sink._inquiry, None
    if inquiry:
        cause = inquiry.locate.look_on(inquiry.beat, inquiry.tdata)
        if cause and not str(inquiry.failure).startswith(str(cause)):
            inquiry.failure.args = (f"{cause}\nthe first wrong bit: {inquiry.failure}",)
        raise inquiry.failure from None


def _counted(expected: tuple[Any, ...], row: Row) -> Row:
    return tuple(map(counted, expected, row))
