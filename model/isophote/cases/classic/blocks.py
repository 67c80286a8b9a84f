"""Blocks of the classic profile, written from chosen symbols (classic.md 5)."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from isophote.cases.bits import BitString
from isophote.structure.classic.packer import COUNT_BITS, MAX_SHIFT, SHIFT_BITS
from isophote.structure.classic.rice import MAX_ZEROS, rice_shift

_NEEDLESS_ESCAPE_CHANCE = 0.02
_SMALL_GPAC = 9  # one beyond the longest ladder


class Shape(NamedTuple):
    """What the syntax of one plane of one macro-block depends on."""

    plain: int  # positions
    positions: int  # that are not plain: N
    structure_bits: tuple[int, ...]  # of each of those, if the plane has structures
    span: int
    max_gpac: int


class Gradient(NamedTuple):
    run: int
    polarity: int
    gpac: int
    escape: bool = False  # whether its run and GPAC take the Rice escape, needed or not


class Symbols(NamedTuple):
    gradients: Sequence[Gradient] = ()
    gpac_shift: int = 0


def _put_rice(out: BitString, value: int, shift: int, bits: int, escape: bool) -> None:
    """5.2"""
    zeros = value >> shift
    if zeros >= MAX_ZEROS or (escape and value < 1 << bits):
        out.put(value, MAX_ZEROS + bits)
    else:
        out.put(1, zeros + 1)
        out.put(value - (zeros << shift), shift)


def write_block(
    shape: Shape, rng: random.Random, amplitude: int, symbols: Symbols, count: int | None = None
) -> str:
    """A block with random structures (5.1). `count` may claim another number of gradients."""
    out, width = BitString(), shape.span.bit_length()
    for index in range(shape.plain):
        out.put(rng.randint(0, shape.span) if index else amplitude, width)
    structure_bits = sum(shape.structure_bits)
    out.put(rng.getrandbits(structure_bits), structure_bits)
    count = count or len(symbols.gradients)
    if out.put(count > 0, 1):
        out.put(count - 1, COUNT_BITS)
        out.put(symbols.gpac_shift, SHIFT_BITS)
        run_shift = rice_shift(shape.positions - count, count)
        for run, polarity, gpac, escape in symbols.gradients:
            _put_rice(out, run, run_shift, COUNT_BITS, escape)
            out.put(polarity, 1)
            _put_rice(out, gpac - 1, symbols.gpac_shift, width, escape)
    return out.bits


def shift_for(shape: Shape, gpac: int) -> int:
    """The least `gpac_shift` with which a GPAC can be sent."""
    if gpac <= 1 << shape.span.bit_length():
        return 0
    return next(shift for shift in range(MAX_SHIFT + 1) if (gpac - 1) >> shift < MAX_ZEROS)


def greatest_gpac(shape: Shape, shift: int = MAX_SHIFT) -> int:
    """The greatest that is valid and has a code with this `gpac_shift`."""
    return min(shape.max_gpac, max(1 << shape.span.bit_length(), MAX_ZEROS << shift))


def any_symbols(
    shape: Shape, rng: random.Random, count: int, shift: int, wild: float = 0.1
) -> Symbols:
    """So many gradients. A share `wild` has any GPAC, and the rest stay near the ladder."""
    places, most = sorted(rng.sample(range(shape.positions), count)), greatest_gpac(shape, shift)
    gradients = [
        Gradient(
            place - before - 1,
            rng.getrandbits(1),
            rng.randint(1, most if rng.random() < wild else _SMALL_GPAC),
            rng.random() < _NEEDLESS_ESCAPE_CHANCE,
        )
        for before, place in zip([-1, *places], places, strict=False)
    ]
    return Symbols(gradients, shift)


def run_shifts(positions: int) -> dict[int, int]:
    """A count for each `run_shift` that a block of so many positions can have."""
    return {rice_shift(positions - count, count): count for count in range(1, positions + 1)}


def corner_symbols(shape: Shape, rng: random.Random) -> list[Symbols]:
    """Between them: each count that matters, each shift, and each length of either Rice code."""
    positions, most = shape.positions, greatest_gpac(shape)
    full = [any_symbols(shape, rng, positions, 1) for _ in range(3)]
    found = [Symbols(), *full, Symbols([Gradient(positions - 1, 0, 1)])]
    found += [any_symbols(shape, rng, count, 2) for count in run_shifts(positions).values()]
    found += [any_symbols(shape, rng, MAX_ZEROS, shift, 0.5) for shift in range(MAX_SHIFT + 1)]
    for zeros in range(MAX_ZEROS + 1):  # with so many gradients, `run_shift` is 0
        rest = [Gradient(0, rng.getrandbits(1), 1)] * (positions - MAX_ZEROS - 1)
        found.append(Symbols([Gradient(zeros, zeros & 1, min(zeros + 1, most)), *rest]))
    greatest = [Gradient(0, rng.getrandbits(1), most) for _ in range(positions // 2)]
    return [*found, Symbols(greatest, shift_for(shape, most))]
