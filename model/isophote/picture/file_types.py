"""The table of picture file types: how each is recognised, read and written."""

import functools
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from isophote.picture import bmp, dpx, pillow, png, pnm, tiff, y4m
from isophote.picture.picture import Picture, PictureFormat
from isophote.picture.raster import Raster
from isophote.picture.source import Frame, Source


class FileType(NamedTuple):
    """A type with `layout` is written line by line and holds clips; `encode` takes one picture."""

    name: str
    suffixes: tuple[str, ...]
    recognises: Callable[[bytes], object]
    read: Callable[[Source], Iterator[Frame]]
    layout: Callable[[PictureFormat, int], tuple[Raster, bytes]] | None = None
    encode: Callable[[Picture], bytes] | None = None
    holds: Callable[[PictureFormat], bool] = lambda form: form.space != "ycbcr"


def _starts(pattern: bytes) -> Callable[[bytes], object]:
    return re.compile(pattern, re.DOTALL).match


def _pillow(kind: str) -> Callable[[Source], Iterator[Frame]]:
    return functools.partial(pillow.read, kind=kind)


PNG = FileType("PNG", (".png", ".apng"), _starts(png.MAGIC), png.read, encode=png.encode)
Y4M = FileType(
    "Y4M",
    (".y4m",),
    _starts(y4m.MAGIC),
    y4m.read,
    y4m.layout,
    holds=lambda form: form.space != "rgb",
)
PNM = FileType(
    "PNM", (".ppm", ".pgm", ".pnm", ".pbm", ".pam"), pnm.recognises, pnm.read, pnm.layout
)
FILE_TYPES = (
    PNG,
    PNM,
    Y4M,
    FileType(
        "TIFF", (".tif", ".tiff"), _starts(rb"II[*+]\0|MM\0[*+]"), tiff.read, encode=tiff.encode
    ),
    FileType(
        "DPX", (".dpx",), _starts(rb"SDPX|XPDS"), dpx.read, encode=dpx.encode, holds=dpx.holds
    ),
    FileType(
        "BMP",
        (".bmp",),
        _starts(rb"BM.{12}[\x0c-\x7c]\0"),
        bmp.read,
        encode=pillow.encode_bmp,
    ),
    FileType("JPEG", (".jpg", ".jpeg"), _starts(rb"\xff\xd8\xff"), _pillow("JPEG")),
    FileType("GIF", (".gif",), _starts(rb"GIF8[79]a"), _pillow("GIF")),
    FileType("WebP", (".webp",), _starts(rb"RIFF....WEBP"), _pillow("WEBP")),
)
RAW_SUFFIXES = (".yuv", ".raw", ".rgb", ".gray", ".nv12", ".p010")


def by_content(head: bytes) -> FileType | None:
    return next((kind for kind in FILE_TYPES if kind.recognises(head)), None)


def by_suffix(suffix: str) -> FileType | None:
    return next((kind for kind in FILE_TYPES if suffix.lower() in kind.suffixes), None)
