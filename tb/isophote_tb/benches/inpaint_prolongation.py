"""A coarse correction of a pixel."""

import numpy as np

from isophote.inpaint.multigrid import fit
from isophote_tb import Bench, Block, bench_test
from isophote_tb.benches import _inpaint as shared

BLOCK = Block(
    top="isophote_inpaint_prolongation",
    quick=shared.QUICK,
    full=shared.FULL,
    bins=shared.SATURATION_BINS,
)


@bench_test()
async def moves_only_free_pixels(bench: Bench) -> None:
    bits = bench.parameters["WORD_BITS"]
    value, coarse = shared.operands(bench, bits, bits)
    moved = np.vectorize(fit)(value + coarse, shared.word_high(bench))
    shared.cover_saturation(bench, value + coarse)
    for stored, corrected in enumerate((moved, value)):
        inputs = {"stored": stored, "value": value, "coarse": coarse}
        await bench.sweep(inputs, {"corrected": corrected})
