"""The file types that have at most 8 bits a sample, where Pillow is exact."""

import contextlib
import io
import warnings
from collections.abc import Iterator

import numpy as np

from isophote.errors import PictureError
from isophote.picture.picture import Picture
from isophote.picture.source import Frame, Source

_READ_AS = {"1": "L", "L": "L", "LA": "LA", "P": "RGBA", "RGB": "RGB", "RGBA": "RGBA"}


@contextlib.contextmanager
def _decoding(kind: str) -> Iterator[None]:
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"):  # of metadata, which is not used
            yield
    except Image.UnidentifiedImageError:
        raise PictureError(f"is not a readable {kind} file: it is damaged or over 8 bits") from None
    except (OSError, SyntaxError, ValueError, EOFError, Image.DecompressionBombError) as error:
        raise PictureError(f"is not a readable {kind} file: {error}") from error


def frames(source: Source, data: bytes, kind: str) -> Iterator[Frame]:
    """Pictures in their stored orientation. The extra pictures in a JPEG are previews."""
    from PIL import Image

    with _decoding(kind):
        image = Image.open(io.BytesIO(data), formats=[kind])
    with image:
        with _decoding(kind):
            count = 1 if kind == "JPEG" else getattr(image, "n_frames", 1)
        poster = int(image.info.get("default_image", False))  # not part of an APNG's animation
        for index in range(poster, count):
            with _decoding(kind):
                image.seek(index)
                if image.mode not in _READ_AS:
                    raise PictureError(f"holds {image.mode}; convert it to RGB or grey first")
                samples = np.array(image.convert(_READ_AS[image.mode]))
            yield source.loaded(np.atleast_3d(samples), 8)


def read(source: Source, kind: str) -> Iterator[Frame]:
    return frames(source, source.file.read(), kind)


def encode_bmp(picture: Picture) -> bytes:
    from PIL import Image

    if picture.bit_depth > 8:
        raise PictureError(f"BMP cannot hold {picture.format}; write .png, .tif or .ppm")
    file = io.BytesIO()
    Image.fromarray(np.ascontiguousarray(picture.to_array())).save(file, "BMP")
    return file.getvalue()
