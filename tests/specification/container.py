"""docs/format.md: take a stream apart, and put one together."""

import struct
import zlib
from dataclasses import dataclass, field
from typing import NamedTuple

from tests.specification import pages
from tests.specification.notation import Fields, ceiling, require

GREY, RGB, YCBCR = range(3)
FULL, HALF, QUARTER = range(3)  # 4:4:4, 4:2:2 and 4:2:0
SMALL_SLICE = 4  # macro-blocks

FIELDS = {  # name: offset, size, values
    name: (int(offset), sum(pages.integers(size)), values)
    for offset, size, name, values in pages.tables("format", "2")[0]
    if offset.isdigit() and size != "n"
}
MAGIC = bytes.fromhex(FIELDS["magic"][2])
FRAME_TAG, ROW_TAG, END_TAG = (
    bytes.fromhex(pages.tables("format", number)[0][0][2]) for number in ("4.1", "4.3", "4.4")
)
_CRC8 = pages.tables("format", "5")[0][0]
CRC8_POLYNOMIAL, CRC8_INITIAL = int(_CRC8[1], 16), int(_CRC8[3], 16)


def crc8(data):
    register = CRC8_INITIAL
    for byte in data:
        register ^= byte
        for _ in range(8):
            register = (register << 1 ^ (CRC8_POLYNOMIAL if register & 0x80 else 0)) & 0xFF
    return register


def crc32(data):
    return zlib.crc32(data).to_bytes(4, "little")


class Format(NamedTuple):
    """Clause 2.1."""

    width: int
    height: int
    bit_depth: int
    space: int
    chroma: int

    @property
    def shifts(self):
        """For each plane, how often its height and its width are halved."""
        subsampled = int(self.chroma == QUARTER), int(self.chroma != FULL)
        return [(0, 0)] if self.space == GREY else [(0, 0), subsampled, subsampled]

    @property
    def shapes(self):
        return [(ceiling(self.height, 2**v), ceiling(self.width, 2**h)) for v, h in self.shifts]


@dataclass
class Frame:
    parameters: bytes
    bodies: list[bytes]
    offset: int = 0
    spans: list[range] = field(default_factory=list)  # of the slices in the stream
    row_offsets: list[int] = field(default_factory=list)


@dataclass
class Stream:
    """`parse` checks every CRC and `pack` computes them, so an edit between them is sealed."""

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
    def rate(self):
        return self["macroblock_bytes"]

    @property
    def source(self):
        return Format(*(self[name] for name in Format._fields))

    @property
    def coded(self):
        if self["coded_chroma"] == self["chroma"]:
            return self.source
        return self.source._replace(space=YCBCR, chroma=self["coded_chroma"])

    def rows(self):
        """Clause 3: for each row, each slice's (left, top, width, height) and macro-blocks."""
        width, height = self["width"], self["height"]
        across, down = 32 * self["slice_columns"], 8 * self["slice_rows"]
        for top in range(0, height, down):
            lines = min(down, height - top)
            lefts = range(0, width, across)
            areas = [(left, top, min(across, width - left), lines) for left in lefts]
            yield [(area, ceiling(area[2], 32) * ceiling(lines, 8)) for area in areas]

    def areas(self):
        return [area for row in self.rows() for area, _ in row]

    @property
    def length_size(self):
        return 2 if next(self.rows())[0][1] <= SMALL_SLICE else 4

    def pack_header(self):
        header = bytes(self.fixed) + struct.pack("<H", len(self.parameters)) + self.parameters
        return header + crc32(header)

    def pack(self):
        out = self.pack_header()
        for number, frame in enumerate(self.frames):
            record = FRAME_TAG + struct.pack("<IH", number, len(frame.parameters))
            out += record + frame.parameters + crc32(record + frame.parameters)
            bodies, covered = iter(frame.bodies), b""
            for index, row in enumerate(self.rows()):
                slices = []
                for _, macroblocks in row:
                    body, small = next(bodies), macroblocks <= SMALL_SLICE
                    slices.append(body + (bytes([crc8(body)]) if small else crc32(body)))
                    covered += slices[-1] if small else slices[-1][-4:]
                if not self.rate:
                    record = ROW_TAG + struct.pack("<H", index)
                    record += b"".join(len(s).to_bytes(self.length_size, "little") for s in slices)
                    out += record + crc32(struct.pack("<I", number) + record)
                out += b"".join(slices)
            out += crc32(covered)
        record = END_TAG + struct.pack("<I", len(self.frames))
        return out + record + crc32(record)


def check_size(macroblocks):
    return 1 if macroblocks <= SMALL_SLICE else 4


def check_header(stream):
    """The values of clause 2."""
    for name in ("width", "height", "bit_depth", "slice_columns", "slice_rows"):
        low, high, *_ = pages.integers(FIELDS[name][2])
        require(low <= stream[name] <= high, name)
    for name in ("coder", "space", "chroma", "coded_chroma", "range", "siting", "interlace"):
        choices = FIELDS[name][2].split(";")[0].split(": ")[-1].split(", ")
        require(stream[name] in [pages.integers(choice)[0] for choice in choices], name)
    require(stream["width"] * stream["height"] <= 2**28, "too many pixels")
    require(stream["space"] == YCBCR or stream["chroma"] == FULL, "chroma")
    require(stream["space"] != GREY or stream["coded_chroma"] == FULL, "coded_chroma")


def read_frame(read, stream):
    """Clause 4. The tags, numbers and checks are passed over here."""
    offset = read.offset
    read.bytes(6)
    frame = Frame(read.bytes(read.integer(2)), [], offset)
    read.bytes(4)
    for row in stream.rows():
        frame.row_offsets.append(read.offset)
        lengths = [macroblocks * stream.rate for _, macroblocks in row]
        if not stream.rate:
            read.bytes(4)
            lengths = [read.integer(stream.length_size) for _ in row]
            read.bytes(4)
        for length, (_, macroblocks) in zip(lengths, row, strict=True):
            require(length >= check_size(macroblocks), "a slice is shorter than its check")
            frame.spans.append(range(read.offset, read.offset + length))
            frame.bodies.append(read.bytes(length)[: -check_size(macroblocks)])
    read.bytes(4)
    return frame


def parse(data):
    """Everything that is not content follows from the content, so packing again checks it all."""
    read = Fields(data, "little")
    stream = Stream(bytearray(read.bytes(FIELDS["parameter_size"][0])), b"", [])
    require(stream.fixed.startswith(MAGIC), "magic")
    require(stream["version"] == int(FIELDS["version"][2]), "version")
    stream.parameters = read.bytes(read.integer(2))
    require(read.bytes(4) == stream.pack_header()[-4:], "the header's CRC")
    check_header(stream)
    while data.startswith(FRAME_TAG, read.offset):
        stream.frames.append(read_frame(read, stream))
    require(stream.frames, "no frame")
    require(stream.pack() == data, "a tag, a number, a check or the end mark")
    return stream


def flipped(data, offset, bits=1):
    return data[:offset] + bytes([data[offset] ^ bits]) + data[offset + 1 :]
