"""The classic pixel decoder: symbols and neighbours to samples."""

import numpy as np

from isophote_tb import PACES, Bench, Block, bench_test
from isophote_tb.benches import _classic
from isophote_tb.benches._classic import Run, bus

BLOCK = Block(
    top="isophote_classic_pixel_decoder",
    quick=_classic.QUICK,
    full=_classic.FULL,
    refused=_classic.REFUSED,
    bins=_classic.BINS,
)


def queue(bench: Bench, run: Run) -> None:
    bits, structure = _classic.sample_bits(bench), run.structure.copy()
    if run.control.shared:  # a stream has none for these planes
        structure[1:] = bench.rng.integers(4, size=structure[1:].shape)
    _classic.configure(bench, run)
    bench.source("s").send(
        neighbours=_classic.neighbour_bus(run, bits),
        dither=run.dither,
        structure=bus(structure, 2),
        polarity=bus(run.polarity, 1),
        gpac=bus(run.gpac, bits),
    )
    _classic.expect(bench, run, recon=run.recon)


@bench_test()
async def decodes_generated_positions_at_every_pace(bench: Bench) -> None:
    for number, run in enumerate(_classic.generated_runs(bench)):
        queue(bench, run)
        _classic.cover(bench, run)
        await bench.run(PACES[number % len(PACES)])


@bench_test()
async def follows_the_model_on_symbols_that_no_encoder_would_choose(bench: Bench) -> None:
    rng, largest = bench.rng, (1 << _classic.sample_bits(bench)) - 1
    for run in _classic.generated_runs(bench):
        within_a_model_word = (1 << 30) // run.quantiser().step
        most = np.where(rng.random(run.gpac.shape) < 0.7, 10, within_a_model_word)
        gpac = rng.integers(np.minimum(most, largest) + 1, dtype=np.int32)
        polarity = rng.integers(2, size=gpac.shape, dtype=np.int32)
        wild = run._replace(polarity=polarity, gpac=gpac).decoded()
        queue(bench, wild)
        _classic.cover(bench, wild)
        await bench.run()


@bench_test("full")
async def decodes_a_photograph_as_the_encoder_reconstructs_it(bench: Bench) -> None:
    for run in _classic.real_runs(bench):
        queue(bench, run)
        await bench.run()


@bench_test()
async def gives_a_pixel_on_every_clock_after_a_reset_in_mid_flow(bench: Bench) -> None:
    await _classic.reset_and_measure(bench, queue)
