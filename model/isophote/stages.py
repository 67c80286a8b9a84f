"""Single stages of the model, for checking one block of a design (docs/stages.md).

Each call gives a new array, which is the caller's to change.
"""

import os
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.colour.bounds import Range
from isophote.colour.fixed import FIXED
from isophote.colour.lifting import REGISTER_BITS
from isophote.colour.transform import MAX_DEPTH, MIN_DEPTH, Transform
from isophote.colour.transform_file import read_transform
from isophote.config import OPTIONS, suggestion
from isophote.errors import ConfigError, PictureError
from isophote.scan import subgrids as grids
from isophote.structure.dither import DITHER

__all__ = ["dither_matrix", "lift", "scan_order", "subgrids", "unlift"]

TransformName = str | os.PathLike[str]


def _transform(name: TransformName) -> Transform:
    if isinstance(name, str) and name in FIXED:
        return FIXED[name]
    if not Path(name).exists():
        hint = suggestion(os.fspath(name), FIXED)
        raise ConfigError(f"{name} is no named transform and no transform file; {hint}")
    return read_transform(Path(name))


def _channels_first(values: ArrayLike, transform: Transform) -> NDArray[np.integer]:
    """As (channels, count)."""
    array = np.asarray(values)
    if array.dtype.kind not in "iu":
        raise PictureError(f"values must be integers, not {array.dtype}")
    if array.shape[-1:] != (transform.channels,):
        raise PictureError(
            f"the last axis must hold the transform's {transform.channels} channels, "
            f"but the shape is {array.shape}"
        )
    return array.reshape(-1, transform.channels).T


def lift(samples: ArrayLike, transform: TransformName = "rct") -> NDArray[np.int32]:
    """The planes of a lifting transform, which is a name or a file from `isophote lift`.

    The last axis holds the channels, R, G, B, and then the planes in their coding order.
    """
    steps = _transform(transform)
    channels = _channels_first(samples, steps)
    depth = max(int(channels.max(initial=0)).bit_length(), MIN_DEPTH)
    if channels.min(initial=0) < 0 or depth > MAX_DEPTH:
        raise PictureError(f"samples must be from 0 to {(1 << MAX_DEPTH) - 1}")
    if steps.register_bits(depth) > REGISTER_BITS:
        raise PictureError(f"{depth}-bit samples could overflow this transform")
    return steps.forward(channels).T.reshape(np.shape(samples))


def unlift(planes: ArrayLike, transform: TransformName = "rct") -> NDArray[np.int32]:
    """The exact inverse of `lift`. It does not clip, as a decoder then does."""
    steps = _transform(transform)
    channels = _channels_first(planes, steps)
    ranges = [Range(int(each.min(initial=0)), int(each.max(initial=0))) for each in channels]
    if steps.register_bits(MIN_DEPTH, ranges) > REGISTER_BITS:
        raise PictureError("the planes are so large that they could overflow this transform")
    return steps.inverse(channels).T.reshape(np.shape(planes))


def _option(name: str, value: object) -> str:
    return str(OPTIONS[name].accept(name, value))


def scan_order(scan: str = "raster", turn: int = 0, chroma: str = "444") -> NDArray[np.int64]:
    """The 256 positions (y, x) of a macro-block, in coding order. Only the helix has a `turn`."""
    return grids.subgrid_order(_option("scan", scan), turn, _option("chroma", chroma)).copy()


def subgrids(chroma: str = "420") -> NDArray[np.int64]:
    """The grid of each position of a macro-block, as [y, x]: 0 for A, 1 for B and 2 for C."""
    y, x = np.indices((MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH))
    return grids.subgrid(y, x, _option("chroma", chroma))


def dither_matrix() -> NDArray[np.int64]:
    """The 32x32 thresholds from 0 to 31, as [y, x]."""
    return DITHER.astype(np.int64)
