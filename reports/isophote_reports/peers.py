"""The codecs that run live beside ours: JPEG-LS through imagecodecs, and JPEG through Pillow."""

import importlib.util
import io
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version

import numpy as np
from PIL import Image

from isophote.errors import ConfigError
from isophote.picture.picture import Picture, Plane

_JPEG_LARGEST_SIDE = 65500


def charls_installed() -> bool:
    return importlib.util.find_spec("imagecodecs") is not None


def charls_arrays(picture: Picture) -> list[Plane]:
    """What CharLS is given: all channels interleaved, or subsampled planes one by one."""
    arrays = [picture.to_array()] if picture.format.chroma == "444" else picture.planes
    return [np.ascontiguousarray(array) for array in arrays]


def _jpeg_ls(picture: Picture, max_error: int) -> tuple[int, Picture]:
    import imagecodecs

    size, planes = 0, []
    for array in charls_arrays(picture):
        room = 2 * array.nbytes + 1024  # noise outgrows the buffer that imagecodecs would take
        stream = imagecodecs.jpegls_encode(array, level=max_error, out=room)
        size += len(stream)
        samples = np.minimum(imagecodecs.jpegls_decode(stream), picture.format.peak)
        planes += list(np.moveaxis(samples.reshape(*array.shape[:2], -1), 2, 0))
    return size, Picture(tuple(planes), picture.format)


def _jpeg(picture: Picture, quality: int) -> tuple[int, Picture]:
    form = picture.format
    if form.bit_depth != 8 or max(form.width, form.height) > _JPEG_LARGEST_SIDE:
        raise ConfigError(f"JPEG takes 8-bit pictures of up to {_JPEG_LARGEST_SIDE} pixels a side")
    size, planes = 0, []
    for array in [picture.to_array()] if form.space == "rgb" else picture.planes:
        stream = io.BytesIO()
        Image.fromarray(array).save(stream, "JPEG", quality=quality, subsampling="4:4:4")
        size += stream.tell()
        with Image.open(stream) as image:
            planes += list(np.moveaxis(np.atleast_3d(np.asarray(image)), 2, 0))
    return size, Picture(tuple(planes), form)


@dataclass(frozen=True)
class Peer:
    code: Callable[[Picture, int], tuple[int, Picture]]  # the stream's size, and its picture
    package: str
    option: str
    values: tuple[int, ...]

    @property
    def version(self) -> str:
        return f"{self.package} {version(self.package)}"


PEERS = {
    "JPEG-LS (live)": Peer(_jpeg_ls, "imagecodecs", "max_error", (7, 4, 2, 1, 0)),
    "JPEG (live)": Peer(_jpeg, "pillow", "quality", (30, 75, 90, 97, 100)),
}


def installed_peers() -> dict[str, Peer]:
    return {
        name: peer for name, peer in PEERS.items() if peer.code != _jpeg_ls or charls_installed()
    }
