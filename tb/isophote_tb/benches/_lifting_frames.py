"""Frames for the two lifting benches, which have the same video ports."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.colour.bounds import Range
from isophote.colour.transform import Transform
from isophote_tb import Bench
from isophote_tb.mismatch import Mismatch, Place

Frame = NDArray[np.int64]  # (channels, lines, pixels in a line)
CLIP_BINS = ("below", "inside", "above")

_WIDTH = 16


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

    def stimulus(self, limits: Range, lines: int) -> Frame:
        """Every corner of the cube, then noise over all of it and next to zero."""
        channels, rng = len(self.planes.lanes), self.bench.rng
        pixels = rng.integers(limits.low, limits.high + 1, (lines * _WIDTH, channels))
        pixels[::5] = rng.integers(max(limits.low, -4), 5, pixels[::5].shape)
        corners = list(itertools.islice(itertools.product(limits, repeat=channels), len(pixels)))
        pixels[: len(corners)] = corners
        return pixels.T.reshape(channels, lines, _WIDTH)

    def send_samples(self, transform: Transform, samples: Frame) -> None:
        """One direction of a lossless round trip."""
        planes = transform.forward(samples).astype(np.int64)
        self._queue(*((planes, samples) if self.inverse else (samples, planes)))

    def send_noise(self, transform: Transform, lines: int) -> None:
        self.send_samples(transform, self.stimulus(self.samples.range, lines))

    def send_planes(self, transform: Transform, planes: Frame) -> None:
        """For the inverse: planes that no picture need give, as a lossy decoder makes."""
        samples, peak = transform.inverse(planes).astype(np.int64), self.samples.range.high
        self.bench.cover("clip", np.take(CLIP_BINS, np.digitize(samples, (0, peak + 1))))
        self._queue(planes, samples.clip(0, peak))

    def _queue(self, given: Frame, expected: Frame) -> None:
        source, sink = (self.planes, self.samples) if self.inverse else (self.samples, self.planes)
        frame, width = self.frames, given.shape[2]
        self.frames += 1

        def locate(index: int, mismatch: Mismatch) -> Mismatch:
            place = Place(frame, x=index % width, y=index // width)
            return sink.narrow(mismatch)._replace(place=place)

        self.bench.source().send(**source.beats(given))
        self.bench.sink().expect(locate, **sink.beats(expected))
