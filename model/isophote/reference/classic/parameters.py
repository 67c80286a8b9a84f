"""The profile's part of the stream header and of each frame header (clauses 1 and 2)."""

import struct
from typing import NamedTuple

from isophote.reference.bits import BitReader
from isophote.reference.colour.parameters import Colour, read_colour
from isophote.reference.header import Header
from isophote.reference.notation import require
from isophote.reference.scans import DITHER_BITS, SCANS

CODEC_FIELDS = struct.Struct(">BB3d")  # scan, per_channel, bpp, ttp, max_error
ABSENT = -1.0
HIGHEST_BPP, HIGHEST_OPTION = 1024, 65535
TTP_FRACTION = 16
TTP_DEPTH = 8  # TTP counts codes of this bit depth
HIGHEST_TTP = 4096 << TTP_FRACTION  # it prunes every gradient
STEP_FRACTION = DITHER_BITS  # of a mean step


class Parameters(NamedTuple):
    header: Header
    colour: Colour
    scan: str
    per_channel: bool
    bpp: float | None
    ttp: float | None
    max_error: int | None


class PlaneSetup(NamedTuple):
    """What is the same for every sample of a plane in a frame."""

    number: int
    low: int
    high: int
    mean_step: int
    err: int

    @property
    def span(self) -> int:
        return self.high - self.low

    @property
    def width(self) -> int:
        return self.span.bit_length()


class Setup(NamedTuple):
    """What is the same for every slice of a frame."""

    parameters: Parameters
    frame_ttp: int
    planes: list[PlaneSetup]


def read_parameters(header: Header) -> Parameters:
    """Clause 2.1."""
    require(header.macroblock_bytes == 0, "the classic profile has no fixed rate")
    reader = BitReader(header.parameters)
    colour = read_colour(reader, header.coded)
    scan, per_channel, *options = CODEC_FIELDS.unpack(reader.read_bytes(CODEC_FIELDS.size))
    reader.require_end()
    bpp, ttp, max_error = (None if option == ABSENT else option for option in options)
    require(scan < len(SCANS), f"scan {scan} is unknown")
    require(per_channel <= 1, "per_channel is neither 0 nor 1")
    require(bpp is None or (0 < bpp <= HIGHEST_BPP and ttp is None), "bpp is invalid")
    require(ttp is None or 0 <= ttp <= HIGHEST_OPTION, "ttp is invalid")
    if max_error is not None:
        require(0 <= max_error <= HIGHEST_OPTION and max_error % 1 == 0, "max_error is invalid")
        max_error = int(max_error)
    return Parameters(header, colour, SCANS[scan], bool(per_channel), bpp, ttp, max_error)


def write_frame_parameters(setup: Setup) -> bytes:
    """Clause 2.2: the fields behind the frame's KLT."""
    mean_steps, errs = [p.mean_step for p in setup.planes], [p.err for p in setup.planes]
    return b"".join(field.to_bytes(4) for field in (setup.frame_ttp, *mean_steps, *errs))


def read_frame_parameters(parameters: Parameters, reader: BitReader) -> Setup:
    ranges, frame_ttp = parameters.colour.ranges, reader.read_integer(4)
    mean_steps = [reader.read_integer(4) for _ in ranges]
    errs = [reader.read_integer(4) for _ in ranges]
    reader.require_end()
    require(frame_ttp <= HIGHEST_TTP, "frame_ttp is too high")
    planes = [PlaneSetup(p, *ranges[p], mean_steps[p], errs[p]) for p in range(len(ranges))]
    for plane in planes:
        least, most = 1 << STEP_FRACTION, plane.span << STEP_FRACTION
        require(least <= plane.mean_step <= most, "a mean step is out of range")
        require(plane.err <= plane.span, "an ERR is above its plane's span")
    return Setup(parameters, frame_ttp, planes)
