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

_LINES_AT_ONCE = 16  # whole macro-blocks, few enough to stay in the cache


def coded_format(form: PictureFormat, chroma: str | None) -> PictureFormat:
    """The format in which a source is coded under ``--chroma``."""
    if chroma is None or chroma == form.chroma:
        return form
    if form.space == "grey":
        raise ConfigError(f"a grey picture has no chroma to make {chroma}; leave out --chroma")
    return replace(form, space="ycbcr", chroma=cast(Chroma, chroma))


def _convert_planes(
    planes: list[NDArray[np.int32]], source: PictureFormat, target: PictureFormat
) -> list[NDArray[np.int32]]:
    from isophote.picture import chroma_rules as rules  # numba is slow to import

    (had_across, had_down), (across, down) = (CHROMA_SHIFTS[f.chroma] for f in (source, target))
    across, down, peak = across - had_across, down - had_down, source.peak
    out = [np.empty(shape, np.int32) for shape in target.plane_shapes]
    if source.space == "rgb":
        rules.rgb_to_ycbcr(tuple(planes), tuple(out), across, down, peak)
        return out
    out[0] = planes[0]
    for channel, plane in enumerate(planes[1:], 1):
        if down < 0:
            coarse, plane = plane, np.empty((source.height, plane.shape[1]), np.int32)
            rules.double_down(coarse, plane, peak)
        if across < 0:
            rules.double_across(plane, out[channel], peak)
        elif across + down > 0:
            rules.halve(plane, out[channel], across, down)
        else:
            out[channel] = plane
    if target.space == "rgb":
        rules.ycbcr_to_rgb(out[0], out[1], out[2], peak)
    return out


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
        planes = _convert_planes(
            [p.astype(np.int32, "C") for p in part.planes], part.format, out.format
        )
        for plane, samples in zip(out.planes, planes, strict=True):
            plane[...] = samples
    return result
