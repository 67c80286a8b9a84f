"""TIFF: grey, RGB or palette, up to 16 bits. The pages of a file are the frames of a clip."""

from collections.abc import Iterator

from isophote.picture import depth_mark, openimageio
from isophote.picture.picture import Picture
from isophote.picture.source import Frame, Source

_PREVIEW = 1  # in the NewSubfileType tag
_SETTINGS = {"compression": "zip", "DateTime": "1970:01:01 00:00:00"}  # or else it is the time now


def read(source: Source) -> Iterator[Frame]:
    with source.named_copy(".tiff") as path, openimageio.opened(path) as image:
        for spec in openimageio.pages(image, path):
            if spec.get_int_attribute("tiff:subfiletype") & _PREVIEW:
                continue
            yield openimageio.load(source, image, path)


def encode(picture: Picture) -> bytes:
    stored = depth_mark.stored_depth(picture.bit_depth, (8, 16))
    return openimageio.encode(picture, ".tiff", stored, _SETTINGS)
