"""PNG. Grey of 1, 2 or 4 bits is widened to 8 as the standard says; gamma is never applied."""

import struct
import zlib
from collections.abc import Iterator

from isophote.errors import PictureError
from isophote.picture import depth_mark, openimageio, pillow
from isophote.picture.picture import Picture
from isophote.picture.source import Frame, Source

MAGIC = b"\x89PNG\r\n\x1a\n"
_DEPTHS = {0: (1, 2, 4, 8, 16), 2: (8, 16), 3: (1, 2, 4, 8), 4: (8, 16), 6: (8, 16)}  # by type


def _chunk_kinds(data: memoryview) -> list[str]:
    """The names of the chunks. Decoders let some damage pass, so every CRC is checked here."""
    position, kinds = len(MAGIC), list[str]()
    while kinds[-1:] != ["IEND"]:
        end = position + 8 + int.from_bytes(data[position : position + 4])
        if end + 4 > len(data):
            raise PictureError(f"is cut short: it ends at byte {len(data)}, before the IEND chunk")
        kinds.append(str(data[position + 4 : position + 8], "latin-1"))
        if zlib.crc32(data[position + 4 : end]) != int.from_bytes(data[end : end + 4]):
            raise PictureError(f"is damaged: chunk {kinds[-1]!r} at byte {position} fails its CRC")
        position = end + 4
    if data[position : position + len(MAGIC)] == MAGIC:
        raise PictureError("holds several PNG files in a row; pipe PPM or Y4M instead")
    return kinds


def read(source: Source) -> Iterator[Frame]:
    data = source.file.read()
    kinds = _chunk_kinds(memoryview(data))
    if kinds[0] != "IHDR" or "IDAT" not in kinds:
        raise PictureError("is not a valid PNG file: it lacks the IHDR or the IDAT chunk")
    depth, colour_type = struct.unpack_from("24xBB", data)
    if depth not in _DEPTHS.get(colour_type, ()):
        raise PictureError(f"is not a valid PNG file: colour type {colour_type} at {depth} bits")
    if "acTL" not in kinds:
        with openimageio.opened(data, ".png") as image:
            yield openimageio.load(source, image)
    elif depth == 16:
        raise PictureError("is a 16-bit animated PNG; split it into frame%04d.png first")
    else:
        yield from pillow.frames(source, data, "PNG")


def encode(picture: Picture) -> bytes:
    return openimageio.encode(picture, ".png", depth_mark.stored_depth(picture.bit_depth, (8, 16)))
