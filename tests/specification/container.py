"""A stream taken apart so that a test can edit it, and put together with its checks repaired."""

import struct
from dataclasses import dataclass, field

from isophote.reference import container
from isophote.reference.container import crc8, crc32
from isophote.reference.header import LAYOUT, Header
from isophote.reference.planes import GREY, RGB, YCBCR
from isophote.reference.slices import LARGEST_SMALL_SLICE as SMALL_SLICE
from tests.specification import pages

__all__ = ["GREY", "RGB", "SMALL_SLICE", "YCBCR", "crc8", "flipped", "parse"]

FIELDS = {  # name: offset, size, values, as format.md 2 gives them
    name: (int(offset), sum(pages.integers(size)), values)
    for offset, size, name, values in pages.tables("format", "2")[0]
    if offset.isdigit() and size != "n"
}


@dataclass
class Frame(container.Frame):
    spans: list[range] = field(default_factory=list)  # of the slices in the stream
    row_offsets: list[int] = field(default_factory=list)


@dataclass
class Stream:
    fixed: bytearray  # the header, up to parameter_size
    parameters: bytes
    frames: list[Frame]

    def __getitem__(self, name):
        offset, size, _ = FIELDS[name]
        return int.from_bytes(self.fixed[offset : offset + size], "little")

    def __setitem__(self, name, value):
        offset, size, _ = FIELDS[name]
        self.fixed[offset : offset + size] = value.to_bytes(size, "little")

    @property
    def header(self):
        return Header(*LAYOUT.unpack_from(self.fixed, FIELDS["coder"][0]), self.parameters)

    @property
    def rate(self):
        return self.header.macroblock_bytes

    @property
    def coded(self):
        return self.header.coded

    def rows(self):
        """For each row, each slice's (left, top, width, height) and its macro-blocks."""
        return ([(area, area.macroblocks) for area in row] for row in self.header.rows())

    def areas(self):
        return self.header.slices()

    def pack_header(self):
        header = bytes(self.fixed) + struct.pack("<H", len(self.parameters)) + self.parameters
        return header + crc32(header)

    def pack(self):
        frames = (container.write_frame(self.header, *entry) for entry in enumerate(self.frames))
        return self.pack_header() + b"".join(frames) + container.end_mark(len(self.frames))


def with_places(header, frame):
    slices = zip(frame.slice_offsets, frame.bodies, header.slices(), strict=True)
    spans = [range(start, start + len(body) + area.check_size) for start, body, area in slices]
    across = len(next(header.rows()))
    row_header = len(container.row_header(header, 0, 0, [0] * across))
    rows = [start - row_header for start in frame.slice_offsets[::across]]
    return Frame(**vars(frame), spans=spans, row_offsets=rows)


def parse(data):
    header, frames = container.read_stream(data)
    fixed = bytearray(data[: FIELDS["parameter_size"][0]])
    return Stream(fixed, header.parameters, [with_places(header, frame) for frame in frames])


def flipped(data, offset, bits=1):
    return data[:offset] + bytes([data[offset] ^ bits]) + data[offset + 1 :]
