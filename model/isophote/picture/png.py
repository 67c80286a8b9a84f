"""PNG. Grey of 1, 2 or 4 bits is widened to 8 as the standard says; gamma is never applied."""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

from isophote.errors import PictureError
from isophote.picture import depth_mark, openimageio, pillow
from isophote.picture.picture import Picture
from isophote.picture.source import Frame, Source

MAGIC = b"\x89PNG\r\n\x1a\n"
_IHDR_DEPTH = 8  # the offset of the bit depth in that chunk


def _chunks(path: Path) -> dict[bytes, bytes]:
    """The start of each kind of chunk. Decoders let damage pass, so every CRC is checked here."""
    data, position, starts = memoryview(path.read_bytes()), len(MAGIC), dict[bytes, bytes]()
    while b"IEND" not in starts:
        end = position + 8 + int.from_bytes(data[position : position + 4])
        if end + 4 > len(data):
            raise PictureError(
                f"is cut short: it ends at byte {len(data)}, before PNG's IEND chunk"
            )
        kind, (stored,) = (
            bytes(data[position + 4 : position + 8]),
            struct.unpack(">I", data[end:][:4]),
        )
        if zlib.crc32(data[position + 4 : end]) != stored:
            name = kind.decode("latin-1")
            raise PictureError(
                f"is damaged: the PNG chunk {name!r} at byte {position} fails its CRC"
            )
        starts.setdefault(kind, bytes(data[position + 8 : end][:16]))
        position = end + 4
    return starts


def read(source: Source) -> Iterator[Frame]:
    with source.named_copy(".png") as path:
        chunks = _chunks(path)
        if b"acTL" not in chunks:
            with openimageio.opened(path) as image:
                yield openimageio.load(source, image, path)
        elif chunks.get(b"IHDR", b"")[_IHDR_DEPTH:].startswith(b"\x10"):
            raise PictureError("is a 16-bit animated PNG; split it into frame%04d.png first")
        else:
            yield from pillow.frames(source, path, "PNG")


def encode(picture: Picture) -> bytes:
    stored = depth_mark.stored_depth(picture.bit_depth, (8, 16))
    return openimageio.encode(picture, ".png", stored, {"png:compressionLevel": 3})
