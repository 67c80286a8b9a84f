"""The profile's part of the stream header and of each frame header (clause 2)."""

import struct
from typing import NamedTuple

from isophote.reference.bits import BitReader
from isophote.reference.colour.parameters import Colour, read_colour
from isophote.reference.display.channels import CHANNELS, GREEN_FIRST, Channel
from isophote.reference.display.ladder import Level, ladder
from isophote.reference.display.positions import Position, positions
from isophote.reference.header import Header
from isophote.reference.notation import require
from isophote.reference.planes import RGB, Format
from isophote.reference.scans import SCANS, TURNS, grid_a_spacing
from isophote.reference.slices import MACROBLOCK_WIDTH, POSITIONS

CODEC_FIELDS = struct.Struct(">BBII")  # scan, in_loop, max_error, ttp
FRAME_FIELDS = struct.Struct(">3B3I")  # biases, bounds
ABSENT = (1 << 32) - 1
HIGHEST_OPTION = 65535
OPTION_FRACTION = 8  # of the `ttp` field
SIZE_BITS = 11  # of a packet's first field


class Parameters(NamedTuple):
    header: Header
    scan: str
    in_loop: bool
    max_error: int | None
    ttp: int | None  # the option, with OPTION_FRACTION bits
    colour: Colour


class Setup(NamedTuple):
    """What is the same for every packet of a frame."""

    parameters: Parameters
    channels: list[Channel]
    levels: list[Level]

    @property
    def size_bits(self) -> int:
        """A packet that is alone in its slice has no size field (3)."""
        header = self.parameters.header
        return 0 if (header.slice_columns, header.slice_rows) == (1, 1) else SIZE_BITS

    def samples_of(self, channel: Channel) -> int:
        """How many a macro-block has."""
        dy, dx = grid_a_spacing(self.parameters.header.coded_chroma)
        return POSITIONS // (dy * dx) if channel.number else POSITIONS

    def positions(self, left: int) -> list[Position]:
        """Of the macro-block that starts at this column of pixels in the frame (4)."""
        turn = left // MACROBLOCK_WIDTH % TURNS
        return positions(self.parameters.scan, turn, self.parameters.header.coded_chroma)

    def channels_at(self, position: Position) -> list[Channel]:
        return self.channels if position.on_grid_a else self.channels[:1]


def fixed_rates(form: Format) -> range:
    """The values of `macroblock_bytes`: a sixth to two thirds of the uncompressed size."""
    s = form.bits_per_16_pixels
    return range(2 * (s // 6), 2 * (4 * s // 6) + 1, 2)


def read_parameters(header: Header) -> Parameters:
    reader, form, rate = BitReader(header.parameters), header.coded, header.macroblock_bytes
    scan, in_loop, max_error, ttp = CODEC_FIELDS.unpack(reader.read_bytes(CODEC_FIELDS.size))
    colour = read_colour(reader, form)
    reader.require_end()
    require(scan < len(SCANS), f"scan {scan} is unknown")
    can_lift = form.space == RGB and colour.name == "none"
    require(in_loop <= can_lift, "in_loop is not 0, or 1 on RGB without a transform")
    require(max_error == ABSENT or max_error <= HIGHEST_OPTION, "max_error is too high")
    require(ttp == ABSENT or ttp <= HIGHEST_OPTION << OPTION_FRACTION, "ttp is too high")
    if rate:
        require(rate in fixed_rates(form), f"there is no rate of {rate} bytes for this format")
        require(max_error == ttp == ABSENT, "a fixed rate has max_error or ttp")
    max_error, ttp = (None if option == ABSENT else option for option in (max_error, ttp))
    return Parameters(header, SCANS[scan], bool(in_loop), max_error, ttp, colour)


def read_frame_parameters(parameters: Parameters, reader: BitReader) -> Setup:
    """The fields behind the frame's KLT."""
    fields = FRAME_FIELDS.unpack(reader.read_bytes(FRAME_FIELDS.size))
    reader.require_end()
    biases, bounds, ranges = fields[:CHANNELS], fields[CHANNELS:], parameters.colour.ranges
    channels = []
    for number, plane in enumerate(GREEN_FIRST if parameters.in_loop else range(len(ranges))):
        low, high = ranges[plane]
        channels.append(Channel(number, plane, low, high - low, biases[number], bounds[number]))
    return Setup(parameters, channels, ladder(channels, parameters.header.coded_chroma))
