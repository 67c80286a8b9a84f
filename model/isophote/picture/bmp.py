"""BMP. Pillow knows only a few sets of bit fields, so pixels that have them are unpacked here."""

import struct
from collections.abc import Iterator

import numpy as np

from isophote.errors import PictureError
from isophote.picture import pillow
from isophote.picture.packing import ALPHA, Field, Packing
from isophote.picture.picture import BIT_DEPTHS
from isophote.picture.source import Frame, Source

_HEADER = struct.Struct("<10xIIii2xHI20x")  # the file's, and the 40 bytes that all versions share
_INFO_SIZE, _INFO_SIZE_WITH_ALPHA = 40, 56
_PLAIN, _BIT_FIELDS, _ALPHA_BIT_FIELDS = 0, 3, 6  # values of the compression field
_MASKS_555 = (0x7C00, 0x03E0, 0x001F)  # of a 16-bit file that gives none


def _field(channel: int, mask: int, pixel_bits: int) -> Field:
    shift, bits = max((mask & -mask).bit_length() - 1, 0), mask.bit_count()
    if mask >> shift != (1 << bits) - 1 or mask >> pixel_bits or not 1 <= bits <= BIT_DEPTHS[-1]:
        raise PictureError(
            f"its bit field {mask:#x} is not 1 to 16 adjacent bits of a {pixel_bits}-bit pixel"
        )
    return Field(channel, 0, shift, bits)


def _masks(data: bytes) -> tuple[int, ...]:
    """Of red, green, blue and perhaps alpha; none if the file has no bit fields."""
    if len(data) < _HEADER.size:
        return ()
    _, info_size, _, _, pixel_bits, compression = _HEADER.unpack_from(data)
    if info_size < _INFO_SIZE or pixel_bits not in (16, 24, 32):
        return ()
    if compression not in (_BIT_FIELDS, _ALPHA_BIT_FIELDS):
        return _MASKS_555 if (compression, pixel_bits) == (_PLAIN, 16) else ()
    count = 4 if compression == _ALPHA_BIT_FIELDS or info_size >= _INFO_SIZE_WITH_ALPHA else 3
    if len(data) < _HEADER.size + 4 * count:
        raise PictureError("is cut short inside its BMP header")
    masks = struct.unpack_from(f"<{count}I", data, _HEADER.size)
    return masks if masks[-1] else masks[:ALPHA]


def read(source: Source) -> Iterator[Frame]:
    data = source.file.read()
    if not (masks := _masks(data)):
        yield from pillow.frames(source, data, "BMP")
        return
    start, _, width, height, pixel_bits, _ = _HEADER.unpack_from(data)
    fields = tuple(_field(channel, mask, pixel_bits) for channel, mask in enumerate(masks))
    packing = Packing(fields, pixel_bits // 8, big_endian=False)
    rows, line_bytes = abs(height), width * packing.word_bytes
    stride = line_bytes + -line_bytes % 4
    if width < 1 or not rows or start < _HEADER.size:
        raise PictureError(f"is not a valid BMP file: it has {width}x{rows} pixels at byte {start}")
    if len(data) - start < rows * stride:
        raise PictureError(f"is cut short: {width}x{rows} needs {rows * stride} bytes of samples")
    lines = np.frombuffer(data, np.uint8, rows * stride, start).reshape(rows, stride)
    channels = packing.unpack(lines[:: -1 if height > 0 else 1, :line_bytes])  # bottom line first
    if ALPHA in channels:
        source.drop_alpha(channels.pop(ALPHA), (1 << fields[ALPHA].bits) - 1)
    yield source.loaded(np.dstack([channels[channel] for channel in range(3)]), packing.depth)
