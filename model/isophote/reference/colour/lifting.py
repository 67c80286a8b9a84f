"""Lifting steps, and the transforms that have names (colour.md 1 and 2)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from isophote.reference.planes import Plane
from isophote_fixedpoint.formats import signed
from isophote_fixedpoint.rounding import round_half_even
from isophote_fixedpoint.saturation import saturate, wrap

REGISTER = signed(32)


class Step(NamedTuple):
    target: int
    c: tuple[int, ...]
    shift: int = 0
    offset: int = 0
    negate: bool = False
    ties_to_even: bool = False  # only with an offset of one half

    @property
    def sign(self) -> int:
        return -1 if self.negate else 1

    def term(self, registers: Sequence[int]) -> int:
        total = sum(c * value for c, value in zip(self.c, registers, strict=True))
        if self.ties_to_even:
            return round_half_even(total, self.shift)
        return (total + self.offset) >> self.shift


class Transform(NamedTuple):
    order: tuple[int, ...]  # the register of each plane
    steps: tuple[Step, ...] = ()

    def forward(self, channels: Sequence[int]) -> list[int]:
        """One pixel's planes. No register overflows, by clause 4."""
        registers = list(channels)
        for step in self.steps:
            registers[step.target] = step.sign * registers[step.target] + step.term(registers)
        return [registers[register] for register in self.order]

    def inverse(self, planes: Sequence[int]) -> list[int]:
        """One pixel's channels, not yet clipped."""
        registers = [planes[self.order.index(register)] for register in range(len(planes))]
        for step in reversed(self.steps):
            result = step.sign * (registers[step.target] - step.term(registers))
            registers[step.target] = wrap(result, REGISTER.low, REGISTER.high)
        return registers


NAMED = {
    "rct": Transform(
        order=(1, 0, 2),
        steps=(Step(0, (0, -1, 0)), Step(2, (0, -1, 0)), Step(1, (1, 0, 1), shift=2)),
    ),
    "ycocg-r": Transform(
        order=(2, 0, 1),
        steps=(
            Step(0, (0, 0, -1)),
            Step(2, (1, 0, 0), shift=1),
            Step(1, (0, 0, -1)),
            Step(2, (0, 1, 0), shift=1),
        ),
    ),
    "satellite": Transform(
        order=(2, 1, 0),
        steps=(
            Step(0, (0, 0, 1), negate=True),
            Step(1, (-1, 0, 2), shift=1, negate=True),
            Step(2, (-131072, -87381, 0), shift=18, offset=21845),
        ),
    ),
}


def each_pixel(rule: Callable[[list[int]], list[int]], planes: list[Plane]) -> list[Plane]:
    """Apply `Transform.forward` or `Transform.inverse` to a frame."""
    if any(len(plane) != len(planes[0]) for plane in planes):
        return planes  # a subsampled frame has the transform `none`
    pixels = {at: rule([plane[at] for plane in planes]) for at in planes[0]}
    return [{at: pixel[index] for at, pixel in pixels.items()} for index in range(len(planes))]


def clip_planes(planes: list[Plane], peak: int) -> list[Plane]:
    return [{at: saturate(sample, 0, peak) for at, sample in plane.items()} for plane in planes]
