"""The classic pixel coder: structure, polarity, GPAC and reconstruction."""

import numpy as np

from isophote.structure.classic import pixel
from isophote.structure.classic.control import DITHER_LEVELS
from isophote_tb import PACES, Bench, Block, bench_test
from isophote_tb.benches import _classic
from isophote_tb.benches._classic import Run, bus

FATES = ("pruned", "kept by the threshold", "kept by ERR", "kept by the step")

BLOCK = Block(
    top="isophote_classic_pixel_coder",
    quick=_classic.QUICK,
    full=_classic.FULL,
    refused=_classic.REFUSED,
    bins=_classic.BINS | {"gradient": FATES, "luma only": (0, 1)},
)


def queue(bench: Bench, run: Run) -> None:
    bits = _classic.sample_bits(bench)
    steps = [
        mean // DITHER_LEVELS + larger for mean in run.tolerance.mean_steps for larger in (0, 1)
    ]
    _classic.configure(bench, run)
    bench.set(
        threshold=run.tolerance.threshold,
        weight_shift=bus(run.control.weight_shift, 2),
        err=bus(run.tolerance.errs, bits),
        reciprocals=bus([-(-(1 << 2 * bits + 1) // step) for step in steps], 2 * bits + 2),
    )
    bench.source("s").send(
        sample=bus(run.sample, bits),
        neighbours=_classic.neighbour_bus(run, bits),
        dither=run.dither,
        luma_only=run.luma_only,
    )
    _classic.expect(
        bench, run, structure=run.structure, polarity=run.polarity, gpac=run.gpac, recon=run.recon
    )


def cover(bench: Bench, run: Run) -> None:
    (near, far), q = run.near_and_far(), run.quantiser()
    gpa, gpb = abs(run.sample - near), abs(run.sample - far)
    reasons = [gpa > pixel.prune_limit(gpa, gpb, q), gpa > q.err, gpa > q.step]
    bench.cover("gradient", np.select(reasons, FATES[1:], FATES[0])[gpa > 0])
    bench.cover("luma only", run.luma_only)
    _classic.cover(bench, run)


@bench_test()
async def codes_generated_positions_at_every_pace(bench: Bench) -> None:
    for number, run in enumerate(_classic.generated_runs(bench)):
        queue(bench, run)
        cover(bench, run)
        await bench.run(PACES[number % len(PACES)])


@bench_test("full")
async def codes_a_photograph_as_the_encoder_does(bench: Bench) -> None:
    for run in _classic.real_runs(bench):
        queue(bench, run)
        await bench.run()


@bench_test()
async def takes_a_pixel_on_every_clock_after_a_reset_in_mid_flow(bench: Bench) -> None:
    await _classic.reset_and_measure(bench, queue)
