"""A strict walk over a stream, which finds its slices without reading them (format.md 4)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from isophote.bitstream.checks import Offsets
from isophote.bitstream.grid import Grid
from isophote.bitstream.header import Header, read_header
from isophote.bitstream.marks import (
    CRC,
    End,
    FrameStart,
    Truncated,
    read_mark,
    require,
    row_header_size,
    row_lengths,
    row_number,
)
from isophote.bitstream.run import Run
from isophote.bitstream.source import Source, Stream, open_source
from isophote.errors import StreamError


def fixed_rate_run(grid: Grid, frame: FrameStart, row: int, rows: int, offset: int) -> Run:
    """Rows whose slices lie at computed addresses from `offset` on (format.md 4.2)."""
    span = slice(row * grid.columns, (row + rows) * grid.columns)
    lengths = grid.macroblocks[span] * (grid.layout.macroblock_bytes or 0)
    ends = np.cumsum(lengths)
    return Run(frame, span.start, offset, ends - lengths, ends, grid.check_sizes[span])


class Reader:
    """A place in a stream. A call that raises leaves it there, to try again with more bytes."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.header = read_header(source)
        self.grid = self.header.grid
        self.offset = self.header.size
        self.frames = 0  # passed so far
        self._open: tuple[FrameStart, int] | None = None  # a frame, and its next row

    def locate(self, rows: int | None = None) -> Run | None:
        """Pass the next `rows` rows of a frame, or all of them; None at the stream's end.

        The run is not loaded, but its bytes are known to be there until the next call.
        """
        self.source.release(self.offset)
        offset = self.offset
        if self._open:
            frame, row = self._open
        else:
            mark = self._read_mark()
            if isinstance(mark, End):
                return None
            frame, row, offset = mark, 0, offset + mark.size
        rows = min(rows or self.grid.rows, self.grid.rows - row)
        find = self._find_fixed if self.grid.layout.macroblock_bytes else self._find_variable
        run = find(frame, row, rows, offset)
        offset += int(run.ends[-1])
        if row + rows < self.grid.rows:
            self.offset, self._open = offset, (frame, row + rows)
            return run
        [crc] = CRC.unpack(require(self.source, offset, CRC.size, "the frame CRC", frame.number))
        self.offset, self._open = offset + CRC.size, None
        self.frames += 1
        return replace(run, frame_crc=crc)

    def _read_mark(self) -> FrameStart | End:
        mark = read_mark(self.source, self.offset, self.frames)
        if mark.number != self.frames:
            found = "the end mark counts" if isinstance(mark, End) else "the frame here is number"
            reason = f"{found} {mark.number}: frames are missing, repeated or out of order"
            raise StreamError(reason, self.frames, offset=self.offset)
        if isinstance(mark, End):
            end = self.offset + mark.size
            if not self.frames:
                raise StreamError("the stream holds no frames", offset=self.offset)
            if self.source.reach(end + 1) > end:
                raise StreamError("there are stray bytes after the end mark", offset=end)
        return mark

    def _truncated(self, frame: FrameStart, index: int, needed: int) -> Truncated:
        size = self.source.reach(needed)
        reason = f"the stream is truncated: its headers promise at least {needed - size} bytes more"
        return Truncated(reason, frame.number, index, size, needed=needed)

    def _find_fixed(self, frame: FrameStart, row: int, rows: int, offset: int) -> Run:
        rate = self.grid.layout.macroblock_bytes or 0
        end = offset + self.grid.macroblocks_in(row, rows) * rate
        if (size := self.source.reach(end)) < end:
            raise self._truncated(frame, self.grid.slice_holding(row, (size - offset) // rate), end)
        return fixed_rate_run(self.grid, frame, row, rows, offset)

    def _find_variable(self, frame: FrameStart, row: int, rows: int, offset: int) -> Run:
        grid, header_size = self.grid, row_header_size(self.grid)
        position, tables, row_ends = offset, [], []
        for number in range(row, row + rows):
            first = number * grid.columns
            record = require(self.source, position, header_size, "a row header", frame.number)
            if row_number(record, frame.number) != number:
                reason = "the row header before this slice is damaged"
                raise StreamError(reason, frame.number, first, position)
            tables.append(row_lengths(record, grid))
            row_ends.append(np.cumsum(tables[-1]) + (position + header_size))
            position = int(row_ends[-1][-1])
            if (size := self.source.reach(position)) < position:
                raise self._truncated(frame, first + int((row_ends[-1] <= size).sum()), position)
        span = slice(row * grid.columns, (row + rows) * grid.columns)
        ends = np.concatenate(row_ends) - offset
        starts = ends - np.concatenate(tables)
        return Run(frame, span.start, offset, starts, ends, grid.check_sizes[span])


class FramePayload(NamedTuple):
    """A frame's slices with their checks and nothing between them: what the RTL produces."""

    header: Header
    number: int
    parameters: bytes
    payload: bytes
    offsets: Offsets  # slice i is ``payload[offsets[i]:offsets[i + 1]]``
    addresses: Offsets  # where each slice starts in the stream
    crc: int  # the frame CRC


def frame_payloads(stream: Stream) -> Iterator[FramePayload]:
    """The payload of each frame, after every check of the container."""
    with open_source(stream) as source:
        reader = Reader(source)
        columns = reader.grid.columns
        while located := reader.locate():
            run = located.loaded(source)
            run.verify()
            rows = zip(run.starts[::columns], run.ends[columns - 1 :: columns], strict=True)
            yield FramePayload(
                reader.header,
                *run.frame,
                b"".join(run.data[start:end].data for start, end in rows),
                np.concatenate(([0], np.cumsum(run.ends - run.starts))),
                run.starts + run.offset,
                run.extend_crc(0),
            )
