"""The classic profile as the container sees it: options, parameters and bands."""

import functools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.grid import Grid
from isophote.coder import (
    Band,
    Coder,
    Element,
    Layout,
    Slices,
)
from isophote.colour.stage import ColourStage
from isophote.colour.transform import Transform, identity
from isophote.config import Config
from isophote.errors import ConfigError, StreamError
from isophote.picture.picture import Picture, PictureFormat
from isophote.signal import Signal
from isophote.structure.classic import parameters
from isophote.structure.classic.control import (
    MAX_TTP,
    TTP_FRACTION,
    Control,
    Tolerance,
    control_for,
    tolerance_at,
    weight_shifts,
)
from isophote.structure.classic.loop import analyse, synthesise
from isophote.structure.classic.packer import least_sizes, pack
from isophote.structure.classic.parser import parse
from isophote.structure.classic.planes import from_planes, per_pixel, to_planes
from isophote.structure.classic.rate import body_budget, rate_for, search_ttp
from isophote.structure.classic.signals import declare
from isophote.structure.classic.trace import band_signals, decoder_signals, slice_elements
from isophote.structure.classic.walk import Walk, walk
from isophote_fixedpoint.lanes import LANES

# The scan and the colour transform of RGB, by structure. Shared takes the best measured;
# per-channel takes the case that the paper measured, three independent channels in raster order.
DEFAULTS = {"shared": ("macroblock", "rct"), "per-channel": ("raster", "none")}
DEFAULT_SLICE = (128, 32)
_RATE_STEPS = 16  # in one bit per pixel
_USUAL_CALL = 1 << 17  # pixels: two gangs of default slices
_LARGEST_CALL = 1 << 21  # the most that is taken at once to fill a gang of larger slices


def _with_defaults(config: Config, form: PictureFormat) -> Config:
    if config.bpp is None and config.ttp is None and config.max_error is None:
        thirds = math.floor(form.bits_per_pixel * _RATE_STEPS / 3)
        config = replace(config, bpp=thirds / _RATE_STEPS)
    structure = config.structure or "shared"
    return replace(
        config,
        profile="classic",
        structure=structure,
        scan=config.scan or DEFAULTS[structure][0],
        slice="{}x{}".format(*config.slice_size or DEFAULT_SLICE),
    )


class _Frame(NamedTuple):
    transform: Transform
    control: Control


@functools.lru_cache(maxsize=16)
def _frame(colour: ColourStage, shared: bool, frame_parameters: bytes) -> _Frame:
    transform = colour.transform(frame_parameters)
    tolerance = parameters.read_tolerance(frame_parameters[colour.frame_bytes :], colour.ranges)
    control = control_for(tolerance, colour.ranges, shared, weight_shifts(transform))
    return _Frame(transform, control)


