"""The RAM: what a read gives, that it holds, and reads of a word that is being written."""

from typing import Any

from isophote_tb import Bench, Block, bench_test
from isophote_tb.stimulus import random_words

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
    # Both ends, each address bit alone and a few more, so that reads meet writes at any depth.
    depth = parameters["DEPTH"]
    bits = [1 << bit for bit in range((depth - 1).bit_length())]
    addresses = sorted({0, depth - 1, *bits, *rng.integers(depth, size=12).tolist()})
    inputs: dict[str, Any] = {
        "wr_en": rng.integers(2, size=CLOCKS),
        "wr_address": rng.choice(addresses, CLOCKS),
        "wr_data": random_words(rng, parameters["WIDTH"], CLOCKS),
        "rd_en": rng.integers(2, size=CLOCKS),
        "rd_address": rng.choice(addresses, CLOCKS),
    }
    words: dict[int, int] = {}
    held = None  # stands for a word that may be anything
    expected = []
    for writes, target, word, reads, source in zip(*inputs.values(), strict=True):
        collides = writes and target == source
        if reads:
            held = None if collides and not parameters["OLD_WORD"] else words.get(source)
        if writes:
            words[target] = word
        expected.append(held)
        bench.cover("read", "none" if not reads else "of the written word" if collides else "alone")
    await bench.sweep(dict(inputs), {"rd_data": expected}, latency=1)
