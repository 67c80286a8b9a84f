"""A coder that stores samples, so that the container can be tested apart from any codec.

With `bpp` a slice is its samples padded to the fixed size; otherwise it is those samples deflated.
`colour="klt"` makes it need the whole frame, and gives each frame parameters of its own.
"""

import zlib
from dataclasses import replace

import numpy as np
import pytest

from isophote.coder import Band, Coder, Element, Layout, SliceFault, Slices, check_size
from isophote.config import Config
from isophote.picture.picture import Picture


class StoredCoder(Coder):
    bands_per_call = 3

    def __init__(self, config, form, layout):
        self.config, self.format, self.layout = config, form, layout
        self.needs_frame = config.colour == "klt"

    @classmethod
    def from_config(cls, config, form):
        size = 256 * form.channels * np.dtype(form.dtype).itemsize + 5 if config.bpp else None
        config = replace(config, slice=config.slice or "64x16")
        return cls(config, form, Layout(*config.slice_size, size))

    @classmethod
    def from_parameters(cls, parameters, form, layout):
        return cls(Config(colour=parameters.decode()), form, layout)

    def parameters(self):
        return (self.config.colour or "none").encode()

    def frame_parameters(self, frame):
        return b"" if frame is None else bytes([int(frame.planes[0].sum()) % 251])

    def _slices(self, picture):
        width, height = self.layout.slice_width, self.layout.slice_height
        for top in range(0, picture.height, height):
            for left in range(0, picture.width, width):
                size = min(width, picture.width - left), min(height, picture.height - top)
                yield picture.crop(left, top, *size)

    def encode_band(self, source, band, frame_parameters, recon=None):
        assert (source.width, source.height) == (band.width, band.height)
        assert band.height <= self.bands_per_call * self.layout.slice_height
        bodies = []
        for part in self._slices(source):
            body = frame_parameters + b"".join(plane.tobytes() for plane in part.planes)
            if rate := self.layout.macroblock_bytes:
                count = -(-part.width // 32) * -(-part.height // 8)
                bodies.append(body.ljust(count * rate - check_size(count), b"\0"))
            else:
                bodies.append(zlib.compress(body, 1))
        if recon is not None:
            recon.paste(source, 0, 0)
        ends = np.cumsum([len(body) for body in bodies])
        starts = np.concatenate(([0], ends[:-1]))
        return Slices(np.frombuffer(b"".join(bodies), np.uint8), starts, ends)

    def decode_band(self, slices, band, frame_parameters, out):
        parts = zip(self._slices(out), slices.starts, slices.ends, strict=True)
        for index, (part, start, end) in enumerate(parts):
            body = slices.data[start:end].tobytes()
            try:
                body = body if self.layout.macroblock_bytes else zlib.decompress(body)
            except zlib.error:
                raise SliceFault(index, 2, "does not inflate") from None
            assert body.startswith(frame_parameters)
            position = len(frame_parameters)
            for plane in part.planes:
                plane[...] = np.frombuffer(body, plane.dtype, plane.size, position).reshape(
                    plane.shape
                )
                position += plane.nbytes

    def elements(self, body, band: Band, frame_parameters):
        yield Element(0, 8, "first", body[0], band.left, band.top)
        yield Element(8, 8 * len(body) - 8, "rest", 0)

    def trace(self, source, band, frame_parameters):
        return {}

    def signals(self):
        return []


@pytest.fixture(autouse=True)
def stored_coder(monkeypatch):
    """Takes the place of every codec, in each test module that imports this fixture."""
    monkeypatch.setattr("isophote.pipeline._coder_class", lambda name: StoredCoder)


# Both rates, both checks and both sizes of length, with edge slices that are smaller than the rest.
LAYOUTS = {
    "fixed-small": Config(bpp=8, slice="32x8"),
    "fixed-mixed": Config(bpp=8, slice="96x16"),
    "fixed-whole-frame": Config(bpp=8, slice="64x8", colour="klt"),
    "variable-small": Config(max_error=0, slice="32x8"),
    "variable-mixed": Config(max_error=0, slice="96x16"),
    "variable-whole-frame": Config(max_error=0, slice="160x8", colour="klt"),
}


def noise_clip(form, frames=1):
    rng = np.random.default_rng(form.width)
    return [
        Picture([rng.integers(0, form.peak + 1, s, form.dtype) for s in form.plane_shapes], form)
        for _ in range(frames)
    ]


def same(first, second):
    return first.format == second.format and all(map(np.array_equal, first.planes, second.planes))
