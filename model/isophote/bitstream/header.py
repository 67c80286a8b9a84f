"""The stream header (format.md 2)."""

import os
import struct
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from isophote.bitstream.grid import Grid
from isophote.bitstream.marks import CRC, Truncated, is_sealed, require, sealed
from isophote.bitstream.source import Source
from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, Layout
from isophote.errors import ConfigError, PictureError, StreamError
from isophote.picture.chroma import coded_format
from isophote.picture.picture import PictureFormat, VideoInfo

MAGIC = b"\x89IPH"
FORMAT_VERSION = 1
MAX_SIDE = 65536
MAX_PIXELS = 1 << 28

_FIELDS = {  # in stream order, with their `struct` codes
    "magic": "4s",
    "version": "B",
    "coder": "B",
    "width": "I",
    "height": "I",
    "bit_depth": "B",
    "space": "B",
    "chroma": "B",
    "coded_chroma": "B",
    "rate_numerator": "I",
    "rate_denominator": "I",
    "aspect_numerator": "I",
    "aspect_denominator": "I",
    "range": "B",
    "siting": "B",
    "interlace": "B",
    "slice_columns": "H",
    "slice_rows": "H",
    "macroblock_bytes": "H",
    "parameter_size": "H",
}
_FIXED = struct.Struct("<" + "".join(_FIELDS.values()))
_NAMED = {  # fields whose value is the index of a name
    "coder": ("display", "classic", "inpaint", "spectral"),
    "space": ("grey", "rgb", "ycbcr"),
    "chroma": ("444", "422", "420"),
    "coded_chroma": ("444", "422", "420"),
    "range": ("unknown", "limited", "full"),
    "siting": ("unknown", "jpeg", "mpeg2", "paldv"),
    "interlace": ("p", "t", "b", "m", "?"),
}


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Whether a regular file begins as a stream does."""
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as file:
            return file.read(len(MAGIC)) == MAGIC
    except OSError:
        return False


def check_limits(form: PictureFormat) -> None:
    if max(form.width, form.height) > MAX_SIDE or form.width * form.height > MAX_PIXELS:
        raise PictureError(
            f"{form.width}x{form.height} is beyond the limits of {MAX_SIDE} pixels a side "
            "and 16384x16384 pixels in all"
        )


@dataclass(frozen=True)
class Header:
    coder: str  # a profile of the structure codec, or another codec
    source: PictureFormat  # what went into the encoder, and what the decoder gives back
    coded: PictureFormat  # what the coder sees
    layout: Layout
    parameters: bytes
    version: int = FORMAT_VERSION

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.source.width, self.source.height, self.layout)

    @property
    def size(self) -> int:
        return _FIXED.size + len(self.parameters) + CRC.size

    def pack(self) -> bytes:
        form, video = self.source, self.source.video
        values: dict[str, Any] = {
            "magic": MAGIC,
            "version": self.version,
            "coder": self.coder,
            **{name: getattr(form, name) for name in ("width", "height", "bit_depth")},
            "space": form.space,
            "chroma": form.chroma,
            "coded_chroma": self.coded.chroma,
            "rate_numerator": video.rate[0],
            "rate_denominator": video.rate[1],
            "aspect_numerator": video.aspect[0],
            "aspect_denominator": video.aspect[1],
            **{name: getattr(video, name) for name in ("range", "siting", "interlace")},
            "slice_columns": self.layout.slice_width // MACROBLOCK_WIDTH,
            "slice_rows": self.layout.slice_height // MACROBLOCK_HEIGHT,
            "macroblock_bytes": self.layout.macroblock_bytes or 0,
            "parameter_size": len(self.parameters),
        }
        packed = b""
        for name, code in _FIELDS.items():
            try:
                value = _NAMED[name].index(values[name]) if name in _NAMED else values[name]
                packed += struct.pack("<" + code, value)
            except (ValueError, struct.error):
                raise PictureError(f"a header cannot hold {name} = {values[name]!r}") from None
        return sealed(packed + self.parameters)


def _check_signature(source: Source) -> None:
    start = bytes(source.read(0, len(MAGIC) + 1))
    if not MAGIC.startswith(start[: len(MAGIC)]):
        raise StreamError("not an Isophote stream; `isophote encode` makes one from a picture")
    if not start:
        raise Truncated("the stream is empty", needed=1)
    if len(start) > len(MAGIC) and start[-1] != FORMAT_VERSION:
        remedy = "upgrade Isophote" if start[-1] > FORMAT_VERSION else "the header is damaged"
        raise StreamError(
            f"format version {start[-1]}, but this release reads version {FORMAT_VERSION}; {remedy}"
        )


def _interpret(values: dict[str, Any], parameters: bytes) -> Header:
    for name, names in _NAMED.items():
        if values[name] >= len(names):
            raise StreamError(f"{name} {values[name]} is unknown")
        values[name] = names[values[name]]
    video = VideoInfo(
        (values["rate_numerator"], values["rate_denominator"]),
        (values["aspect_numerator"], values["aspect_denominator"]),
        *(values[name] for name in ("range", "siting", "interlace")),
    )
    described = {name: values[name] for name in ("width", "height", "bit_depth", "space", "chroma")}
    form = PictureFormat(**described, video=video)
    check_limits(form)
    if not values["slice_columns"] or not values["slice_rows"]:
        raise StreamError("a slice holds no macro-blocks")
    layout = Layout(
        values["slice_columns"] * MACROBLOCK_WIDTH,
        values["slice_rows"] * MACROBLOCK_HEIGHT,
        values["macroblock_bytes"] or None,
    )
    return Header(
        values["coder"], form, coded_format(form, values["coded_chroma"]), layout, parameters
    )


def read_header(source: Source) -> Header:
    _check_signature(source)
    fixed = require(source, 0, _FIXED.size, "the header")
    values = dict(zip(_FIELDS, _FIXED.unpack(fixed), strict=True))
    whole = require(source, 0, _FIXED.size + values["parameter_size"] + CRC.size, "the header")
    if not is_sealed(whole):
        raise StreamError("the header is damaged: its CRC does not match", offset=0)
    try:
        return _interpret(values, whole[_FIXED.size : -CRC.size])
    except (ConfigError, PictureError, StreamError) as error:
        raise StreamError(f"the header is invalid: {error}", offset=0) from None
