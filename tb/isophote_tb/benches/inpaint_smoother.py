"""One step of the smoother."""

import numpy as np

from isophote.inpaint.multigrid import MAX_WORD_BITS, relax
from isophote_tb import Bench, Block, bench_test
from isophote_tb.benches import _inpaint as shared

BLOCK = Block(
    top="isophote_inpaint_smoother",
    quick=shared.QUICK,
    full=shared.FULL,
    bins=shared.SATURATION_BINS,
)


@bench_test()
async def relaxes_as_the_model_does(bench: Bench) -> None:
    bits = bench.parameters["WORD_BITS"]
    value, residual = shared.operands(bench, bits, bits)
    relaxed, unsaturated = (
        np.vectorize(relax)(value, residual, high)
        for high in (shared.word_high(bench), 1 << MAX_WORD_BITS)
    )
    shared.cover_saturation(bench, unsaturated)
    await bench.sweep({"value": value, "residual": residual}, {"relaxed": relaxed})
