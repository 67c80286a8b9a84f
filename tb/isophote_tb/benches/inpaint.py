"""The whole solver, bit for bit and clock for clock."""

import numpy as np
from cocotb.simtime import get_sim_time

from isophote.config import Config
from isophote.inpaint import schedule
from isophote.inpaint.body import write_body
from isophote.inpaint.decoder import stored_words
from isophote.inpaint.encoder import FULL_SHARE, FrameEncoder
from isophote.inpaint.grids import Words
from isophote.inpaint.masks import Mask
from isophote.inpaint.projection import DIRECTION_BITS, WEIGHT_BITS, solve_weights
from isophote.inpaint.settings import DEFAULT_CYCLES, MAX_CYCLES, Settings
from isophote.inpaint.solver import Solver
from isophote.picture.files import read
from isophote.picture.picture import Picture, PictureFormat
from isophote_tb import PACES, Bench, Block, Mismatch, Place, bench_test
from isophote_tb.stimulus import real_crop
from isophote_tb.video import with_first_beat

DEFAULT = {"WORD_BITS": 16, "MAX_SIZE": 64}  # the word of 8-bit RGB in YCoCg-R
BLOCK = Block(
    top="isophote_inpaint",
    quick=[DEFAULT],
    full=[{"WORD_BITS": 10, "MAX_SIZE": 4}, {"WORD_BITS": 27, "MAX_SIZE": 8}],
    pictures=[DEFAULT],
    refused=[{"WORD_BITS": 9}, {"WORD_BITS": 28}, {"MAX_SIZE": 48}, {"MAX_SIZE": 128}],
    bins={
        "mask": ("empty", "one pixel", "some", "full"),
        "shape": ("one pixel", "row", "column", "odd", "even"),
        "projection": ("moves", "rests"),
    },
)
PASS_LATENCY = 4  # clocks, beyond one for each pixel and one row more


def solving_clocks(bench: Bench, shape: tuple[int, ...], cycles: int) -> int:
    """From a plane's last beat in to its first beat out."""
    shapes = np.array(schedule.level_shapes((shape[0], shape[1])))
    passes = schedule.passes_by_level(len(shapes), cycles)
    size_bits = bench.parameters["MAX_SIZE"].bit_length() - 1
    weighing = 2 * (DIRECTION_BITS + 1 + size_bits) + WEIGHT_BITS + 2
    return int(passes @ ((shapes[:, 0] + 1) * shapes[:, 1] + PASS_LATENCY)) + weighing + 2


