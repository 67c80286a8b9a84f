"""The layouts of headerless video, under the names that ffmpeg, DRM and V4L2 give them.

Another layout is one line here. `packing.py` explains the notation; a bar parts two planes.
"""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

from isophote.errors import PictureError
from isophote.picture.packing import Packing
from isophote.picture.picture import Chroma, Space

DEPTHS = (8, 9, 10, 12, 14, 16)


class PixelFormat(NamedTuple):
    packings: str
    chroma: Chroma = "444"
    big_endian: bool = False
    line_alignment: int = 1  # in bytes, where no stride is given
    full_range: bool = False

    @property
    def space(self) -> Space:
        return "rgb" if "R" in self.packings else "ycbcr" if "U" in self.packings else "grey"

    @property
    def depth(self) -> int:
        return Packing.parse(self.packings.split("|")[0]).depth


_V210 = "X2V10Y10U10 X2Y10U10Y10 X2U10Y10V10 X2Y10V10Y10"

# ffmpeg's pixel formats, and its uncompressed codecs. `_families` has those that come in series.
_FFMPEG = {
    "rgb24": PixelFormat("R8 G8 B8"),
    "bgr24": PixelFormat("B8 G8 R8"),
    "rgba bgr32": PixelFormat("R8 G8 B8 A8"),
    "bgra rgb32": PixelFormat("B8 G8 R8 A8"),
    "argb": PixelFormat("A8 R8 G8 B8"),
    "abgr": PixelFormat("A8 B8 G8 R8"),
    "rgb0": PixelFormat("R8 G8 B8 X8"),
    "bgr0": PixelFormat("B8 G8 R8 X8"),
    "0rgb": PixelFormat("X8 R8 G8 B8"),
    "0bgr": PixelFormat("X8 B8 G8 R8"),
    "rgb48": PixelFormat("R16 G16 B16"),
    "bgr48": PixelFormat("B16 G16 R16"),
    "rgba64": PixelFormat("R16 G16 B16 A16"),
    "bgra64": PixelFormat("B16 G16 R16 A16"),
    "x2rgb10": PixelFormat("X2R10G10B10"),
    "x2bgr10": PixelFormat("X2B10G10R10"),
    "rgb565": PixelFormat("R5G6B5"),
    "bgr565": PixelFormat("B5G6R5"),
    "rgb555": PixelFormat("X1R5G5B5"),
    "bgr555": PixelFormat("X1B5G5R5"),
    "rgb444": PixelFormat("X4R4G4B4"),
    "bgr444": PixelFormat("X4B4G4R4"),
    "r210": PixelFormat("X2R10G10B10", big_endian=True, line_alignment=256),
    "r10k": PixelFormat("R10G10B10X2", big_endian=True),
    "nv12": PixelFormat("Y8 | U8 V8", "420"),
    "nv21": PixelFormat("Y8 | V8 U8", "420"),
    "nv16": PixelFormat("Y8 | U8 V8", "422"),
    "nv61": PixelFormat("Y8 | V8 U8", "422"),
    "nv24": PixelFormat("Y8 | U8 V8"),
    "nv42": PixelFormat("Y8 | V8 U8"),
    "nv20": PixelFormat("Y10 | U10 V10", "422"),
    "i420 iyuv": PixelFormat("Y8 | U8 | V8", "420"),
    "yv12": PixelFormat("Y8 | V8 | U8", "420"),
    "yuyv422 yuy2": PixelFormat("Y8 U8 Y8 V8", "422"),
    "uyvy422 uyvy": PixelFormat("U8 Y8 V8 Y8", "422"),
    "yvyu422": PixelFormat("Y8 V8 Y8 U8", "422"),
    "v210": PixelFormat(_V210, "422", line_alignment=128),
    "v308": PixelFormat("V8 Y8 U8"),
    "v408": PixelFormat("U8 Y8 V8 A8"),
    "v410": PixelFormat("V10Y10U10X2"),
    "ayuv": PixelFormat("A8 Y8 U8 V8"),
    "vuya": PixelFormat("V8 U8 Y8 A8"),
    "vuyx": PixelFormat("V8 U8 Y8 X8"),
    "ayuv64": PixelFormat("A16 Y16 U16 V16"),
    "xv30": PixelFormat("X2V10Y10U10"),
    "xv36": PixelFormat("U12Z4 Y12Z4 V12Z4 X16"),
    "xv48": PixelFormat("U16 Y16 V16 X16"),
}

