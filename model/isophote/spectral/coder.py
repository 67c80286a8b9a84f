"""The spectral codec as the container sees it."""

import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Self

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.range_coder import new_decoder
from isophote.coder import (
    MACROBLOCK_HEIGHT,
    MACROBLOCK_WIDTH,
    Band,
    Coder,
    Element,
    Layout,
    SliceFault,
    Slices,
    check_size,
)
from isophote.config import Config
from isophote.errors import ConfigError, IsophoteWarning, StreamError
from isophote.picture.picture import Picture, PictureFormat
from isophote.signal import Signal
from isophote.spectral import signals
from isophote.spectral.elements import slice_elements
from isophote.spectral.encoder import SliceEncoder, Trial
from isophote.spectral.mask import read_mask
from isophote.spectral.parameters import BLOCKS, Parameters
from isophote.spectral.slices import Marks, Slice, SliceWalk

DEFAULT_SHARE = Fraction(1, 3)  # of the source's rate
DEFAULT_MIRROR_SHARE = Fraction(3, 4)  # the exact half of full-scale noise takes two thirds
LARGEST_DEFAULT_SLICE = 2048  # pixels a side; a slice is the unit of rate, and of memory


class SpectralCoder(Coder):
    def __init__(
        self,
        form: PictureFormat,
        layout: Layout,
        parameters: Parameters,
        config: Config,
        marks: Marks | None = None,
        default_rate: bool = False,
    ) -> None:
        self.format, self.layout = form, layout
        self._parameters, self._marks, self._default_rate = parameters, marks, default_rate
        self.needs_frame = parameters.colour.needs_frame
        self.config = replace(
            config,
            method=parameters.method,
            block=parameters.block,
            triangle=parameters.triangle,
            colour=parameters.colour.name,
            slice=f"{layout.slice_width}x{layout.slice_height}",
        )

    @classmethod
    def from_config(cls, config: Config, form: PictureFormat) -> Self:
        parameters = Parameters.from_config(config, form)
        if default_rate := config.bpp is None and config.rank is None:
            share = DEFAULT_MIRROR_SHARE if parameters.triangle else DEFAULT_SHARE
            config = replace(
                config, bpp=math.floor(16 * Fraction(form.bits_per_pixel) * share) / 16
            )
        size = config.slice_size or (_even_share(form.width), _even_share(form.height))
        marks = read_mask(config.exact, form) if config.exact else None
        return cls(form, Layout(*size), parameters, config, marks, default_rate)

    @classmethod
    def from_parameters(cls, parameters: bytes, form: PictureFormat, layout: Layout) -> Self:
        if layout.macroblock_bytes is not None:
            raise StreamError("a spectral stream has no fixed rate")
        parsed = Parameters.from_bytes(parameters, form)
        rank = None if parsed.centred else parsed.rank
        return cls(form, layout, parsed, Config(codec="spectral", rank=rank))

    def parameters(self) -> bytes:
        return self._parameters.to_bytes()

    def frame_parameters(self, frame: Picture | None) -> bytes:
        return self._parameters.colour.frame_parameters(frame)

    def encode_band(
        self, source: Picture, band: Band, frame_parameters: bytes, recon: Picture | None = None
    ) -> Slices:
        bodies = []
        for place, _, trial in self._encode_slices(source, band, frame_parameters):
            bodies.append(trial.body)
            if recon:
                recon.paste(trial.picture, place.left - band.left, 0)
        edges = np.cumsum([0, *map(len, bodies)], dtype=np.int64)
        return Slices(np.frombuffer(b"".join(bodies), np.uint8), edges[:-1], edges[1:])

    def decode_band(
        self, slices: Slices, band: Band, frame_parameters: bytes, out: Picture
    ) -> None:
        for index, place in enumerate(self._places(band)):
            shape = self._slice(place, frame_parameters)
            walk = SliceWalk(
                shape, new_decoder(slices.data[slices.starts[index] : slices.ends[index]])
            )
            try:
                planes = [walk.plane(p).samples for p in range(self.format.channels)]
                walk.check_end()
            except SliceFault as fault:
                raise SliceFault(index, fault.offset, fault.reason) from None
            shape.to_picture(planes, _crop(out, band, place))

    def elements(self, body: bytes, band: Band, frame_parameters: bytes) -> Iterator[Element]:
        return slice_elements(self._slice(band, frame_parameters), body, band)

    def trace(
        self, source: Picture, band: Band, frame_parameters: bytes
    ) -> dict[str, NDArray[np.int32]]:
        coded = self._encode_slices(source, band, frame_parameters)
        traces = [signals.trace(encoder, trial.code) for _, encoder, trial in coded]
        return {name: np.concatenate([part[name] for part in traces], 2) for name in traces[0]}

    def signals(self) -> list[Signal]:
        return signals.declared(self._parameters)

    def probe(
        self, source: Picture, band: Band, frame_parameters: bytes
    ) -> Mapping[str, NDArray[np.integer]]:
        coded = self._encode_slices(source, band, frame_parameters)
        probes = [signals.probe(encoder, trial.code) for _, encoder, trial in coded]
        return {name: np.concatenate([part[name] for part in probes]) for name in probes[0]}

    def _places(self, band: Band) -> Iterator[Band]:
        right, width = band.left + band.width, self.layout.slice_width
        for left in range(band.left, right, width):
            yield Band(left, band.top, min(width, right - left), band.height)

    def _slice(self, place: Band, frame_parameters: bytes) -> Slice:
        colour = self._parameters.colour
        if len(frame_parameters) != colour.frame_bytes:
            raise StreamError(
                f"frame parameters of {len(frame_parameters)} bytes, not {colour.frame_bytes}"
            )
        form = self.format.resized(place.width, place.height)
        return Slice(self._parameters, form, colour.transform(frame_parameters))

    def _encode_slices(
        self, source: Picture, band: Band, frame_parameters: bytes
    ) -> Iterator[tuple[Band, SliceEncoder, Trial]]:
        for place in self._places(band):
            left, top, width, height = place
            marks = self._marks
            if marks is not None:
                marks = marks[top : top + height, left : left + width].copy()
            shape = self._slice(place, frame_parameters)
            encoder = SliceEncoder(shape, _crop(source, band, place), marks)
            if (bpp := self.config.bpp) is None:
                yield place, encoder, encoder.at_rank()
            else:
                yield place, encoder, _at_rate(encoder, place, bpp, self._default_rate)


