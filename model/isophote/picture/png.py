"""PNG. Grey of 1, 2 or 4 bits is widened to 8 as the standard says; gamma is never applied."""

import struct
import zlib
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError
from isophote.picture import depth_mark, openimageio, pillow
from isophote.picture.packing import widen
from isophote.picture.picture import Picture
from isophote.picture.source import Frame, Source

MAGIC = b"\x89PNG\r\n\x1a\n"
_DEPTHS = {0: (1, 2, 4, 8, 16), 2: (8, 16), 3: (1, 2, 4, 8), 4: (8, 16), 6: (8, 16)}  # by type


def _chunks(data: memoryview) -> dict[str, memoryview]:
    """The first chunk of each kind. Decoders let some damage pass, so every CRC is checked here."""
    position, chunks = len(MAGIC), dict[str, memoryview]()
    while "IEND" not in chunks:
        end = position + 8 + int.from_bytes(data[position : position + 4])
        if end + 4 > len(data):
            raise PictureError(f"is cut short: it ends at byte {len(data)}, before the IEND chunk")
        kind = str(data[position + 4 : position + 8], "latin-1")
        chunks.setdefault(kind, data[position + 8 : end])
        if zlib.crc32(data[position + 4 : end]) != int.from_bytes(data[end : end + 4]):
            raise PictureError(f"is damaged: chunk {kind!r} at byte {position} fails its CRC")
        position = end + 4
    if data[position : position + len(MAGIC)] == MAGIC:
        raise PictureError("holds several PNG files in a row; pipe PPM or Y4M instead")
    return chunks


def _significant(samples: NDArray, bits: int, wanted: int) -> NDArray:
    """The code values in 16-bit samples whose top `bits` count, as an sBIT chunk says."""
    top, peak = samples.astype(np.int64) >> (16 - bits), (1 << bits) - 1
    scalings = (top << (16 - bits), widen(top, bits, 16), (top * 0xFFFF + peak // 2) // peak)
    scaled = bits == wanted and any((samples == wide).all() for wide in scalings)
    if not scaled and samples.max() >> wanted == 0:
        return samples  # against the standard, some programs write the chunk and do not scale
    if bits != wanted:
        raise PictureError(
            f"its sBIT chunk gives {bits} significant bits, not --bit-depth {wanted}"
        )
    return top


def _still(source: Source, data: bytes, significant: bytes) -> Frame:
    with openimageio.opened(data, ".png") as image:
        samples, depth, marked = openimageio.stored_samples(image)
    colours = 1 if samples.shape[2] < 3 else 3
    bits = max(significant[:colours], default=0)
    if source.bit_depth and 0 < bits < 16 and source.bit_depth < depth == marked:
        samples[:, :, :colours] = _significant(samples[:, :, :colours], bits, source.bit_depth)
    return source.loaded(samples, depth, marked)


def read(source: Source) -> Iterator[Frame]:
    data = source.file.read()
    chunks = _chunks(memoryview(data))
    if next(iter(chunks)) != "IHDR" or "IDAT" not in chunks:
        raise PictureError("is not a valid PNG file: it lacks the IHDR or the IDAT chunk")
    depth, colour_type = struct.unpack_from("24xBB", data)
    if depth not in _DEPTHS.get(colour_type, ()):
        raise PictureError(f"is not a valid PNG file: colour type {colour_type} at {depth} bits")
    if "acTL" not in chunks:
        yield _still(source, data, bytes(chunks.get("sBIT", b"")))
    elif depth == 16:
        raise PictureError("is a 16-bit animated PNG; split it into frame%04d.png first")
    else:
        yield from pillow.frames(source, data, "PNG")


def encode(picture: Picture) -> bytes:
    return openimageio.encode(picture, ".png", depth_mark.stored_depth(picture.bit_depth, (8, 16)))
