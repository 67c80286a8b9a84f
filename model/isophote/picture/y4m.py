"""YUV4MPEG2 clips, with ffmpeg's extensions for depth and range."""

import itertools
import re
import warnings
from collections.abc import Iterator
from typing import Any

from isophote.errors import IsophoteWarning, PictureError
from isophote.picture import depth_mark
from isophote.picture.picture import PictureFormat, VideoInfo
from isophote.picture.raster import Raster, read_frame, stored_planes
from isophote.picture.source import Frame, Source

MAGIC = b"YUV4MPEG2"
COLOUR_DEPTHS = (8, 9, 10, 12, 14, 16)  # those that ffmpeg reads
MONO_DEPTHS = (8, 9, 10, 12, 16)
_LONGEST_LINE = 1 << 16
_LONGEST_HEADER = 96  # that ffmpeg 5.1 reads, with its newline
_LAYOUT = re.compile(r"(420|422|444|mono)(?:(jpeg|mpeg2|paldv)|(alpha)|p?([0-9]{1,2}))?")


def _numbers(tags: dict[str, str], letter: str, example: str) -> Any:
    parts = tags[letter].split(":")
    valid = all(re.fullmatch("[0-9]{1,10}", part) and int(part) < 1 << 32 for part in parts)
    if not valid or len(parts) != len(example.split(":")):
        raise PictureError(f"the Y4M tag {letter + tags[letter]!r} is not like {letter}{example}")
    return tuple(map(int, parts))


def _raster(form: PictureFormat, stored: int, alpha: bool = False) -> Raster:
    letters = "YUVA"[: form.channels + alpha]
    return Raster(form, stored_planes(form, "|".join(f"{letter}{stored}" for letter in letters)))


def _parse_header(line: str) -> Raster:
    tags = {"F": "0:0", "A": "0:0", "I": "?"} | {tag[0]: tag[1:] for tag in line.split()[1:]}
    extensions: dict[str, Any] = dict(re.findall(r" X(\w+)=(\S+)", line.lower(), re.IGNORECASE))
    if "W" not in tags or "H" not in tags:
        raise PictureError("the Y4M header has no W or no H tag")
    name = tags.get("C") or extensions.get("yscss", "420")
    layout = _LAYOUT.fullmatch(name.lower())
    if not layout:
        raise PictureError(f"the Y4M layout {'C' + name!r} is not 420, 422, 444 or mono")
    sampling: Any = layout[1]
    siting: Any = layout[2] or ("jpeg" if name == "420" else "unknown")
    stored = int(layout[4] or 8)
    scope: Any = extensions.get("colorrange")
    interlace: Any = tags["I"]
    video = VideoInfo(
        rate=_numbers(tags, "F", "25:1"),
        aspect=_numbers(tags, "A", "1:1"),
        range=scope if scope in ("limited", "full") else "unknown",
        siting=siting,
        interlace=interlace if interlace in ("p", "t", "b", "m") else "?",
    )
    (width,), (height,) = _numbers(tags, "W", "1920"), _numbers(tags, "H", "1080")
    depth = depth_mark.marked_depth(line, stored)
    if sampling == "mono":
        return _raster(PictureFormat(width, height, depth, "grey", video=video), stored)
    form = PictureFormat(width, height, depth, "ycbcr", sampling, video)
    return _raster(form, stored, alpha=bool(layout[3]))


def read(source: Source) -> Iterator[Frame]:
    header = source.file.readline(_LONGEST_LINE)
    if not header.endswith(b"\n"):
        raise PictureError("the Y4M header is cut short")
    raster = _parse_header(header.decode("latin-1"))
    form, hint = raster.format, ""
    if form.bit_depth > 8 and form.chroma != "444" and form.width % 2:
        hint = "; ffmpeg 5.1 writes such odd-width Y4M frames too short, so ask it for raw video"
    for index in itertools.count():
        if source.at_end():
            return
        if not re.fullmatch(rb"FRAME( .*)?\n", source.file.readline(_LONGEST_LINE)):
            raise PictureError(
                f"frame {index} does not start with FRAME; the file is damaged or is not "
                f"{form} as its header says{hint}"
            )
        yield from read_frame(source, raster, index, hint)


def _header(form: PictureFormat, layout_name: str, marked: bool) -> bytes:
    """A line that ffmpeg 5.1 can read. To fit, the note is shortened and then the aspect is cut."""
    video = form.video
    aspect = f" A{video.aspect[0]}:{video.aspect[1]}"
    for brief, aspect_tag in ((False, aspect), (True, aspect), (True, "")):
        line = (
            f"{MAGIC.decode()} W{form.width} H{form.height} F{video.rate[0]}:{video.rate[1]} "
            f"I{video.interlace.replace('m', '?')}"  # "mixed" needs the frames' own tags
            f"{aspect_tag} C{layout_name}"
            + f" XCOLORRANGE={video.range.upper()}" * (video.range != "unknown")
            + f" X{depth_mark.mark(form.bit_depth, brief)}" * marked
        )
        if len(line) < _LONGEST_HEADER:
            break
    if not aspect_tag:
        message = f"the Y4M header would be too long for ffmpeg, so its tag{aspect} is left out"
        warnings.warn(message, IsophoteWarning, stacklevel=1)
    return line.encode() + b"\n"


def layout(form: PictureFormat, index: int) -> tuple[Raster, bytes]:
    """The raster of frame `index`, and the bytes that go before it."""
    video, mono = form.video, form.space == "grey"
    stored = depth_mark.stored_depth(form.bit_depth, MONO_DEPTHS if mono else COLOUR_DEPTHS)
    name: str = "mono" if mono else form.chroma
    if stored > 8:
        name += f"{stored}" if mono else f"p{stored}"
    elif name == "420":
        name += "jpeg" if video.siting == "unknown" else video.siting
    header = b"" if index else _header(form, name, marked=stored != form.bit_depth)
    return _raster(form, stored), header + b"FRAME\n"
