"""Each signal's declared and proven range, beside the extremes that generated patterns reach."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from isophote.picture import patterns
from isophote.picture.picture import Picture
from isophote.pipeline import Pipeline
from isophote.signal import Interval, Signal

SEEDS = (0, 2, 5, 7)  # they invert no channel of a checkerboard, the middle, the outer two, or all
_REACH = 2  # a trial changes samples this near to an extreme


class Width(NamedTuple):
    signal: Signal
    reached: Interval | None  # None if the signal is not probed, or is never driven

    @property
    def fault(self) -> str | None:
        proven = self.signal.proven
        if proven not in self.signal.declared:
            return f"the proven range {proven} does not fit {self.signal.format}"
        if self.reached is not None and self.reached not in proven:
            return f"a pattern reaches {self.reached}, outside the proven range {proven}"
        return None


class Widths(NamedTuple):
    rows: list[Width]
    faults: list[str]


@dataclass(frozen=True)
class _Extreme:
    value: int
    picture: Picture
    place: tuple[int, int] | None  # (y, x), for a signal that has one value a sample


class _Search:
    """A hill climb from the best pattern so far, for the low and the high end of each signal."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._random = np.random.default_rng(0)
        self.names: set[str] = set()
        self.extremes: dict[tuple[str, int], _Extreme] = {}  # by name and sign

    def visit(self, picture: Picture) -> None:
        parameters = self._pipeline.frame_parameters(picture)
        for band in self._pipeline.grid.bands():
            probed = self._pipeline.coder.probe(picture.crop(*band), band, parameters)
            self.names.update(probed)
            for name, values in probed.items():
                for sign in (-1, 1) if values.size else ():
                    at = np.unravel_index(
                        values.argmax() if sign > 0 else values.argmin(), values.shape
                    )
                    best, value = self.extremes.get((name, sign)), int(values[at])
                    if best is None or sign * value >= sign * best.value:
                        per_sample = values.shape[1:] == (band.height, band.width)
                        place = (band.top + int(at[1]), int(at[2])) if per_sample else None
                        self.extremes[name, sign] = _Extreme(value, picture, place)

    def _mutated(self, extreme: _Extreme) -> Picture:
        form, random = extreme.picture.format, self._random
        picture = Picture(tuple(plane.copy() for plane in extreme.picture.planes), form)
        centre = extreme.place or random.integers((form.height, form.width))
        for _ in range(random.integers(1, 5)):
            channel = random.integers(form.channels)
            plane, (across, down) = picture.planes[channel], form.plane_shifts[channel]
            y, x = np.array(centre) >> (down, across)
            near = np.array((y, x)) + random.integers(-_REACH, _REACH + 1, 2)
            place = tuple(np.clip(near, 0, np.array(plane.shape) - 1))
            plane[place] = random.choice([0, form.peak, int(random.integers(form.peak + 1))])
        return picture

    def climb(self, signals: list[Signal], trials: int) -> None:
        bounds = {(s.name, 1): s.proven.high for s in signals}
        bounds |= {(s.name, -1): s.proven.low for s in signals}
        for trial in range(trials):
            short = [e for key, e in self.extremes.items() if e.value != bounds.get(key)]
            targets = short or list(self.extremes.values())
            self.visit(self._mutated(targets[trial % len(targets)]))

    def reached(self, name: str) -> Interval | None:
        if (name, 1) not in self.extremes:
            return None
        return Interval(self.extremes[name, -1].value, self.extremes[name, 1].value)


def _worst_cases(pipeline: Pipeline) -> Iterator[Picture]:
    for name in patterns.PATTERNS:
        for seed in SEEDS if name in ("checkerboard", "stripes", "binary-noise") else (0,):
            yield patterns.pattern(name, pipeline.coder.format, seed)
    yield from pipeline.coder.worst_cases()


def measure_widths(pipeline: Pipeline, trials: int) -> Widths:
    """Run the patterns, then `trials` seeded changes to the best of them."""
    signals, search = pipeline.coder.signals(), _Search(pipeline)
    for picture in _worst_cases(pipeline):
        search.visit(picture)
    search.climb(signals, trials)
    rows = [Width(signal, search.reached(signal.name)) for signal in signals]
    declared = {signal.name for signal in signals if signal.probed}
    faults = [
        *(f"{row.signal.name}: {row.fault}" for row in rows if row.fault),
        *(f"{name}: is declared but not probed" for name in sorted(declared - search.names)),
        *(f"{name}: is probed but not declared" for name in sorted(search.names - declared)),
    ]
    return Widths(rows, faults)
