"""PNG, TIFF and DPX samples through OpenImageIO, with each of its conversions undone or off.

The library opens files by name and picks a reader by suffix, so it only sees plainly named copies.
"""

import contextlib
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError
from isophote.picture import depth_mark
from isophote.picture.picture import Picture
from isophote.picture.source import check_pixels

_AS_STORED = {"oiio:UnassociatedAlpha": 1, "oiio:reorient": 0}
_FIXED_DATE = {"DateTime": "1970:01:01 00:00:00"}  # or the same picture gives new bytes each time
_WRITE_SETTINGS: dict[str, dict] = {
    ".png": {"png:compressionLevel": 3},
    ".tiff": {"compression": "zip", **_FIXED_DATE},
    ".dpx": _FIXED_DATE,
}


@contextlib.contextmanager
def _scratch_file(suffix: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="isophote-") as folder:
        yield Path(folder, f"picture{suffix}")


def _unreadable(kind: str, report: str) -> PictureError:
    cause = re.sub(r"\S*isophote-\w+.picture\.\w+\S*", "the file", report.strip().split("\n")[0])
    return PictureError(f"is not a readable {kind.upper()} file: {cause or 'it is damaged'}")


@contextlib.contextmanager
def opened(data: bytes | bytearray, suffix: str) -> Iterator[Any]:
    """The library's ImageInput for a file's content."""
    import OpenImageIO

    settings = OpenImageIO.ImageSpec()
    for name, value in _AS_STORED.items():
        settings.attribute(name, value)
    with _scratch_file(suffix) as path:
        path.write_bytes(data)
        image = OpenImageIO.ImageInput.open(str(path), settings)
        if image is None:
            raise _unreadable(suffix[1:], OpenImageIO.geterror())
        try:
            if image.format_name() != suffix[1:]:  # when one reader fails, the others are tried
                raise _unreadable(suffix[1:], "")
            yield image
        finally:
            image.geterror()  # an error left unread is printed at exit
            image.close()


class Stored(NamedTuple):
    samples: NDArray[np.unsignedinteger]  # (H, W, channels)
    depth: int  # of the file
    marked: int  # the depth that its note gives, or else the same


def stored_samples(image: Any) -> Stored:
    """The current picture. The library stretches 9 to 15 bits to 16; a shift undoes that."""
    spec = image.spec()
    check_pixels(spec.width, spec.height)
    if spec.depth > 1:
        raise PictureError("holds a volume; save its planes as pages")
    if (kind := str(spec.format)) not in ("uint8", "uint16"):
        raise PictureError(f"holds {kind} samples; only unsigned integers up to 16 bits are read")
    image.geterror()  # complaints about metadata do not matter
    samples = image.read_image(spec.format)
    if samples is None or image.has_error:
        raise _unreadable(image.format_name(), image.geterror())
    word = 8 * samples.itemsize
    depth = max(8, spec.get_int_attribute("oiio:BitsPerSample", word)) if word > 8 else 8
    marked = depth_mark.marked_depth(spec.get_string_attribute("ImageDescription"), depth)
    samples = samples.reshape(spec.height, spec.width, spec.nchannels)
    return Stored(samples >> (word - depth) if depth < word else samples, depth, marked)


def encode(picture: Picture, suffix: str, stored: int, big_endian: bool = False) -> bytes:
    """A file whose samples have `stored` bits and the picture's own code values."""
    import OpenImageIO

    form = picture.format
    spec = OpenImageIO.ImageSpec(form.width, form.height, form.channels, form.dtype.__name__)
    for name, value in {"oiio:BitsPerSample": stored, **_WRITE_SETTINGS[suffix]}.items():
        spec.attribute(name, value)
    if big_endian:
        spec.attribute("oiio:Endian", "big")
    if stored != form.bit_depth:
        spec.attribute("ImageDescription", depth_mark.mark(form.bit_depth))
    samples: Any = np.ascontiguousarray(picture.to_array()).reshape(form.height, form.width, -1)
    if 8 < stored < 16:
        samples = samples << (16 - stored) | samples >> (2 * stored - 16)
    with _scratch_file(suffix) as path:
        output: Any = OpenImageIO.ImageOutput.create(str(path))
        if not (output.open(str(path), spec) and output.write_image(samples) and output.close()):
            raise OSError(" ".join(output.geterror().split()))
        with path.open("ab") as file:  # a full disk can go unreported, but fails this write too
            file.write(b"\0")
        return path.read_bytes()[:-1]
