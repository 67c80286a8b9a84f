"""From a grid to the next coarser one: sums of residuals, and means of stored values."""

import itertools

import numpy as np

from isophote.inpaint.grids import coarsen_mask
from isophote.inpaint.multigrid import fit, merge
from isophote_tb import Bench, Block, bench_test
from isophote_tb.benches import _inpaint as shared

BLOCK = Block(
    top="isophote_inpaint_restriction",
    quick=shared.QUICK,
    full=shared.FULL,
    bins={"stored of four": range(5)} | shared.SATURATION_BINS,
)
SHAPES = ((1, 2), (2, 1), (1, 63), (63, 1), (5, 7), (6, 64), (64, 3), (24, 24))


@bench_test()
async def sums_or_gathers_each_block_of_four(bench: Bench) -> None:
    high, merged = shared.word_high(bench), np.vectorize(merge)
    for shape, gather in itertools.product(SHAPES, (0, 1)):
        height, width = shared.within_size(bench, shape)
        mask = bench.rng.random((height, width)) < np.linspace(0, 1, width)
        words = bench.rng.integers(~high, high + 1, mask.shape) * (mask if gather else ~mask)
        padding = ((0, height & 1), (0, width & 1))
        value, kept = np.pad(words, padding), np.pad(mask, padding)
        if gather:
            pairs = merged(value[:, ::2], kept[:, ::2], value[:, 1::2], kept[:, 1::2])
            either = coarsen_mask(kept, down=1)
            coarse = merged(pairs[::2], either[::2], pairs[1::2], either[1::2])
            bench.cover("stored of four", kept.reshape(-1, 2, coarse.shape[1], 2).sum(axis=(1, 3)))
        else:
            sums = value.reshape(-1, 2, value.shape[1] // 2, 2).sum(axis=(1, 3))
            sums *= 2 if min(height, width) == 1 else 1
            shared.cover_saturation(bench, sums)
            coarse = np.vectorize(fit)(sums, high)

        y, x = np.indices(mask.shape).reshape(2, -1)
        ends = ((x & 1 == 1) | (x == width - 1)) & ((y & 1 == 1) | (y == height - 1))
        grid = {"gather": gather, "last_x": width - 1, "last_y": height - 1, "fine_valid": 1}
        await bench.sweep(
            grid
            | {"fine_x": x, "fine_y": y, "fine_stored": mask.ravel(), "fine_word": words.ravel()},
            {
                "coarse_valid": ends,
                "coarse_stored": np.ma.array(coarsen_mask(mask)[y >> 1, x >> 1], mask=~ends),
                "coarse_word": np.ma.array(coarse[y >> 1, x >> 1], mask=~ends),
            },
        )
