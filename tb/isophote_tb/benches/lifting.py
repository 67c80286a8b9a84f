"""The named lifting transforms, forward and inverse, under backpressure."""

import numpy as np

from isophote.colour.transform import Transform
from isophote_tb import FULL_RATE, PACES, Bench, Pace, bench_test
from isophote_tb.benches._lifting_frames import CLIP_BINS, Lifter, pixel_bits
from isophote_tb.block import VideoBlock
from isophote_tb.headers.lifting import CODES, NAMED, plane_growth
from isophote_tb.stimulus import picture_format, real_crop


def build(transform: str, bit_depth: int, inverse: int) -> dict[str, int | str]:
    return {"TRANSFORM": CODES[transform], "BIT_DEPTH": bit_depth, "INVERSE": inverse}


BLOCK = VideoBlock(
    top="isophote_lifting",
    quick=[build("ycocg-r", 8, 0), build("rct", 10, 1)],
    full=[
        build("ycocg-r", 12, 1),
        build("rct", 8, 0),
        build("satellite", 16, 0),
        build("satellite", 10, 1),
        build("multiresolution", 12, 0),
        build("multiresolution", 16, 1),
    ],
    refused=[{"TRANSFORM": 0}, {"BIT_DEPTH": 17}],
    pixel_bits=pixel_bits,
    bins={"clip": CLIP_BINS},
)


def set_up(bench: Bench) -> tuple[Transform, Lifter]:
    transform = NAMED[bench.parameters["TRANSFORM"]]
    plane_bits = bench.parameters["BIT_DEPTH"] + plane_growth(transform)
    return transform, Lifter(bench, transform.channels, plane_bits, rgb=transform.channels == 3)


@bench_test()
async def matches_the_model_at_every_pace(bench: Bench) -> None:
    transform, lifter = set_up(bench)
    for pace in PACES:
        for _ in range(2):
            lifter.send_noise(transform, lines=3 if bench.quick else 8)
        await bench.run(pace)


@bench_test()
async def lifts_a_photograph_at_a_pixel_a_clock(bench: Bench) -> None:
    transform, lifter = set_up(bench)
    red, green, blue = real_crop(bench.rng, picture_format(bench.parameters, 32, 8)).planes
    block = [green[y::2, x::2] for y in (0, 1) for x in (0, 1)]
    samples = [red, green, blue] if transform.channels == 3 else block
    lifter.send_samples(transform, np.array(samples, np.int64))
    await bench.run(FULL_RATE)
    bench.measure("pixels per clock", bench.sink().rate, at_least=1)


@bench_test(when=lambda parameters: parameters["INVERSE"] == 1)
async def clips_the_inverse_of_any_planes(bench: Bench) -> None:
    transform, lifter = set_up(bench)
    lifter.send_planes(transform, lifter.stimulus(lifter.planes.range, lines=16))
    await bench.run()


@bench_test("full")
async def lifts_the_widest_and_the_tallest_frames(bench: Bench) -> None:
    transform, lifter = set_up(bench)
    lifter.send_wide_and_tall(transform)
    await bench.run()


@bench_test()
async def forgets_a_stalled_frame_at_reset(bench: Bench) -> None:
    transform, lifter = set_up(bench)
    lifter.send_noise(transform, lines=2)
    await bench.run(Pace(stall=1), clocks=30)
    await bench.reset()
    lifter.send_noise(transform, lines=2)
    await bench.run()
