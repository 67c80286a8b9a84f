"""The records between the slices: frame header, row header and end mark (format.md 4).

Each opens with a tag and ends in a CRC-32, so that a reader can find it again after damage.
"""

import struct
import zlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.grid import Grid
from isophote.bitstream.source import Source
from isophote.coder import ROW_HEADER_SIZE
from isophote.errors import StreamError

FRAME_TAG, ROW_TAG, END_TAG = b"\x89F", b"\x89R", b"\x89E"
CRC = struct.Struct("<I")
_FRAME = struct.Struct("<2sIH")  # tag, frame number, size of the frame parameters
_ROW = struct.Struct("<2sH")  # tag, row number
_END = struct.Struct("<2sI")  # tag, number of frames


class Truncated(StreamError):
    """The stream stops short of `needed` bytes. If more may come, that is not yet a fault."""

    def __init__(self, reason: str, *place: int | None, needed: int = 0) -> None:
        super().__init__(reason, *place)
        self.needed = needed


class FrameStart(NamedTuple):
    number: int
    parameters: bytes

    @property
    def size(self) -> int:
        return _FRAME.size + len(self.parameters) + CRC.size

    def pack(self) -> bytes:
        return sealed(_FRAME.pack(FRAME_TAG, self.number, len(self.parameters)) + self.parameters)


class End(NamedTuple):
    number: int  # of frames, which is the number that a further frame would have

    @property
    def size(self) -> int:
        return _END.size + CRC.size

    def pack(self) -> bytes:
        return sealed(_END.pack(END_TAG, self.number))


def sealed(record: bytes, context: bytes = b"") -> bytes:
    """A record and its CRC. The CRC covers `context` first, which is not stored."""
    return record + CRC.pack(zlib.crc32(context + record))


def is_sealed(record: bytes, context: bytes = b"") -> bool:
    return sealed(record[: -CRC.size], context) == record


def require(source: Source, start: int, size: int, what: str, frame: int | None = None) -> bytes:
    """Exactly `size` bytes."""
    data = bytes(source.read(start, start + size))
    if len(data) < size:
        reason = f"the stream is truncated {'in' if data else 'before'} {what}"
        raise Truncated(reason, frame, None, source.reach(start + size), needed=start + size)
    return data


def read_mark(source: Source, offset: int, frame: int | None = None) -> FrameStart | End:
    """The frame header or end mark at `offset`. `frame` is the number expected, for messages."""
    tag = require(source, offset, len(FRAME_TAG), "a frame header or the end mark", frame)
    if tag == END_TAG:
        record = require(source, offset, _END.size + CRC.size, "the end mark")
        if not is_sealed(record):
            raise StreamError("the end mark is damaged: its CRC does not match", offset=offset)
        return End(_END.unpack_from(record)[1])
    if tag != FRAME_TAG:
        raise StreamError("the frame header or end mark is damaged", frame, offset=offset)
    _, number, size = _FRAME.unpack(require(source, offset, _FRAME.size, "the frame header", frame))
    record = require(source, offset, _FRAME.size + size + CRC.size, "the frame header", frame)
    if not is_sealed(record):
        reason = "the frame header is damaged: its CRC does not match"
        raise StreamError(reason, frame, offset=offset)
    return FrameStart(number, record[_FRAME.size : -CRC.size])


def row_header_size(grid: Grid) -> int:
    """Bytes before each row's slices; there are none at a fixed rate."""
    if grid.layout.macroblock_bytes:
        return 0
    return ROW_HEADER_SIZE + grid.columns * grid.length_type.itemsize


def pack_row_header(grid: Grid, frame: int, row: int, lengths: NDArray[np.int64]) -> bytes:
    table = lengths.astype(grid.length_type).tobytes()
    return sealed(_ROW.pack(ROW_TAG, row) + table, frame.to_bytes(4, "little"))


def row_number(record: bytes, frame: int) -> int | None:
    """The row that an intact row header of this frame opens."""
    if record.startswith(ROW_TAG) and is_sealed(record, frame.to_bytes(4, "little")):
        return int(_ROW.unpack_from(record)[1])
    return None


def row_lengths(record: bytes, grid: Grid) -> NDArray[np.int64]:
    """The size of each slice in the row, check included."""
    return np.frombuffer(record, grid.length_type, grid.columns, _ROW.size).astype(np.int64)
