"""A tolerant walk over a damaged stream, which finds the slices that are left (format.md 7)."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream import marks
from isophote.bitstream.header import Header
from isophote.bitstream.marks import CRC, End, FrameStart
from isophote.bitstream.reader import fixed_rate_run
from isophote.bitstream.run import Run
from isophote.bitstream.source import Source
from isophote.errors import StreamError

_TAGS = re.compile(b"|".join((marks.FRAME_TAG, marks.ROW_TAG, marks.END_TAG)))
_SEARCH_BYTES = 1 << 16


@dataclass
class Remains:
    """What is left of one frame."""

    number: int
    runs: list[Run] = field(default_factory=list)  # of intact slices, each within one row
    faults: list[str] = field(default_factory=list)  # other than lost slices


def _spans(flags: NDArray[np.bool_]) -> list[list[int]]:
    """The start and stop of each stretch of true flags."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges.reshape(-1, 2).tolist()


def stretches(flags: NDArray[np.bool_], columns: int) -> Iterator[range]:
    """The numbers of the flagged slices, in runs that stay within a row."""
    for row in np.flatnonzero(flags.reshape(-1, columns).any(axis=1)).tolist():
        first = row * columns
        for start, stop in _spans(flags[first : first + columns]):
            yield range(first + start, first + stop)


def _credible(run: Run) -> NDArray[np.bool_]:
    """Intact slices. One in 256 damaged ones passes a CRC-8, so one amid a burst is doubted."""
    intact = run.intact()
    damaged = np.pad(~intact, 2)
    lone = damaged[1:-3] & damaged[3:-1] & (damaged[:-4] | damaged[4:])
    return intact & ~(lone & (run.check_sizes == 1))


def _leading(flags: NDArray[np.bool_]) -> int:
    return len(flags) if flags.all() else int(flags.argmin())


