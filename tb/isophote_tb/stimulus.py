"""Seeded pictures for benches."""

from pathlib import Path
from typing import cast

import numpy as np

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.chroma import convert
from isophote.picture.files import read
from isophote.picture.patterns import pattern, photograph
from isophote.picture.picture import Chroma, Picture, PictureFormat
from isophote_tb.block import Parameters
from isophote_tb.mismatch import BenchFailure

_PHOTOGRAPH_SIZE = (512, 600)


def picture_format(parameters: Parameters, width: int, height: int) -> PictureFormat:
    """The format that a build takes, from its BIT_DEPTH and its CHROMA, which is 444 or 420."""
    chroma = cast(Chroma, str(parameters.get("CHROMA", 444)))
    depth = int(parameters.get("BIT_DEPTH", 8))
    return PictureFormat(width, height, depth, "rgb" if chroma == "444" else "ycbcr", chroma)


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
    form = picture_format(parameters, picture.width, picture.height)
    if picture.format.channels != form.channels or picture.bit_depth != form.bit_depth:
        raise BenchFailure(
            f"{path} is {picture.format}; this build takes {form.bit_depth}-bit colour"
        )
    if picture.width > int(parameters.get("MAX_WIDTH", picture.width)):
        raise BenchFailure(f"{path} is wider than this build's {parameters['MAX_WIDTH']} pixels")
    return picture if picture.format.chroma == form.chroma else convert(picture, form)
