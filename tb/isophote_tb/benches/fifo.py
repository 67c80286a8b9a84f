"""The queue: order, capacity, rate and reset."""

from isophote_tb import FULL_RATE, PACES, Bench, Block, Pace, bench_test
from isophote_tb.stimulus import random_words

BLOCK = Block(
    top="isophote_fifo",
    quick=[{"WIDTH": 8, "DEPTH": 4}],
    full=[{"WIDTH": 1, "DEPTH": 2}, {"WIDTH": 36, "DEPTH": 32}],
    refused=[{"DEPTH": 6}, {"DEPTH": 1}],
    bins={"input": ("ready", "full")},
)


def queue_words(bench: Bench, count: int) -> None:
    words = random_words(bench.rng, bench.parameters["WIDTH"], count)
    bench.source().send(tdata=words)
    bench.sink().expect(tdata=words)


@bench_test()
async def keeps_order_at_every_pace(bench: Bench) -> None:
    bench.each_clock(
        lambda: bench.cover("input", "ready" if bench.get("s_axis_tready") else "full")
    )
    for pace in PACES:
        queue_words(bench, 200 + bench.parameters["DEPTH"])
        await bench.run(pace)


@bench_test()
async def moves_a_beat_on_every_clock(bench: Bench) -> None:
    queue_words(bench, 100)
    await bench.run(FULL_RATE)
    bench.measure("beats per clock", bench.sink().rate, at_least=1)


@bench_test()
async def holds_one_beat_more_than_its_depth_until_reset(bench: Bench) -> None:
    depth = bench.parameters["DEPTH"]
    queue_words(bench, depth + 100)
    await bench.run(Pace(stall=1), clocks=depth + 80)
    bench.equal("beats taken", depth + 1, bench.source().beats)
    await bench.reset()
    queue_words(bench, 10)
    await bench.run()
