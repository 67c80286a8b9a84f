"""What the page shows of one frame: a thumbnail, its maps, and its worst region enlarged."""

import base64
import io
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from isophote.config import Config
from isophote.picture.picture import Picture
from isophote_reports.distributions import absolute_errors, macroblock_psnr, reduce_blocks
from isophote_reports.figures.maps import error_colours, picture_maps
from isophote_reports.figures.structure import structure_maps
from isophote_reports.gradients import gradients
from isophote_reports.rate_maps import rate_maps
from isophote_reports.viewing import Viewing

WORST_REGION = (48, 32)
STRUCTURE_REGION = (130, 98)  # with a border of one pixel that has no structure
_THUMBNAIL = (288, 192)
_CELL = 8  # regions start on this grid


def _embedded(image: Image.Image, kind: str, **options: Any) -> str:
    file = io.BytesIO()
    image.save(file, kind, **options)
    return f"data:image/{kind};base64,{base64.b64encode(file.getvalue()).decode()}"


def _image(picture: Picture, viewing: Viewing) -> Image.Image:
    return Image.fromarray(np.rint(255 * viewing.rgb(picture)).astype(np.uint8))


def error_map(source: Picture, decoded: Picture) -> NDArray[np.int32]:
    """The largest error among the samples that cover each pixel."""
    largest = np.zeros((source.height, source.width), np.int32)
    errors = absolute_errors(source, decoded)
    for error, (across, down) in zip(errors, source.format.plane_shifts, strict=True):
        spread = error.repeat(1 << down, axis=0).repeat(1 << across, axis=1)
        np.maximum(largest, spread[: source.height, : source.width], out=largest)
    return largest


def heaviest_region(weights: NDArray[np.number], size: tuple[int, int]) -> tuple[int, ...]:
    """The (left, top, width, height) of the window with the greatest sum of weights."""
    height, width = min(size[1], weights.shape[0]), min(size[0], weights.shape[1])
    cells = reduce_blocks(np.add, weights.astype(np.float64), _CELL, _CELL)
    window = -(-height // _CELL), -(-width // _CELL)
    sums = np.lib.stride_tricks.sliding_window_view(cells, window).sum(axis=(2, 3))
    row, column = np.unravel_index(sums.argmax(), sums.shape)
    top = min(_CELL * int(row), weights.shape[0] - height)
    left = min(_CELL * int(column), weights.shape[1] - width)
    return left & ~1, top & ~1, width + (left & 1), height + (top & 1)  # on a chroma sample


def picture_views(
    source: Picture, decoded: Picture, config: Config, viewing: Viewing
) -> dict[str, Any]:
    errors = error_map(source, decoded)
    left, top, width, height = region = heaviest_region(errors.astype(float) ** 2, WORST_REGION)
    thumbnail = _image(source, viewing)
    thumbnail.thumbnail(_THUMBNAIL)
    colours = error_colours(errors[top : top + height, left : left + width], int(errors.max()))
    blocks = macroblock_psnr(source, decoded)
    return {
        "thumbnail": _embedded(thumbnail, "jpeg", quality=80),
        "region": region,
        "source": _embedded(_image(source.crop(*region), viewing), "png"),
        "decoded": _embedded(_image(decoded.crop(*region), viewing), "png"),
        "error": _embedded(Image.fromarray(colours), "png"),
        "maps": picture_maps(errors, blocks, region, rate_maps(source, config)),
    }


def structure_view(source: Picture, decoded: Picture, viewing: Viewing) -> str | None:
    """The structure maps of the busiest region; None for a picture too small to have any."""
    if min(source.width, source.height) < 3:
        return None
    region = heaviest_region(
        np.pad(gradients(source.planes[0], 3).max(axis=0), 1), STRUCTURE_REGION
    )
    return structure_maps(source.crop(*region), decoded.crop(*region), viewing)
