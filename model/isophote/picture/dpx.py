"""DPX (SMPTE 268M): RGB or luma at 8, 10, 12 or 16 bits, in either byte order."""

from collections.abc import Iterator

from isophote.picture import depth_mark, openimageio
from isophote.picture.picture import Picture
from isophote.picture.source import Frame, Source

DEPTHS = (8, 10, 12, 16)


def read(source: Source) -> Iterator[Frame]:
    with source.named_copy(".dpx") as path, openimageio.opened(path) as image:
        yield openimageio.load(source, image, path)


def encode(picture: Picture) -> bytes:
    stored = depth_mark.stored_depth(picture.bit_depth, DEPTHS)
    return openimageio.encode(picture, ".dpx", stored, {"DateTime": "1970:01:01 00:00:00"})
