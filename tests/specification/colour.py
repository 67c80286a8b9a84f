"""docs/format/colour.md."""

import math
import re
from collections import defaultdict
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from tests.specification import pages
from tests.specification.container import FULL, GREY, RGB
from tests.specification.notation import Fields, clip, require


class Step(NamedTuple):
    target: int
    c: tuple[int, ...]
    shift: int
    offset: int
    negate: bool
    ties_to_even: bool = False

    @property
    def sign(self):
        return -1 if self.negate else 1

    def term(self, r):
        total = self.offset + sum(c * value for c, value in zip(self.c, r, strict=True))
        t = total >> self.shift
        return t - 1 if self.ties_to_even and total % 2**self.shift == 0 and t % 2 else t


class Transform(NamedTuple):
    order: tuple[int, ...]
    steps: tuple[Step, ...] = ()

    def inverse(self, planes):
        """Clause 1: the channels of one pixel, not clipped."""
        r = [planes[self.order.index(register)] for register in range(len(planes))]
        for step in reversed(self.steps):
            result = step.sign * (r[step.target] - step.term(r))
            r[step.target] = (result + 2**31) % 2**32 - 2**31
        return r


def named_transforms():
    """Clause 2. A row without a name goes on with the transform above it."""
    rows, name = defaultdict(list), None
    for first, *cells in pages.tables("format/colour", "2")[0]:
        name = first or name
        rows[name].append(cells)
    return {
        name: Transform(
            tuple(pages.integers(steps[0][0])),
            tuple(
                Step(
                    int(target), tuple(pages.integers(c)), int(shift), int(offset), negate == "yes"
                )
                for _, target, c, shift, offset, negate, _ in steps
            ),
        )
        for name, steps in rows.items()
    }


NAMED = named_transforms()
CODES = {
    code: name
    for codes, names, *_ in pages.tables("format/colour", "6")[0]
    for code, name in zip(pages.integers(codes), names.split(", "), strict=True)
}


def propagate(steps, channels, limits, backward=False):
    """Clause 3: the range of each step's result, and then of each register."""
    unknowns = [limits] * channels
    for step in steps:
        unit = Fraction(1, 2**step.shift)
        unknowns.append(((step.offset + 1 - step.ties_to_even) * unit - 1, step.offset * unit))

    def extent(weights):
        ends = [
            sorted((w * low, w * high)) for w, (low, high) in zip(weights, unknowns, strict=True)
        ]
        return math.ceil(sum(low for low, _ in ends)), math.floor(sum(high for _, high in ends))

    r = [[int(i == j) for j in range(len(unknowns))] for i in range(channels)]
    results = []
    for error, step in enumerate(steps, channels):
        term = [
            Fraction(sum(c * w for c, w in zip(step.c, weights, strict=True)), 2**step.shift)
            for weights in zip(*r, strict=True)
        ]
        term[error] = 1
        r[step.target] = [
            step.sign * (w - t) if backward else step.sign * w + t
            for w, t in zip(r[step.target], term, strict=True)
        ]
        results.append(extent(r[step.target]))
    return results, [extent(weights) for weights in r]


@cache
def plane_ranges(transform, depth):
    _, registers = propagate(transform.steps, len(transform.order), (0, 2**depth - 1))
    return [registers[register] for register in transform.order]


def fit(ranges, bits):
    return all(-(2 ** (bits - 1)) <= low and high < 2 ** (bits - 1) for low, high in ranges)


@cache
def check_limits(transform):
    """Clause 4."""
    steps = transform.steps
    for depth in (8, 16):
        require(fit(plane_ranges(transform, depth), depth + 4), "a plane's range")
    require(fit(propagate(steps, 3, (0, 2**16 - 1))[0], 32), "a forward step's range")
    require(
        fit(propagate(steps[::-1], 3, (-(2**20), 2**20), True)[0], 32), "an inverse step's range"
    )


def checked(order, steps):
    """The values of clause 1."""
    require(sorted(order) == list(range(len(order))), "order")
    require(len(steps) <= 2 * len(order), "too many steps")
    for step in steps:
        require(step.target < len(order) and step.c[step.target] == 0, "target")
        require(step.shift <= 31 and step.offset < 2**step.shift, "shift or offset")
        require(not step.ties_to_even or 2 * step.offset == 2**step.shift, "ties_to_even")
    return Transform(tuple(order), tuple(steps))


def read_transform(read):
    """Clause 5."""
    require(read.integer(1) == 3, "the number of channels")
    count, order, steps = read.integer(1), read.bytes(3), []
    for _ in range(count):
        target, flags, shift = read.bytes(3)
        require(flags <= 3, "flags")
        offset, c = read.integer(4), [read.integer(4, signed=True) for _ in range(2)]
        c.insert(target, 0)
        steps.append(Step(target, tuple(c), shift, offset, bool(flags & 1), bool(flags & 2)))
    transform = checked(order, steps)
    check_limits(transform)
    return transform


class Colour:
    """Clause 6: the colour parameters of a stream whose coded format is `form`."""

    def __init__(self, read, form):
        code, self.depth = read.integer(1), form.bit_depth
        require(code in CODES, "the colour code")
        self.name = CODES[code]
        if self.name == "none":
            self.transform = Transform(tuple(range(len(form.shifts))))
        elif self.name in NAMED:
            require(form.space == RGB, "a named transform needs RGB")
            self.transform = NAMED[self.name]
        else:
            require(form.space != GREY and form.chroma == FULL, "a transform needs 4:4:4")
            self.transform = None if self.name == "klt" else read_transform(read)
        if self.transform:
            self.ranges = plane_ranges(self.transform, self.depth)
        else:
            self.ranges = [(-(2 ** (self.depth + 1)), 2 ** (self.depth + 1) - 1)] * 3

    def start_frame(self, read):
        if self.name == "klt":
            self.transform = read_transform(read)
            require(len(self.transform.steps) == 4, "a KLT has four steps")
            require(
                fit(plane_ranges(self.transform, self.depth), self.depth + 2), "the KLT's range"
            )

    def invert(self, planes):
        if self.name == "none":
            return planes
        pixels = {at: self.transform.inverse([plane[at] for plane in planes]) for at in planes[0]}
        return [{at: pixel[channel] for at, pixel in pixels.items()} for channel in range(3)]

    def clip(self, planes):
        return [{at: clip(v, 0, 2**self.depth - 1) for at, v in plane.items()} for plane in planes]


def read_file(text):
    """Clause 7."""
    words = re.sub("//.*", "", text).split()
    require(all(re.fullmatch("[0-9a-fA-F]{8}", word) for word in words), "a word")
    read = Fields(bytes.fromhex("".join(words)))
    require(read.bytes(4).hex() == pages.tables("format/colour", "7")[0][0][1][:8], "magic")
    require(read.integer(4) == 1, "version")
    n, count, steps = read.integer(4), read.integer(4), []
    require(1 <= n <= 255, "the number of channels")
    order = [read.integer(4) for _ in range(n)]
    for _ in range(count):
        flags, shift, target, offset = read.integer(2), *read.bytes(2), read.integer(4)
        require(flags <= 3, "flags")
        c = tuple(read.integer(4, signed=True) for _ in range(n))
        steps.append(Step(target, c, shift, offset, bool(flags & 1), bool(flags & 2)))
    read.end()
    return checked(order, steps)
