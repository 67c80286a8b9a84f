"""Frames put into a stream, and the ways in which its container can be wrong (format.md 6)."""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from isophote.bitstream.header import FORMAT_VERSION, Header
from isophote.bitstream.marks import CRC, End, FrameStart, pack_row_header, sealed
from isophote.bitstream.payload import SealedFrame, seal_body, stream_records
from isophote.cases.profile import Frame, Rule

# Fields of the header that a case sets to a value outside their range: (offset, layout, values).
_HEADER_FAULTS = {
    "coder": (5, "B", {"coder": 255}),
    "width": (6, "<I", {"zero-width": 0, "too-wide": 65537}),
    "height": (10, "<I", {"zero-height": 0}),
    "bit_depth": (14, "B", {"too-shallow": 7, "too-deep": 17}),
    "space": (15, "B", {"space": 3}),
    "coded_chroma": (17, "B", {"coded-chroma": 3}),
    "slice_columns": (37, "<H", {"empty-slices": 0}),
}
_VERSION_OFFSET = 4


class BadStream(NamedTuple):
    rule: Rule
    stream: bytes
    settings: dict[str, int] | None = None  # what a decoder's ports are told, if it has them


def seal_frames(header: Header, frames: Sequence[Frame]) -> list[SealedFrame]:
    sizes = header.grid.check_sizes.tolist()
    return [SealedFrame(f.parameters, list(map(seal_body, f.bodies, sizes))) for f in frames]


def flipped(data: bytes, offset: int = -1) -> bytes:
    """With the lowest bit of one byte wrong."""
    spoilt = bytearray(data)
    spoilt[offset] ^= 1
    return bytes(spoilt)


def _resealed(record: bytes, offset: int, data: bytes, context: bytes = b"") -> bytes:
    """A record with other bytes in it, and the CRC that these have."""
    return sealed(record[:offset] + data + record[offset + len(data) : -CRC.size], context)


def _bad_headers(header: Header) -> Iterator[tuple[Rule, bytes, dict[str, int] | None]]:
    sound, version = header.pack(), FORMAT_VERSION + 1
    yield Rule("magic", "format.md 2", "the magic is wrong"), _resealed(sound, 1, b"J"), None
    rule = Rule("version", "format.md 2", f"the version is {version}")
    yield rule, _resealed(sound, _VERSION_OFFSET, bytes([version])), None
    yield Rule("header-crc", "format.md 2", "the header's CRC is wrong"), flipped(sound), None
    for field, (offset, layout, values) in _HEADER_FAULTS.items():
        for name, value in values.items():
            settings: dict[str, int] | None = (
                {field: value} if field in ("width", "height") and not value else None
            )
            rule = Rule(name, "format.md 2", f"the header's {field} is {value}")
            yield rule, _resealed(sound, offset, struct.pack(layout, value)), settings
    for name, parameters in ("long", header.parameters + b"\0"), ("short", header.parameters[:-1]):
        rule = Rule(f"parameters-{name}", "format.md 6", f"the codec parameters are too {name}")
        yield rule, replace(header, parameters=parameters).pack(), None


def bad_containers(header: Header, frame: SealedFrame) -> Iterator[BadStream]:
    """Streams of this one frame, each with one record spoilt."""
    first, start, *rows, crc, end = stream_records(header, [frame])
    middle, grid = b"".join(rows), header.grid
    sound = {"header": first, "start": start, "rows": middle, "crc": crc, "end": end}

    def case(name: str, clause: str, fault: str, **records: bytes) -> BadStream:
        return BadStream(
            Rule(name, f"format.md {clause}", fault), b"".join((sound | records).values())
        )

    for rule, spoilt, settings in _bad_headers(header):
        yield BadStream(rule, b"".join((sound | {"header": spoilt}).values()), settings)
    yield case("frame-tag", "4.1", "the frame's tag is wrong", start=_resealed(start, 1, b"G"))
    second = FrameStart(1, frame.parameters).pack()
    yield case("frame-number", "4.1", "the first frame has the number 1", start=second)
    yield case("frame-header-crc", "4.1", "the frame header's CRC is wrong", start=flipped(start))
    for name, parameters in ("long", frame.parameters + b"\0"), ("short", frame.parameters[:-1]):
        fault, record = f"the frame parameters are too {name}", FrameStart(0, parameters).pack()
        yield case(f"frame-parameters-{name}", "6", fault, start=record)
    yield case("frame-crc", "5.2", "the frame CRC is wrong", crc=flipped(crc))
    yield case("end-count", "4.4", "the end mark counts two frames", end=End(2).pack())
    yield case("end-crc", "4.4", "the end mark's CRC is wrong", end=flipped(end))
    yield case("no-end", "4.4", "the stream stops before its end mark", end=b"")
    yield case("after-end", "4.4", "a byte follows the end mark", end=end + b"\0")
    nothing = {"start": b"", "rows": b"", "crc": b"", "end": End(0).pack()}
    yield case("no-frames", "1", "the stream holds no frame", **nothing)
    if not header.layout.macroblock_bytes:
        row, rest = rows[0], b"".join(rows[1:])
        lengths = np.array([len(data) for data in frame.slices[: grid.columns]])
        tagged = _resealed(row, 1, b"S", bytes(4))
        yield case("row-tag", "4.3", "a row's tag is wrong", rows=tagged + rest)
        numbered = pack_row_header(grid, 0, 1, lengths)
        yield case("row-number", "4.3", "the top row has the number 1", rows=numbered + rest)
        yield case("row-crc", "4.3", "a row header's CRC is wrong", rows=flipped(row) + rest)
