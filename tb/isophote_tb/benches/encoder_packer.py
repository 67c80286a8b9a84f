"""The bit packer against strings of bits."""

import numpy as np

from isophote.structure.display.codes import LENGTH_BITS, LONG_BITS
from isophote_tb import PACES, Bench, Block, bench_test
from isophote_tb.header import pack

WORD = 32
BLOCK = Block(
    top="isophote_encoder_packer",
    quick=[{"BIT_DEPTH": 8}],
    full=[{"BIT_DEPTH": 12}],
    bins={"last word": ("full", "padded")},
)


def queue(bench: Bench, beats: int, fullness: float, whole_words: bool = False) -> None:
    raw = bench.parameters["BIT_DEPTH"] + 1
    side = bench.source("s").width("fields") - 2 * LONG_BITS - 3 * raw
    widths = np.array([side, LONG_BITS, raw, LONG_BITS, raw, raw])
    while True:
        lengths = bench.rng.binomial(widths, fullness, (beats, len(widths)))
        lengths[0, 1] |= 1 - (lengths[0, 1] > 0)
        if not whole_words or lengths.sum() % WORD == 0:
            break
    values = bench.rng.integers(1 << widths, size=lengths.shape)  # with stray bits
    pairs = zip(values.ravel().tolist(), lengths.ravel().tolist(), strict=True)
    bits = "".join(f"{value:016b}"[16 - length :] for value, length in pairs)
    words = [int(bits[at : at + WORD].ljust(WORD, "0"), 2) for at in range(0, len(bits), WORD)]
    bench.source("s").send(
        fields=pack(*zip(values.T, widths.tolist(), strict=True)),
        lengths=pack(*((column, LENGTH_BITS) for column in lengths.T)),
        last=np.arange(beats) == beats - 1,
    )
    bench.sink("m").expect(word=words, last=np.arange(len(words)) == len(words) - 1)
    bench.cover("last word", "padded" if len(bits) % WORD else "full")


@bench_test()
async def packs_any_fields_at_every_pace(bench: Bench) -> None:
    for pace in PACES:
        for packet in range(20 if bench.quick else 100):
            fullness = float(bench.rng.choice([0.01, 0.15, 0.5, 0.9, 1]))
            queue(bench, int(bench.rng.integers(1, 20)), fullness)
            if packet % 4 == 0:
                queue(bench, 4, 0.4, whole_words=True)
        await bench.run(pace)


@bench_test()
async def takes_a_pixel_a_clock_below_a_word_a_pixel(bench: Bench) -> None:
    for _ in range(4):
        queue(bench, 256, 0.2)
    await bench.run()
    bench.measure("pixels per clock", bench.source("s").rate, at_least=0.99)


@bench_test()
async def starts_afresh_after_a_reset(bench: Bench) -> None:
    queue(bench, 30, 0.9)
    await bench.run(PACES[2], clocks=20)
    await bench.reset()
    queue(bench, 5, 0.3)
    await bench.run()
