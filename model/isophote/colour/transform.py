"""A reversible integer transform: lifting steps, and the order in which the results leave."""

import functools
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isophote.colour import bounds
from isophote.colour.bounds import Range
from isophote.colour.lifting import (
    COEFFICIENT_BITS,
    MAX_SHIFT,
    REGISTER_BITS,
    Step,
    StepTable,
    run_steps,
    step_table,
)
from isophote.errors import ConfigError, StreamError

MIN_DEPTH, MAX_DEPTH = 8, 16
PLANE_GROWTH = 4  # a coded plane fits a signed word this much wider than a sample
_NEGATE, _TIES_TO_EVEN = 1, 2  # flags of a step's byte form

Planes = Sequence[NDArray[np.integer[Any]]] | NDArray[np.integer[Any]]


@dataclass(frozen=True)
class Transform:
    """Register i starts as source channel i. After the steps, plane p is register ``order[p]``."""

    steps: tuple[Step, ...]
    order: tuple[int, ...]

    def __post_init__(self) -> None:
        if not self.order or sorted(self.order) != list(range(self.channels)):
            raise ConfigError(f"the order {list(self.order)} does not name each register once")
        if len(self.steps) > 2 * self.channels:
            raise ConfigError(
                f"{len(self.steps)} steps are too many: "
                f"{self.channels} channels take at most {2 * self.channels}"
            )
        for number, step in enumerate(self.steps, 1):
            if fault := _step_fault(step, self.channels):
                raise ConfigError(f"step {number}: {fault}")

    @property
    def channels(self) -> int:
        return len(self.order)

    def forward(self, planes: Planes) -> NDArray[np.int32]:
        """Source channels of one shape, with any strides, to a new array (channels, *shape)."""
        registers = self._load(planes, self.order)
        run_steps(registers.reshape(self.channels, -1), *self._forward_table)
        return registers

    def inverse(self, planes: Planes) -> NDArray[np.int32]:
        """Planes to a new array of source channels, unclipped."""
        registers = self._load(planes, [self.order.index(r) for r in range(self.channels)])
        run_steps(registers.reshape(self.channels, -1), *self._inverse_table)
        return registers

    def inverse_into(self, planes: Planes, out: Planes, bit_depth: int) -> None:
        """The inverse, clipped to the bit depth and written to source channels of any strides."""
        samples = self.inverse(planes)
        samples.clip(np.int32(0), np.int32((1 << bit_depth) - 1), out=samples)
        for channel, values in zip(out, samples, strict=True):
            np.copyto(channel, values, casting="unsafe")

    def ranges(self, bit_depth: int) -> tuple[Range, ...]:
        """Proven limits of each plane, for samples of this depth."""
        samples = [Range(0, (1 << bit_depth) - 1)] * self.channels
        return tuple(plane.range(samples, self.steps) for plane in self._planes)

    def plane_bits(self, bit_depth: int) -> int:
        """Bits of a signed word that holds any plane."""
        return max(plane.signed_bits for plane in self.ranges(bit_depth))

    def step_ranges(self, bit_depth: int) -> list[Range]:
        """Proven limits of each step's result."""
        return bounds.step_ranges(self.steps, [Range(0, (1 << bit_depth) - 1)] * self.channels)

    def register_bits(self, bit_depth: int, planes: Sequence[Range] | None = None) -> int:
        """Bits that hold every register: forward, and in the inverse of any planes in `planes`."""
        spans = [Range(0, (1 << bit_depth) - 1), *self.step_ranges(bit_depth)]
        if planes:
            registers = [planes[self.order.index(r)] for r in range(self.channels)]
            spans += registers + bounds.step_ranges(self.steps, registers, inverse=True)
        return max(span.signed_bits for span in spans)

    def plane_error_bounds(self, max_error: int) -> tuple[int, ...]:
        """An error for each plane within which no source channel moves by more than `max_error`.

        This is an encoder's choice and no part of the format: a stream must carry what it needs.
        """
        if not self.steps or max_error == 0:
            return (max_error,) * self.channels
        return _plane_error_bounds(self, max_error)

    @functools.cached_property
    def error_gains(self) -> tuple[float, ...]:
        """Squared error over all source channels that a unit error in each plane causes."""
        *_, sources = bounds.follow(self.steps, self.channels, inverse=True)
        rows = [source.fractions() for source in sources]
        return tuple(float(sum(row[register] ** 2 for row in rows)) for register in self.order)

    @property
    def matrix(self) -> NDArray[np.float64]:
        """The matrix that the steps would apply if nothing were rounded."""
        return np.array([plane.fractions()[: self.channels] for plane in self._planes], np.float64)

    def check_codable(self) -> None:
        """Refuse a transform that could overflow a coder at any depth (format/colour.md, 4)."""
        for depth in (MIN_DEPTH, MAX_DEPTH):
            bits = self.plane_bits(depth)
            if bits > depth + PLANE_GROWTH:
                raise ConfigError(
                    f"{depth}-bit samples give a plane of {bits} bits, and a coder takes at most "
                    f"{depth + PLANE_GROWTH}; use a matrix whose rows are closer in size"
                )
        reach = 1 << MAX_DEPTH + PLANE_GROWTH
        if self.register_bits(MAX_DEPTH, [Range(-reach, reach)] * self.channels) > REGISTER_BITS:
            raise ConfigError(f"a step could overflow {REGISTER_BITS} bits")

    def to_bytes(self) -> bytes:
        """The form that streams carry (format/colour.md, 5)."""
        packed = bytes([self.channels, len(self.steps), *self.order])
        for step in self.steps:
            flags = _NEGATE * step.negate | _TIES_TO_EVEN * step.ties_to_even
            others = step.coefficients[: step.target] + step.coefficients[step.target + 1 :]
            packed += _step_layout(self.channels).pack(
                step.target, flags, step.shift, step.offset, *others
            )
        return packed

    @classmethod
    def from_bytes(cls, data: bytes) -> "Transform":
        """The transform that is all of `data`, if a coder can use it. Raises StreamError."""
        if len(data) < 2 or len(data) != byte_length(data[0], data[1]):
            raise StreamError("the colour transform's length does not suit its count of steps")
        channels = data[0]
        if not 1 <= channels <= 3:
            raise StreamError(f"the colour transform has {channels} channels")
        steps = []
        for fields in _step_layout(channels).iter_unpack(data[2 + channels :]):
            target, flags, shift, offset, *others = fields
            if flags & ~(_NEGATE | _TIES_TO_EVEN):
                raise StreamError(f"the colour transform has a step with unknown flags {flags:#x}")
            row = (*others[:target], 0, *others[target:])
            steps.append(
                Step(target, row, shift, offset, bool(flags & _NEGATE), bool(flags & _TIES_TO_EVEN))
            )
        try:
            transform = cls(tuple(steps), tuple(data[2 : 2 + channels]))
            transform.check_codable()
        except ConfigError as error:
            raise StreamError(f"the colour transform is invalid: {error}") from None
        return transform

    def _load(self, planes: Planes, picks: Sequence[int]) -> NDArray[np.int32]:
        shapes = [plane.shape for plane in planes]
        if len(shapes) != self.channels or len(set(shapes)) != 1:
            raise ConfigError(f"the transform needs {self.channels} equal planes, not {shapes}")
        registers = np.empty((self.channels, *shapes[0]), np.int32)
        for row, pick in enumerate(picks):
            np.copyto(registers[row, ...], planes[pick])
        return registers

    @functools.cached_property
    def _planes(self) -> list[bounds.Affine]:
        *_, registers = bounds.follow(self.steps, self.channels)
        return [registers[register] for register in self.order]

    @functools.cached_property
    def _forward_table(self) -> StepTable:
        return step_table(self.steps, self.order, inverse=False)

    @functools.cached_property
    def _inverse_table(self) -> StepTable:
        return step_table(self.steps, range(self.channels), inverse=True)


