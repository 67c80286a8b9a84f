"""DPX (SMPTE 268M): RGB, luma or YCbCr at 8, 10, 12 or 16 bits, in either byte order.

The standard ends each line on a 32-bit word. OpenImageIO neither expects nor writes that padding
when samples are whole bytes, so it is taken out and put in here. Files of both kinds exist.
The library also converts YCbCr, so it is shown such samples as those of a grey or RGB picture.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError
from isophote.picture import depth_mark, openimageio
from isophote.picture.dpx_header import (
    CBYACRYA,
    CBYCR,
    CBYCRA,
    CBYCRY,
    CHROMA,
    DEPTHS,
    LUMA,
    UNDEFINED,
    Header,
    byte_order,
    parse_header,
    set_fields,
)
from isophote.picture.picture import Picture, PictureFormat, VideoInfo
from isophote.picture.source import Frame, LoadedFrame, Source

_BT_709, _BT_601 = 6, 7  # values of the transfer and colorimetric fields
_STANDARD_DEFINITION_LINES = 576
_FULL_HEADER = 2048  # OpenImageIO reads this much, though the last part is optional


def _restride(data: bytes, header: Header, stride: int, new_stride: int) -> bytearray:
    lines = np.frombuffer(data, np.uint8, header.height * stride, header.start)
    moved = np.zeros((header.height, new_stride), np.uint8)
    moved[:, : header.line_bytes] = lines.reshape(header.height, stride)[:, : header.line_bytes]
    result = bytearray(data[: header.start]) + moved.tobytes()
    set_fields(result, file_size=len(result) & UNDEFINED, line_gap=new_stride - header.line_bytes)
    return result


def _without_padding(data: bytes, header: Header) -> bytearray:
    """The file as the library expects it."""
    tight, padded = header.line_bytes, header.line_bytes + -header.line_bytes % 4
    found = len(data) - header.start
    stride = tight if 0 <= found - tight * header.height < min(4, header.height) else padded
    if not 0 < stride * header.height <= found:
        size = f"{header.width}x{header.height}"
        raise PictureError(f"is cut short: {size} needs {padded * header.height} bytes of samples")
    if data[header.start + stride * header.height :].startswith(data[:4]):
        raise PictureError("holds several DPX files in a row; split it into frame%04d.dpx")
    return _restride(data, header, stride, tight).ljust(_FULL_HEADER, b"\0")


def _roughness(lines: NDArray) -> float:
    """The summed steps between 4:2:2 samples that are two pixels apart."""
    return float(np.abs(lines[:, 4:].astype(np.int32) - lines[:, :-4]).sum())


def _ten_bit_lines(source: Source, data: bytes, header: Header) -> NDArray:
    """Samples that fill each word from the top. Some programs run one line on into the next."""
    count, rows = header.line_samples, header.height
    words = -(-count * rows // 3)
    if not 0 < 4 * words == len(data) - header.start:
        data, words = bytes(_without_padding(data, header)), rows * header.line_bytes // 4
    stored = np.frombuffer(data, byte_order(data) + "u4", words, header.start)
    shifts = np.array([22, 12, 2] if header.filled == 1 else [20, 10, 0], np.uint8)
    triples = (stored[:, np.newaxis] >> shifts & 0x3FF).astype(np.uint16)

    def lines(samples: NDArray) -> NDArray:
        if 4 * words == rows * header.line_bytes:
            return samples.reshape(rows, -1)[:, :count]
        return samples.ravel()[: rows * count].reshape(rows, count)

    as_standard = lines(triples)
    if header.descriptor == CBYCRY and 2 * _roughness(lines(triples[:, ::-1])) < _roughness(
        as_standard
    ):
        source.warn(
            "its 10-bit words seem to hold their first sample at the bottom, and are read with it "
            "at the top; if the picture is scrambled, save it in the other datum order"
        )
    return as_standard


def _limits(depth: int) -> dict[tuple[int, int], Any]:
    """The range that a header's codes for black and white stand for."""
    return {(16 << depth - 8, 235 << depth - 8): "limited", (0, (1 << depth) - 1): "full"}


def _read_ycbcr(source: Source, data: bytes, header: Header) -> Frame:
    if header.three_to_a_word:
        lines = _ten_bit_lines(source, data, header)
    else:
        grey = _without_padding(data, header)
        set_fields(grey, descriptor=LUMA, width=header.line_samples)
        with openimageio.opened(grey, ".dpx") as image:
            lines = openimageio.stored_samples(image).samples
    pixels, chroma = lines.reshape(header.height, header.width, -1), CHROMA[header.descriptor]
    if header.descriptor in (CBYACRYA, CBYCRA):
        source.drop_alpha(pixels[:, :, -1], (1 << header.depth) - 1)
    if chroma == "422":
        cb, cr = pixels[:, 0::2, 0], pixels[:, 1::2, 0]
    else:
        cb, cr = pixels[:, :, 0], pixels[:, :, 2]
    depth = depth_mark.marked_depth(data[: header.start].decode("latin-1"), header.depth)
    video = VideoInfo(range=_limits(depth).get((header.black, header.white), "unknown"))
    form = PictureFormat(header.width, header.height, depth, "ycbcr", chroma, video)
    return LoadedFrame(Picture((pixels[:, :, 1], cb, cr), form), header.depth)


def read(source: Source) -> Iterator[Frame]:
    data = source.file.read()
    header = parse_header(data)
    if data[8:15] == b"V2.0HDR":
        source.warn("is read as SMPTE 268M; the sample orders that ST 268-2 adds are not followed")
    if header.descriptor in CHROMA:
        yield _read_ycbcr(source, data, header)
    else:
        with openimageio.opened(_without_padding(data, header), ".dpx") as image:
            yield source.loaded(*openimageio.stored_samples(image))


def _encode_ycbcr(picture: Picture, stored: int) -> bytearray:
    (y, cb, cr), form = picture.planes, picture.format
    if form.chroma == "444":
        samples = np.dstack([cb, y, cr])
    else:
        samples = np.dstack([cb, y[:, 0::2], cr, y[:, 1::2]]).reshape(form.height, -1)
        if stored == 10:
            padded = np.pad(samples, ((0, 0), (0, -samples.shape[1] % 3)))
            samples = padded.reshape(form.height, -1, 3)
    stand_in = Picture.from_array(samples, form.bit_depth)
    data = bytearray(
        openimageio.encode(stand_in, ".dpx", stored, big_endian=True)
    )  # as ffmpeg needs
    matrix = _BT_709 if form.height > _STANDARD_DEFINITION_LINES else _BT_601
    descriptor = CBYCR if form.chroma == "444" else CBYCRY
    set_fields(data, width=form.width, descriptor=descriptor, transfer=matrix, colorimetric=matrix)
    for (black, white), name in _limits(form.bit_depth).items():
        if name == form.video.range:
            set_fields(data, black=black, white=white)
    return data


def holds(form: PictureFormat) -> bool:
    """There is no 4:2:0, and a line of 4:2:2 is whole pairs of pixels."""
    return form.chroma == "444" or (form.chroma == "422" and form.width % 2 == 0)


def encode(picture: Picture) -> bytes:
    form = picture.format
    stored = depth_mark.stored_depth(
        form.bit_depth, (8, 12, 16) if form.space == "grey" else DEPTHS
    )
    if form.space == "ycbcr":
        data = bytes(_encode_ycbcr(picture, stored))
    else:
        data = openimageio.encode(picture, ".dpx", stored)
    header = parse_header(data)
    tight = header.line_bytes
    return bytes(_restride(data, header, tight, tight + -tight % 4))
