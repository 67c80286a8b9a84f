"""Seeded pictures for benches."""

from pathlib import Path
from typing import cast

import numpy as np

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.chroma import convert
from isophote.picture.files import read
from isophote.picture.patterns import pattern, photograph
from isophote.picture.picture import Chroma, Picture, PictureFormat
from isophote.vectors.beats import sample_bits
from isophote_tb.block import Parameters
from isophote_tb.mismatch import BenchFailure

WIDE = 3840  # pixels in the longest line that is tried where a build sets no limit
TALL = 2171  # lines: more than any 4K frame has, and no whole number of stripes

_PHOTOGRAPH_SIZE = (512, 600)


def picture_format(parameters: Parameters, width: int, height: int) -> PictureFormat:
    """The format that a build takes, from its BIT_DEPTH and its CHROMA, which is 444 or 420.

    With PIXELS in a beat, the width is rounded up to whole beats.
    """
    width += -width % int(parameters.get("PIXELS", 1))
    chroma = cast(Chroma, str(parameters.get("CHROMA", 444)))
    depth = int(parameters.get("BIT_DEPTH", 8))
    return PictureFormat(width, height, depth, "rgb" if chroma == "444" else "ycbcr", chroma)


def pixel_bits(parameters: Parameters) -> int:
    """Of a beat of that format, without the padding."""
    return sample_bits(picture_format(parameters, 2, 2))


def random_words(rng: np.random.Generator, bits: int, count: int) -> list[int]:
    """Of any width."""
    return [int.from_bytes(rng.bytes(-(-bits // 8))) % (1 << bits) for _ in range(count)]


def drawn(rng: np.random.Generator, form: PictureFormat, name: str = "noise") -> Picture:
    """One of `isophote.picture.patterns.PATTERNS`, with a new seed."""
    return pattern(name, form, int(rng.integers(2**31)))


def real_crop(rng: np.random.Generator, form: PictureFormat) -> Picture:
    """A random part of the built-in photograph."""
    width, height = (int(n) for n in np.maximum((form.width, form.height), _PHOTOGRAPH_SIZE))
    left = int(rng.integers((width - form.width) // MACROBLOCK_WIDTH + 1)) * MACROBLOCK_WIDTH
    top = int(rng.integers((height - form.height) // MACROBLOCK_HEIGHT + 1)) * MACROBLOCK_HEIGHT
    return photograph(form.resized(width, height)).crop(left, top, form.width, form.height)


def whole_picture(path: Path, parameters: Parameters) -> Picture:
    """A file of `bench.pictures`, in the chroma format of the build."""
    picture = read(path)
    if misfit := picture_misfit(picture.format, parameters):
        raise BenchFailure(f"{path} {misfit}")
    form = picture_format(parameters, picture.width, picture.height)
    return picture if picture.format.chroma == form.chroma else convert(picture, form)


def picture_misfit(source: PictureFormat, parameters: Parameters) -> str | None:
    """Why a build cannot take such a picture, if it cannot."""
    form = picture_format(parameters, source.width, source.height)
    if source.channels != form.channels or source.bit_depth != form.bit_depth:
        return f"is {source}; this build takes {form.bit_depth}-bit colour"
    if source.width > int(parameters.get("MAX_WIDTH", source.width)):
        return f"is wider than this build's {parameters['MAX_WIDTH']} pixels"
    if source.width != form.width:
        return f"is {source.width} wide, which is no multiple of {parameters['PIXELS']} pixels"
    return None
