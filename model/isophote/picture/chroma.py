"""Changes of chroma format, and RGB to and from YCbCr (docs/format/chroma.md).

No rule looks outside its own 32x8 macro-block, so a band or a slice converts as it does in its
frame.
"""

from dataclasses import replace
from typing import cast

import numpy as np
from numpy.typing import NDArray

from isophote.errors import ConfigError, PictureError
from isophote.picture.picture import CHROMA_SHIFTS, Chroma, Picture, PictureFormat

Samples = NDArray[np.int64]

FRACTION_BITS = 16
LUMA_WEIGHTS = (19595, 38470, 7471)  # of R, G and B: full-range BT.601
CHROMA_WEIGHTS = ((-11058, -21710, 32768), (32768, -27439, -5329))  # Cb, Cr
RGB_WEIGHTS = ((0, 91881), (-22554, -46802), (116130, 0))  # of Cb and Cr, in R, G and B

CELL_WIDTH = 16  # subsampled samples in a macro-block
CELL_HEIGHT = 4
_LINES_AT_ONCE = 32  # whole macro-blocks, few enough to stay in the cache


def coded_format(form: PictureFormat, chroma: str | None) -> PictureFormat:
    """The format in which a source is coded under ``--chroma``."""
    if chroma is None or chroma == form.chroma:
        return form
    if form.space == "grey":
        raise ConfigError(f"a grey picture has no chroma to make {chroma}; leave out --chroma")
    return replace(form, space="ycbcr", chroma=cast(Chroma, chroma))


def _round_shift(value: Samples, bits: int) -> Samples:
    return (value + (1 << bits >> 1)) >> bits


def _group_sums(plane: Samples, across: int, down: int) -> Samples:
    """Sums of the samples that share a chroma sample. A lone last row or column counts twice."""
    rows, columns = plane.shape
    if rows & down or columns & across:
        plane = np.pad(plane, ((0, rows & down), (0, columns & across)), mode="edge")
    if down:
        plane = plane[0::2] + plane[1::2]
    return plane[:, 0::2] + plane[:, 1::2] if across else plane


def _double_rows(plane: Samples, rows: int, cell: int, peak: int) -> Samples:
    """Split each row in two along the local slope. The mean of the two is the row again."""
    index = np.arange(len(plane))
    first = index - index % cell
    last = np.minimum(first + cell, len(plane)) - 1
    slope = plane[np.minimum(index + 1, last)] - plane[np.maximum(index - 1, first)]
    room = np.minimum(plane, peak - plane)
    offset = np.clip(_round_shift(slope, 3), -room, room)
    offset[rows // 2 :] = 0
    doubled = np.empty_like(plane, shape=(2 * len(plane), plane.shape[1]))
    doubled[0::2] = plane - offset
    doubled[1::2] = plane + offset
    return doubled[:rows]


def _resample(plane: Samples, source: PictureFormat, target: PictureFormat) -> Samples:
    (had_across, had_down), (across, down) = (CHROMA_SHIFTS[f.chroma] for f in (source, target))
    across, down = across - had_across, down - had_down
    if across + down > 0:
        return _round_shift(_group_sums(plane, across, down), across + down)
    if down:
        plane = _double_rows(plane, source.height, CELL_HEIGHT, source.peak)
    if across:
        plane = _double_rows(plane.T, source.width, CELL_WIDTH, source.peak).T
    return plane


def _weigh(weights: tuple[int, ...], planes: list[Samples]) -> Samples:
    return cast(Samples, sum(w * plane for w, plane in zip(weights, planes, strict=True)))


def _convert_planes(
    planes: list[Samples], source: PictureFormat, target: PictureFormat
) -> list[Samples]:
    middle = 1 << (source.bit_depth - 1)
    if source.space == "rgb":
        across, down = CHROMA_SHIFTS[target.chroma]
        sums = [_group_sums(plane, across, down) for plane in planes]
        bits = FRACTION_BITS + across + down
        chroma = [middle + _round_shift(_weigh(row, sums), bits) for row in CHROMA_WEIGHTS]
        return [_round_shift(_weigh(LUMA_WEIGHTS, planes), FRACTION_BITS), *chroma]
    luma, chroma = planes[0], [_resample(plane, source, target) for plane in planes[1:]]
    if target.space == "ycbcr":
        return [luma, *chroma]
    centred = [plane - middle for plane in chroma]
    return [luma + _round_shift(_weigh(row, centred), FRACTION_BITS) for row in RGB_WEIGHTS]


def convert(picture: Picture, form: PictureFormat) -> Picture:
    """`picture` in the colour space and chroma format of `form`, at its own size and depth."""
    source = picture.format
    if (source.space, source.chroma) == (form.space, form.chroma):
        return picture
    if "grey" in (source.space, form.space):
        raise PictureError(f"cannot convert {source.space} to {form.space}")
    target = replace(source, space=form.space, chroma=form.chroma)
    result = Picture.zeros(target, interleaved=target.space == "rgb")
    for top in range(0, source.height, _LINES_AT_ONCE):
        stripe = (0, top, source.width, min(_LINES_AT_ONCE, source.height - top))
        part, out = picture.crop(*stripe), result.crop(*stripe)
        planes = _convert_planes([p.astype(np.int64) for p in part.planes], part.format, out.format)
        for plane, samples in zip(out.planes, planes, strict=True):
            plane[...] = np.clip(samples, 0, source.peak)
    return result