class ClassicCoder(Coder):
    """The structure-and-magnitude coder of Lebowsky and Bona."""

    def __init__(self, config: Config, colour: ColourStage, layout: Layout) -> None:
        self.format, self.layout = colour.format, layout
        self.config = replace(config, colour=colour.name)
        self.needs_frame = colour.needs_frame or config.bpp is not None
        self.colour = colour
        self._grid = Grid(self.format.width, self.format.height, layout)
        band_pixels = self.format.width * layout.slice_height
        to_fill_a_gang = min(LANES // self._grid.columns, _LARGEST_CALL // band_pixels)
        self.bands_per_call = max(_USUAL_CALL // band_pixels, to_fill_a_gang, 1)

    @classmethod
    def from_config(cls, config: Config, form: PictureFormat) -> Self:
        config = _with_defaults(config, form)
        colour = ColourStage.from_config(config.colour, form, DEFAULTS[str(config.structure)][1])
        coder = cls(config, colour, Layout(*config.slice_size or DEFAULT_SLICE))
        if config.bpp is not None:
            coder._check_rate(config.bpp)
        return coder

    @classmethod
    def from_parameters(cls, data: bytes, form: PictureFormat, layout: Layout) -> Self:
        if layout.macroblock_bytes is not None:
            raise StreamError("classic slices have no fixed size, but the header gives one")
        colour, options = ColourStage.from_parameters(data, form)
        size = f"{layout.slice_width}x{layout.slice_height}"
        return cls(replace(parameters.read_options(options), slice=size), colour, layout)

    def parameters(self) -> bytes:
        return self.colour.parameters() + parameters.pack_options(self.config)

    def frame_parameters(self, frame: Picture | None) -> bytes:
        colour = self.colour.frame_parameters(frame)
        transform = self.colour.transform(colour)

        def at(ttp: int) -> bytes:
            return colour + parameters.pack_tolerance(self._tolerance(ttp, transform))

        def size_at(ttp: int) -> int:
            assert frame is not None
            coded = (self.encode_band(frame.crop(*b), b, at(ttp)) for b in self._calls())
            return sum(int((slices.ends - slices.starts).sum()) for slices in coded)

        if self.config.bpp is None:
            return at(self._highest_ttp)
        budget = body_budget(self._grid, self.config.bpp)
        samples = sum(rows * columns for rows, columns in self.format.plane_shapes)
        return at(search_ttp(size_at, budget, samples, self.format.bit_depth))

    def encode_band(
        self, source: Picture, band: Band, frame_parameters: bytes, recon: Picture | None = None
    ) -> Slices:
        route, (transform, control) = self.route(band), self._frame(frame_parameters)
        samples = to_planes(source, route, transform)
        slices = pack(analyse(samples, route, control), route, control)
        if recon is not None:
            from_planes(samples, route, transform, recon)
        return slices

    def decode_band(
        self, slices: Slices, band: Band, frame_parameters: bytes, out: Picture
    ) -> None:
        route, (transform, control) = self.route(band), self._frame(frame_parameters)
        samples = synthesise(parse(slices, route, control), route, control)
        from_planes(samples, route, transform, out)

    def elements(self, body: bytes, band: Band, frame_parameters: bytes) -> Iterator[Element]:
        return slice_elements(body, band, self.route(band), self.control(frame_parameters))

    def trace(
        self, source: Picture, band: Band, frame_parameters: bytes
    ) -> dict[str, NDArray[np.int32]]:
        route, (transform, control) = self.route(band), self._frame(frame_parameters)
        signals = band_signals(to_planes(source, route, transform), route, control)
        return {name: per_pixel(values, route, source.format) for name, values in signals.items()}

    def decoder_trace(
        self, slices: Slices, band: Band, frame_parameters: bytes
    ) -> dict[str, NDArray[np.int32]]:
        route, form = self.route(band), self.format.resized(band.width, band.height)
        signals = decoder_signals(slices, route, self.control(frame_parameters))
        return {name: per_pixel(values, route, form) for name, values in signals.items()}

    def signals(self) -> list[Signal]:
        fixed = self.colour.fixed
        coarsest = self._tolerance(self._highest_ttp, fixed) if fixed else self._any_tolerance
        return declare(self.colour.ranges, coarsest)

    def control(self, frame_parameters: bytes) -> Control:
        return self._frame(frame_parameters).control

    def _frame(self, frame_parameters: bytes) -> _Frame:
        return _frame(self.colour, self.config.structure == "shared", bytes(frame_parameters))

    def route(self, band: Band) -> Walk:
        return walk(band, self.layout, str(self.config.scan), self.format.chroma)

    def _calls(self) -> Iterator[Band]:
        """The frame, in pieces of the size that suits `encode_band`."""
        lines = self.bands_per_call * self.layout.slice_height
        for top in range(0, self.format.height, lines):
            yield Band(0, top, self.format.width, min(lines, self.format.height - top))

    @property
    def _highest_ttp(self) -> int:
        """`--max-error` alone prunes all that it may, and `--bpp` may have to."""
        ttp = self.config.ttp
        return MAX_TTP if ttp is None else min(round(ttp * (1 << TTP_FRACTION)), MAX_TTP)

    def _tolerance(self, ttp: int, transform: Transform) -> Tolerance:
        ranges, depth = self.colour.ranges, self.format.bit_depth
        return tolerance_at(ttp, self.config.max_error, transform, ranges, depth)

    @property
    def _any_tolerance(self) -> Tolerance:
        """The coarsest that a frame can have."""
        planes = identity(self.format.channels)
        return tolerance_at(MAX_TTP, None, planes, self.colour.ranges, self.format.bit_depth)

    def _check_rate(self, bpp: float) -> None:
        shared, ranges = self.config.structure == "shared", self.colour.ranges
        control = control_for(self._any_tolerance, ranges, shared, [0] * len(ranges))
        bodies = sum(int(least_sizes(self.route(band), control).sum()) for band in self._calls())
        if body_budget(self._grid, bpp) < bodies:
            least = rate_for(self._grid, bodies)
            other = "" if shared else ", or --structure shared"
            raise ConfigError(
                f"--bpp {bpp:g} is too low: with every gradient pruned, the classic profile still "
                f"takes {least:g} for this picture; use a rate well above that{other}"
            )