class Resynchroniser:
    """`parameters` are those of every frame, or None if each frame has its own."""

    def __init__(self, source: Source, header: Header, parameters: bytes | None) -> None:
        self._source, self._grid, self._parameters = source, header.grid, parameters
        self._row_header_size = marks.row_header_size(header.grid)
        self._offset = header.size  # where the next record should be
        self._sure = header.size  # the end of the last intact record: searches start here

    def frames(self) -> Iterator[Remains]:
        """A frame is given once the next is found, since it also bears the faults between them."""
        number, previous, faults = 0, None, []
        while True:
            offset, mark = self._next_mark(number)
            if mark and mark.number > number and offset < self._offset + self._least_frame_size():
                faults.append(f"frames {number} to {mark.number - 1} are missing")
                number = mark.number
            elif mark and mark.number == number and offset != self._offset:
                faults.append(f"the next record is at byte {offset:#x}, not {self._offset:#x}")
            if isinstance(mark, End) and mark.number == number:
                if self._source.reach(offset + mark.size + 1) > offset + mark.size:
                    faults.append("there are stray bytes after the end mark")
                break
            if isinstance(mark, FrameStart) and mark.number == number:
                self._offset = self._sure = offset + mark.size
                remains = self._frame(mark)
            else:
                remains = self._headless_frame(number)
                if mark is None and not remains.runs:
                    faults.append("the end mark is missing or damaged, so later frames may be lost")
                    break
            if previous:
                previous.faults += faults
                faults = []
                yield previous
            previous, number = remains, number + 1
        if previous:
            previous.faults += faults
            yield previous

    def _least_frame_size(self) -> int:
        """What follows the shortest frame header: a lost frame must have had this much room."""
        grid = self._grid
        fixed = grid.macroblocks_in(0, grid.rows) * (grid.layout.macroblock_bytes or 0)
        return fixed // 2 + grid.rows * self._row_header_size + CRC.size

    def _tags(self) -> Iterator[int]:
        """Where a record might be: first where it should be, then anywhere past the last one."""
        yield self._offset
        start = self._sure
        while len(window := self._source.read(start, start + _SEARCH_BYTES + 1)) > 1:
            yield from (start + match.start() for match in _TAGS.finditer(window))
            start += _SEARCH_BYTES

    def _mark_at(self, offset: int, number: int) -> FrameStart | End | None:
        with contextlib.suppress(StreamError):
            if (mark := marks.read_mark(self._source, offset)).number >= number:
                return mark
        return None

    def _next_mark(self, number: int) -> tuple[int, FrameStart | End | None]:
        self._source.release(self._sure)
        for offset in self._tags():
            if mark := self._mark_at(offset, number):
                return offset, mark
        return self._offset, None

    def _headless_frame(self, number: int) -> Remains:
        frame = FrameStart(number, self._parameters or b"")
        if self._parameters is None:
            self._offset += frame.size + self._least_frame_size()
            remains = Remains(number)
        else:
            self._offset += frame.size
            remains = self._frame(frame)
        remains.faults.append("the frame header is damaged")
        return remains

    def _frame(self, frame: FrameStart) -> Remains:
        grid, remains = self._grid, Remains(frame.number)
        if grid.layout.macroblock_bytes:
            run = fixed_rate_run(grid, frame, 0, grid.rows, self._offset).loaded(self._source)
            self._offset += int(run.ends[-1])
            spans = stretches(_credible(run), grid.columns)
            remains.runs += (run.part(span.start, span.stop) for span in spans)
        else:
            remains.runs += self._variable_rows(frame, remains.faults)
        if sum(map(len, remains.runs)) == grid.count:
            crc = 0
            for run in remains.runs:
                crc = run.extend_crc(crc)
            if self._source.read(self._offset, self._offset + CRC.size) != CRC.pack(crc):
                remains.faults.append("the frame CRC does not match, though every slice's does")
        self._offset += CRC.size
        return remains

    def _record(self, offset: int) -> bytes:
        return bytes(self._source.read(offset, offset + self._row_header_size))

    def _next_row(self, frame: int, row: int) -> tuple[int, int] | None:
        """The offset and number of the next intact row header.

        The frame's end counts as row `rows`, and any place known to be later as the row after.
        """
        rows = self._grid.rows
        for offset in self._tags():
            record = self._record(offset)
            if len(record) == self._row_header_size:
                found = marks.row_number(record, frame)
                if found is not None and row <= found < rows:
                    return offset, found
                if marks.row_number(record, frame + 1) is not None:
                    return offset - CRC.size - FrameStart(0, b"").size, rows + 1
            if mark := self._mark_at(offset, frame + 1):
                return offset - CRC.size, rows + (mark.number > frame + 1)
        return None

    def _row(self, frame: FrameStart, row: int, offset: int, lengths: NDArray[np.int64]) -> Run:
        first, ends = row * self._grid.columns, np.cumsum(lengths)
        sizes = self._grid.check_sizes[first : first + len(lengths)]
        return Run(frame, first, offset, ends - lengths, ends, sizes)

    def _variable_rows(self, frame: FrameStart, faults: list[str]) -> Iterator[Run]:
        row = 0
        while row < self._grid.rows:
            found = self._next_row(frame.number, row)
            if found is None or found[1] > row:
                end = found[0] if found else self._source.reach(1 << 62)
                if self._offset + self._row_header_size < end:
                    faults.append(f"the row header at byte {self._offset:#x} is damaged")
                    yield from self._mend_row(frame, row, end, found == (end, row + 1))
                self._offset, row = found or (end, self._grid.rows)
                continue
            if found[0] != self._offset:
                faults.append(f"row {row} is at byte {found[0]:#x}, not {self._offset:#x}")
            lengths = marks.row_lengths(self._record(found[0]), self._grid)
            self._sure = found[0] + self._row_header_size
            run = self._row(frame, row, self._sure, lengths).loaded(self._source)
            yield from (run.part(*span) for span in _spans(_credible(run)))
            self._offset, row = self._sure + int(run.ends[-1]), row + 1

    def _mend_row(self, frame: FrameStart, row: int, end: int, ends_row: bool) -> Iterator[Run]:
        """Follow a damaged table of lengths from both ends of its row, while the checks hold."""
        start = self._offset + self._row_header_size
        lengths = marks.row_lengths(self._record(self._offset), self._grid)
        data = np.frombuffer(self._source.read(start, end), np.uint8)
        forward = replace(self._row(frame, row, start, lengths), data=data)
        shift = len(data) - int(forward.ends[-1])
        backward = replace(forward, starts=forward.starts + shift, ends=forward.ends + shift)
        left = _leading(forward.intact())
        right = len(lengths) - ends_row * _leading(backward.intact()[left:][::-1])
        parts = [forward.part(0, left), backward.part(right, len(lengths))]
        if ends_row and right == left + 1:
            between = replace(forward, ends=backward.ends).part(left, right)
            parts[1:1] = [between] if between.intact()[0] else []
        yield from filter(len, parts)
