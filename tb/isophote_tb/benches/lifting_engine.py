"""The programmable lifting engine: any transform file, changed between frames, and bad ones."""

import itertools

import numpy as np

from isophote.colour.bounds import Range
from isophote.colour.factorise import factorise
from isophote.colour.fixed import FIXED
from isophote.colour.lifting import MAX_SHIFT, Step
from isophote.colour.quantise import quantise
from isophote.colour.transform import Transform, identity
from isophote.colour.transform_file import HEADER_WORDS, program_words
from isophote_tb import FULL_RATE, PACES, Bench, Pace, bench_test
from isophote_tb.benches._lifting_frames import CLIP_BINS, Lifter, pixel_bits
from isophote_tb.block import VideoBlock
from isophote_tb.mismatch import LeftOut

BLOCK = VideoBlock(
    top="isophote_lifting_engine",
    quick=[{"BIT_DEPTH": 8, "INVERSE": 0}, {"BIT_DEPTH": 10, "INVERSE": 1}],
    full=[
        {"BIT_DEPTH": 16, "INVERSE": 0, "COEFFICIENT_BITS": 32, "STEPS": 6, "RGB": 0},
        {"BIT_DEPTH": 12, "INVERSE": 1, "CHANNELS": 4, "COEFFICIENT_BITS": 8},
        {"BIT_DEPTH": 8, "INVERSE": 0, "CHANNELS": 2, "COEFFICIENT_BITS": 6},
    ],
    refused=[
        {"CHANNELS": 4, "RGB": 1},
        {"PLANE_BITS": 8},
        {"REGISTER_BITS": 33},
        {"COEFFICIENT_BITS": 1},
        {"COEFFICIENT_BITS": 33},
        {"STEPS": 0},
    ],
    pixel_bits=pixel_bits,
    bins={
        "clip": CLIP_BINS,
        "step": ("negated", "kept", "ties to even", "offset"),
        "program": ("full", "short", "empty"),
    },
)
_ATTEMPTS = 200


