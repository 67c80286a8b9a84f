"""TIFF: grey, RGB or palette, up to 16 bits. The pages of a file are the frames of a clip."""

import struct
from collections.abc import Iterator
from typing import Any

from isophote.errors import PictureError
from isophote.picture import depth_mark, openimageio, pillow
from isophote.picture.picture import Picture
from isophote.picture.source import Frame, Source

_PREVIEW = 1  # in the NewSubfileType tag
_WHITE_IS_ZERO, _GREY, _RGB, _PALETTE, _YCBCR = 0, 1, 2, 3, 6
_PHOTOMETRIC = "tiff:PhotometricInterpretation"


def _count_pages(data: bytes) -> int:
    """OpenImageIO cannot tell the last page from a file that was cut short after it."""
    order, big = "<" if data.startswith(b"II") else ">", b"+" in data[2:4]
    offset, count, entry_bytes = (
        (order + "Q", order + "Q", 20) if big else (order + "I", order + "H", 12)
    )
    link, pages = 8 if big else 4, set[int]()
    try:
        while (page := struct.unpack_from(offset, data, link)[0]) and page not in pages:
            pages.add(page)
            (entries,) = struct.unpack_from(count, data, page)
            link = page + struct.calcsize(count) + entries * entry_bytes
    except (struct.error, OverflowError):
        raise PictureError(f"is cut short or damaged at TIFF page {len(pages)}") from None
    return len(pages)


def _check_colours(spec: Any) -> None:
    kind = spec.get_int_attribute(_PHOTOMETRIC, _RGB)
    jpeg = kind == _YCBCR and spec.get_string_attribute("compression").startswith("jpeg")
    if kind == _WHITE_IS_ZERO and spec.format.size() > 1:
        raise PictureError("is deep grey with white as zero; save it with black as zero")
    if kind in (_WHITE_IS_ZERO, _GREY) and spec.nchannels > 2:
        raise PictureError(f"holds {spec.nchannels} bands of grey; save one band, or save as RGB")
    if kind not in (_WHITE_IS_ZERO, _GREY, _RGB, _PALETTE) and not jpeg:
        name = spec.get_string_attribute("tiff:ColorSpace") or f"photometric type {kind}"
        raise PictureError(f"holds {name}; convert it to RGB or grey first")


def read(source: Source) -> Iterator[Frame]:
    data = source.file.read()
    pages = _count_pages(data)
    with openimageio.opened(data, ".tiff") as image:
        for page in range(pages):
            if not image.seek_subimage(page, 0):
                raise PictureError(f"is damaged at TIFF page {page + 1}")
            spec = image.spec()
            if pages > 1 and spec.get_int_attribute("tiff:subfiletype") & _PREVIEW:
                continue
            _check_colours(spec)
            if spec.get_int_attribute(_PHOTOMETRIC) == _PALETTE:
                # Entries have 16 bits. OpenImageIO's scaling reads 0x3300 as 0x32.
                yield next(pillow.frames(source, data, "TIFF", page))
            else:
                yield openimageio.load(source, image)


def encode(picture: Picture) -> bytes:
    return openimageio.encode(picture, ".tiff", depth_mark.stored_depth(picture.bit_depth, (8, 16)))