def _even_share(side: int) -> int:
    """The side of the fewest equal slices that cover a frame's, in whole blocks of any size."""
    slices = -(-side // LARGEST_DEFAULT_SLICE)
    return -(-side // (slices * BLOCKS[-1])) * BLOCKS[-1]


def _crop(picture: Picture, band: Band, place: Band) -> Picture:
    return picture.crop(place.left - band.left, 0, place.width, place.height)


def _at_rate(encoder: SliceEncoder, place: Band, bpp: float, is_default: bool) -> Trial:
    """A rate that the user gave is a ceiling. The default gives way where it cannot be met."""
    macroblocks = -(-place.width // MACROBLOCK_WIDTH) * -(-place.height // MACROBLOCK_HEIGHT)
    pixels, check = macroblocks * MACROBLOCK_WIDTH * MACROBLOCK_HEIGHT, check_size(macroblocks)
    budget = int(Fraction(str(bpp)) * pixels / 8) - check
    trial = encoder.within(budget)
    if len(trial.body) > budget and is_default:
        inexact_bits = Fraction(encoder.slice.format.bits_per_pixel) * pixels / 2
        trial = encoder.within(len(trial.body) + int(inexact_bits * DEFAULT_SHARE / 8))
        message = f"a slice does not fit the default of {bpp:g} bpp, so it takes more"
        warnings.warn(message, IsophoteWarning, stacklevel=1)
    elif len(trial.body) > budget:
        needed = -(-800 * (len(trial.body) + check) // pixels) / 100
        exact = encoder.slice.parameters.triangle is not None
        raise ConfigError(
            f"--bpp {bpp:g} cannot be met: the slice at ({place.left}, {place.top}) needs "
            f"{needed:g} bpp{', because half of its pixels are exact' * exact}; "
            f"raise --bpp{', or use --method both' * exact}"
        )
    return trial
