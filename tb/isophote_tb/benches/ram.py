"""The RAM: what a read gives, that it holds, and reads of a word that is being written."""

import numpy as np

from isophote_tb import Bench, Block, bench_test

BLOCK = Block(
    top="isophote_ram",
    quick=[{"WIDTH": 8, "DEPTH": 4, "OLD_WORD": 1}],
    full=[{"WIDTH": 36, "DEPTH": 6, "OLD_WORD": 0}],
    bins={"read": ("none", "alone", "of the written word")},
)
CLOCKS = 400


@bench_test()
async def reads_what_was_written(bench: Bench) -> None:
    rng, parameters = bench.rng, bench.parameters
    inputs = {
        "wr_en": rng.integers(2, size=CLOCKS),
        "wr_address": rng.integers(parameters["DEPTH"], size=CLOCKS),
        "wr_data": rng.integers(1 << parameters["WIDTH"], size=CLOCKS),
        "rd_en": rng.integers(2, size=CLOCKS),
        "rd_address": rng.integers(parameters["DEPTH"], size=CLOCKS),
    }
    words: dict[int, int] = {}
    held = None  # stands for a word that may be anything
    expected = []
    for writes, target, word, reads, source in np.transpose(list(inputs.values())).tolist():
        collides = writes and target == source
        if reads:
            held = None if collides and not parameters["OLD_WORD"] else words.get(source)
        if writes:
            words[target] = word
        expected.append(held)
        bench.cover("read", "none" if not reads else "of the written word" if collides else "alone")
    await bench.sweep(dict(inputs), {"rd_data": expected}, latency=1)
