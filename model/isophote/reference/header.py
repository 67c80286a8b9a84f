"""The fields of the stream header (format.md 2)."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from isophote.picture.picture import VideoInfo
from isophote.reference.notation import require
from isophote.reference.planes import CHROMA_444, CHROMA_FORMATS, GREY, SPACES, YCBCR, Format
from isophote.reference.slices import Slice, rows_of_slices

CODERS = ("display", "classic", "inpaint", "spectral")
RANGES = ("unknown", "limited", "full")
SITINGS = ("unknown", "jpeg", "mpeg2", "paldv")
INTERLACES = ("p", "t", "b", "m", "?")
LONGEST_SIDE = 65536
MOST_PIXELS = 1 << 28
ANY_WORD = (0, (1 << 32) - 1)

LAYOUT = struct.Struct("<B 2I 4B 4I 3B 3H")  # of the fields from `coder` to `macroblock_bytes`
LIMITS = {
    "coder": (0, len(CODERS) - 1),
    "width": (1, LONGEST_SIDE),
    "height": (1, LONGEST_SIDE),
    "bit_depth": (8, 16),
    "space": (0, len(SPACES) - 1),
    "chroma": (0, len(CHROMA_FORMATS) - 1),
    "coded_chroma": (0, len(CHROMA_FORMATS) - 1),
    "rate_numerator": ANY_WORD,
    "rate_denominator": ANY_WORD,
    "aspect_numerator": ANY_WORD,
    "aspect_denominator": ANY_WORD,
    "range": (0, len(RANGES) - 1),
    "siting": (0, len(SITINGS) - 1),
    "interlace": (0, len(INTERLACES) - 1),
    "slice_columns": (1, 2048),
    "slice_rows": (1, 8192),
}


class Header(NamedTuple):
    coder: int
    width: int
    height: int
    bit_depth: int
    space: int
    chroma: int
    coded_chroma: int
    rate_numerator: int
    rate_denominator: int
    aspect_numerator: int
    aspect_denominator: int
    range: int
    siting: int
    interlace: int
    # A coder chooses the rest from its options.
    slice_columns: int = 1
    slice_rows: int = 1
    macroblock_bytes: int = 0  # 0 at a variable rate
    parameters: bytes = b""

    @property
    def source(self) -> Format:
        return Format(self.width, self.height, self.bit_depth, self.space, self.chroma)

    @property
    def coded(self) -> Format:
        return self.source.coded_with(self.coded_chroma)

    @property
    def video(self) -> VideoInfo:
        rate = self.rate_numerator, self.rate_denominator
        aspect = self.aspect_numerator, self.aspect_denominator
        names = RANGES[self.range], SITINGS[self.siting], INTERLACES[self.interlace]
        return VideoInfo(rate, aspect, *names)  # type: ignore[arg-type]

    def rows(self) -> Iterator[list[Slice]]:
        return rows_of_slices(self.width, self.height, self.slice_columns, self.slice_rows)

    def slices(self) -> list[Slice]:
        return [area for row in self.rows() for area in row]


def video_fields(video: VideoInfo) -> tuple[int, ...]:
    """The fields from `rate_numerator` to `interlace`."""
    codes = []
    for field, names in ("range", RANGES), ("siting", SITINGS), ("interlace", INTERLACES):
        require(getattr(video, field) in names, f"{field} is not one of {', '.join(names)}")
        codes.append(names.index(getattr(video, field)))
    return *video.rate, *video.aspect, *codes


def check_header(header: Header) -> None:
    for name, (least, most) in LIMITS.items():
        value = getattr(header, name)
        require(least <= value <= most, f"{name} is {value}, and must be {least} to {most}")
    require(header.width * header.height <= MOST_PIXELS, "a frame has too many pixels")
    require(header.space == YCBCR or header.chroma == CHROMA_444, "only YCbCr can be subsampled")
    require(header.space != GREY or header.coded_chroma == CHROMA_444, "grey has no chroma to code")