def identity(channels: int) -> Transform:
    return Transform((), tuple(range(channels)))


def byte_length(channels: int, steps: int) -> int:
    """The size of the byte form, whose first two bytes are these two counts."""
    return 2 + channels + steps * _step_layout(channels).size


def _step_layout(channels: int) -> struct.Struct:
    return struct.Struct(f">3B{channels}i")


def _step_fault(step: Step, channels: int) -> str | None:
    if not 0 <= step.target < channels:
        return f"there is no register {step.target}"
    if len(step.coefficients) != channels:
        return f"{len(step.coefficients)} coefficients for {channels} channels"
    if step.coefficients[step.target]:
        return "the target's own coefficient must be 0, or the step cannot be undone"
    if Range(min(step.coefficients), max(step.coefficients)).signed_bits > COEFFICIENT_BITS:
        return f"a coefficient does not fit {COEFFICIENT_BITS} bits"
    if not 0 <= step.shift <= MAX_SHIFT:
        return f"the shift is {step.shift}, and must be 0 to {MAX_SHIFT}"
    if not 0 <= step.offset < 1 << step.shift:
        return f"the offset is {step.offset}, and must be 0 to {(1 << step.shift) - 1}"
    if step.ties_to_even and 2 * step.offset != 1 << step.shift:
        return "ties to even need an offset of one half"
    return None


@functools.lru_cache(maxsize=64)
def _plane_error_bounds(transform: Transform, max_error: int) -> tuple[int, ...]:
    errors = bounds.register_error_bounds(transform.steps, transform.channels, max_error)
    return tuple(errors[register] for register in transform.order)
