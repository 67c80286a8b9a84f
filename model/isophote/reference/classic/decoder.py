"""The decoder of a slice: each plane of each macro-block in turn (clauses 4 and 5.1)."""

from isophote.reference.bits import BitReader
from isophote.reference.classic.gradients import reconstruct
from isophote.reference.classic.parameters import Setup, read_frame_parameters, read_parameters
from isophote.reference.classic.positions import Order, orders
from isophote.reference.classic.syntax import read_gradients
from isophote.reference.macroblocks import Macroblock
from isophote.reference.notation import Point, raster, require
from isophote.reference.planes import Plane
from isophote.reference.scans import dither
from isophote.reference.slices import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, Slice

__all__ = ["decode_slice", "read_frame_parameters", "read_parameters"]


def decode_macroblock(setup: Setup, order: Order, reader: BitReader, planes: list[Plane]) -> None:
    """Add a macro-block to the planes of its slice."""
    structures: dict[Point, int] = {}
    for plane, samples in zip(setup.planes, planes, strict=True):
        for at in order.plain:
            samples[at] = plane.low + reader.read(plane.width)
            require(samples[at] <= plane.high, "an amplitude is above its plane's span")
        positions = order.predicted_in(plane.number)
        if plane.number == 0 or setup.parameters.per_channel:
            structures = {
                position.at: reader.read(position.structure_bits) for position in positions
            }
        gradients = read_gradients(reader, plane, len(positions))
        for position, gradient in zip(positions, gradients, strict=True):
            a, b = (samples[at] for at in position.a_and_b(structures[position.at]))
            samples[position.at] = reconstruct(plane, a, b, gradient, dither(position.at))


def macroblock_at(planes: list[Plane], corner: Point) -> Macroblock:
    top, left = corner
    return {
        (y, x): [plane[top + y, left + x] for plane in planes if (top + y, left + x) in plane]
        for y, x in raster(MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH)
    }


def decode_slice(setup: Setup, area: Slice, body: bytes) -> list[Macroblock]:
    reader = BitReader(body)
    planes: list[Plane] = [{} for _ in setup.planes]  # by place in the frame, at full resolution
    for order in orders(setup.parameters, area):
        decode_macroblock(setup, order, reader, planes)
    require(reader.bits_left < 8 and reader.read(reader.bits_left) == 0, "bits are left over")
    return [macroblock_at(planes, corner) for corner in area.corners]
