"""The container as docs/format.md gives it, in plain Python and with nothing from the model."""

import struct
import zlib
from dataclasses import dataclass, field


def crc8(data):
    register = 0xFF
    for byte in data:
        register ^= byte
        for _ in range(8):
            register = (register << 1 ^ (0x07 if register & 0x80 else 0)) & 0xFF
    return register


def crc32(data):
    return zlib.crc32(data).to_bytes(4, "little")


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

    fixed: bytearray  # the header's first 43 bytes
    parameters: bytes
    frames: list[Frame]

    @property
    def rate(self):
        return struct.unpack_from("<H", self.fixed, 41)[0]

    def rows(self):
        """For each row of slices, each slice's (left, top, width, height) and macro-blocks."""
        width, height = struct.unpack_from("<II", self.fixed, 6)
        across, down = struct.unpack_from("<HH", self.fixed, 37)
        for top in range(0, height, 8 * down):
            lines = min(8 * down, height - top)
            lefts = range(0, width, 32 * across)
            areas = [(left, top, min(32 * across, width - left), lines) for left in lefts]
            yield [(area, -(-area[2] // 32) * -(-lines // 8)) for area in areas]

    def areas(self):
        return [area for row in self.rows() for area, _ in row]

    @property
    def length_size(self):
        return 2 if next(self.rows())[0][1] <= 4 else 4

    def pack_header(self):
        header = bytes(self.fixed) + struct.pack("<H", len(self.parameters)) + self.parameters
        return header + crc32(header)

    def pack(self):
        out = self.pack_header()
        for number, frame in enumerate(self.frames):
            record = b"\x89F" + struct.pack("<IH", number, len(frame.parameters)) + frame.parameters
            out += record + crc32(record)
            bodies, covered = iter(frame.bodies), b""
            for index, row in enumerate(self.rows()):
                slices = []
                for _, macroblocks in row:
                    body = next(bodies)
                    slices.append(body + (crc32(body) if macroblocks > 4 else bytes([crc8(body)])))
                    covered += slices[-1][-4:] if macroblocks > 4 else slices[-1]
                if not self.rate:
                    record = b"\x89R" + struct.pack("<H", index)
                    record += b"".join(len(s).to_bytes(self.length_size, "little") for s in slices)
                    out += record + crc32(struct.pack("<I", number) + record)
                out += b"".join(slices)
            out += crc32(covered)
        record = b"\x89E" + struct.pack("<I", len(self.frames))
        return out + record + crc32(record)


def parse(data):
    assert data[:5] == b"\x89IPH\x01"
    [size] = struct.unpack_from("<H", data, 43)
    stream, at = Stream(bytearray(data[:43]), data[45 : 45 + size], []), 45 + size + 4
    while data[at : at + 2] == b"\x89F":
        [size] = struct.unpack_from("<H", data, at + 6)
        frame = Frame(data[at + 8 : at + 8 + size], [], at)
        at += 8 + size + 4
        for row in stream.rows():
            frame.row_offsets.append(at)
            lengths = [macroblocks * stream.rate for _, macroblocks in row]
            if not stream.rate:
                code = "H" if stream.length_size == 2 else "I"
                lengths = struct.unpack_from(f"<{len(row)}{code}", data, at + 4)
                at += 4 + len(row) * stream.length_size + 4
            for length, (_, macroblocks) in zip(lengths, row, strict=True):
                frame.bodies.append(data[at : at + length - (4 if macroblocks > 4 else 1)])
                frame.spans.append(range(at, at + length))
                at += length
        at += 4
        stream.frames.append(frame)
    assert stream.pack() == data
    return stream


def flipped(data, offset, bits=1):
    return data[:offset] + bytes([data[offset] ^ bits]) + data[offset + 1 :]
