"""A bare payload: slices with their checks, and nothing between them (format.md 1)."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.marks import FrameStart
from isophote.bitstream.payload import SealedFrame, to_stream
from isophote.bitstream.reader import Reader
from isophote.bitstream.run import Run
from isophote.bitstream.source import Source
from isophote.errors import StreamError
from isophote.vectors.dumps.template import Template
from isophote.vectors.dumps.words import UNKNOWN, Words

BYTE_DIGITS = 2


class Position(NamedTuple):
    """Where a byte lies. `start` and `end` are those of its slice."""

    frame: FrameStart
    slice: int
    start: int
    end: int


@dataclass(frozen=True)
class Payload:
    template: Template
    words: Words  # a byte in each
    reading: str = ""  # how its words were taken, where that is not plain

    @classmethod
    def of_stream(cls, template: Template) -> "Payload":
        """Whose slices need not pass their checks."""
        slices = []
        with template.reading() as reader:
            while located := reader.locate():
                run = located.loaded(reader.source)
                slices += [
                    run.data[a:b].tobytes() for a, b in zip(run.starts, run.ends, strict=True)
                ]
        return cls(template, Words.of_bytes(b"".join(slices)))

    @classmethod
    def of_words(cls, template: Template, words: Words) -> "Payload | None":
        """A byte in each word, or the words of a bus whose first byte is lowest. Else None."""
        if words.width >= 8 and words.width % 8 == 0 and not words.blank:
            words = words.in_base_2() or words
        digits = np.pad(words.digits, ((0, 0), (0, max(BYTE_DIGITS - words.width, 0))), "edge")
        digits[:, words.width :] *= digits[:, words.width :] >= UNKNOWN
        if not (digits[:, BYTE_DIGITS:] % UNKNOWN * (digits[:, BYTE_DIGITS:] < UNKNOWN)).any():
            return cls(template, Words(digits[:, :BYTE_DIGITS]))
        if words.width.bit_count() != 1:
            return None
        lanes, flat = words.width // BYTE_DIGITS, digits.reshape(-1, BYTE_DIGITS)
        how = f"words of {lanes} bytes, the first lowest"
        padded = cls(template, Words(flat[_kept(template, len(flat), lanes, aligned=True)]), how)
        packed = cls(template, Words(flat[_kept(template, len(flat), lanes, aligned=False)]), how)
        return max(padded, packed, key=lambda each: (each.intact_slices(), not each.shortfall()))

    @cached_property
    def data(self) -> NDArray[np.uint8]:
        """With zeros for the digits that are unknown."""
        known = self.words.digits * (self.words.digits < UNKNOWN)
        return (known[:, 0] | known[:, 1] << 4).astype(np.uint8)

    @cached_property
    def unknown(self) -> NDArray[np.uint8]:
        """The bits of each byte that are."""
        low, high = (self.words.digits >= UNKNOWN).view(np.uint8).T
        return (low * 0x0F | high * 0xF0).astype(np.uint8)

    def runs(self) -> Iterator[Run]:
        """Each frame that has begun. Its offsets count from the payload's start."""
        offset, checks = 0, self.template.header.grid.check_sizes
        for number, (parameters, lengths) in enumerate(self.template.plans()):
            if number and offset >= len(self.data):
                break
            ends = np.cumsum(lengths)
            data = self.data[offset : offset + ends[-1]]
            yield Run(
                FrameStart(number, parameters), 0, offset, ends - lengths, ends, checks, None, data
            )
            offset += int(ends[-1])

    def intact_slices(self) -> int:
        return sum(int(run.intact().sum()) for run in self.runs())

    def position(self, offset: int) -> Position | None:
        """Of a byte, even one that this payload lacks; None beyond every frame there can be."""
        start = 0
        for number, (parameters, lengths) in enumerate(self.template.plans()):
            ends = start + np.cumsum(lengths)
            if offset < (start := int(ends[-1])):
                index = int(np.searchsorted(ends, offset, "right"))
                end = int(ends[index])
                return Position(
                    FrameStart(number, parameters), index, end - int(lengths[index]), end
                )
        return None

    def _fault(self, offset: int, reason: str) -> StreamError:
        at = self.position(offset)
        return StreamError(reason, at and at.frame.number, at and at.slice, offset)

    def shortfall(self) -> StreamError | None:
        """What keeps it from being whole frames."""
        *_, last = self.runs()
        size, end = len(self.data), last.offset + int(last.ends[-1])
        if size < end:
            return self._fault(size, f"the payload ends {end - size:,} bytes before its frame does")
        if size > end:
            name = self.template.name
            return self._fault(end, f"{size - end:,} bytes follow the last frame that {name} has")
        return None

    def fault(self) -> StreamError | None:
        """What is wrong with it as a dump. Its slices may still fail their checks."""
        if self.unknown.any():
            first = int(np.argmax(self.unknown != 0))
            return self._fault(first, f"the byte is unknown: the dump has {self.words.text(first)}")
        return self.shortfall()

    def stream(self) -> bytes:
        """The container around it. A slice with an unknown or missing byte fails its check."""
        return to_stream(self.template.header, map(self._sealed, self.runs()))

    def _sealed(self, run: Run) -> SealedFrame:
        size, span = int(run.ends[-1]), slice(run.offset, run.offset + int(run.ends[-1]))
        data = np.pad(run.data, (0, size - len(run.data)))
        lost = np.pad(self.unknown[span] != 0, (0, size - len(run.data)), constant_values=True)
        spoilt = np.diff(np.append(0, np.cumsum(lost))[np.append(0, run.ends)]) > 0
        whole = Run(run.frame, 0, 0, run.starts, run.ends, run.check_sizes, None, data)
        data[run.ends[spoilt & whole.intact()] - 1] ^= 1
        slices = [data[a:b].tobytes() for a, b in zip(run.starts, run.ends, strict=True)]
        return SealedFrame(run.frame.parameters, slices)

    def relocation(self, stream: Source) -> "Relocation":
        """From offsets in what `stream` gave, back to its own."""
        starts, reader = [], Reader(stream)
        while run := reader.locate():
            starts.append(run.offset + run.starts)
        own = [run.offset + run.starts for run in self.runs()]
        return Relocation(np.concatenate(starts), np.concatenate(own))


class Relocation(NamedTuple):
    """Where each slice starts in the stream that a payload was put into, and in the payload."""

    in_stream: NDArray[np.int64]
    in_payload: NDArray[np.int64]

    def offset(self, offset: int) -> int:
        index = max(int(np.searchsorted(self.in_stream, offset, "right")) - 1, 0)
        return int(self.in_payload[index] + max(offset - self.in_stream[index], 0))

    def error(self, error: StreamError) -> StreamError:
        offset = None if error.offset is None else self.offset(error.offset)
        return StreamError(error.reason, error.frame, error.slice, offset)


def _kept(template: Template, size: int, lanes: int, aligned: bool) -> NDArray[np.bool_]:
    """Which of so many bytes of a bus count. If `aligned`, each slice starts a word."""
    kept, offset = np.ones(size + lanes, np.bool_), 0
    lengths = itertools.chain.from_iterable(plan.lengths.tolist() for plan in template.plans())
    for length in lengths:
        if (offset := offset + length) > size:
            break
        if aligned or size - offset < lanes:
            kept[offset : offset + -offset % lanes] = False
            offset += -offset % lanes
    return kept[:size]
