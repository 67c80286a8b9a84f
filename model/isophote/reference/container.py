"""The container around the slice bodies: headers, lengths and checks (format.md 2 to 6)."""

import struct
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from isophote.errors import StreamError
from isophote.reference.bits import BitReader
from isophote.reference.header import LAYOUT, Header, check_header
from isophote.reference.notation import require
from isophote.reference.slices import Slice

MAGIC = b"\x89IPH"
VERSION = 1
FRAME_TAG, ROW_TAG, END_TAG = b"\x89F", b"\x89R", b"\x89E"
CRC8_POLYNOMIAL, CRC8_INITIAL = 0x07, 0xFF


@dataclass
class Frame:
    parameters: bytes
    bodies: list[bytes]
    offset: int = 0  # in a stream that was read: where the frame starts, and each slice
    slice_offsets: list[int] = field(default_factory=list)


# 5 Checks


def crc8(data: bytes) -> int:
    register = CRC8_INITIAL
    for byte in data:
        register ^= byte
        for _ in range(8):
            register = (register << 1 ^ (CRC8_POLYNOMIAL if register & 0x80 else 0)) & 0xFF
    return register


def crc32(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4, "little")


def slice_check(area: Slice, body: bytes) -> bytes:
    """Clause 5.1."""
    return bytes([crc8(body)]) if area.small else crc32(body)


def frame_crc(header: Header, bodies: Sequence[bytes]) -> bytes:
    """Clause 5.2."""
    covered = (
        (body if area.small else b"") + slice_check(area, body)
        for area, body in zip(header.slices(), bodies, strict=True)
    )
    return crc32(b"".join(covered))


# 2 and 4 The records


def stream_header(header: Header) -> bytes:
    """Clause 2."""
    *fields, parameters = header
    record = MAGIC + bytes([VERSION]) + LAYOUT.pack(*fields)
    record += struct.pack("<H", len(parameters)) + parameters
    return record + crc32(record)


def frame_header(number: int, parameters: bytes) -> bytes:
    """Clause 4.1."""
    record = FRAME_TAG + struct.pack("<IH", number, len(parameters)) + parameters
    return record + crc32(record)


def length_size(header: Header) -> int:
    """L of clause 4.3."""
    first_slice = next(header.rows())[0]
    return 2 if first_slice.small else 4


def row_header(header: Header, frame: int, row: int, lengths: Sequence[int]) -> bytes:
    """Clauses 4.2 and 4.3. At a fixed rate there is none."""
    if header.macroblock_bytes:
        return b""
    size = length_size(header)
    record = ROW_TAG + struct.pack("<H", row)
    record += b"".join(length.to_bytes(size, "little") for length in lengths)
    return record + crc32(struct.pack("<I", frame) + record)


def end_mark(frames: int) -> bytes:
    """Clause 4.4."""
    record = END_TAG + struct.pack("<I", frames)
    return record + crc32(record)


def write_frame(header: Header, number: int, frame: Frame) -> bytes:
    """Clause 4."""
    parts, bodies = [frame_header(number, frame.parameters)], iter(frame.bodies)
    for row, areas in enumerate(header.rows()):
        slices = [body + slice_check(area, body) for area, body in zip(areas, bodies, strict=False)]
        parts += [row_header(header, number, row, [len(data) for data in slices]), *slices]
    return b"".join(parts) + frame_crc(header, frame.bodies)


# 6 Reading. A record is sound if writing its contents again gives the bytes that were read.


@contextmanager
def locate(offset: int, frame: int | None = None, slice: int | None = None) -> Iterator[None]:
    """Say where a fault lies, unless it has been said more closely."""
    try:
        yield
    except StreamError as fault:
        if fault.offset is not None:
            raise
        raise StreamError(fault.reason, frame, slice, offset) from None


def require_record(reader: BitReader, start: int, record: bytes, name: str) -> None:
    """Move to the end of a record that began at byte `start`, and that must be `record`."""
    reader.position = 8 * start
    require(reader.read_bytes(len(record)) == record, f"{name} is damaged")


def read_header(reader: BitReader) -> Header:
    require(reader.data.startswith(MAGIC), "not an Isophote stream")
    version = reader.read_bytes(len(MAGIC) + 1)[-1]
    require(version == VERSION, f"format version {version}, but this release reads {VERSION}")
    fields = LAYOUT.unpack(reader.read_bytes(LAYOUT.size))
    header = Header._make([*fields, reader.read_bytes(reader.read_integer(2))])
    require_record(reader, 0, stream_header(header), "the header")
    check_header(header)
    return header


def read_lengths(
    reader: BitReader, header: Header, frame: int, row: int, areas: list[Slice]
) -> list[int]:
    """The bytes of each slice of a row, its check included."""
    if header.macroblock_bytes:
        return [area.macroblocks * header.macroblock_bytes for area in areas]
    start, size = reader.offset, length_size(header)
    with locate(start, frame):
        reader.read_bytes(len(ROW_TAG) + 2)
        lengths = [reader.read_integer(size) for _ in areas]
        require_record(reader, start, row_header(header, frame, row, lengths), "a row header")
    return lengths


def read_body(reader: BitReader, area: Slice, length: int) -> bytes:
    require(length >= area.check_size, "the slice is shorter than its check")
    body = reader.read_bytes(length - area.check_size)
    require(reader.read_bytes(area.check_size) == slice_check(area, body), "the slice is damaged")
    return body


def read_frame(reader: BitReader, header: Header, number: int) -> Frame:
    start = reader.offset
    with locate(start, number):
        reader.read_bytes(len(FRAME_TAG) + 4)
        frame = Frame(reader.read_bytes(reader.read_integer(2)), [], start)
        require_record(reader, start, frame_header(number, frame.parameters), "the frame header")
    for row, areas in enumerate(header.rows()):
        lengths = read_lengths(reader, header, number, row, areas)
        for area, length in zip(areas, lengths, strict=True):
            frame.slice_offsets.append(reader.offset)
            with locate(reader.offset, number, slice=len(frame.bodies)):
                frame.bodies.append(read_body(reader, area, length))
    with locate(reader.offset, number):
        require_record(reader, reader.offset, frame_crc(header, frame.bodies), "the frame")
    return frame


def read_stream(data: bytes) -> tuple[Header, list[Frame]]:
    """Clause 1."""
    reader = BitReader(data, "little")
    with locate(0):
        header = read_header(reader)
    frames = [read_frame(reader, header, 0)]
    while data.startswith(FRAME_TAG, reader.offset):
        frames.append(read_frame(reader, header, len(frames)))
    with locate(reader.offset):
        require_record(reader, reader.offset, end_mark(len(frames)), "the end mark")
        reader.require_end()
    return header, frames
