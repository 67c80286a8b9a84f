"""Each step of the search for a level, against the model's."""

import numpy as np

from isophote.structure.display import rate
from isophote.structure.display.rate import NO_LEVEL, PROBES
from isophote_tb import PACES, Bench, Block, bench_test
from isophote_tb.benches._display import SEARCH_FIELDS, build, rates, rules, search_word
from isophote_tb.mismatch import field_locator

BLOCK = Block(
    top="isophote_encoder_search",
    quick=[{**build(8, 444), "PROBE": 1}],
    full=[
        {**build(10, 420), "PROBE": 2},
        {**build(12, 444), "PROBE": 2},
        {**build(8, 420), "PROBE": PROBES},
    ],
    bins={"next probe": ("none", "finer", "coarser")},
)
LOCATE = field_locator({"search": SEARCH_FIELDS})


@bench_test()
async def steps_as_the_model_does(bench: Bench) -> None:
    rng, last = bench.rng, bench.parameters["PROBE"]
    setup, budget = rules(bench, rates(bench)[0], False)
    top = setup.ladder.top
    for pace in PACES[::2]:
        for _ in range(120 if bench.quick else 400):
            block = np.zeros(1, rate.MACROBLOCK)[0]
            block["size"] = size = rng.integers(20, rng.choice([100, 400, 1100]))
            block["exact_size"], block["exact_mode"] = (
                size + rng.choice([0, *rng.integers(1, 60, 9)]),
                rng.integers(4),
            )
            block["level"] = rng.choice([0, 1, 2, top - 1, top, *rng.integers(top, size=12)])
            for probe in range(1, last + 1):
                miss = rng.integers(-6, 7) * rng.choice([1, 1, 4, size // 7]) + (probe < last) * 4
                level, before = int(block["level"]), search_word(block)
                block["counted"] = max(size + (miss if level else abs(miss) + 1), 1)
                block["level"] = rate.next_level(setup, budget, block, probe)
            bench.source("s").send(level=level, counted=int(block["counted"]), search=before)
            bench.sink("m").expect(LOCATE, level=int(block["level"]), search=search_word(block))
            direction = "finer" if block["level"] < level else "coarser"
            bench.cover("next probe", "none" if block["level"] == NO_LEVEL else direction)
        await bench.run(pace)
