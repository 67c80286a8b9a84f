"""Headerless video, described by a size and one of ffmpeg's pixel format names."""

import difflib
import functools
import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from isophote.errors import PictureError
from isophote.picture import depth_mark
from isophote.picture.picture import Chroma, PictureFormat, Space, VideoInfo
from isophote.picture.raster import ALPHA, PADDING, Group, Raster, read_frame
from isophote.picture.source import Frame, Source

DEPTHS = (8, 9, 10, 12, 14, 16)
_PLANAR = ((0,), (1,), (2,))
_ALIASES = {"i420": "yuv420p", "iyuv": "yuv420p", "yuy2": "yuyv422", "uyvy": "uyvy422"}


class PixelFormat(NamedTuple):
    space: Space
    chroma: Chroma
    groups: tuple[Group, ...]
    depth: int = 8
    big_endian: bool = False
    high_aligned: bool = False


def _families() -> Iterator[tuple[str, PixelFormat]]:
    """Every format, without the le or be that ends a name above 8 bits."""
    samplings: dict[Chroma, tuple[str, str, str]] = {
        "420": ("nv12", "nv21", "p0"),
        "422": ("nv16", "nv61", "p2"),
        "444": ("nv24", "nv42", "p4"),
    }
    for chroma, (cb_first, cr_first, deep) in samplings.items():
        for depth in DEPTHS:
            bits = "" if depth == 8 else depth
            yield f"yuv{chroma}p{bits}", PixelFormat("ycbcr", chroma, _PLANAR, depth)
            yield f"yuva{chroma}p{bits}", PixelFormat("ycbcr", chroma, (*_PLANAR, (ALPHA,)), depth)
        yield f"yuvj{chroma}p", PixelFormat("ycbcr", chroma, _PLANAR)
        yield cb_first, PixelFormat("ycbcr", chroma, ((0,), (1, 2)))
        yield cr_first, PixelFormat("ycbcr", chroma, ((0,), (2, 1)))
        for depth in (10, 12, 16):
            pairs = PixelFormat("ycbcr", chroma, ((0,), (1, 2)), depth, high_aligned=True)
            yield f"{deep}{depth}", pairs
    yield "yv12", PixelFormat("ycbcr", "420", ((0,), (2,), (1,)))
    for order in ("yuyv", "uyvy", "yvyu"):
        yield f"{order}422", PixelFormat("ycbcr", "422", (tuple(map("yuv".index, order)),))
    for depth in (10, 12, 16):
        yield f"y2{depth}", PixelFormat("ycbcr", "422", ((0, 1, 0, 2),), depth, high_aligned=True)
    for depth in DEPTHS:
        bits = "" if depth == 8 else depth
        yield f"gray{bits}", PixelFormat("grey", "444", ((0,),), depth)
        yield f"gbrp{bits}", PixelFormat("rgb", "444", ((1,), (2,), (0,)), depth)
    channels = {"r": 0, "g": 1, "b": 2, "a": ALPHA, "0": PADDING}
    packed = ("rgb24", "bgr24", "rgba", "bgra", "argb", "abgr", "rgb0", "bgr0", "0rgb", "0bgr")
    for name in (*packed, "rgb48", "bgr48", "rgba64", "bgra64"):
        group = tuple(channels[letter] for letter in name.rstrip("2468"))
        yield name, PixelFormat("rgb", "444", (group,), 8 if name in packed else 16)


@functools.cache
def pixel_formats() -> dict[str, PixelFormat]:
    formats = {}
    for name, stored in _families():
        formats[name] = stored
        if stored.depth > 8:
            formats |= {f"{name}le": stored, f"{name}be": stored._replace(big_endian=True)}
    return formats | {alias: formats[name] for alias, name in _ALIASES.items()}


def _look_up(pix_fmt: str) -> PixelFormat:
    name = pix_fmt.strip().lower()
    if name not in pixel_formats():
        near = difflib.get_close_matches(name, pixel_formats(), 1) or ["yuv420p"]
        raise PictureError(f"--pix-fmt {pix_fmt!r} is not supported; did you mean {near[0]}?")
    return pixel_formats()[name]


def _raster(form: PictureFormat, stored: PixelFormat) -> Raster:
    return Raster(form, stored.groups, stored.depth, stored.big_endian, stored.high_aligned)


def read(source: Source, size: tuple[int, int], pix_fmt: str) -> Iterator[Frame]:
    stored = _look_up(pix_fmt)
    form = PictureFormat(*size, stored.depth, stored.space, stored.chroma)
    if "yuvj" in pix_fmt.lower():
        form = replace(form, video=VideoInfo(range="full"))
    raster = _raster(form, stored)
    length = source.remaining()
    if length is not None and length % raster.frame_bytes:
        frames = max(1, round(length / raster.frame_bytes))
        nearest = f" ({frames * raster.frame_bytes} for {frames})" if frames > 1 else ""
        raise PictureError(
            f"has {length} bytes, but {size[0]}x{size[1]} {pix_fmt} needs {raster.frame_bytes} "
            f"for each frame{nearest}; check --size and --pix-fmt"
        )
    for index in itertools.count():
        if source.at_end():
            return
        yield from read_frame(source, raster, index, "; check --size and --pix-fmt")


def planar_name(form: PictureFormat) -> str:
    """The planar, little-endian pixel format that holds `form`."""
    family = {"grey": "gray", "rgb": "gbrp", "ycbcr": f"yuv{form.chroma}p"}[form.space]
    depth = depth_mark.stored_depth(form.bit_depth, DEPTHS)
    return family if depth == 8 else f"{family}{depth}le"


def layout(form: PictureFormat, pix_fmt: str) -> Raster:
    stored = _look_up(pix_fmt)
    holds = form.bit_depth <= stored.depth and (form.bit_depth == 8) == (stored.depth == 8)
    if not holds or (stored.space, stored.chroma) != (form.space, form.chroma):
        raise PictureError(f"{pix_fmt} cannot hold {form}; use --pix-fmt {planar_name(form)}")
    return _raster(form, stored)
