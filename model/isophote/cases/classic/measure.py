"""The bins of the classic profile, and what the model's decoder finds of them in a band."""

import functools
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from isophote.cases.classic.blocks import Shape, run_shifts
from isophote.cases.coverage import Coverage
from isophote.coder import Slices
from isophote.colour.bounds import Range
from isophote.structure.classic.control import Control
from isophote.structure.classic.packer import MAX_SHIFT
from isophote.structure.classic.parser import Found, parse_elements
from isophote.structure.classic.pixel import MAX_RUNGS, RUNG_BITS
from isophote.structure.classic.rice import MAX_ZEROS, rice_shift
from isophote.structure.classic.symbols import positions_in
from isophote.structure.classic.trace import decoder_signals
from isophote.structure.classic.walk import Walk

_LADDERS = [1 << bit for bit in range(RUNG_BITS + 1)]
_IN_PLANE = "{} in plane {}"
_STRUCTURE = "{} in {} bits"
_RUNG = "gpac {} of {} rungs, polarity {}"
_ESCAPE = "beyond {} rungs, polarity {}"


def declare(
    coverage: Coverage, ranges: Sequence[Range], macroblocks: Iterable[Sequence[Shape]]
) -> None:
    """`macroblocks` has the shapes of each kind that a frame holds, at a step of 1."""
    for shapes in dict.fromkeys(map(tuple, macroblocks)):
        for plane, shape in enumerate(shapes):
            sizes = sorted(set(shape.structure_bits) - {0})
            coverage.declare(
                "structure", (_STRUCTURE.format(s, n) for n in sizes for s in range(2 * n))
            )
            coverage.declare("any", (_IN_PLANE.format(flag, plane) for flag in (0, 1)))
            coverage.declare("count", (_IN_PLANE.format(n, plane) for n in (1, "every position")))
    coverage.declare("run_shift", sorted(run_shifts(max(s.positions for s in shapes))))
    coverage.declare("gpac_shift", range(MAX_SHIFT + 1))
    for name in "run", "gpac":
        coverage.declare(f"{name} code", (f"{zeros} zeros" for zeros in range(MAX_ZEROS + 1)))
    for polarity in 0, 1:
        rungs = ((gpac, ladder) for ladder in _LADDERS for gpac in range(1, ladder + 1))
        coverage.declare("ladder", (_RUNG.format(*rung, polarity) for rung in rungs))
        coverage.declare("escape", (_ESCAPE.format(n, polarity) for n in (0, *_LADDERS)))
    coverage.declare("padding bits", range(8))
    for plane, (low, high) in enumerate(ranges):
        span = high - low
        for signal, least, most in (
            ("amplitude", 0, span),
            ("structure.near", low, high),
            ("gradient.contrast", 0, span),
            ("magnitude.step", 1, span),
            ("magnitude.gpac", 0, MAX_RUNGS + 1 + span),
            ("magnitude.gpa", 0, (MAX_RUNGS + 2) * span),
            ("recon.sample", low, high),
        ):
            coverage.declare_extreme(signal, plane, least, highest=False)
            coverage.declare_extreme(signal, plane, most, highest=True)


def _count_syntax(coverage: Coverage, found: Found, route: Walk, control: Control) -> None:
    where = functools.cache(lambda name: found.name == name)

    def of(name: str, column: NDArray[np.int64]) -> NDArray[np.int64]:
        return column[where(name)]

    def latest(name: str, element: str) -> NDArray[np.int64]:
        """For each such element, the index of the last `name` before it, among those."""
        return of(element, np.cumsum(where(name)) - 1)

    coverage.count(
        "structure", _STRUCTURE, of("structure", found.value), of("structure", found.bits)
    )
    coverage.count("any", _IN_PLANE, of("any", found.value), of("any", found.plane))
    coverage.count("gpac_shift", "{}", of("gpac_shift", found.value))
    for plane in range(len(control.span)):
        amplitudes = of("amplitude", found.value)[of("amplitude", found.plane) == plane]
        coverage.watch("amplitude", plane, amplitudes)

    gangs, lanes = route.members()
    plain = dict(zip(route.origins[gangs, lanes], route.plain[route.tables[gangs]], strict=True))
    run_shift = []
    for count, plane, origin in zip(
        *(of("count", c) for c in (found.value, found.plane, found.address)), strict=True
    ):
        positions = positions_in(route, plane) - plain[origin]
        run_shift.append(rice_shift(positions - count, count))
        coverage.hit(
            "count", _IN_PLANE.format("every position" if count == positions else count, plane)
        )
    coverage.count("run_shift", "{}", run_shift)
    for name, shifts, least in (
        ("run", np.array(run_shift, np.int64), 0),
        ("gpac", of("gpac_shift", found.value), 1),
    ):
        shift, bits = shifts[latest("count", name)], of(name, found.bits)
        zeros = (of(name, found.value) - least) >> shift
        # An escape that happens to be as long as the value's own code is counted as that.
        escaped = (zeros >= MAX_ZEROS) | (bits != zeros + 1 + shift)
        coverage.count(f"{name} code", "{} zeros", np.where(escaped, MAX_ZEROS, zeros))


def count_band(coverage: Coverage, slices: Slices, route: Walk, control: Control) -> None:
    """Parse and decode a band, and count all that it holds."""
    starts, used = 8 * (slices.starts - slices.starts[0]), np.zeros(len(slices.starts), np.int64)
    for found in parse_elements(slices, route, control):
        _count_syntax(coverage, found, route, control)
        np.add.at(used, np.searchsorted(starts, found.position, "right") - 1, found.bits)
    coverage.count("padding bits", "{}", 8 * (slices.ends - slices.starts) - used)

    signals = decoder_signals(slices, route, control)
    for plane in range(len(control.span)):
        coded = signals["magnitude.step"][plane] > 0  # neither plain nor absent
        own = {name: values[plane][coded] for name, values in signals.items()}
        for name, values in own.items():
            coverage.watch(name, plane, values)
        gpac, rungs, polarity = (own[f"magnitude.{n}"] for n in ("gpac", "coded_rungs", "polarity"))
        beyond = gpac > rungs
        coverage.count("ladder", _RUNG, gpac[~beyond], rungs[~beyond], polarity[~beyond])
        coverage.count("escape", _ESCAPE, rungs[beyond], polarity[beyond])
