"""The cases of the classic profile. Each sets its own steps in its frames' parameters."""

import itertools
import random
import struct
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from isophote.bitstream.run import Run
from isophote.cases.bits import to_bytes
from isophote.cases.classic import blocks, measure
from isophote.cases.classic.blocks import Gradient, Shape, Symbols
from isophote.cases.profile import BadBody, BadParameters, Frame, Legal, Profile, Rule
from isophote.pipeline import Pipeline
from isophote.scan.paths import SCANS
from isophote.structure.classic.coder import ClassicCoder
from isophote.structure.classic.control import DITHER_LEVELS, MAX_TTP, Tolerance
from isophote.structure.classic.packer import COUNT_BITS, MAX_SHIFT
from isophote.structure.classic.parameters import pack_tolerance
from isophote.structure.classic.symbols import has_structure, positions_in

_MACROBLOCKS = 48  # in a case, at least: no fewer than there are `corner_symbols`
_SLICES = 2  # likewise: one starts at the lowest amplitude, and the next at the highest
_SCAN, _PER_CHANNEL, _BPP, _MAX_ERROR = -26, -25, -24, -8  # in the codec parameters
_LADDER_STEPS = 24  # so many steps to a span give most contrasts a ladder

Choose = Callable[[Shape, int], Symbols]  # the symbols of a block, by its macro-block's number


