"""The encoder of a frame: its TTP, and then each slice in a closed loop (clause 7)."""

from collections.abc import Sequence
from functools import cache
from itertools import chain

from isophote.reference.bits import BitWriter
from isophote.reference.classic import rate_control
from isophote.reference.classic.gradients import Gradient, gradient_of, reconstruct, threshold_of
from isophote.reference.classic.options import choose_parameters, setup_at, weight_shifts
from isophote.reference.classic.parameters import (
    HIGHEST_TTP,
    TTP_FRACTION,
    Parameters,
    Setup,
    read_parameters,
    write_frame_parameters,
)
from isophote.reference.classic.positions import Order, Position, orders
from isophote.reference.classic.syntax import write_gradients
from isophote.reference.colour.lifting import Transform
from isophote.reference.macroblocks import Macroblock, stripes
from isophote.reference.planes import Plane
from isophote.reference.scans import dither
from isophote.reference.slices import Slice

__all__ = ["choose_parameters", "encode_frame", "read_parameters"]


class SliceEncoder:
    def __init__(self, setup: Setup, weight_shifts: Sequence[int]) -> None:
        self.setup, self.weight_shifts = setup, weight_shifts
        self.threshold = threshold_of(setup.frame_ttp)
        self.reconstruction: list[Plane] = [{} for _ in setup.planes]  # by place in the frame
        self.writer = BitWriter()

    def choose_structure(
        self, position: Position, samples: list[int], planes: Sequence[int]
    ) -> int:
        """Clause 7.1: the nearest neighbour in these planes, and of equal ones the first."""
        costs = [
            sum(
                abs(samples[p] - self.reconstruction[p][at]) << self.weight_shifts[p]
                for p in planes
            )
            for at in position.neighbours
        ]
        return costs.index(min(costs))

    def encode_position(self, position: Position, samples: list[int]) -> list[tuple[int, Gradient]]:
        """The structure and the gradient of each plane that is present."""
        present = range(len(samples))
        if self.setup.parameters.per_channel:
            structures = [self.choose_structure(position, samples, [p]) for p in present]
        else:
            structures = [self.choose_structure(position, samples, present)] * len(samples)
        coded, here = [], dither(position.at)
        for p, structure in enumerate(structures):
            plane, reconstruction = self.setup.planes[p], self.reconstruction[p]
            a, b = (reconstruction[at] for at in position.a_and_b(structure))
            gradient = gradient_of(plane, samples[p], a, b, self.threshold, here)
            reconstruction[position.at] = reconstruct(plane, a, b, gradient, here)
            coded.append((structure, gradient))
        return coded

    def encode_macroblock(self, order: Order, macroblock: Macroblock) -> None:
        """The loop takes a position's planes together, and the syntax a plane's positions (5.1)."""
        top, left = order.corner
        source = {(top + y, left + x): samples for (y, x), samples in macroblock.items()}
        for at in order.plain:
            for reconstruction, sample in zip(self.reconstruction, source[at], strict=True):
                reconstruction[at] = sample
        coded = {
            position.at: self.encode_position(position, source[position.at])
            for position in order.predicted
        }
        for p, plane in enumerate(self.setup.planes):
            for at in order.plain:
                self.writer.write(source[at][p] - plane.low, plane.width)
            gradients = []
            for position in order.predicted_in(p):
                structure, gradient = coded[position.at][p]
                if p == 0 or self.setup.parameters.per_channel:
                    self.writer.write(structure, position.structure_bits)
                gradients.append(gradient)
            write_gradients(self.writer, plane, gradients)


def encode_slice(setup: Setup, transform: Transform, planes: list[Plane], area: Slice) -> bytes:
    encoder = SliceEncoder(setup, weight_shifts(transform))
    macroblocks = chain.from_iterable(stripes(planes, setup.parameters.header.coded, area))
    for order, macroblock in zip(orders(setup.parameters, area), macroblocks, strict=True):
        encoder.encode_macroblock(order, macroblock)
    return encoder.writer.to_bytes()


def encode_frame(
    parameters: Parameters, transform: Transform, planes: list[Plane]
) -> tuple[bytes, list[bytes]]:
    """The frame's parameters, less its KLT, and the body of each slice."""

    @cache
    def bodies_at(frame_ttp: int) -> list[bytes]:
        setup = setup_at(parameters, transform, frame_ttp)
        return [encode_slice(setup, transform, planes, area) for area in parameters.header.slices()]

    def size_at(frame_ttp: int) -> int:
        return sum(map(len, bodies_at(frame_ttp)))

    if parameters.bpp is not None:
        rate_control.check_rate(parameters, parameters.bpp)
        budget = rate_control.budget_of(parameters.header, parameters.bpp)
        frame_ttp = rate_control.search(size_at, budget, parameters.header.coded)
    elif parameters.ttp is not None:
        frame_ttp = min(round(parameters.ttp * (1 << TTP_FRACTION)), HIGHEST_TTP)
    else:
        frame_ttp = HIGHEST_TTP  # --max-error alone prunes all that it may
    return write_frame_parameters(setup_at(parameters, transform, frame_ttp)), bodies_at(frame_ttp)
