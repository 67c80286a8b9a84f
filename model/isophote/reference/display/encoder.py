"""The encoder of a frame: slice by slice, and in a slice stripe by stripe."""

from collections.abc import Iterator

from isophote.reference.bits import BitReader
from isophote.reference.colour.lifting import Transform
from isophote.reference.display import rate_control
from isophote.reference.display.candidates import Candidates
from isophote.reference.display.channels import to_channels
from isophote.reference.display.options import choose_frame_parameters, choose_parameters
from isophote.reference.display.packets import write_packet
from isophote.reference.display.parameters import (
    Parameters,
    Setup,
    read_frame_parameters,
    read_parameters,
)
from isophote.reference.display.rate_buffer import RateBuffer
from isophote.reference.display.rate_model import rate_model
from isophote.reference.macroblocks import stripes
from isophote.reference.planes import Plane
from isophote.reference.slices import MACROBLOCK_WIDTH, Slice

__all__ = ["choose_parameters", "encode_frame", "read_parameters"]


def analysed_stripes(setup: Setup, planes: list[Plane], area: Slice) -> Iterator[list[Candidates]]:
    """Each stripe from the line buffer, with its macro-blocks analysed and coded losslessly."""
    lefts = range(area.left, area.left + area.width, MACROBLOCK_WIDTH)
    for stripe in stripes(planes, setup.parameters.header.coded, area):
        yield [
            Candidates(setup, setup.positions(left), to_channels(setup.channels, macroblock))
            for left, macroblock in zip(lefts, stripe, strict=True)
        ]


def fixed_rate_body(setup: Setup, planes: list[Plane], area: Slice) -> bytes:
    buffer = RateBuffer(rate_model(setup), setup.parameters.header.macroblock_bytes, area)
    body = b""
    for stripe in analysed_stripes(setup, planes, area):
        for packet, size in rate_control.fixed_rate_packets(setup, buffer, stripe):
            body += write_packet(setup, packet, size)
    return body + bytes(buffer.credit)  # what the size field of the last packet could not hold


def variable_rate_body(setup: Setup, planes: list[Plane], area: Slice, level: int) -> bytes:
    body = b""
    for stripe in analysed_stripes(setup, planes, area):
        for macroblock in stripe:
            packet = rate_control.wanted_packet(macroblock, level)
            body += write_packet(setup, packet, packet.size)
    return body


def encode_frame(
    parameters: Parameters, transform: Transform, planes: list[Plane]
) -> tuple[bytes, list[bytes]]:
    """The frame's parameters, less its KLT, and the body of each slice."""
    frame_parameters = choose_frame_parameters(parameters, transform)
    setup = read_frame_parameters(parameters, BitReader(frame_parameters))
    areas = parameters.header.slices()
    if parameters.header.macroblock_bytes:
        return frame_parameters, [fixed_rate_body(setup, planes, area) for area in areas]
    level = rate_control.variable_rate_level(setup)
    return frame_parameters, [variable_rate_body(setup, planes, area, level) for area in areas]
