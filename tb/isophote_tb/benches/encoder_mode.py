"""The choice of packet, with the fallback that guarantees the rate, against the model's."""

import numpy as np

from isophote.structure.display import rate
from isophote.structure.display.plain import COUNT_BITS, cut_shift, plain_size
from isophote.structure.display.setup import LOSSLESS, PALETTE, PLAIN, QUANTISED
from isophote_tb import PACES, Bench, Block, bench_test
from isophote_tb.benches._display import build, channel_fields, channels, rates, rules, search_word
from isophote_tb.header import pack
from isophote_tb.mismatch import field_locator

BLOCK = Block(
    top="isophote_encoder_mode",
    quick=[build(8, 444)],
    full=[build(10, 420), build(12, 444)],
    bins={"choice": ("lossless", "quantised", "fallback: finer", "fallback: nothing fits")},
)
LOCATE = field_locator(
    {f"{name}s": channel_fields(name, COUNT_BITS) for name in ("width", "shift")}
)


@bench_test()
async def picks_as_the_model_does(bench: Bench) -> None:
    rng = bench.rng
    for small, pace in zip((False, True), PACES[::4], strict=True):
        setup, budget = rules(bench, rates(bench)[0], small)
        for _ in range(100 if bench.quick else 400):
            block = np.zeros(1, rate.MACROBLOCK)[0]
            block["spans"] = rng.integers(setup.precision[0] + 1, size=3)
            edge = plain_size(setup, block["spans"], int(rng.integers(16)))
            block["size"] = max(edge - rng.integers(2), 20)
            block["exact_size"] = block["size"] + (rng.random() < 0.9)
            block["exact_mode"] = rng.choice([LOSSLESS, PALETTE, PLAIN])
            block["fit"] = rng.integers(setup.ladder.top + 1) * (rng.random() < 0.9)
            rate.choose_mode(setup, budget, block)
            shifts = [cut_shift(span, c, block["cuts"]) for c, span in enumerate(block["spans"])]
            spans = pack(*channels(block["spans"], COUNT_BITS))
            bench.source("s").send(search=search_word(block), spans=spans, sized=int(not small))
            bench.sink("m").expect(
                LOCATE,
                mode=int(block["mode"]),
                level=int(block["fit"]) * (block["mode"] == QUANTISED),
                size=int(block["size"]),
                widths=pack(*channels(block["spans"] - shifts, COUNT_BITS)),
                shifts=pack(*channels(shifts, COUNT_BITS)),
            )
            fallback = "fallback: finer" if block["fit"] else "fallback: nothing fits"
            lossy = "quantised" if block["mode"] == QUANTISED else fallback
            bench.cover("choice", lossy if block["exact_size"] > block["size"] else "lossless")
        await bench.run(pace)
