"""What the display profile's benches share: stimulus, and a frame as the model codes it."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

import isophote
from isophote.bitstream.reader import frame_payloads
from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, Band, Element, check_size
from isophote.picture.patterns import PATTERNS
from isophote.picture.picture import Picture
from isophote.pipeline import Pipeline
from isophote.structure.display.band import BandEncoding
from isophote.structure.display.coder import DisplayCoder
from isophote.structure.display.ladder import LEVEL_BITS
from isophote.structure.display.parameters import DEFAULT_SLICE_HEIGHT, bits_per_pixel, rate_range
from isophote.structure.display.rate import NO_LEVEL, WASTE_SHIFT, Budget
from isophote.structure.display.setup import MODE_BITS, SIZE_BITS, Setup
from isophote.structure.display.signals import COUNTED_BITS
from isophote.structure.display.trace import record_band
from isophote_tb import Bench
from isophote_tb.block import Parameters
from isophote_tb.header import pack
from isophote_tb.stimulus import TALL, WIDE, drawn, picture_format, real_crop

MODES = ("lossless", "quantised", "palette", "plain")
KINDS = (*PATTERNS, "photograph", "colours", "faint", "unrelated", "sparks")


def build(bit_depth: int, chroma: int, max_width: int | None = None) -> Parameters:
    width = {} if max_width is None else {"MAX_WIDTH": max_width}
    return {"BIT_DEPTH": bit_depth, "CHROMA": chroma, **width}


# With a top's quick build, which is 8-bit 4:4:4, these are every depth and chroma format.
TOP_BUILDS = (
    build(10, 420, 160),
    build(12, 444, 96),
    build(10, 444, WIDE),
    build(8, 420, 32),
    build(12, 420, 64),
)


def patch(
    bench: Bench, kind: str, width: int = MACROBLOCK_WIDTH, height: int = MACROBLOCK_HEIGHT
) -> Picture:
    """A picture of one of `KINDS`, in the build's format."""
    form, rng = picture_format(bench.parameters, width, height), bench.rng
    if kind == "photograph":
        return real_crop(rng, form)
    if kind in PATTERNS:
        return drawn(rng, form, kind)
    width = form.width
    shape = (form.channels, height, width)
    if kind == "colours":  # around the most that a palette holds
        colours = rng.integers(form.peak + 1, size=(form.channels, rng.choice([3, 5, 9, 16, 17])))
        samples = colours[:, rng.integers(colours.shape[1], size=shape[1:])]
    elif kind == "faint":  # flat runs that break off, over too many colours for a palette
        samples = np.arange(width) * 3 + (rng.random(shape) < 0.04) + rng.integers(form.peak // 2)
    elif kind == "sparks":  # escapes
        sparks = rng.integers(form.peak + 1, size=shape)
        samples = np.where(rng.random(shape) < 0.05, sparks, rng.integers(form.peak + 1))
    else:  # one busy channel, which lifting would spread to the others
        samples = rng.integers(3, size=shape)
        samples[int(form.space == "rgb")] = rng.integers(form.peak // 3, size=shape[1:])
    planes = zip(samples.clip(0, form.peak).astype(form.dtype), form.plane_shifts, strict=True)
    return Picture(
        tuple(plane[:: 1 << down, :: 1 << across] for plane, (across, down) in planes), form
    )


def patchwork(bench: Bench, width: int, height: int, kinds: Sequence[str] = KINDS) -> Picture:
    """A picture whose macro-blocks are each of a random kind, no wider than the build allows."""
    width = min(width, bench.parameters.get("MAX_WIDTH", width))
    picture = Picture.zeros(picture_format(bench.parameters, width, height))
    width = picture.width
    for top in range(0, height, MACROBLOCK_HEIGHT):
        for left in range(0, width, MACROBLOCK_WIDTH):
            size = min(MACROBLOCK_WIDTH, width - left), min(MACROBLOCK_HEIGHT, height - top)
            picture.paste(patch(bench, str(bench.rng.choice(kinds)), *size), left, top)
    return picture


def side_by_side(bench: Bench, kinds: Sequence[str], columns: int) -> Picture:
    """A picture with a macro-block of each kind, in raster order."""
    columns = min(columns, bench.parameters.get("MAX_WIDTH", WIDE) // MACROBLOCK_WIDTH)
    size = columns * MACROBLOCK_WIDTH, -(-len(kinds) // columns) * MACROBLOCK_HEIGHT
    picture = Picture.zeros(picture_format(bench.parameters, *size))
    for index, kind in enumerate(kinds):
        line, column = divmod(index, columns)
        picture.paste(patch(bench, kind), column * MACROBLOCK_WIDTH, line * MACROBLOCK_HEIGHT)
    return picture


def tall_picture(bench: Bench) -> Picture:
    """Flat, which simulates fastest, but for each slice's last stripe and the frame's."""
    picture = Picture.zeros(picture_format(bench.parameters, 2, TALL))
    for bottom in (*range(DEFAULT_SLICE_HEIGHT, TALL, DEFAULT_SLICE_HEIGHT), TALL):
        top = (bottom - 1) // MACROBLOCK_HEIGHT * MACROBLOCK_HEIGHT
        picture.paste(patch(bench, "noise", picture.width, bottom - top), 0, top)
    return picture


def rates(bench: Bench) -> range:
    """Every `macroblock_bytes` that the build takes."""
    return rate_range(picture_format(bench.parameters, 2, 2))


def tag_limit(bench: Bench) -> int:
    """Above the values of a `tag`, which a block only passes on."""
    return 1 << min(bench.parameters.get("TAG_BITS", 3), 62)


def picture_settings(bench: Bench, index: int) -> tuple[int, bool]:
    """The rate and `small_slices` of a whole picture. Any twelve in a row take every pairing."""
    return rates(bench)[0] * (2, 3, 4, 6)[index % 4] // 2, index % 3 == 2


def rules(bench: Bench, rate: int | None, small_slices: bool) -> tuple[Setup, Budget]:
    """What the model's rate control is given, for the build and these settings."""
    coding = CodedFrame(patch(bench, "black"), rate, small_slices).encoding()
    return coding.setup, coding.budget


def channels(values: ArrayLike, bits: int) -> tuple[Any, ...]:
    """The fields that `pack` makes of a last axis of three channels, with channel 0 lowest."""
    return tuple((np.asarray(values)[..., channel], bits) for channel in (2, 1, 0))


SEARCH_FIELDS = {
    "exact_mode": MODE_BITS,
    "exact_size": SIZE_BITS,
    "size": SIZE_BITS,
    "first_count": COUNTED_BITS,
    "close": 1,
    "too_fine": LEVEL_BITS,
    "fit": LEVEL_BITS,
}


def channel_fields(name: str, bits: int) -> dict[str, int]:
    """The names of the fields that `channels` makes."""
    return {f"{name}[{channel}]": bits for channel in (2, 1, 0)}


def search_word(block: np.void) -> int:
    """IPH_ENCODER_SEARCH_BITS of one of the model's macro-block records."""
    size, fit = block["size"], block["fit"]
    close = fit != NO_LEVEL and size - block["fit_size"] <= size >> WASTE_SHIFT
    values = (close if name == "close" else block[name] for name in SEARCH_FIELDS)
    return int(pack(*zip(values, SEARCH_FIELDS.values(), strict=True)))


def traced(coding: BandEncoding) -> dict[str, NDArray[np.int32]]:
    """The trace of a band of one stripe, as [macro-block, position, channel] in coding order."""
    path, order = coding.setup.paths[0], list(coding.shape.order)
    xs = np.arange(coding.columns)[:, None] * MACROBLOCK_WIDTH + path["x"]
    signals = record_band(coding).items()
    return {name: np.moveaxis(planes[order][:, path["y"], xs], 0, -1) for name, planes in signals}


class CodedFrame:
    """A picture, the settings of the tops, and all that the model makes of them."""

    def __init__(self, picture: Picture, rate: int | None, small_slices: bool) -> None:
        """Without a rate the frame is lossless, which the tops do not cover."""
        self.picture = picture
        self.settings = {
            "width": picture.width,
            "height": picture.height,
            "macroblock_bytes": rate or 0,
            "small_slices": int(small_slices),
        }
        self.config = isophote.Config(
            bpp=bits_per_pixel(rate) if rate else None,
            ttp=None if rate else 0,
            slice="32x8" if small_slices else None,
        )
        self.pipeline = Pipeline.for_source(self.config, picture.format)
        self.layout = self.pipeline.coder.layout
        self.parameters = self.pipeline.frame_parameters(picture)

    @cached_property
    def stream(self) -> bytes:
        return isophote.encode(self.picture, self.config, threads=1)

    @cached_property
    def slices(self) -> list[bytes]:
        """The payload, each slice with its check."""
        (frame,) = frame_payloads(self.stream)
        return [frame.payload[start:end] for start, end in pairwise(frame.offsets.tolist())]

    def syntax(self, index: int) -> Iterator[Element]:
        """The syntax elements of a slice's body."""
        grid = self.pipeline.grid
        body = self.slices[index][: -check_size(grid.macroblocks[index])]
        return self.pipeline.coder.elements(body, grid.band(index), self.parameters)

    def encoding(self) -> BandEncoding:
        """The model's encoder, about to code the frame as one band."""
        coder = self.pipeline.coder
        assert isinstance(coder, DisplayCoder)
        band = Band(0, 0, self.picture.width, self.picture.height)
        return coder.encoding(self.picture, band, self.parameters)