class ClassicProfile(Profile):
    def __init__(self, pipeline: Pipeline, rng: random.Random) -> None:
        super().__init__(pipeline)
        assert isinstance(pipeline.coder, ClassicCoder)
        self._coder, self._rng = pipeline.coder, rng
        self._spans = [high - low for low, high in self._coder.colour.ranges]
        self._transform = self._coder.colour.frame_parameters(self.colours())
        self._slices = itertools.count()
        self._usual_steps = [span * DITHER_LEVELS // _LADDER_STEPS for span in self._spans]
        self._usual = self._parameters(self._usual_steps)

    def _parameters(self, mean_steps: Sequence[int], ttp: int = 0, err: int = 0) -> bytes:
        tolerance = Tolerance(ttp, tuple(mean_steps), (err,) * len(mean_steps))
        return self._transform + pack_tolerance(tolerance)

    def _shapes(self, index: int, parameters: bytes) -> Iterator[list[Shape]]:
        """Of each plane of each macro-block of a slice."""
        route = self._coder.route(self.pipeline.grid.band(index))
        control, tables = self._coder.control(parameters), {}
        for table in np.unique(route.tables).tolist():
            plain = int(route.plain[table])
            tables[table] = [
                Shape(
                    plain,
                    (end := positions_in(route, plane)) - plain,
                    tuple(route.structure_bits[table, plain:end].tolist())
                    * has_structure(control, plane),
                    int(control.span[plane]),
                    int(control.max_gpac[plane]),
                )
                for plane in range(len(self._spans))
            ]
        gangs, lanes = route.members()
        in_order = gangs[np.argsort(route.origins[gangs, lanes])]
        return (tables[table] for table in route.tables[in_order].tolist())

    def _frames(self, parameters: bytes, choose: Choose, least: int = _MACROBLOCKS) -> list[Frame]:
        """At least so many macro-blocks. A large frame repeats its blocks."""
        numbers, written = itertools.count(), dict[tuple[Shape, int, int, int], str]()

        def block(shape: Shape, plane: int, number: int, slice_number: int) -> str:
            key = shape, plane, number % _MACROBLOCKS, slice_number % 2 if shape.plain else 0
            if key not in written:
                symbols = choose(shape, key[2])
                written[key] = blocks.write_block(shape, self._rng, shape.span * key[3], symbols)
            return written[key]

        def body(index: int) -> bytes:
            own, bits = next(self._slices), []
            for shapes, number in zip(self._shapes(index, parameters), numbers, strict=False):
                bits += [block(shape, plane, number, own) for plane, shape in enumerate(shapes)]
            return to_bytes("".join(bits))

        grid = self.pipeline.grid
        count = max(-(-least // int(grid.macroblocks.sum())), -(-min(least, _SLICES) // grid.count))
        return [Frame(parameters, list(map(body, range(grid.count)))) for _ in range(count)]

    def _any(self, shape: Shape, _: int = 0) -> Symbols:
        count = self._rng.randint(1, shape.positions)
        return blocks.any_symbols(shape, self._rng, count, self._rng.randrange(4))

    def _ending(self, parameters: bytes, index: int, spare: int, last: Choose) -> str:
        """The bits of a slice with no gradient but in its last block, which leaves `spare` bits."""
        *shapes, final = itertools.chain.from_iterable(self._shapes(index, parameters))
        bits = "".join(blocks.write_block(shape, self._rng, 0, Symbols()) for shape in shapes)
        while True:
            end = blocks.write_block(final, self._rng, 0, last(final, 0))
            if -(len(bits) + len(end)) % 8 == spare:
                return bits + end

    def _paddings(self) -> list[Frame]:
        slices, spares = range(self.pipeline.grid.count), itertools.cycle(range(8))
        return [
            Frame(
                self._usual,
                [to_bytes(self._ending(self._usual, i, next(spares), self._any)) for i in slices],
            )
            for _ in range(-(-8 // len(slices)))
        ]

    def legal(self) -> Iterator[Legal]:
        corners: dict[Shape, list[Symbols]] = {}

        def corner(shape: Shape, number: int) -> Symbols:
            if shape not in corners:
                corners[shape] = blocks.corner_symbols(shape, self._rng)
            return corners[shape][number % len(corners[shape])]

        finest = self._parameters([DITHER_LEVELS] * len(self._spans))
        widest = [span * DITHER_LEVELS for span in self._spans]
        coarsest = self._parameters(widest, MAX_TTP, min(self._spans))
        shapes = (self._shapes(index, finest) for index in self._distinct_slices())
        ranges = self._coder.colour.ranges
        measure.declare(self.coverage, ranges, itertools.chain.from_iterable(shapes))
        purpose = "Every count, shift and length of Rice code that matters, at a step of 1."
        yield Legal("codes", purpose, self._frames(finest, corner))
        purpose = "Every rung of every ladder, and escapes beyond them, at a dithered step."
        yield Legal("ladders", purpose, self._frames(self._usual, self._any))
        purpose = "The greatest step, TTP and magnitudes."
        yield Legal("signals", purpose, self._frames(coarsest, corner))
        purpose = "Slices with hardly a gradient, and every length of padding."
        yield Legal("sizes", purpose, self._paddings())

    def _distinct_slices(self) -> list[int]:
        """One of each size: the frame's corners."""
        grid = self.pipeline.grid
        return [0, grid.columns - 1, grid.count - grid.columns, grid.count - 1]

    def measure(self, run: Run) -> None:
        grid, control = self.pipeline.grid, self._coder.control(run.frame.parameters)
        for row, band in enumerate(grid.bands()):
            bodies = run.part(row * grid.columns, (row + 1) * grid.columns).bodies
            measure.count_band(self.coverage, bodies, self._coder.route(band), control)

    def sound(self) -> Frame:
        return self._frames(self._usual, self._any, least=1)[0]

    def _with_block(self, plane: int, block: str) -> bytes:
        """The first slice, with this block in its first macro-block and no gradient elsewhere."""
        shapes = itertools.chain.from_iterable(self._shapes(0, self._usual))
        bits = [blocks.write_block(shape, self._rng, 0, Symbols()) for shape in shapes]
        return to_bytes("".join([*bits[:plane], block, *bits[plane + 1 :]]))

    def bad_bodies(self) -> Iterator[BadBody]:
        def case(name: str, fault: str, body: bytes) -> BadBody:
            return BadBody(Rule(name, "classic.md 5.3", fault), body)

        for plane, shape in enumerate(next(self._shapes(0, self._usual))):
            positions, gpac = shape.positions, shape.max_gpac + 1
            every = Symbols([Gradient(0, 0, 1)] * positions)
            long_run = Symbols([Gradient(min(positions, (1 << COUNT_BITS) - 1), 0, 1)])
            too_large = Symbols([Gradient(0, 0, gpac)], min(gpac.bit_length(), MAX_SHIFT))
            faults: dict[str, tuple[str, int, Symbols, int | None]] = {
                "count": (f"count is {positions + 1} of {positions}", 0, every, positions + 1),
                "run": (f"a run passes over all {positions} positions", 0, long_run, None),
                "gpac": (f"a gpac is {gpac}, and the greatest is {gpac - 1}", 0, too_large, None),
            }
            if (above := shape.span + 1) < 1 << shape.span.bit_length():
                fault = f"an amplitude is {above}, and the span is {shape.span}"
                faults["amplitude"] = fault, above, Symbols(), None
            for name, (fault, amplitude, symbols, count) in faults.items():
                block = blocks.write_block(shape, self._rng, amplitude, symbols, count)
                body = self._with_block(plane, block)
                yield case(f"{name}-{plane}", f"in plane {plane}, {fault}", body)

        def ending(spare: int) -> str:
            return self._ending(self._usual, 0, spare, self._any)

        yield case("overrun", "the last field runs one bit past the end", to_bytes(ending(7)[:-1]))
        yield case("spare-byte", "eight bits are left over", to_bytes(ending(0)) + b"\0")
        yield case("spare-bit", "a bit that is left over is set", to_bytes(ending(7) + "1"))

    def bad_parameters(self) -> Iterator[BadParameters]:
        header, real = self.pipeline.header, struct.Struct(">d")
        sound = self._frames(self._usual, lambda *_: Symbols(), least=1)[0]  # at any step
        for name, fault, wrong in (
            ("scan", f"the scan is {len(SCANS)}", self.with_parameters(_SCAN, bytes([len(SCANS)]))),
            ("per-channel", "per_channel is 2", self.with_parameters(_PER_CHANNEL, b"\2")),
            ("bpp", "bpp is 0", self.with_parameters(_BPP, real.pack(0) + real.pack(-1))),
            (
                "bpp-and-ttp",
                "bpp and ttp are both given",
                self.with_parameters(_BPP, real.pack(8) * 2),
            ),
            ("ttp", "ttp is 65536", self.with_parameters(_BPP, real.pack(-1) + real.pack(65536))),
            ("max-error", "max_error is 0.5", self.with_parameters(_MAX_ERROR, real.pack(0.5))),
            ("fixed-rate", "macroblock_bytes is not 0", self.with_rate(2)),
        ):
            yield BadParameters(Rule(name, "classic.md 2.1", fault), wrong, sound)
        low, steps = DITHER_LEVELS, self._usual_steps
        high, most = self._spans[0] * DITHER_LEVELS + 1, max(self._spans)
        for name, fault, parameters in (
            ("frame-ttp", f"frame_ttp is {MAX_TTP + 1}", self._parameters(steps, MAX_TTP + 1)),
            ("step-low", f"a mean_step is {low - 1}", self._parameters([low - 1, *steps[1:]])),
            ("step-high", f"a mean_step is {high}", self._parameters([high, *steps[1:]])),
            ("err", f"an err is {most + 1}", self._parameters(steps, 0, most + 1)),
        ):
            yield BadParameters(
                Rule(name, "classic.md 2.2", fault), header, Frame(parameters, sound.bodies)
            )
