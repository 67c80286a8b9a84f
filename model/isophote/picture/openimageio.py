"""PNG, TIFF and DPX samples through OpenImageIO, with each of its conversions undone or off."""

import contextlib
import itertools
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from isophote.errors import PictureError
from isophote.picture import depth_mark
from isophote.picture.picture import Picture
from isophote.picture.source import Frame, Source, check_pixels

_AS_STORED = {"oiio:UnassociatedAlpha": 1, "oiio:RawColor": 1, "oiio:reorient": 0}


def _library() -> Any:
    import OpenImageIO

    OpenImageIO.attribute("try_all_readers", 0)
    OpenImageIO.attribute("imageinput:strict", 1)
    return OpenImageIO


def _damaged(path: Path, report: str) -> PictureError:
    cause = (report.strip().splitlines() or ["no cause given"])[0].replace(str(path), "the file")
    return PictureError(f"is not a readable {path.suffix[1:].upper()} file: {cause}")


@contextlib.contextmanager
def opened(path: Path) -> Iterator[Any]:
    oiio = _library()
    settings = oiio.ImageSpec()
    for name, value in _AS_STORED.items():
        settings.attribute(name, value)
    image = oiio.ImageInput.open(str(path), settings)
    if image is None:
        raise _damaged(path, oiio.geterror())
    try:
        yield image
    finally:
        image.geterror()  # an error left unread is printed at exit
        image.close()


def pages(image: Any, path: Path) -> Iterator[Any]:
    """Move to each picture of the file in turn, and yield its ImageSpec."""
    for page in itertools.count():
        if not image.seek_subimage(page, 0):
            if report := image.geterror():
                raise _damaged(path, report)
            return
        yield image.spec()


def load(source: Source, image: Any, path: Path) -> Frame:
    """The current picture. The library stretches 9 to 15 bits to 16; a shift undoes that."""
    spec = image.spec()
    check_pixels(spec.width, spec.height)
    kind = str(spec.format)
    if kind not in ("uint8", "uint16") or spec.depth > 1:
        raise PictureError(f"holds {kind} samples; only unsigned integers up to 16 bits are read")
    samples = image.read_image(spec.format)
    if samples is None or image.has_error:
        raise _damaged(path, image.geterror())
    word = 8 * samples.itemsize
    depth = max(8, spec.get_int_attribute("oiio:BitsPerSample", word)) if word > 8 else 8
    marked = depth_mark.marked_depth(spec.get_string_attribute("ImageDescription"), depth)
    samples = samples.reshape(spec.height, spec.width, spec.nchannels)
    return source.loaded(samples >> (word - depth) if depth < word else samples, depth, marked)


def encode(picture: Picture, suffix: str, stored: int, settings: Mapping[str, object]) -> bytes:
    """A file whose samples have `stored` bits and the picture's own code values."""
    oiio, form = _library(), picture.format
    spec = oiio.ImageSpec(form.width, form.height, form.channels, form.dtype.__name__)
    for name, value in {"oiio:BitsPerSample": stored, **settings}.items():
        spec.attribute(name, value)
    if stored != form.bit_depth:
        spec.attribute("ImageDescription", depth_mark.mark(form.bit_depth))
    samples = np.ascontiguousarray(picture.to_array()).reshape(form.height, form.width, -1)
    if 8 < stored < 16:
        samples = samples << (16 - stored) | samples >> (2 * stored - 16)
    with tempfile.TemporaryDirectory(prefix="isophote-") as folder:
        path = Path(folder, f"picture{suffix}")
        output = oiio.ImageOutput.create(str(path))
        if not (output.open(str(path), spec) and output.write_image(samples) and output.close()):
            raise OSError(" ".join(output.geterror().split()))
        return path.read_bytes()
