"""The plan and the ledger against the model's, on sizes that no picture need give."""

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_WIDTH, SMALL_SLICE_MACROBLOCKS, check_size
from isophote.structure.display import rate
from isophote.structure.display.plain import plain_size
from isophote.structure.display.setup import MAX_PACKET
from isophote_tb import PACES, Bench, Block, bench_test
from isophote_tb.benches._display import build, rates, rules, tag_limit
from isophote_tb.stimulus import WIDE

BLOCK = Block(
    top="isophote_encoder_budget",
    quick=[build(8, 444, 256)],
    full=[build(10, 420, 96), build(12, 444, WIDE)],
    bins={"stripe": ("lossless", "quantised"), "size": ("as wanted", "held back", "padded")},
)


def first_probe(bench: Bench, stripe: NDArray[np.void]) -> None:
    """Counts that follow the level, more or less."""
    shrunk = stripe["counted"] * np.exp(-stripe["level"] / bench.rng.uniform(100, 500))
    probed = np.maximum(shrunk * bench.rng.uniform(0.8, 1.2, len(stripe)), 20)
    stripe["counted"] = np.where(stripe["level"] > 0, probed, stripe["counted"])


def queue_slice(bench: Bench, columns: int, stripes: int, small: bool) -> None:
    rng = bench.rng
    setup, budget = rules(bench, rates(bench)[int(rng.random() ** 2 * len(rates(bench)))], small)
    raw = plain_size(setup, np.array(setup.precision), 0)
    ledger = np.zeros(1, rate.LEDGER)[0]
    rate.open_ledger(ledger, columns * stripes, check_size(columns * stripes))
    ends, sized = np.arange(columns) == columns - 1, int(not small)
    for line in range(stripes):
        stripe = np.zeros(columns, rate.MACROBLOCK)
        stripe["spans"], stripe["palette_size"] = setup.precision, MAX_PACKET
        spread, mean = (
            rng.choice([0.05, 0.3, 1]),
            budget.rate * rng.choice([0.1, 0.5, 1, 1.2, 2, 4]),
        )
        stripe["counted"] = (mean * rng.lognormal(0, spread, columns)).clip(5, raw + 50)
        rate.plan(setup, budget, ledger, stripe)
        tags, exact, weighted = (
            rng.integers(tag_limit(bench), size=columns),
            stripe["exact_size"],
            stripe["weight"] > 0,
        )
        both = {"exact": exact, "sized": sized, "stripe_end": ends}
        bench.source("s").send(
            rate=budget.rate,
            slice_start=np.arange(columns) + line == 0,
            stripes_after=stripes - 1 - line,
            short_check=columns * stripes <= SMALL_SLICE_MACROBLOCKS,
            tag=tags,
            **both,
        )
        bench.sink("m").expect(level=stripe["level"], weighted=weighted, tag=tags, **both)
        bench.cover("stripe", "quantised" if ledger["goal"] else "lossless")

        first_probe(bench, stripe)
        rate.allot(budget, ledger, stripe)
        bench.source("probed").send(counted=stripe["counted"], weighted=weighted, **both)
        bench.sink("settled").expect(size=stripe["size"])
        spare = np.sign(stripe["size"] - np.minimum(stripe["counted"], exact))
        bench.cover("size", np.array(["as wanted", "padded", "held back"])[spare])


@bench_test()
async def shares_out_slices_as_the_model_does(bench: Bench) -> None:
    most = bench.parameters["MAX_WIDTH"] // MACROBLOCK_WIDTH
    for pace in PACES[::4] if bench.quick else PACES:
        queue_slice(bench, most, 16 if most < 16 else 4, False)
        for _ in range(4):
            queue_slice(
                bench,
                min(most, int(bench.rng.integers(1, 4))),
                int(bench.rng.integers(1, 17)),
                False,
            )
        for _ in range(24):
            queue_slice(bench, 1, 1, True)
        await bench.run(pace)