# drm_fourcc.h: each name without DRM_FORMAT_, then its code. A string stands for ffmpeg's format.
_DRM: dict[str, PixelFormat | str] = {
    "RGB332": PixelFormat("R3G3B2"),
    "BGR233": PixelFormat("B2G3R3"),
    "XRGB4444 XR12": "rgb444",
    "XBGR4444 XB12": "bgr444",
    "RGBX4444 RX12": PixelFormat("R4G4B4X4"),
    "BGRX4444 BX12": PixelFormat("B4G4R4X4"),
    "ARGB4444 AR12": PixelFormat("A4R4G4B4"),
    "ABGR4444 AB12": PixelFormat("A4B4G4R4"),
    "RGBA4444 RA12": PixelFormat("R4G4B4A4"),
    "BGRA4444 BA12": PixelFormat("B4G4R4A4"),
    "XRGB1555 XR15": "rgb555",
    "XBGR1555 XB15": "bgr555",
    "RGBX5551 RX15": PixelFormat("R5G5B5X1"),
    "BGRX5551 BX15": PixelFormat("B5G5R5X1"),
    "ARGB1555 AR15": PixelFormat("A1R5G5B5"),
    "ABGR1555 AB15": PixelFormat("A1B5G5R5"),
    "RGBA5551 RA15": PixelFormat("R5G5B5A1"),
    "BGRA5551 BA15": PixelFormat("B5G5R5A1"),
    "RGB565 RG16": "rgb565",
    "BGR565 BG16": "bgr565",
    "RGB888 RG24": "bgr24",
    "BGR888 BG24": "rgb24",
    "XRGB8888 XR24": "bgr0",
    "XBGR8888 XB24": "rgb0",
    "RGBX8888 RX24": "0bgr",
    "BGRX8888 BX24": "0rgb",
    "ARGB8888 AR24": "bgra",
    "ABGR8888 AB24": "rgba",
    "RGBA8888 RA24": "abgr",
    "BGRA8888 BA24": "argb",
    "XRGB2101010 XR30": "x2rgb10",
    "XBGR2101010 XB30": "x2bgr10",
    "RGBX1010102 RX30": PixelFormat("R10G10B10X2"),
    "BGRX1010102 BX30": PixelFormat("B10G10R10X2"),
    "ARGB2101010 AR30": PixelFormat("A2R10G10B10"),
    "ABGR2101010 AB30": PixelFormat("A2B10G10R10"),
    "RGBA1010102 RA30": PixelFormat("R10G10B10A2"),
    "BGRA1010102 BA30": PixelFormat("B10G10R10A2"),
    "XRGB16161616 XR48": PixelFormat("B16 G16 R16 X16"),
    "XBGR16161616 XB48": PixelFormat("R16 G16 B16 X16"),
    "ARGB16161616 AR48": "bgra64",
    "ABGR16161616 AB48": "rgba64",
    "R8": "gray",
    "R10": "gray10",
    "R12": "gray12",
    "R16": "gray16",
    "YUYV": "yuyv422",
    "YVYU": "yvyu422",
    "VYUY": PixelFormat("V8 Y8 U8 Y8", "422"),
    "AYUV": "vuya",
    "XYUV8888 XYUV": "vuyx",
    "AVUY8888 AVUY": PixelFormat("Y8 U8 V8 A8"),
    "XVUY8888 XVUY": PixelFormat("Y8 U8 V8 X8"),
    "VUY888 VU24": PixelFormat("Y8 U8 V8"),
    "Y410": PixelFormat("A2V10Y10U10"),
    "Y412": PixelFormat("U12Z4 Y12Z4 V12Z4 A12X4"),
    "Y416": PixelFormat("U16 Y16 V16 A16"),
    "XVYU2101010 XV30": "xv30",
    "XVYU12_16161616 XV36": "xv36",
    "XVYU16161616 XV48": "xv48",
    "NV15": PixelFormat("Y10Y10Y10Y10 | V10U10V10U10", "420"),
    "NV20": PixelFormat("Y10Y10Y10Y10 | V10U10V10U10", "422"),
    "NV30": PixelFormat("Y10Y10Y10Y10 | V10U10V10U10"),
    "P030": PixelFormat("X2Y10Y10Y10 | X2U10V10U10 X2V10U10V10", "420"),
    "Q410": "yuv444p10msb",
    "Q401": PixelFormat("Y10Z6 | V10Z6 | U10Z6"),
    "S010": "yuv420p10",
    "S210": "yuv422p10",
    "S410": "yuv444p10",
    "S012": "yuv420p12",
    "S212": "yuv422p12",
    "S412": "yuv444p12",
    "S016": "yuv420p16",
    "S216": "yuv422p16",
    "S416": "yuv444p16",
    "YUV420 YU12": "yuv420p",
    "YUV422 YU16": "yuv422p",
    "YUV444 YU24": "yuv444p",
    "YVU420 YV12": "yv12",
    "YVU422 YV16": PixelFormat("Y8 | V8 | U8", "422"),
    "YVU444 YV24": PixelFormat("Y8 | V8 | U8"),
}