def queue(bench: Bench, mask: Mask, words: Words, cycles: int, frame: int = 0) -> None:
    """Free pixels carry junk, which the design must drop."""
    bits, (height, width) = bench.parameters["WORD_BITS"], mask.shape
    solver = Solver(mask, bits, cycles)
    solved, first = solver.inpaint(words * mask), np.arange(mask.size) == 0
    bench.patience = max(bench.patience, 2 * solving_clocks(bench, mask.shape, cycles))
    bench.source().send(
        tdata=np.ma.array(words, mask=~mask).ravel(),
        tuser=mask.ravel() << 1 | first,
        **with_first_beat(mask.size, last_x=width - 1, last_y=height - 1, cycles=cycles),
    )

    def locate(beat: int, mismatch: Mismatch) -> Mismatch:
        return mismatch._replace(place=Place(frame, x=beat % width, y=beat // width))

    line_ends = np.arange(mask.size) % width == width - 1
    bench.sink().expect(locate, tdata=solved.ravel() % (1 << bits), tuser=first, tlast=line_ends)

    kinds = {1: "one pixel", mask.size: "full", 0: "empty"}
    bench.cover("mask", kinds.get(int(mask.sum()), "some"))
    thin = {height: "column", width: "row", 1: "one pixel"}
    bench.cover("shape", thin.get(mask.size, "odd" if (height | width) & 1 else "even"))
    bench.cover("projection", "moves" if any(solve_weights(solver.products)) else "rests")


def queue_random(
    bench: Bench, shape: tuple[int, int], stored: int, cycles: int, frame: int = 0
) -> None:
    """Most words are at an end of their range, so that the solver saturates."""
    height, width = (min(side, bench.parameters["MAX_SIZE"]) for side in shape)
    mask = bench.rng.permutation(height * width).reshape(height, width) < stored
    reach = 1 << bench.parameters["WORD_BITS"] - 1
    words = bench.rng.integers(-3 * reach, 3 * reach, mask.shape).clip(-reach, reach - 1)
    queue(bench, mask, words.astype(np.int32), cycles, frame)


def queue_picture(bench: Bench, picture: Picture, frame: int) -> None:
    """The luma of a stream at 10% density and the default schedule."""
    settings, _ = Settings.from_config(Config(codec="inpaint"), picture.format)
    transform = settings.colour.transform()
    planes = list(transform.forward(picture.planes))
    encoder = FrameEncoder(settings, picture, planes, transform.error_gains, 0, None)
    _, (group,) = write_body(settings, encoder.plans(encoder.draft(FULL_SHARE // 10), None))
    queue(bench, group.chains.labels != 0, stored_words(settings, group, 0), DEFAULT_CYCLES, frame)


@bench_test()
async def solves_corner_cases_at_every_pace(bench: Bench) -> None:
    cases = [((1, 1), 0), ((1, 1), 1), ((1, 7), 2), ((5, 1), 2), ((2, 2), 4), ((3, 3), 0)]
    cases += [((4, 3), 1), ((2, 4), 3), ((4, 4), 4), ((5, 7), 6)]
    for frame, (shape, stored) in enumerate(cases):
        queue_random(bench, shape, stored, frame % 2, frame)
        if frame % 2:
            await bench.run(PACES[frame // 2 % len(PACES)])


@bench_test()
async def takes_the_same_clocks_whatever_the_data(bench: Bench) -> None:
    shape, moments = (3, 4), {}

    def note_beats() -> None:
        if bench.get("s_axis_tvalid") and bench.get("s_axis_tready"):
            moments["in"] = get_sim_time("ns")
        if bench.get("m_axis_tvalid"):
            moments.setdefault("out", get_sim_time("ns"))

    bench.each_clock(note_beats)
    for stored, cycles in ((0, 1), (4, 1), (12, 1), (2, MAX_CYCLES)):
        moments.clear()
        queue_random(bench, shape, stored, cycles)
        await bench.run()
        taken = round((moments["out"] - moments["in"]) / bench.binding.timing.clock_ns)
        bench.equal("clocks", solving_clocks(bench, shape, cycles), taken)


@bench_test()
async def starts_afresh_after_a_reset_or_stray_beats(bench: Bench) -> None:
    whole = solving_clocks(bench, (2, 3), 0)
    for clocks in (3, 18, 40, whole - 30, whole + 10):  # loading, passes, weighing, unloading
        queue_random(bench, (2, 3), 2, 0)
        await bench.run(clocks=clocks)
        await bench.reset()
        bench.source().send(tdata=[1, 2], tuser=[0, 2], last_x=None, last_y=None, cycles=None)
        queue_random(bench, (3, 2), 2, 0)
        await bench.run()


@bench_test("full")
async def solves_random_planes(bench: Bench) -> None:
    for frame in range(6):
        height, width = bench.rng.integers(2, 10, 2).tolist()
        queue_random(bench, (height, width), 2 + frame, frame % 3, frame)
    queue_random(bench, (64, 2), 9, 0, 6)
    queue_random(bench, (2, 64), 9, 0, 7)
    await bench.run(PACES[-1])


@bench_test("full", when=lambda parameters: DEFAULT.items() <= parameters.items())
async def solves_the_largest_plane_of_a_photograph(bench: Bench) -> None:
    queue_picture(bench, real_crop(bench.rng, PictureFormat(64, 64)), 0)
    await bench.run()


@bench_test("pictures")
async def solves_a_corner_of_each_picture(bench: Bench) -> None:
    for frame, picture in enumerate(map(read, bench.pictures)):
        corner = picture.crop(0, 0, min(picture.width, 64), min(picture.height, 64))
        queue_picture(bench, corner, frame)
        await bench.run()
