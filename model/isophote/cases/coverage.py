"""What a set of cases must reach, and how often a parser met each of those bins."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Bin = tuple[str, str]  # a group, and a name in it


class Extreme(NamedTuple):
    """An end of the range that a stream can drive a signal to, in one channel."""

    signal: str
    channel: int
    value: int
    highest: bool

    @property
    def bin(self) -> Bin:
        return self.signal, f"{self.value} in channel {self.channel}"


class Row(NamedTuple):
    """A line of the coverage table."""

    group: str
    bins: int
    reached: int
    fewest: int  # hits of a bin that was reached
    empty: list[str]
    out_of_reach: dict[str, str]  # the reason for each


class Coverage:
    def __init__(self) -> None:
        self._groups: dict[str, list[str]] = defaultdict(list)
        self._hits: Counter[Bin] = Counter()
        self._extremes: list[Extreme] = []
        self.out_of_reach: dict[Bin, str] = {}  # bins that the configuration leaves no room for

    def declare(self, group: str, names: Iterable[object]) -> None:
        known = self._groups[group]
        known += [name for name in dict.fromkeys(map(str, names)) if name not in known]

    def declare_extreme(self, signal: str, channel: int, value: int, highest: bool) -> Bin:
        extreme = Extreme(signal, channel, value, highest)
        self._extremes.append(extreme)
        self.declare(signal, extreme.bin[1:])
        return extreme.bin

    def hit(self, group: str, name: object, times: int | np.integer = 1) -> None:
        self._hits[group, str(name)] += int(times)

    def count(self, group: str, pattern: str, *columns: ArrayLike) -> None:
        """A hit for each row of these columns of counts, in the bin that `pattern` names."""
        table = np.stack(np.broadcast_arrays(*columns)).reshape(len(columns), -1).astype(np.int64)
        if table.size:
            shape = tuple(table.max(axis=1) + 1)
            keys, counts = np.unique(np.ravel_multi_index(tuple(table), shape), return_counts=True)
            for *row, times in zip(*np.unravel_index(keys, shape), counts, strict=True):
                self.hit(group, pattern.format(*row), times)

    def watch(self, signal: str, channel: int, values: NDArray[np.integer]) -> None:
        """Count the values that are at a declared extreme, or beyond it."""
        for extreme in self._extremes:
            if (extreme.signal, extreme.channel) == (signal, channel):
                found = values >= extreme.value if extreme.highest else values <= extreme.value
                self.hit(*extreme.bin, np.count_nonzero(found))

    def rows(self) -> Iterator[Row]:
        for group, names in self._groups.items():
            hits = [self._hits[group, name] for name in names]
            missed = [name for name, times in zip(names, hits, strict=True) if not times]
            excused = {
                name: why for name in missed if (why := self.out_of_reach.get((group, name)))
            }
            empty = [name for name in missed if name not in excused]
            fewest = min(filter(None, hits), default=0)
            if names:
                yield Row(group, len(names), len(names) - len(missed), fewest, empty, excused)
