"""DPX (SMPTE 268M): RGB or luma at 8, 10, 12 or 16 bits, in either byte order.

The standard ends each line on a 32-bit word. OpenImageIO neither expects nor writes that padding
when samples are whole bytes, so it is taken out and put in here. Files of both kinds exist.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from isophote.errors import PictureError
from isophote.picture import depth_mark, openimageio
from isophote.picture.picture import Picture
from isophote.picture.source import Frame, Source

DEPTHS = (8, 10, 12, 16)
_CHANNELS = {6: 1, 50: 3, 51: 4}  # by descriptor: luma, RGB, RGBA
_FILE_SIZE_OFFSET = 16
_LINE_GAP = slice(812, 816)
_FULL_HEADER = 2048  # OpenImageIO reads this much, though the last part is optional
_UNDEFINED = 0xFFFFFFFF


class _Header(NamedTuple):
    start: int
    elements: int
    width: int
    height: int
    signed: int
    descriptor: int
    depth: int
    filled: int  # 0: samples run on from word to word; 1, 2: each word has spare bits
    run_length: int
    line_gap: int

    @property
    def line_bytes(self) -> int:
        """Without the padding to a word, where files differ on that."""
        samples = self.width * _CHANNELS[self.descriptor]
        if self.depth == 10 and self.filled:
            return -(-samples // 3) * 4
        if self.depth in (10, 12) and not self.filled:
            return -(-samples * self.depth // 32) * 4
        return samples * -(-self.depth // 8)


def _byte_order(data: bytes | bytearray) -> str:
    return ">" if data.startswith(b"SDPX") else "<"


def _parse_header(data: bytes) -> _Header:
    try:
        return _Header(*struct.unpack_from(_byte_order(data) + "4xI762xHIII16xB2xBHH4xI", data))
    except struct.error:
        raise PictureError("is cut short inside its DPX header") from None


def _check(header: _Header) -> None:
    if header.elements != 1 or header.descriptor not in _CHANNELS:
        raise PictureError(
            f"has {header.elements} DPX elements of descriptor {header.descriptor}; "
            "only one of RGB (50), RGBA (51) or luma (6) is read"
        )
    if header.depth not in DEPTHS or header.signed == 1:
        kind = f"{'signed ' * (header.signed == 1)}{header.depth}-bit"
        raise PictureError(f"holds {kind} samples; DPX is read at 8, 10, 12 and 16 bits, unsigned")
    if header.run_length == 1:
        raise PictureError("is run-length coded; save it as uncompressed DPX")
    if header.line_gap not in (0, _UNDEFINED, -header.line_bytes % 4):
        raise PictureError(f"has {header.line_gap} spare bytes after each line; save it without")
    if (header.depth, header.descriptor) == (10, 6) and header.filled:
        raise PictureError("is 10-bit luma, whose sample order programs disagree on; use TIFF")


def _restride(data: bytes, header: _Header, stride: int, new_stride: int) -> bytearray:
    lines = np.frombuffer(data, np.uint8, header.height * stride, header.start)
    moved = np.zeros((header.height, new_stride), np.uint8)
    moved[:, : header.line_bytes] = lines.reshape(header.height, stride)[:, : header.line_bytes]
    result = bytearray(data[: header.start]) + moved.tobytes()
    struct.pack_into(_byte_order(data) + "I", result, _FILE_SIZE_OFFSET, len(result) & _UNDEFINED)
    return result


def read(source: Source) -> Iterator[Frame]:
    data = source.file.read()
    header = _parse_header(data)
    _check(header)
    tight, padded = header.line_bytes, header.line_bytes + -header.line_bytes % 4
    found = len(data) - header.start
    stride = tight if 0 <= found - tight * header.height < min(4, header.height) else padded
    if not 0 < stride * header.height <= found:
        size = f"{header.width}x{header.height}"
        raise PictureError(f"is cut short: {size} needs {padded * header.height} bytes of samples")
    if data[header.start + stride * header.height :].startswith(data[:4]):
        raise PictureError("holds several DPX files in a row; split it into frame%04d.dpx")
    plain = _restride(data, header, stride, tight).ljust(_FULL_HEADER, b"\0")
    plain[_LINE_GAP] = bytes(4)
    with openimageio.opened(plain, ".dpx") as image:
        yield openimageio.load(source, image)


def encode(picture: Picture) -> bytes:
    depths = (8, 12, 16) if picture.format.space == "grey" else DEPTHS
    data = openimageio.encode(picture, ".dpx", depth_mark.stored_depth(picture.bit_depth, depths))
    header = _parse_header(data)
    tight = header.line_bytes
    return bytes(_restride(data, header, tight, tight + -tight % 4))
