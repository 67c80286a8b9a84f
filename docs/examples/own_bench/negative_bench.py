from isophote import Picture
from isophote_tb import PACES, Bench, Block, bench_test
from isophote_tb.video import expect_picture, send_picture

BLOCK = Block(top="negative")


@bench_test()
async def inverts_every_sample(bench: Bench) -> None:
    for frame, pace in enumerate(PACES):
        samples = bench.rng.integers(256, size=(8, 32, 3), dtype="uint8")
        send_picture(bench.source("s_axis"), Picture.from_array(samples))
        expect_picture(bench.sink("m_axis"), Picture.from_array(255 - samples), frame)
        await bench.run(pace)
