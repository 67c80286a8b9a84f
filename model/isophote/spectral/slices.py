"""One slice in either direction: the order of its syntax, and its colour (format/spectral.md 3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.range_coder import RangeCoder, code_raw, coded_size, new_contexts, overrun
from isophote.coder import SliceFault
from isophote.colour.transform import Transform
from isophote.picture.picture import Picture, PictureFormat
from isophote.spectral.datapath import (
    MAX_STEP_CODE,
    STEP_CODE_BITS,
    Stored,
    Words,
    step_size,
)
from isophote.spectral.dyads import sum_plane
from isophote.spectral.exact import MARK_CONTEXTS, PLANE_CONTEXTS, code_exact, code_marks
from isophote.spectral.factors import Factors, code_factors, no_factors
from isophote.spectral.means import code_means
from isophote.spectral.mirror import sample_roles, summed_sample
from isophote.spectral.parameters import Parameters
from isophote.spectral.syntax import STEP, Channel, note
from isophote_fixedpoint.rounding import round_half_up

Marks = NDArray[np.int8]

_NO_RECORD = np.zeros(0, np.int64)
_NO_SOURCE = np.zeros((0, 0), np.int32)


class Choice(NamedTuple):
    """What an encoder brings to a plane."""

    samples: Stored
    step_code: int
    factors: Factors


class CodedPlane(NamedTuple):
    """A plane's signals, which are the same in encoder and decoder."""

    step_code: int
    factors: Factors
    means: Words  # of each block, as a dyad's weight
    sums: Words
    roles: NDArray[np.int8]
    samples: Stored


@dataclass(frozen=True)
class Slice:
    """The shape of a slice, and the rules that it is coded by."""

    parameters: Parameters
    format: PictureFormat  # with the slice's size
    transform: Transform

    def padded_shape(self, index: int) -> tuple[int, int]:
        """Of a plane, in samples of whole blocks."""
        n, (rows, columns) = self.parameters.block, self.format.plane_shapes[index]
        return -(-rows // n) * n, -(-columns // n) * n

    def to_planes(self, source: Picture) -> list[Stored]:
        """The planes to code. The last row and column of each repeat to fill its blocks."""
        planes = [plane.astype(np.int32) << self.parameters.guard_bits for plane in source.planes]
        if self.format.chroma == "444":
            planes = list(self.transform.forward(planes))
        return [
            np.pad(plane, [(0, -side % self.parameters.block) for side in plane.shape], "edge")
            for plane in planes
        ]

    def to_picture(self, planes: Sequence[Stored], out: Picture) -> None:
        shapes = zip(planes, self.format.plane_shapes, strict=True)
        channels = [plane[:rows, :columns] for plane, (rows, columns) in shapes]
        if self.format.chroma == "444":
            channels = list(self.transform.inverse(channels))
        for channel, target in zip(channels, out.planes, strict=True):
            samples = round_half_up(channel.astype(np.int64), self.parameters.guard_bits)
            target[...] = samples.clip(0, self.format.peak)

    def plane_marks(self, marks: Marks, index: int) -> NDArray[np.bool_]:
        """A chroma sample is marked if any pixel that it covers is."""
        (rows, columns), (across, down) = self.padded_shape(index), self.format.plane_shifts[index]
        padded = np.zeros((rows << down, columns << across), np.bool_)
        padded[: len(marks), : marks.shape[1]] = marks
        return np.asarray(padded.reshape(rows, 1 << down, columns, 1 << across).any((1, 3)))


class SliceWalk:
    """One pass through a slice's syntax: the mask on creation, then `plane` for each in turn."""

    def __init__(
        self,
        shape: Slice,
        coder: RangeCoder,
        marks: Marks | None = None,
        record: Words = _NO_RECORD,
    ) -> None:
        self._slice, self._coder, self._record = shape, coder, record
        self._contexts = (new_contexts(PLANE_CONTEXTS), new_contexts(PLANE_CONTEXTS))
        size = (shape.format.height, shape.format.width)
        self._marks = np.zeros(size, np.int8) if marks is None else marks
        if shape.parameters.masked:
            code_marks(Channel(coder, new_contexts(MARK_CONTEXTS), record), self._marks)

    def plane(self, index: int, choice: Choice | None = None) -> CodedPlane:
        """A decoder brings no `choice`, and may raise SliceFault."""
        parameters, shape = self._slice.parameters, self._slice.padded_shape(index)
        setup = parameters.setup
        channel = Channel(self._coder, self._contexts[min(index, 1)], self._record)
        source, code, factors = choice or Choice(_NO_SOURCE, 0, no_factors(shape, setup.block))

        code = int(code_raw(self._coder, STEP_CODE_BITS, code))
        note(channel, STEP, code, 0, 0)
        if code > MAX_STEP_CODE:
            raise self._fault(f"the step code of plane {index} is {code}, above {MAX_STEP_CODE}")
        step = step_size(code)
        if not code_factors(channel, factors, setup, step):
            raise self._fault(f"a gain in plane {index} is beyond what a block can have")
        if choice is None and overrun(self._coder):
            raise self._fault(f"the terms of plane {index} run past the slice")

        sums = sum_plane(factors, setup, step)
        means = np.zeros(factors.gains.shape[:2], np.int64)
        if setup.centred:
            code_means(channel, source, factors.gains, setup, step, sums, means)
        if parameters.triangle is None:
            roles = np.zeros(shape, np.int8)
            samples = summed_sample(sums, setup.sample_bits).astype(np.int32)
        else:
            marks = self._slice.plane_marks(self._marks, index)
            roles = sample_roles(marks, parameters.triangle, setup)
            samples = source.copy() if choice else np.zeros(shape, np.int32)
            code_exact(channel, roles, sums, setup, samples)
        return CodedPlane(code, factors, means, sums, roles, samples)

    def check_end(self) -> None:
        """A decoder's last step."""
        used, size = coded_size(self._coder), len(self._coder.data)
        if used != size:
            raise self._fault(f"the syntax takes {used} bytes, and the slice has {size}")

    def _fault(self, reason: str) -> SliceFault:
        return SliceFault(0, int(min(coded_size(self._coder) - 1, len(self._coder.data))), reason)
