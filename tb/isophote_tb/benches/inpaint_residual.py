"""The residual of a pixel."""

import numpy as np

from isophote.inpaint.multigrid import residual
from isophote_tb import Bench, Block, bench_test
from isophote_tb.benches import _inpaint as shared

BLOCK = Block(
    top="isophote_inpaint_residual",
    quick=shared.QUICK,
    full=shared.FULL,
    bins=shared.SATURATION_BINS,
)


@bench_test()
async def only_free_pixels_have_one(bench: Bench) -> None:
    bits = bench.parameters["WORD_BITS"]
    laplacian, source = shared.operands(bench, bits + 3, bits)
    lack = np.vectorize(residual)(laplacian, source, shared.word_high(bench))
    shared.cover_saturation(bench, laplacian + source)
    for stored in (0, 1):
        inputs = {"stored": stored, "laplacian": laplacian, "source": source}
        await bench.sweep(inputs, {"residual": lack * (1 - stored)})
