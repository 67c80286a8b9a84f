"""TIFF: grey, RGB or palette, up to 16 bits. The pages of a file are the frames of a clip."""

import itertools
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError
from isophote.picture import depth_mark, openimageio
from isophote.picture.picture import Picture
from isophote.picture.source import Frame, Source
from isophote.picture.tiff_pages import Page, pages_of

_PREVIEW = 1  # in the NewSubfileType tag
_WHITE_IS_ZERO, _GREY, _RGB, _PALETTE, _YCBCR = 0, 1, 2, 3, 6
_PHOTOMETRIC = "tiff:PhotometricInterpretation"
_BITS_TAG, _PHOTOMETRIC_TAG, _STRIP_OFFSETS_TAG, _COLOUR_MAP_TAG = 258, 262, 273, 320
_METAMORPH_PLANES_TAG = 33629


def _check_colours(spec: Any) -> None:
    kind = spec.get_int_attribute(_PHOTOMETRIC, _RGB)
    jpeg = kind == _YCBCR and spec.get_string_attribute("compression").startswith("jpeg")
    if kind == _WHITE_IS_ZERO and spec.format.size() > 1:
        raise PictureError("is deep grey with white as zero; save it with black as zero")
    if kind in (_WHITE_IS_ZERO, _GREY) and spec.nchannels > 2:
        raise PictureError(f"holds {spec.nchannels} bands of grey; save one band, or save as RGB")
    if kind not in (_WHITE_IS_ZERO, _GREY, _RGB) and not jpeg:
        name = spec.get_string_attribute("tiff:ColorSpace") or f"photometric type {kind}"
        raise PictureError(f"holds {name}; convert it to RGB or grey first")


def _take_palette(page: Page) -> NDArray | None:
    """A page's colours as (entries, 3). It is marked as grey, so that it reads as its indices."""
    if page.value(_PHOTOMETRIC_TAG, _RGB) != _PALETTE:
        return None
    entries, bits = page.values(_COLOUR_MAP_TAG), page.value(_BITS_TAG, 1)
    if bits > 16 or len(entries) != 3 << bits:
        raise PictureError(f"has a palette of {len(entries) // 3} colours for {bits}-bit pixels")
    page.values(_PHOTOMETRIC_TAG)[0] = _GREY
    return entries.reshape(3, -1).T.astype(np.uint16)


def _coloured(source: Source, indices: NDArray, palette: NDArray) -> Frame:
    """Entries have 16 bits. Programs store an 8-bit 0x33 as 0x3333, 0x3300 or 0x0033."""
    high, low = np.divmod(palette, 256)
    depth = 8
    if not high.any():
        palette = low
    elif ((low == high) | (low == 0)).all():
        palette = high
    else:
        depth = 16
    widened = max(8 - (len(palette) - 1).bit_length(), 0)  # as the library does to shallow grey
    colours = palette[indices[:, :, 0] >> widened]
    if indices.shape[2] > 1:
        source.drop_alpha(indices[:, :, 1:], (len(palette) << widened) - 1)
    return source.loaded(colours, depth)


def _stack_depth(page: Page, description: str, samples: int) -> int:
    """How many pictures a lone page stands for, as ImageJ, MetaMorph and tifffile store a stack."""
    if images := re.match(r"ImageJ=.*^images=([0-9]+)", description, re.DOTALL | re.MULTILINE):
        return int(images[1])
    if shape := re.match(r'\{"shape": \[([0-9, ]+)\].*"truncated": true', description):
        return math.prod(map(int, re.findall("[0-9]+", shape[1]))) // samples
    return page.count(_METAMORPH_PLANES_TAG) or 1


def _rest_of_stack(
    source: Source, page: Page, description: str, first: NDArray
) -> Iterator[NDArray]:
    """The pictures after the first, which have no page of their own."""
    count = _stack_depth(page, description, first.size)
    if count < 2:
        return
    start, stored = page.value(_STRIP_OFFSETS_TAG, 0), first.dtype.newbyteorder(page.order)
    plain = page.data[start : start + first.nbytes] == first.astype(stored).tobytes()
    held = (len(page.data) - start) // first.nbytes if plain else 1
    directory = min(page.entries.values())
    if directory > start:
        held = min(held, (directory - start) // first.nbytes)
    if held < count:
        source.warn(f"says that it is a stack of {count} pictures, but only the first can be read")
        return
    for index in range(1, count):
        samples = np.frombuffer(page.data, stored, first.size, start + index * first.nbytes)
        yield samples.reshape(first.shape)


def read(source: Source) -> Iterator[Frame]:
    data = bytearray(source.file.read())
    pages = pages_of(data)
    palettes = [_take_palette(page) for page in pages]
    with openimageio.opened(data, ".tiff") as image:
        for number, (page, palette) in enumerate(zip(pages, palettes, strict=True)):
            if not image.seek_subimage(number, 0):
                raise PictureError(f"is damaged at TIFF page {number + 1}")
            spec = image.spec()
            if len(pages) > 1 and spec.get_int_attribute("tiff:subfiletype") & _PREVIEW:
                continue
            _check_colours(spec)
            description = spec.get_string_attribute("ImageDescription")
            if re.match(r"ImageJ=.*^channels=(?!1$)", description, re.DOTALL | re.MULTILINE):
                source.warn("is an ImageJ stack with channels, and each is read as a frame")
            first, depth, marked = openimageio.stored_samples(image)
            rest = _rest_of_stack(source, page, description, first) if len(pages) == 1 else ()
            for samples in itertools.chain([first], rest):
                if palette is None:
                    yield source.loaded(samples, depth, marked)
                else:
                    yield _coloured(source, samples, palette)


def encode(picture: Picture) -> bytes:
    return openimageio.encode(picture, ".tiff", depth_mark.stored_depth(picture.bit_depth, (8, 16)))