class Engine(Lifter):
    """A build's sizes, and programs that suit it."""

    def __init__(self, bench: Bench) -> None:
        setting = bench.parameters.get
        self.channels = setting("CHANNELS", 3)
        self.steps = setting("STEPS", self.channels + 1)
        self.word_length = setting("COEFFICIENT_BITS", 18)
        self.depth = bench.parameters["BIT_DEPTH"]
        plane_bits = setting("PLANE_BITS", self.depth + 4)
        self.register_bits = setting("REGISTER_BITS", plane_bits + 2)
        self.growth = plane_bits - self.depth, self.register_bits - self.depth
        # Enough for a rotation and for planes that are not exact. More channels factorise slowly.
        self.is_roomy = self.growth[0] >= 4 and self.growth[1] >= 6 and self.word_length >= 6
        self.is_roomy &= self.channels < min(self.steps, 5)
        super().__init__(bench, self.channels, plane_bits, setting("RGB", self.channels == 3))

    def offer_words(self, words: list[int]) -> None:
        last = np.arange(len(words)) == len(words) - 1
        self.bench.source("s_program").send(tdata=words, tlast=last)

    def offer(self, transform: Transform) -> Transform:
        self.offer_words(program_words(transform))
        count = len(transform.steps)
        self.bench.cover(
            "program", "full" if count == self.steps else "short" if count else "empty"
        )
        for step in transform.steps:
            self.bench.cover("step", "negated" if step.negate else "kept")
            self.bench.cover("step", "ties to even" if step.ties_to_even else "offset")
        return transform

    def fits(self, transform: Transform) -> bool:
        """Whether the build runs it on any picture."""
        words = Range.signed(self.word_length)
        return (
            transform.channels == self.channels
            and len(transform.steps) <= self.steps
            and all(words.low <= c <= words.high for s in transform.steps for c in s.coefficients)
            and transform.register_bits(self.depth) <= self.register_bits
            and transform.plane_bits(self.depth) <= self.planes.bits
        )

    def rotation(self) -> Transform:
        """What `isophote lift` makes of a random orthogonal matrix, if the build has room."""
        if self.is_roomy:
            matrix = np.linalg.qr(self.bench.rng.normal(size=(self.channels,) * 2)).Q
            if self.fits(transform := quantise(factorise(matrix), self.word_length)):
                return transform
        return self.scrambler(self.steps)

    def scrambler(self, steps: int) -> Transform:
        """Steps with every field at random; in a tight build, some that change nothing."""
        for attempt in itertools.count():
            idle = min(attempt // _ATTEMPTS, steps)
            chosen = [self._random_step() for _ in range(steps - idle)]
            order = tuple(self.bench.rng.permutation(self.channels).tolist())
            transform = Transform((*chosen, *[Step(0, (0,) * self.channels)] * idle), order)
            if self.fits(transform):
                break
        return transform

    def _random_step(self) -> Step:
        """Small shifts make ties common."""
        rng = self.bench.rng
        target, even = int(rng.integers(self.channels)), bool(rng.integers(2))
        shift = int(rng.integers(even, rng.choice([4, MAX_SHIFT + 1])))
        low, high = Range.signed(min(shift + 2, self.word_length))
        row = rng.integers(low, high + 1, self.channels) * (np.arange(self.channels) != target)
        offset = 1 << shift - 1 if even else int(rng.integers(1 << shift))
        return Step(target, tuple(row.tolist()), shift, offset, bool(rng.integers(2)), even)


@bench_test()
async def runs_a_factorised_matrix_at_every_pace(bench: Bench) -> None:
    engine = Engine(bench)
    for pace in PACES:
        transform = engine.offer(engine.rotation())
        await bench.run(FULL_RATE, clocks=1)  # so that the offer comes before the frame
        for _ in range(2):
            engine.send_noise(transform, lines=2 if bench.quick else 6)
        await bench.run(pace)
    bench.equal("overflow", 0, bench.get("overflow"))


@bench_test()
async def takes_one_queued_program_for_each_frame(bench: Bench) -> None:
    engine = Engine(bench)
    named = [t for t in FIXED.values() if engine.fits(t)]
    counts = [engine.steps] * (3 if bench.quick else 16) + list(range(engine.steps))
    for transform in named + [engine.scrambler(count) for count in counts]:
        engine.send_noise(engine.offer(transform), lines=2)
    await bench.run(Pace(stall=0.3))
    bench.equal("overflow", 0, bench.get("overflow"))


@bench_test()
async def moves_a_pixel_on_every_clock(bench: Bench) -> None:
    engine = Engine(bench)
    transform = engine.offer(engine.rotation())
    for _ in range(2):
        engine.send_noise(transform, lines=2)
    await bench.run(FULL_RATE)
    bench.measure("pixels per clock", bench.sink().rate, at_least=1)


@bench_test("full")
async def lifts_the_widest_and_the_tallest_frames(bench: Bench) -> None:
    engine = Engine(bench)
    engine.send_wide_and_tall(engine.offer(engine.rotation()))
    await bench.run()


@bench_test(when=lambda parameters: parameters["INVERSE"] == 1)
async def clips_the_inverse_of_lossy_planes(bench: Bench) -> None:
    engine = Engine(bench)
    planes = engine.stimulus(Range.signed(min(engine.depth + 2, engine.planes.bits)), lines=8)
    transform = engine.rotation() if engine.is_roomy else identity(engine.channels)
    engine.send_planes(engine.offer(transform), planes)
    await bench.run()


@bench_test()
async def holds_video_back_after_a_program_that_does_not_suit_it(bench: Bench) -> None:
    engine = Engine(bench)
    transform = engine.rotation()
    good = program_words(transform)
    idle = Step(0, (0,) * engine.channels)
    step_words = program_words(Transform((idle,), transform.order))[-2 - engine.channels :]
    too_long = [*good[:3], engine.steps + 1, *transform.order, *step_words * (engine.steps + 1)]
    bad = [good[:-1], [*good, 0], good[:1], too_long]
    bad += [[*good[:at], good[at] + 1, *good[at + 1 :]] for at in range(HEADER_WORDS - 1)]
    if engine.word_length < 32:
        low, high = Range.signed(engine.word_length)
        first = HEADER_WORDS + engine.channels + 2
        bad += [[*good[:-1], high + 1], [*good[:first], low - 1, *good[first + 1 :]]]

    engine.send_noise(transform, lines=1)
    for words in bad:
        engine.offer_words(words)
        await bench.run(clocks=len(words) + 4)
        bench.equal("program_error", 1, bench.get("program_error"))
        bench.equal("pixels taken", 0, bench.source().beats)
    engine.offer(transform)
    await bench.run()
    bench.equal("program_error", 0, bench.get("program_error"))


@bench_test()
async def forgets_its_program_and_its_faults_at_reset(bench: Bench) -> None:
    engine = Engine(bench)
    transform = engine.rotation()
    for words, clocks in (([0] * 9, 5), (program_words(transform), 60)):
        engine.offer_words(words)
        await bench.run(clocks=clocks)
        await bench.reset()
        engine.send_noise(transform, lines=1)
        await bench.run(clocks=5)
        bench.equal("program_error", 0, bench.get("program_error"))
        bench.equal("pixels taken", 0, bench.source().beats)
        engine.offer(transform)
        await bench.run()


@bench_test()
async def flags_a_result_that_wraps_until_reset(bench: Bench) -> None:
    engine = Engine(bench)
    if not engine.is_roomy or engine.growth != (4, 6):
        raise LeftOut("its programs are for planes and registers of the default widths")
    rest = (0,) * (engine.channels - 2)
    # With full-scale input the first is too large for a plane only, the second for a register.
    gain = (Step(0, (0, 16, *rest)),)
    square = (*gain, Step(1, (-16, 0, *rest)), Step(1, (16, 0, *rest)))
    cancelled = (*square, Step(0, (0, -16, *rest)))[: engine.steps]
    bus = engine.planes if engine.inverse else engine.samples
    beat = np.arange(pixels := bench.parameters.get("PIXELS", 1))
    for steps in (gain, cancelled):
        engine.offer(Transform(steps, identity(engine.channels).order))
        for value, wraps in ((1, 0), (bus.range.high, 1), (1, 1)):
            bench.source().send(**bus.beats(np.full((engine.channels, 1, pixels), value)))
            bench.sink().expect(tdata=None, tuser=beat == 0, tlast=beat == pixels - 1)
            await bench.run()
            bench.equal("overflow", wraps, bench.get("overflow"))
        await bench.reset()
