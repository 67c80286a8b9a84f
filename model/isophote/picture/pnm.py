"""Netpbm files: PBM, PGM, PPM and PAM. Samples are never rescaled to fit maxval.

Binary pictures that follow one another are the frames of a clip, as in ffmpeg's image2pipe.
"""

import codecs
import itertools
import re
from collections.abc import Iterator

import numpy as np

from isophote.errors import PictureError
from isophote.picture.picture import PictureFormat
from isophote.picture.raster import Raster, read_frame, stored_planes
from isophote.picture.source import Frame, Source

_CHANNELS = {1: "Y", 2: "YA", 3: "RGB", 4: "RGBA"}
_LONGEST_FIELD = 32


def _text(data: bytes) -> str:
    """An ASCII file as an editor or a Windows shell may have saved it."""
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if utf16 else "utf-8-sig", "replace")


def _is_plain(head: bytes) -> bool:
    return re.match(r"\s*P[123][\s#]", _text(head)) is not None


def recognises(head: bytes) -> bool:
    return re.match(rb"P[4-7][\s#]", head) is not None or _is_plain(head)


def _number(text: str, name: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text):
        found = f"is {text[:_LONGEST_FIELD]!r}" if text else "is missing"
        raise PictureError(f"the {name} in its header {found}; it must be a whole number")
    return int(text)


def _depth(source: Source, maxval: int) -> int:
    if not 0 < maxval < 1 << 16:
        raise PictureError(f"its maxval is {maxval}; it must be 1 to 65535")
    depth = max(maxval.bit_length(), 8)
    if maxval != (1 << depth) - 1:
        source.warn(f"maxval is {maxval}; the samples are read as {depth}-bit, not rescaled")
    return depth


def _read_plain(source: Source) -> Frame:
    text = re.sub(r"#[^\r\n]*", " ", _text(source.file.read()))
    names = ("width", "height") if text.lstrip().startswith("P1") else ("width", "height", "maxval")
    magic, *fields, body = (text.split(None, len(names) + 1) + [""] * 4)[: len(names) + 2]
    width, height, *rest = map(_number, fields, names)
    if stray := re.search(r"[^0-9\s]|[0-9]{10}" if rest else r"[^01\s]", body, re.ASCII):
        line = text.count("\n", 0, len(text) - len(body) + stray.start()) + 1
        raise PictureError(
            f"line {line} has {stray[0]!r} among its samples, which are whole numbers"
        )
    if not rest:
        body = " ".join(body)  # bits need no space between them
    samples = np.fromstring(body, np.int64, sep=" ") if body.strip() else np.zeros(0, np.int64)
    shape = (height, width, 3 if magic == "P3" else 1)
    if samples.size != (needed := height * width * shape[2]):
        raise PictureError(f"holds {samples.size} samples, and {width}x{height} needs {needed}")
    if not rest:
        return source.loaded((255 - 255 * samples).reshape(shape), 8)
    depth = _depth(source, rest[0])
    if (largest := samples.max(initial=0)) > rest[0]:
        raise PictureError(f"holds the sample {largest}, above its maxval of {rest[0]}")
    return source.loaded(samples.reshape(shape), depth)


class _Header:
    """The fields of a binary header, each read with the one blank that ends it."""

    def __init__(self, source: Source) -> None:
        self._file = source.file
        self.crlf = False
        self._last = b""

    def _byte(self) -> bytes:
        byte = self._file.read(1)
        if byte == b"#":
            while byte not in b"\r\n":
                byte = self._file.read(1)
        self.crlf |= self._last + byte == b"\r\n"
        self._last = byte
        return byte

    def field(self) -> str:
        while (byte := self._byte()).isspace():
            pass
        field = b""
        while byte and not byte.isspace() and len(field) < _LONGEST_FIELD:
            field, byte = field + byte, self._byte()
        return field.decode("latin-1")

    def number(self, name: str) -> int:
        return _number(self.field(), name)

    def end(self) -> None:
        """Where the earlier lines ended in CR LF, a last LF is no sample."""
        if self.crlf and self._last == b"\r" and self._file.peek(1).startswith(b"\n"):
            self._file.read(1)


def _read_bitmap(source: Source, header: _Header) -> Frame:
    width, height = header.number("width"), header.number("height")
    header.end()
    stride = -(-width // 8)
    with source.section(stride * height) as (file, found):
        if found < stride * height:
            raise PictureError(f"is cut short: {width}x{height} needs {stride * height} bytes")
        packed = np.frombuffer(file.read(found), np.uint8).reshape(height, stride)
    return source.loaded(255 * np.unpackbits(~packed, axis=1)[:, :width, np.newaxis], 8)


def _raster(form: PictureFormat, channels: int, maxval: int | None = None) -> Raster:
    packing = " ".join(f"{letter}{form.bit_depth}" for letter in _CHANNELS[channels])
    return Raster(form, stored_planes(form, packing, big_endian=True), maxval)


def _parse_raster(source: Source, header: _Header, magic: str) -> Raster:
    if magic == "P7":
        words = list(itertools.takewhile(lambda word: word != "ENDHDR", iter(header.field, "")))
        fields = dict(itertools.pairwise(words))
        width, height, channels, maxval = (
            _number(fields.get(name, ""), name) for name in ("WIDTH", "HEIGHT", "DEPTH", "MAXVAL")
        )
        kind = fields.get("TUPLTYPE", "RGB")
        if channels not in _CHANNELS or not kind.startswith(("RGB", "GRAYSCALE", "BLACKANDWHITE")):
            raise PictureError(f"holds {channels} channels of {kind!r}; only grey and RGB are read")
    else:
        width, height, maxval = map(header.number, ("width", "height", "maxval"))
        channels = 3 if magic == "P6" else 1
    header.end()
    form = PictureFormat(width, height, _depth(source, maxval), "grey" if channels < 3 else "rgb")
    return _raster(form, channels, maxval)


def read(source: Source) -> Iterator[Frame]:
    if _is_plain(source.head):
        yield _read_plain(source)
        return
    crlf = False
    for index in itertools.count():
        if source.at_end():
            return
        header = _Header(source)
        magic = header.field()
        if not magic and not crlf:
            return
        if magic == "P4":
            yield _read_bitmap(source, header)
        elif magic in ("P5", "P6", "P7"):
            yield from read_frame(source, _parse_raster(source, header, magic), index)
        else:
            cause = "it was copied as text" if crlf else "its header gives the wrong size"
            raise PictureError(f"has stray bytes after frame {index - 1}; perhaps {cause}")
        crlf = header.crlf


def layout(form: PictureFormat, index: int) -> tuple[Raster, bytes]:
    """The raster of a frame, and the bytes that go before it."""
    header = f"P{5 if form.space == 'grey' else 6}\n{form.width} {form.height}\n{form.peak}\n"
    return _raster(form, form.channels), header.encode()
