"""The decoder of a slice: a packet for each macro-block (clause 3)."""

from isophote.reference.bits import BitReader
from isophote.reference.display.channels import to_planes
from isophote.reference.display.packets import PALETTE, PLAIN, read_packet
from isophote.reference.display.palette import decode_palette
from isophote.reference.display.parameters import Setup, read_frame_parameters, read_parameters
from isophote.reference.display.plain import decode_plain
from isophote.reference.display.predicted import decode_predicted
from isophote.reference.macroblocks import Macroblock
from isophote.reference.slices import Slice

__all__ = ["decode_slice", "read_frame_parameters", "read_parameters"]


def decode_slice(setup: Setup, area: Slice, body: bytes) -> list[Macroblock]:
    reader, macroblocks = BitReader(body), []
    for _, left in area.corners:
        order = setup.positions(left)
        mode, fields = read_packet(setup, reader)
        if mode == PALETTE:
            samples = decode_palette(setup, order, fields)
        elif mode == PLAIN:
            samples = decode_plain(setup, order, fields)
        else:
            samples = decode_predicted(setup, order, mode, fields)
        macroblocks.append(to_planes(setup.channels, samples))
    return macroblocks