# videodev2.h: each name without V4L2_PIX_FMT_, then its code. A string is ffmpeg's or DRM's name.
_V4L2: dict[str, PixelFormat | str] = {
    "RGB332 RGB1": "RGB332",
    "RGB444 R444 XRGB444 XR12": "rgb444",
    "XBGR444 XB12": "bgr444",
    "RGBX444 RX12": "RGBX4444",
    "BGRX444 BX12": "BGRX4444",
    "ARGB444 AR12": "ARGB4444",
    "ABGR444 AB12": "ABGR4444",
    "RGBA444 RA12": "RGBA4444",
    "BGRA444 GA12": "BGRA4444",
    "RGB555 RGBO XRGB555 XR15": "rgb555",
    "XBGR555 XB15": "bgr555",
    "RGBX555 RX15": "RGBX5551",
    "BGRX555 BX15": "BGRX5551",
    "ARGB555 AR15": "ARGB1555",
    "ABGR555 AB15": "ABGR1555",
    "RGBA555 RA15": "RGBA5551",
    "BGRA555 BA15": "BGRA5551",
    "RGB555X RGBQ XRGB555X": "rgb555be",
    "ARGB555X": PixelFormat("A1R5G5B5", big_endian=True),
    "RGB565 RGBP": "rgb565",
    "RGB565X RGBR": "rgb565be",
    "RGB24 RGB3": "rgb24",
    "BGR24 BGR3": "bgr24",
    "BGR32 BGR4 XBGR32 XR24": "bgr0",
    "RGB32 RGB4 XRGB32 BX24": "0rgb",
    "RGBX32 XB24": "rgb0",
    "BGRX32 RX24": "0bgr",
    "ABGR32 AR24": "bgra",
    "ARGB32 BA24": "argb",
    "RGBA32 AB24": "rgba",
    "BGRA32 RA24": "abgr",
    "RGBX1010102 RX30": "RGBX1010102",
    "RGBA1010102 RA30": "RGBA1010102",
    "ARGB2101010 AR30": "ARGB2101010",
    "RGB48 RGB6": "rgb48",
    "BGR48 BGR6": "bgr48",
    "GREY": "gray",
    "Y10": "gray10",
    "Y12": "gray12",
    "Y012": "gray12msb",
    "Y14": "gray14",
    "Y16": "gray16",
    "Y16_BE": "gray16be",
    "YUYV": "yuyv422",
    "YVYU": "yvyu422",
    "VYUY": "VYUY",
    "YUV24 YUV3": "VUY888",
    "AYUV32 AYUV": "ayuv",
    "XYUV32 XYUV": PixelFormat("X8 Y8 U8 V8"),
    "VUYA32 VUYA": "vuya",
    "VUYX32 VUYX": "vuyx",
    "YUVA32": "AVUY8888",
    "YUVX32 YUVX": "XVUY8888",
    "NV12M NM12": "nv12",
    "NV21M NM21": "nv21",
    "NV16M NM16": "nv16",
    "NV61M NM61": "nv61",
    "NV15": "NV15",
    "NV20": "NV20",
    "YUV420 YU12 YUV420M YM12": "yuv420p",
    "YVU420 YV12 YVU420M YM21": "yv12",
    "YUV422P 422P YUV422M YM16": "yuv422p",
    "YVU422M YM61": "YVU422",
    "YUV444M YM24": "yuv444p",
    "YVU444M YM42": "YVU444",
}
_SHARED = "UYVY NV12 NV21 NV16 NV61 NV24 NV42 P010 P012 P016 P210 Y210 Y212 Y216"  # by all three


