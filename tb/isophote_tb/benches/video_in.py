"""The video front end: whatever comes in, whole frames come out, and each fault is flagged."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from isophote.vectors.beats import tdata_bits
from isophote_tb import FULL_RATE, PACES, Bench, bench_test
from isophote_tb.block import VideoBlock
from isophote_tb.headers.scan import SIZE_BITS
from isophote_tb.plan import shared_out
from isophote_tb.stimulus import TALL, WIDE, picture_format, pixel_bits
from isophote_tb.video import pixel_locator, with_first_beat

FAULTS = ("early_line_end", "late_line_end", "early_frame_start", "late_frame_start", "bad_size")

BLOCK = VideoBlock(
    top="isophote_video_in",
    quick=[{"BIT_DEPTH": 10, "CHROMA": 444, "MAX_WIDTH": 32}],
    full=[
        {"BIT_DEPTH": 8, "CHROMA": 420, "MAX_WIDTH": 96},
        {"BIT_DEPTH": 12, "CHROMA": 444, "MAX_WIDTH": 64},
        {"BIT_DEPTH": 8, "CHROMA": 444, "MAX_WIDTH": WIDE},
    ],
    refused=[{"CHROMA": 422}, {"MAX_WIDTH": 48}],
    pixel_bits=lambda parameters: {"s_axis": pixel_bits(parameters)},
    bins={"fault": FAULTS},
)


class Script:
    """Queues frames given as the lengths of their lines, and works out what must come of them."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.sink = bench.sink("m")
        self.pulses = bench.pulses(*FAULTS)
        self.faults: Counter[str] = Counter()
        self.frames = 0
        self.least_width = max(2, bench.parameters.get("PIXELS", 1))
        form = picture_format(bench.parameters, 2, 2)
        self.tdata_limit = 1 << tdata_bits(form)  # the padding is random too
        self.pixel_limit = 1 << pixel_bits(bench.parameters)

    def frame(
        self, width: int, height: int, lengths: Sequence[int] = (), cut: bool = False
    ) -> None:
        """With `cut` the last line has no tlast. A frame that is short needs another after it."""
        lengths = lengths or [width] * height
        lines = [self.bench.rng.integers(self.tdata_limit, size=n).tolist() for n in lengths]
        index = np.arange(sum(lengths))
        self.bench.source().send(
            tdata=np.concatenate(lines),
            tuser=index == 0,
            tlast=np.isin(index + 1, np.cumsum(lengths[: len(lengths) - cut])),
            **with_first_beat(len(index), width=width, height=height),
        )
        whole_pairs = self.bench.parameters["CHROMA"] == 444 or width % 2 == 0
        if 0 < width <= self.bench.parameters["MAX_WIDTH"] and height and whole_pairs:
            self._expect(width, height, lines, cut)
        else:
            self.faults.update(bad_size=1, late_frame_start=len(index) - 1)

    def _expect(self, width: int, height: int, lines: list[list[int]], cut: bool) -> None:
        pixels: list[int] = []
        for y, line in enumerate(lines):
            ended = not (cut and y == len(lines) - 1)
            if y >= height:
                self.faults["late_frame_start"] += len(line)
                continue
            pixels += line[:width]
            if len(line) > width or (len(line) == width and not ended):
                self.faults["late_line_end"] += 1
            elif len(line) < width and ended:
                self.faults["early_line_end"] += 1
                pixels += pixels[-1:] * (width - len(line))
        self.faults["early_frame_start"] += len(pixels) < width * height
        pixels += pixels[-1:] * (width * height - len(pixels))
        rows, columns = np.indices((height, width))
        self.sink.expect(
            pixel_locator(columns, rows, frame=self.frames),
            pixel=np.array(pixels) % self.pixel_limit,
            x=columns,
            y=rows,
            line_end=columns == width - 1,
            frame_end=(columns == width - 1) & (rows == height - 1),
        )
        self.frames += 1

    def check_flags(self) -> None:
        self.bench.equal_pulses(self.pulses, **{fault: self.faults[fault] for fault in FAULTS})
        self.bench.cover("fault", list(self.faults.elements()))


@bench_test()
async def numbers_a_pixel_a_clock_across_frames(bench: Bench) -> None:
    script = Script(bench)
    least = script.least_width
    for size in ((bench.parameters["MAX_WIDTH"], 3), (least, 1), (least, 300), (3 * least, 2)):
        script.frame(*size)
    await bench.run(FULL_RATE)
    script.check_flags()
    bench.measure("pixels per clock", min(bench.source().rate, script.sink.rate), at_least=1)


@bench_test("full")
async def numbers_the_lines_of_a_tall_frame(bench: Bench) -> None:
    script = Script(bench)
    script.frame(script.least_width, TALL)
    await bench.run()
    script.check_flags()


@bench_test("full", when=shared_out(MAX_WIDTH=64))
async def numbers_as_many_lines_as_the_height_port_holds(bench: Bench) -> None:
    script, is_420 = Script(bench), bench.parameters["CHROMA"] == 420
    script.frame(max(1 + is_420, bench.parameters.get("PIXELS", 1)), (1 << SIZE_BITS) - 1)
    await bench.run()
    script.check_flags()


@bench_test()
async def mends_each_fault_at_every_pace(bench: Bench) -> None:
    script = Script(bench)
    for pace in PACES:
        script.frame(6, 3, [1, 5, 2])
        script.frame(6, 3, [7, 12, 8])
        script.frame(4, 3, [4, 2], cut=True)
        script.frame(4, 2, [4, 4, 3, 1])
        script.frame(4, 1, [6], cut=True)
        for width, height in (
            (0, 1),
            (2, 0),
            (bench.parameters["MAX_WIDTH"] + 2, 1),
            (0x8002, 1),
            (3, 2),
        ):
            script.frame(width, height, [3, 3])
        script.frame(2, 2)
        await bench.run(pace)
        script.check_flags()


@bench_test()
async def mends_random_faults(bench: Bench) -> None:
    script, rng = Script(bench), bench.rng
    for pace in PACES:
        for _ in range(10 if bench.quick else 80):
            width, height = rng.integers(1, 6, 2).tolist()
            errors = rng.choice([-2, -1, 0, 0, 0, 1, 3], size=max(1, height + rng.integers(-2, 2)))
            script.frame(width, height, np.maximum(width + errors, 1).tolist(), rng.random() < 0.3)
        script.frame(2, 1)
        await bench.run(pace)
        script.check_flags()


@bench_test()
async def waits_for_a_new_frame_after_a_reset(bench: Bench) -> None:
    script = Script(bench)
    for lengths in ([30, 30], [2, 30], [90]):  # the reset comes in a plain, short or long line
        script.frame(30, 4, lengths)
        await bench.run(FULL_RATE, clocks=20 if lengths[0] == 2 else 45)
        await bench.reset()
        script.faults.clear()
        script.pulses.clear()
        bench.source().send(tdata=[1, 2], tuser=0, tlast=0, width=2, height=1)
        script.faults["late_frame_start"] += 2
        script.frame(4, 2)
        await bench.run()
        script.check_flags()
