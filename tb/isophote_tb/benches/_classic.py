"""Positions for the classic pixel coder and decoder, with what the model makes of them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from isophote.coder import Band, Layout
from isophote.colour.bounds import Range
from isophote.colour.stage import ColourStage
from isophote.picture.picture import Picture
from isophote.structure.classic import pixel
from isophote.structure.classic.control import (
    DITHER_LEVELS,
    MAX_TTP,
    MAX_WEIGHT_SHIFT,
    TTP_FRACTION,
    Control,
    Tolerance,
    control_for,
    tolerance_at,
    weight_shifts,
)
from isophote.structure.classic.loop import analyse
from isophote.structure.classic.planes import to_planes
from isophote.structure.classic.symbols import word_gpac, word_polarity
from isophote.structure.classic.trace import Inputs, leg_inputs
from isophote.structure.classic.walk import walk
from isophote_tb import Bench, Mismatch, Pace
from isophote_tb.block import Parameters
from isophote_tb.mismatch import Locator
from isophote_tb.stimulus import picture_format, real_crop
from isophote_tb.video import pixel_locator

PLANES = 3
QUICK: list[Parameters] = [{"BIT_DEPTH": 8, "GROWTH": 2}]
FULL: list[Parameters] = [{"BIT_DEPTH": 10, "GROWTH": 1}, {"BIT_DEPTH": 12, "GROWTH": 4}]
REFUSED: list[Parameters] = [{"BIT_DEPTH": 9}, {"GROWTH": 0}, {"GROWTH": 5}]
BINS: dict[str, Sequence[int | str]] = {
    "structure": range(4),
    "sharing": ("shared", "per-channel"),
    "interpolation rungs": (0, 1, 2, 4, 8),
    "extrapolation rungs": (0, 1, 2, 4, 8),
    "gpac": ("zero", "on the ladder", "escape"),
    "rung of 8": range(1, 9),
    "step": ("one", "smaller", "larger"),
    "range": ("inside", "clipped low", "clipped high"),
}

Values = NDArray[np.int32]


class Run(NamedTuple):
    """Beats under one setting. The arrays are (planes, beats), but for the two of one row."""

    tolerance: Tolerance
    control: Control
    sample: Values
    neighbours: Values  # with a last axis of four
    dither: Values
    luma_only: NDArray[np.bool_]
    structure: Values
    polarity: Values
    gpac: Values
    recon: Values
    place: Locator | None = None

    def quantiser(self) -> pixel.Quantiser:
        return self.control.quantiser(np.arange(PLANES)[:, None], self.dither)

    def near_and_far(self) -> tuple[Values, Values]:
        return pixel.near_and_far(tuple(np.moveaxis(self.neighbours, -1, 0)), self.structure)

    def decoded(self) -> "Run":
        recon = pixel.decode_sample(
            *self.near_and_far(), self.polarity, self.gpac, self.quantiser()
        )
        return self._replace(recon=recon)


def sample_bits(bench: Bench) -> int:
    return int(bench.parameters["BIT_DEPTH"] + bench.parameters["GROWTH"])


def bus(fields: ArrayLike, bits: int) -> Any:
    """The first axis packed into words, the first least significant."""
    words = np.asarray(fields).astype(object) & ((1 << bits) - 1)
    return sum(word << bits * number for number, word in enumerate(words))


def neighbour_bus(run: Run, bits: int) -> Any:
    return bus(run.neighbours.transpose(0, 2, 1).reshape(PLANES * 4, -1), bits)


def configure(bench: Bench, run: Run) -> None:
    """Drive the settings that the coder and the decoder have in common."""
    bits, quantiser = sample_bits(bench), run.quantiser()
    bench.set(
        shared=run.control.shared,
        mean_step=bus(run.tolerance.mean_steps, bits + (DITHER_LEVELS - 1).bit_length()),
        low=bus(quantiser.low[:, 0], bits),
        high=bus(quantiser.high[:, 0], bits),
    )


def expect(bench: Bench, run: Run, **fields: Values) -> None:
    """Queue the outputs. A difference is narrowed to its plane."""
    bits = {name: bench.sink("m").width(name) // PLANES for name in fields}

    def locate(index: int, mismatch: Mismatch) -> Mismatch:
        field, expected, actual, _ = mismatch
        if isinstance(actual, int):
            size, difference = bits[field], expected ^ actual
            plane = ((difference & -difference).bit_length() - 1) // size
            expected, actual = (
                word >> plane * size & (1 << size) - 1 for word in (expected, actual)
            )
            mismatch = Mismatch(f"{field} of plane {plane}", expected, actual)
        return run.place(index, mismatch) if run.place else mismatch

    bench.sink("m").expect(locate, **{name: bus(fields[name], bits[name]) for name in fields})


def cover(bench: Bench, run: Run) -> None:
    (near, far), q, kept = run.near_and_far(), run.quantiser(), run.gpac > 0
    rungs = pixel.count_rungs(abs(far - near), run.polarity, q.step)
    gpa = pixel.magnitude(run.gpac, run.polarity, abs(far - near), q.step)
    clipped = abs(run.recon - near) < gpa
    larger = q.step > np.array(run.tolerance.mean_steps)[:, None] // DITHER_LEVELS
    bench.cover("structure", run.structure)
    bench.cover("sharing", "shared" if run.control.shared else "per-channel")
    bench.cover("interpolation rungs", rungs[kept & (run.polarity == pixel.INTERPOLATION)])
    bench.cover("extrapolation rungs", rungs[kept & (run.polarity == pixel.EXTRAPOLATION)])
    bench.cover("gpac", np.take(BINS["gpac"], kept * (1 + (run.gpac > rungs))))
    bench.cover("rung of 8", run.gpac[kept & (rungs == 8) & (run.gpac <= 8)])
    bench.cover("step", np.take(BINS["step"], (q.step > 1) * (1 + larger)))
    bench.cover("range", np.take(BINS["range"], clipped * (1 + (run.recon == q.high))))


def _generated(bench: Bench, tolerance: Tolerance, ranges: list[Range], shared: bool) -> Run:
    """Neighbours and samples from a step apart to the whole range, crowded about the ladders."""
    rng, beats = bench.rng, 160 if bench.quick else 400
    weights = rng.integers(MAX_WEIGHT_SHIFT + 1, size=PLANES).tolist()
    control = control_for(tolerance, ranges, shared, weights)
    low, high = np.array(ranges).T[..., None, None]
    step = np.array(tolerance.mean_steps)[:, None, None] / DITHER_LEVELS
    spread = step * rng.choice([0.7, 2, 4, 8, 16, 16, 24, 4000], (beats, 1))
    values = rng.integers(low, high + 1, (PLANES, beats, 1)) + spread * rng.uniform(
        -1, 1, (PLANES, beats, 5)
    )
    samples = np.rint(values).clip(low, high).astype(np.int32)
    sample, neighbours = samples[..., 0], samples[..., 1:]
    dither = rng.integers(DITHER_LEVELS, size=beats, dtype=np.int32)
    luma_only = rng.random(beats) < 0.25

    costs = abs(neighbours - sample[..., None])
    if shared:
        pooled = (costs << np.array(weights, np.int32)[:, None, None]).sum(axis=0)
        costs[:] = np.where(luma_only[:, None], costs[0], pooled)
    structure = pixel.choose_structure(tuple(np.moveaxis(costs, -1, 0)))
    run = Run(tolerance, control, sample, neighbours, dither, luma_only, structure, *[sample] * 3)
    polarity, gpac = pixel.encode_sample(sample, *run.near_and_far(), run.quantiser())
    return run._replace(polarity=polarity, gpac=gpac).decoded()


def generated_runs(bench: Bench) -> Iterator[Run]:
    """From lossless to the coarsest step, on the widest plane and on narrower ones."""
    rng, peak = bench.rng, (1 << bench.parameters["BIT_DEPTH"]) - 1
    half = 1 << sample_bits(bench) - 1
    ranges = [Range(-half, half - 1), Range(0, peak), Range(-peak, peak)]
    for number, (ttp, finest, coarsest) in enumerate(
        [
            (0, 1, 1.01),
            (0.3, 1, 3),
            (0.1, 3, 9),
            (1.7, 2, 6),
            (0.4, 4, 9),
            (5, 5, 40),
            (40, 40, 1e5),
        ]
    ):
        ranges = ranges[1:] + ranges[:1]
        spans = np.array([high - low for low, high in ranges])
        steps = np.minimum(finest * (coarsest / finest) ** rng.random(PLANES), spans)
        errs = np.minimum(steps * rng.permutation([0.6, 1, 2]), spans).astype(int)
        mean_steps = (steps * DITHER_LEVELS).astype(int)
        fixed = min(round(ttp * (1 << TTP_FRACTION)), MAX_TTP)
        tolerance = Tolerance(fixed, tuple(mean_steps.tolist()), tuple(errs.tolist()))
        yield _generated(bench, tolerance, ranges, shared=number % 2 == 0)


def _coded(picture: Picture, scan: str, colour: str, shared: bool, ttp: int) -> Iterator[Run]:
    """The positions of a picture, as the encoder's closed loop met and coded them."""
    form, stage = picture.format, ColourStage.from_config(colour, picture.format)
    transform, layout = stage.transform(), Layout(64, 16)
    tolerance = tolerance_at(ttp << TTP_FRACTION, None, transform, stage.ranges, form.bit_depth)
    control = control_for(tolerance, stage.ranges, shared, weight_shifts(transform))
    route = walk(Band(0, 0, form.width, form.height), layout, scan, form.chroma)
    source = to_planes(picture, route, transform)
    recon = source.copy()
    for leg in analyse(recon, route, control):
        planes = [leg_inputs(leg, plane, source, recon, control) for plane in range(PLANES)]
        at = Inputs(*map(np.array, zip(*planes, strict=True)))
        y, x = np.divmod(at.address[0], route.width)
        inputs = at.sample, at.neighbours, at.dither[0], np.zeros(len(x), bool)
        symbols = at.structure, word_polarity(at.word), word_gpac(at.word)
        place = pixel_locator(x, y, form, layout=layout)
        yield Run(tolerance, control, *inputs, *symbols, recon[:, at.address[0]], place)


def real_runs(bench: Bench) -> Iterator[Run]:
    for scan, colour, shared, ttp in (("helix", "rct", True, 1), ("raster", "none", False, 5)):
        picture = real_crop(bench.rng, picture_format(bench.parameters, 64, 16))
        yield from _coded(picture, scan, colour, shared, ttp)


async def reset_and_measure(bench: Bench, queue: Callable[[Bench, Run], None]) -> None:
    """Drop a full pipeline, and then move a beat on every clock."""
    first, second, *_ = generated_runs(bench)
    queue(bench, first)
    await bench.run(Pace(stall=0.5), clocks=50)
    await bench.reset()
    queue(bench, second)
    await bench.run()
    bench.measure("pixels per clock", bench.sink("m").rate, at_least=1)