def _families() -> Iterator[tuple[str, PixelFormat]]:
    """The formats whose names hold a bit depth. With "msb" a sample is at the top of its word."""
    samplings: dict[Chroma, int] = {"420": 0, "422": 2, "444": 4}
    for depth in DEPTHS:
        top = f"{depth}Z{16 - depth}" if depth < 16 else "16"
        ends = {"" if depth == 8 else f"{depth}": f"{depth}"}
        for end, bits in (ends | {f"{depth}msb": top} if 8 < depth < 16 else ends).items():
            y, u, v, r, g, b, a = (letter + bits for letter in "YUVRGBA")
            yield f"gray{end}", PixelFormat(y)
            yield f"gbrp{end}", PixelFormat(f"{g} | {b} | {r}")
            yield f"gbrap{end}", PixelFormat(f"{g} | {b} | {r} | {a}")
            for chroma in samplings:
                yield f"yuv{chroma}p{end}", PixelFormat(f"{y} | {u} | {v}", chroma)
                yield f"yuva{chroma}p{end}", PixelFormat(f"{y} | {u} | {v} | {a}", chroma)
        if depth in (10, 12, 16):
            yield f"y2{depth}", PixelFormat(f"Y{top} U{top} Y{top} V{top}", "422")
            for chroma, digit in samplings.items():
                yield f"p{digit}{depth}", PixelFormat(f"Y{top} | U{top} V{top}", chroma)
    for chroma in samplings:
        yield f"yuvj{chroma}p", PixelFormat("Y8 | U8 | V8", chroma, full_range=True)


@functools.cache
def ffmpeg_formats() -> dict[str, PixelFormat]:
    """A format with words of several bytes is also named with le and be."""
    listed = [(name, stored) for names, stored in _FFMPEG.items() for name in names.split()]
    formats: dict[str, PixelFormat] = {}
    for name, stored in (*_families(), *listed):
        if Packing.parse(stored.packings.split("|")[0]).word_bytes > 1 and not stored.big_endian:
            formats |= {f"{name}le": stored, f"{name}be": stored._replace(big_endian=True)}
        formats[name] = stored
    return formats


@functools.cache
def all_formats() -> dict[str, PixelFormat]:
    """By ffmpeg's names in lower case, and by the others' in capitals with their prefixes."""
    formats = dict(ffmpeg_formats())
    for prefix, table in (("DRM_FORMAT_", _DRM), ("V4L2_PIX_FMT_", _V4L2)):
        for names, stored in (table | {name: name.lower() for name in _SHARED.split()}).items():
            if isinstance(stored, str):
                stored = formats.get(stored) or formats[f"DRM_FORMAT_{stored}"]
            formats |= {prefix + name: stored for name in names.split()}
    return formats


def meanings(name: str) -> dict[PixelFormat, str]:
    """Each layout that goes by a name, in any letter case, with a full name for it."""
    upper = name.strip().upper()
    spellings = (f"V4L2_PIX_FMT_{upper}", f"DRM_FORMAT_{upper}", upper, upper.lower())
    return {all_formats()[full]: full for full in spellings if full in all_formats()}


def name_of(stored: PixelFormat) -> str | None:
    """A name that means this layout and no other."""
    names = (name for name, other in all_formats().items() if other == stored)
    return next((name for name in names if len(meanings(name)) == 1), None)


def _respelt(name: str) -> str:
    """The same layout as ffmpeg spells it. No digit and no channel changes its place."""
    name = re.sub(r"^(av_)?pix_fmt_|[-_: ]", "", name.strip().lower())
    name = re.sub(r"^(yuv400p?|y800|y8$|grey|mono)", "gray", name)
    name = re.sub(r"^(yuva?4(?:20|22|44))(?=9|1[0246])", r"\1p", name)
    return re.sub(r"^(gray|gbrp|yuva?4(?:20|22|44)p)8(le|be)?$", r"\1", name)


def look_up(name: str) -> PixelFormat:
    found = meanings(name)
    if len(found) > 1:
        choices = " or ".join(
            f"{full if full.isupper() else name_of(stored)} ({stored.packings})"
            for stored, full in found.items()
        )
        raise PictureError(f"--pix-fmt {name!r} names more than one layout; say {choices}")
    if not found:
        remedy = "docs/pictures.md lists the layouts by their names in ffmpeg, DRM and V4L2"
        if len(meanings(same := _respelt(name))) == 1:
            remedy = f"did you mean {same}?"
        raise PictureError(f"--pix-fmt {name!r} is not supported; {remedy}")
    return next(iter(found))
