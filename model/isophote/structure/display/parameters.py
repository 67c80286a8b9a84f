"""The display profile's options, checked against a picture, and its header (display.md 2)."""

import math
import struct
from dataclasses import dataclass
from typing import Self

import numpy as np

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, Layout
from isophote.colour.stage import ColourStage
from isophote.config import Config
from isophote.errors import ConfigError, StreamError
from isophote.picture.picture import CHROMA_SHIFTS, Picture, PictureFormat
from isophote.scan.paths import SCANS
from isophote.structure.display.ladder import CHANNELS, LOG_BITS, Ladder, build_ladder
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.setup import SIZE_BITS

DEFAULT_SCAN = "raster"
DEFAULT_SLICE_HEIGHT = 128
RATE_STEPS = 16  # to a bit per pixel
LOWEST_RATE, DEFAULT_RATE, HIGHEST_RATE = 1, 2, 4  # in sixths of the source's
LUMA_BIAS = 4  # quarter octaves: noise in the first channel also spoils the others' predictions
MAX_BIAS = 255
TTP_STEPS = 256  # to a code value, in the header
ABSENT = (1 << 32) - 1

_HEADER = struct.Struct(">BBII")
_PLANES = struct.Struct(">3B3I")


@dataclass(frozen=True)
class Parameters:
    """The profile's part of the stream header."""

    scan: str
    in_loop: bool
    max_error: int | None  # these two record the encoder's options; a decoder needs neither
    ttp: float | None
    colour: ColourStage

    @classmethod
    def from_config(cls, config: Config, form: PictureFormat) -> Self:
        in_loop = config.colour == "in-loop" or (config.colour is None and form.space == "rgb")
        if in_loop and form.space != "rgb":
            raise ConfigError(f"--colour in-loop needs RGB, and this is {form}; use --colour none")
        colour = ColourStage.from_config("none" if in_loop else config.colour, form)
        ttp = None if config.ttp is None else round(config.ttp * TTP_STEPS) / TTP_STEPS
        return cls(config.scan or DEFAULT_SCAN, in_loop, config.max_error, ttp, colour)

    @classmethod
    def from_bytes(cls, data: bytes, form: PictureFormat) -> Self:
        if len(data) < _HEADER.size:
            raise StreamError("it ends inside the display profile's parameters")
        scan, in_loop, max_error, ttp = _HEADER.unpack_from(data)
        colour, rest = ColourStage.from_parameters(data[_HEADER.size :], form)
        if rest or scan >= len(SCANS) or in_loop > (form.space == "rgb" and colour.name == "none"):
            raise StreamError("its scan or colour transform is not one of the display profile's")
        options = (
            None if max_error == ABSENT else max_error,
            None if ttp == ABSENT else ttp / TTP_STEPS,
        )
        return cls(SCANS[scan], bool(in_loop), *options, colour)

    def to_bytes(self) -> bytes:
        max_error = ABSENT if self.max_error is None else self.max_error
        ttp = ABSENT if self.ttp is None else round(self.ttp * TTP_STEPS)
        fields = _HEADER.pack(SCANS.index(self.scan), self.in_loop, max_error, ttp)
        return fields + self.colour.parameters()

    @property
    def peaks(self) -> list[int]:
        """Each plane is moved to start at zero, and ends here."""
        return [plane.high - plane.low for plane in self.colour.ranges]

    @property
    def chroma_share(self) -> int:
        """How many luma samples there are to one of chroma."""
        return 1 << sum(CHROMA_SHIFTS[self.colour.format.chroma])

    def frame_parameters(self, frame: Picture | None) -> bytes:
        """The frame's transform, then what shapes its ladder: each plane's bias and bound."""
        own = self.colour.frame_parameters(frame)
        transform = self.colour.transform(own)
        # A plane whose errors weigh more in the source's channels is coarsened later.
        gains = transform.error_gains
        biases = [
            min(round(math.log2(gain / min(gains)) * (1 << LOG_BITS)), MAX_BIAS) for gain in gains
        ]
        biases[0] += LUMA_BIAS if self.in_loop else 0
        bounds = (
            (ABSENT,) if self.max_error is None else transform.plane_error_bounds(self.max_error)
        )
        return own + _PLANES.pack(*np.resize(biases, CHANNELS), *np.resize(bounds, CHANNELS))

    def ladder(self, frame_parameters: bytes) -> Ladder:
        planes = frame_parameters[self.colour.frame_bytes :]
        if len(planes) != _PLANES.size:
            raise StreamError("the frame's parameters are not of the display profile's length")
        fields = _PLANES.unpack(planes)
        return self._ladder(fields[:CHANNELS], fields[CHANNELS:])

    def longest_ladder(self) -> Ladder:
        """One that no frame's ladder exceeds, in its dead zones or in its number of levels."""
        if self.colour.needs_frame:
            return self._ladder((0,) * CHANNELS, (ABSENT,) * CHANNELS)
        return self.ladder(self.frame_parameters(None))

    def _ladder(self, biases: tuple[int, ...], bounds: tuple[int, ...]) -> Ladder:
        halves = [1 << peak.bit_length() - 1 for peak in self.peaks]
        limits = tuple(map(min, halves, bounds))
        return build_ladder(limits, biases, max(self.peaks).bit_length(), self.chroma_share)


def rate_steps(form: PictureFormat, sixths: int) -> int:
    """A share of the source's rate, in sixteenths of a bit per pixel."""
    return int(form.bits_per_pixel * RATE_STEPS) * sixths // 6


def macroblock_bytes(steps: int) -> int:
    return steps * POSITIONS // RATE_STEPS // 8


def rate_range(form: PictureFormat) -> range:
    """Every fixed rate that the profile holds, as bytes for each macro-block."""
    lowest, highest = (rate_steps(form, sixths) for sixths in (LOWEST_RATE, HIGHEST_RATE))
    return range(macroblock_bytes(lowest), macroblock_bytes(highest) + 1, macroblock_bytes(1))


def bits_per_pixel(rate: int) -> float:
    return 8 * rate / POSITIONS


def choose_layout(config: Config, form: PictureFormat) -> Layout:
    full_width = -(-form.width // MACROBLOCK_WIDTH) * MACROBLOCK_WIDTH
    width, height = config.slice_size or (full_width, DEFAULT_SLICE_HEIGHT)
    if config.max_error is not None or config.ttp is not None:
        return Layout(width, height)
    steps = rate_steps(form, DEFAULT_RATE) if config.bpp is None else int(config.bpp * RATE_STEPS)
    rates = rate_range(form)
    if macroblock_bytes(steps) not in rates:
        raise ConfigError(
            f"--bpp {config.bpp:g} is out of reach for {form}; use {bits_per_pixel(rates[0]):g} to "
            f"{bits_per_pixel(rates[-1]):g}, or --max-error for a variable rate"
        )
    return Layout(width, height, macroblock_bytes(steps))


def size_bits(layout: Layout) -> int:
    """The width of a packet's size field. A slice of one macro-block needs none (3)."""
    alone = (layout.slice_width, layout.slice_height) == (MACROBLOCK_WIDTH, MACROBLOCK_HEIGHT)
    return 0 if alone else SIZE_BITS
