"""Native video in place of a video stream: `de`, `hsync` and `vsync`, with no backpressure.

A line is sync, back porch, pixels and front porch, and a frame is the same in lines.
"""

from collections import deque
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from isophote_tb.binding import NATIVE_SIGNALS
from isophote_tb.mismatch import BenchFailure, LeftOut, Mismatch
from isophote_tb.port import Port
from isophote_tb.streams import Row, Sink, Source

_MEANINGS = {"tuser": "vsync before this line", "tlast": "de falls after this pixel"}
_EDGES = ("hsync begins", "hsync ends", "vsync begins", "vsync ends")


class Levels(NamedTuple):
    de: int = 0
    hsync: int = 0
    vsync: int = 0


class _Mark:
    """Stands for the `tuser` or `tlast` that the syncs imply."""

    value = 0

    def __len__(self) -> int:
        return 1


class _Edges:
    """Follows the three signals, clock by clock."""

    def __init__(self) -> None:
        self.levels = Levels()
        self._clock = 0
        self._latest: dict[str, int] = {}

    def follow(self, levels: Levels) -> dict[str, int] | None:
        """At the start of a line, the clocks since each edge that came after the last line's."""
        self._clock += 1
        before, self.levels = self.levels, levels
        for name, old, new in zip(NATIVE_SIGNALS[1:], before[1:], levels[1:], strict=True):
            if old != new:
                self._latest[f"{name} {'begins' if new else 'ends'}"] = self._clock
        if before.de or not levels.de:
            return None
        latest, self._latest = self._latest, {}
        return {edge: self._clock - clock for edge, clock in latest.items()}


def _as_stream(dut: Any, prefix: str) -> Any:
    setattr(dut, f"{prefix}_tvalid", getattr(dut, f"{prefix}_de"))
    for name in _MEANINGS:
        setattr(dut, f"{prefix}_{name}", _Mark())
    return dut


class NativeSource(Source):
    """Holds a frame's settings from its vsync on. Between frames the lines go on, blank."""

    def __init__(self, dut: Any, prefix: str) -> None:
        self._signals = [Port(dut, f"{prefix}_{name}") for name in NATIVE_SIGNALS]
        self.line_starts: deque[dict[str, int]] = deque()  # for a sink to hold the output to
        super().__init__(_as_stream(dut, prefix), prefix)

    def clear(self) -> None:
        super().clear()
        self.line_starts.clear()
        self._raster, self._edges = self._frames(), _Edges()
        for port in self._signals:
            port.write(0)

    def step(self, clock: int) -> bool:
        """Blanking counts as movement, as long as pixels wait behind it."""
        if moved := self._offering:
            self._move(clock)
        levels = next(self._raster)
        self._offering = bool(levels.de)
        for port, level in zip(self._signals, levels, strict=True):
            port.write(level)
        if (edges := self._edges.follow(levels)) is not None:
            self.line_starts.append(edges)
        lanes = [self._ports["tdata"], *self._later_lanes] if self._ports else []
        if self._offering or moved:
            for lane, port in enumerate(lanes):
                self._drive(port, self._field("tdata", lane) if self._offering else None)
        return moved or bool(self._queue)

    def _require_drivable(self, lists: dict[str, list[Any]]) -> None:
        super()._require_drivable(lists)
        count = len(lists["tlast"])
        ends = np.flatnonzero(lists["tlast"]) + 1
        is_whole = len(ends) and ends[-1] == count and len(set(np.diff(ends, prepend=0))) == 1
        if not is_whole or np.flatnonzero(lists["tuser"]).tolist() != [0]:
            raise LeftOut("it sends broken frames, which native video cannot")

    def _field(self, name: str, row: int = 0) -> Any:
        return self._queue[row][list(self._ports).index(name)]

    def _frames(self) -> Iterator[Levels]:
        front, sync, back = self._binding.timing.vertical
        while not self._queue:
            yield Levels()
        while True:
            if self._queue:
                for field, port in self._ports.items():
                    if field not in ("tdata", *_MEANINGS):
                        self._drive(port, self._field(field))
                last = list(self._ports).index("tlast")
                width = next(x for x, row in enumerate(self._queue, 1) if row[last])
                yield from self._lines(sync, width, vsync=1)
                yield from self._lines(back, width)
                yield from self._lines(1, width, de=1)
                while self._queue and not self._field("tuser"):
                    yield from self._lines(1, width, de=1)
                yield from self._lines(front, width)
            else:
                yield from self._lines(1, width)

    def _lines(self, count: int, width: int, de: int = 0, vsync: int = 0) -> Iterator[Levels]:
        front, sync, back = self._binding.timing.horizontal
        blank = Levels(vsync=vsync)
        line = [blank._replace(hsync=1)] * sync + [blank] * back
        line += [blank._replace(de=de)] * (width // self._pixels) + [blank] * front
        for _ in range(count):
            yield from line


class NativeSink(Sink):
    """A pixel is checked a clock late, when `de` has shown whether it ends its line."""

    def __init__(self, dut: Any, prefix: str) -> None:
        self._signals = [Port(dut, f"{prefix}_{name}") for name in NATIVE_SIGNALS]
        self.input: NativeSource | None = None  # whose timing must come out again
        super().__init__(_as_stream(dut, prefix), prefix)
        self._start_of_frame = getattr(dut, f"{prefix}_tuser")

    def clear(self) -> None:
        super().clear()
        self._edges = _Edges()
        self._held: list[Row] | None = None

    def step(self, clock: int) -> bool:
        levels = Levels(*(port.known() for port in self._signals))
        held, self._held = self._held, None
        if held is not None:
            if not levels.de and held[-1]:
                last = dict(zip(self._ports, held[-1], strict=True)) | {"tlast": 1}
                held[-1] = tuple(last.values())
            self._check(held)
            self._move(clock)
        edges = self._edges.follow(levels)
        if levels.de:
            self._check_syncs(levels, edges)
            self._start_of_frame.value = int(bool(edges and "vsync begins" in edges))
            self._held = self._read()
            self._read_side_bands()
        return held is not None or bool(levels.de)

    def _check_syncs(self, levels: Levels, edges: dict[str, int] | None) -> None:
        for name in ("hsync", "vsync"):
            if getattr(levels, name):
                raise BenchFailure(
                    f"{self.prefix}: de is high during {name}; if that is active low, bind it "
                    f'as {self.prefix}_{name} = "!..."'
                )
        if edges is None:
            return
        if "hsync begins" not in edges:
            raise BenchFailure(f"{self.prefix}: a line starts with no hsync before it")
        if self.input and self.input.line_starts:
            sent = self.input.line_starts.popleft()
            for edge in (edge for edge in _EDGES if sent.get(edge) != edges.get(edge)):
                came, went = (times.get(edge, "no") for times in (edges, sent))
                raise BenchFailure(
                    f"{self.prefix}: {edge} {came} clocks before de, and {went} at the input; "
                    "the syncs must be delayed as the pixels are"
                )

    def _named(self, mismatch: Mismatch) -> Mismatch:
        return mismatch._replace(field=_MEANINGS.get(mismatch.field, mismatch.field))
