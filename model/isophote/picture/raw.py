"""Headerless video, described by a size, the name of a layout and perhaps a stride."""

import itertools
import math
import operator
import re
from collections.abc import Iterator, Sequence

from isophote.errors import PictureError
from isophote.picture import depth_mark, padding
from isophote.picture.picture import PictureFormat, VideoInfo
from isophote.picture.pixel_formats import DEPTHS, PixelFormat, look_up, meanings, name_of
from isophote.picture.raster import Raster, StoredPlane, read_frame, stored_planes
from isophote.picture.source import Frame, Source

Stride = int | Sequence[int]  # in bytes: of the first plane, or of each

_MAX_STRIDE = 1 << 24
_SUFFIX_SPACES = {".yuv": ("ycbcr", "grey"), ".rgb": ("rgb",), ".gray": ("grey",)}
_CHECK = "; check --size, --pix-fmt and --stride"


def suffix_layout(suffix: str) -> str | None:
    """The layout that a suffix such as .nv12 or .v210 names."""
    return suffix[1:] if suffix not in _SUFFIX_SPACES and len(meanings(suffix[1:])) == 1 else None


def contradiction(suffix: str, pix_fmt: str) -> str | None:
    """A warning, if a file's suffix says that it has another layout."""
    stored = look_up(pix_fmt)
    if named := suffix_layout(suffix):
        agree = _arrangement(look_up(named)) == _arrangement(stored)
    else:
        agree = stored.space in _SUFFIX_SPACES.get(suffix, (stored.space,))
    return None if agree else f"its name ends in {suffix}, but it is taken as --pix-fmt {pix_fmt}"


def _arrangement(stored: PixelFormat) -> tuple[str, str]:
    """What a suffix tells. People use one for either byte order, and with or without alpha."""
    return stored.packings.replace("A", "X"), stored.chroma


def _strides(planes: Sequence[StoredPlane], stride: Stride) -> list[int]:
    """One for each plane. A single stride is scaled with the plane's width, as V4L2 does."""
    try:
        given = [*map(operator.index, stride if isinstance(stride, Sequence) else [stride])]
    except TypeError:
        raise PictureError(f"a stride is a whole number of bytes, not {stride!r}") from None
    if len(given) == 1:
        for plane in planes[1:]:
            scaled = given[0] * plane.bytes_per_pixel / planes[0].bytes_per_pixel
            given.append(max(math.ceil(scaled), plane.line_bytes))
    if len(given) != len(planes):
        raise PictureError(f"--stride has {len(given)} values for {len(planes)} stored planes")
    for plane, value in zip(planes, given, strict=True):
        if value < plane.line_bytes:
            raise PictureError(
                f"--stride {value} is less than the {plane.line_bytes} bytes of a line; "
                "it counts bytes, not pixels"
            )
        if value > max(_MAX_STRIDE, plane.line_bytes):
            raise PictureError(f"--stride {value} is over the limit of 2^24 bytes")
    return given


def _zero_bits_hint(stored: PixelFormat) -> str:
    """The layouts that differ from this only in where a sample lies in its word."""
    variants = {"lie at the bottom of their words": r"\1", "have 16 bits": "16"}
    return "".join(
        f"; if they {how}, it is {name}"
        for how, bits in variants.items()
        if (name := name_of(stored._replace(packings=re.sub(r"(\d+)Z\d", bits, stored.packings))))
    )


def _raster(form: PictureFormat, stored: PixelFormat, stride: Stride | None) -> Raster:
    planes = stored_planes(form, stored.packings, stored.big_endian)
    if stride is None:
        stride = [plane.line_bytes + -plane.line_bytes % stored.line_alignment for plane in planes]
    padded = zip(planes, _strides(planes, stride), strict=True)
    return Raster(
        form,
        tuple(plane._replace(stride=value) for plane, value in padded),
        zero_bits_hint=_zero_bits_hint(stored) if "Z" in stored.packings else "",
    )


def read(
    source: Source, size: tuple[int, int], pix_fmt: str, stride: Stride | None = None
) -> Iterator[Frame]:
    stored = look_up(pix_fmt)
    video = VideoInfo(range="full" if stored.full_range else "unknown")
    form = PictureFormat(*size, stored.depth, stored.space, stored.chroma, video)
    raster = _raster(form, stored, stride)
    likely = None
    if stride is None:
        likely = padding.likely_stride(source, raster, lambda other: _raster(form, stored, other))
    hint = f"its lines seem to be padded; if they are, give --stride {likely}"
    length = source.remaining()
    if length is not None and -length % raster.frame_bytes not in (0, raster.last_padding):
        frames = max(1, round(length / raster.frame_bytes))
        nearest = f" ({frames * raster.frame_bytes} for {frames})" if frames > 1 else ""
        raise PictureError(
            f"has {length} bytes, but {size[0]}x{size[1]} {pix_fmt} needs {raster.frame_bytes} "
            f"for each frame{nearest}{f'; {hint}' if likely else _CHECK}"
        )
    if likely:
        source.warn(hint)
    for index in itertools.count():
        if source.at_end():
            return
        yield from read_frame(source, raster, index, _CHECK)


def planar_name(form: PictureFormat) -> str:
    """The planar, little-endian pixel format that holds `form`."""
    family = {"grey": "gray", "rgb": "gbrp", "ycbcr": f"yuv{form.chroma}p"}[form.space]
    depth = depth_mark.stored_depth(form.bit_depth, DEPTHS)
    return family if depth == 8 else f"{family}{depth}le"


def layout(form: PictureFormat, pix_fmt: str, stride: Stride | None = None) -> Raster:
    stored = look_up(pix_fmt)
    holds = form.bit_depth <= stored.depth and (form.bit_depth == 8) == (stored.depth == 8)
    if not holds or (stored.space, stored.chroma) != (form.space, form.chroma):
        raise PictureError(f"{pix_fmt} cannot hold {form}; use --pix-fmt {planar_name(form)}")
    return _raster(form, stored, stride)
