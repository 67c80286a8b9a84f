"""Frames for the two lifting benches, which have the same video ports."""

import functools
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.colour.bounds import Range
from isophote.colour.fixed import FIXED
from isophote.colour.transform import Transform
from isophote.colour.transform_file import transform_text
from isophote.config import Config
from isophote.errors import IsophoteError
from isophote.picture.picture import Picture, PictureFormat
from isophote_tb import Bench
from isophote_tb.block import Parameters
from isophote_tb.evidence import coded_with
from isophote_tb.mismatch import Mismatch, Place
from isophote_tb.stimulus import TALL, WIDE

Frame = NDArray[np.int64]  # (channels, lines, pixels in a line)
CLIP_BINS = ("below", "inside", "above")

_WIDTH = 16


def pixel_bits(parameters: Parameters) -> dict[str, int]:
    """From all the parameters of either module, the derived ones too."""
    widths = [int(parameters["CHANNELS"]) * int(parameters[n]) for n in ("BIT_DEPTH", "PLANE_BITS")]
    return dict(
        zip(("s_axis", "m_axis"), widths[:: -1 if parameters["INVERSE"] else 1], strict=True)
    )


class Bus(NamedTuple):
    """How the channels of a pixel lie in tdata."""

    names: Sequence[str]
    lanes: Sequence[int]
    bits: int
    signed: bool

    @property
    def range(self) -> Range:
        return Range.signed(self.bits) if self.signed else Range(0, (1 << self.bits) - 1)

    def beats(self, frame: Frame) -> dict[str, NDArray[np.generic]]:
        y, x = np.indices(frame.shape[1:])
        fields = zip(frame.astype(object) % (1 << self.bits), self.lanes, strict=True)
        tdata = np.array(sum(values << lane * self.bits for values, lane in fields))
        return {"tdata": tdata, "tuser": x + y == 0, "tlast": x == x.max()}

    def narrow(self, mismatch: Mismatch) -> Mismatch:
        """A difference in tdata, as one in the first channel that differs."""
        if mismatch.field == "tdata" and isinstance(mismatch.actual, int):
            low = self.range.low
            for name, lane in zip(self.names, self.lanes, strict=True):
                expected, actual = (
                    ((word >> lane * self.bits) - low) % (1 << self.bits) + low
                    for word in (mismatch.expected, mismatch.actual)
                )
                if expected != actual:
                    return Mismatch(name, expected, actual)
        return mismatch


class Lifter:
    """Sends frames to a design, and expects what the model makes of them."""

    def __init__(self, bench: Bench, channels: int, plane_bits: int, rgb: bool) -> None:
        self.bench = bench
        self.inverse = bool(bench.parameters.get("INVERSE", 0))
        self.frames = 0
        depth, each = bench.parameters["BIT_DEPTH"], range(channels)
        self.planes = Bus([f"plane {p}" for p in each], each, plane_bits, signed=True)
        self.samples = Bus([f"channel {c}" for c in each], each, depth, signed=False)
        if rgb:
            self.samples = self.samples._replace(names="RGB", lanes=(2, 0, 1))

    def stimulus(self, limits: Range, lines: int, width: int = _WIDTH) -> Frame:
        """Every corner of the cube, then noise over all of it and next to zero."""
        channels, rng = len(self.planes.lanes), self.bench.rng
        pixels = rng.integers(limits.low, limits.high + 1, (lines * width, channels))
        pixels[::5] = rng.integers(max(limits.low, -4), 5, pixels[::5].shape)
        corners = list(itertools.islice(itertools.product(limits, repeat=channels), len(pixels)))
        pixels[: len(corners)] = corners
        return pixels.T.reshape(channels, lines, width)

    def send_samples(self, transform: Transform, samples: Frame) -> None:
        """One direction of a lossless round trip."""
        planes = transform.forward(samples).astype(np.int64)
        self._queue(*((planes, samples) if self.inverse else (samples, planes)))
        self.bench.source().stimuli.append(functools.partial(self._save, transform, samples))

    def send_noise(self, transform: Transform, lines: int, width: int = _WIDTH) -> None:
        self.send_samples(transform, self.stimulus(self.samples.range, lines, width))

    def send_wide_and_tall(self, transform: Transform) -> None:
        self.send_noise(transform, lines=2, width=WIDE)
        self.send_noise(transform, lines=TALL, width=self.bench.parameters.get("PIXELS", 1))

    def send_planes(self, transform: Transform, planes: Frame) -> None:
        """For the inverse: planes that no picture need give, as a lossy decoder makes."""
        samples, peak = transform.inverse(planes).astype(np.int64), self.samples.range.high
        self.bench.cover("clip", np.take(CLIP_BINS, np.digitize(samples, (0, peak + 1))))
        self._queue(planes, samples.clip(0, peak))

    def _save(self, transform: Transform, samples: Frame, folder: Path) -> None:
        """The trace's `colour.plane` is the planes."""
        if transform.channels != 3:
            raise IsophoteError("a golden run takes a transform of three channels")
        form = PictureFormat(samples.shape[2], samples.shape[1], self.samples.bits)
        file = folder.with_name("transform.hex")
        file.write_text(transform_text(transform))
        picture = Picture(tuple(samples.astype(form.dtype)), form)
        named = [name for name, fixed in FIXED.items() if fixed == transform]
        coded_with(picture, Config(ttp=0, colour=named[0] if named else str(file)))(folder)

    def _queue(self, given: Frame, expected: Frame) -> None:
        source, sink = (self.planes, self.samples) if self.inverse else (self.samples, self.planes)
        frame, width = self.frames, given.shape[2]
        self.frames += 1

        def locate(index: int, mismatch: Mismatch) -> Mismatch:
            place = Place(frame, x=index % width, y=index // width)
            return sink.narrow(mismatch)._replace(place=place)

        self.bench.source().send(**source.beats(given))
        self.bench.sink().expect(locate, **sink.beats(expected))
