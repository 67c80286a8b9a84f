"""The whole decoder against the model's, on our own streams, on others, and on damaged ones."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import isophote
from isophote.bitstream.payload import SealedFrame, seal_body, to_stream
from isophote.cases.display.author import SYNTAX_FAULTS
from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.picture import Picture
from isophote_tb import PACES, Bench, Pace, bench_test
from isophote_tb.benches._bodies import BINS, Author, blank, decode_body
from isophote_tb.benches._display import (
    TOP_BUILDS,
    CodedFrame,
    build,
    patchwork,
    rates,
    tall_picture,
)
from isophote_tb.block import VideoBlock
from isophote_tb.evidence import decoded_from
from isophote_tb.payload import send_slices
from isophote_tb.plan import shared_out
from isophote_tb.stimulus import pixel_bits, whole_picture
from isophote_tb.video import expect_picture, with_first_beat

FRAMING_FAULTS = ("early tlast", "late tlast", "tkeep", "early tuser", "missing tuser")
ERRORS = ("slice_error", "framing_error", "settings_error")
LATENCY = 6000  # clocks from a frame's last beat to its first pixel, besides a stripe's
BLOCK = VideoBlock(
    top="isophote_decoder",
    quick=[build(8, 444, 1920)],
    full=TOP_BUILDS,
    pictures=[build(8, 444, 1920)],
    refused=[{"BIT_DEPTH": 9}, {"CHROMA": 422}, {"MAX_WIDTH": 100}],
    pixel_bits=lambda parameters: {"m_axis": pixel_bits(parameters)},
    bins={
        **BINS,
        "check": ("CRC-8", "CRC-32"),
        "fault": (*SYNTAX_FAULTS, *FRAMING_FAULTS, "CRC-8", "CRC-32", "settings"),
    },
)


class Beat(NamedTuple):
    tdata: int
    tkeep: int
    tlast: bool


def beats_of(data: bytes) -> list[Beat]:
    """A slice on the input. The lanes that tkeep leaves out are not zero."""
    parts = [data[at : at + 4] for at in range(0, len(data), 4)]
    return [
        Beat(int.from_bytes(part.ljust(4, b"?"), "little"), (1 << len(part)) - 1, n == len(parts))
        for n, part in enumerate(parts, 1)
    ]


def flipped(bench: Bench, data: bytes, first: int = 0) -> bytes:
    """With one bit wrong, in a byte from `first` on."""
    bit = int(bench.rng.integers(8 * (first % len(data)), 8 * len(data)))
    return (int.from_bytes(data, "little") ^ 1 << bit).to_bytes(len(data), "little")


class Frames:
    """Queues frames, and holds the error outputs to the faults that they have."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.seen = bench.pulses(*ERRORS)
        self.errors: Counter[str] = Counter()
        self.count = 0

    def send(self, beats: Sequence[Beat], tuser: int = 1, **settings: int) -> None:
        fields = dict(zip(Beat._fields, zip(*beats, strict=True), strict=True))
        first = [tuser] + [0] * (len(beats) - 1)
        self.bench.source().send(**fields, tuser=first, **with_first_beat(len(beats), **settings))

    def expect(
        self, coded: CodedFrame, slices: Sequence[bytes], misframed: Collection[int] = ()
    ) -> None:
        """Each slice is the model's if the model takes it, and otherwise an error."""
        grid, picture = coded.pipeline.grid, Picture.zeros(coded.picture.format)
        unknown = np.zeros((picture.height, picture.width), bool)
        for index, (data, size) in enumerate(zip(slices, grid.check_sizes.tolist(), strict=True)):
            intact = seal_body(data[:-size], size) == data
            self.bench.cover("check" if intact else "fault", f"CRC-{8 * size}")
            left, top, width, height = grid.band(index)
            part = decode_body(coded, index, data[:-size])
            if intact and index not in misframed and part is not None:
                picture.paste(part, left, top)
            else:
                unknown[top : top + height, left : left + width] = True
                self.errors["slice_error"] += 1
        self.errors["framing_error"] += len(misframed)
        self.expect_picture(coded, slices, picture, unknown)

    def expect_picture(
        self,
        coded: CodedFrame,
        slices: Sequence[bytes],
        picture: Picture,
        unknown: ArrayLike = False,
    ) -> None:
        stream = to_stream(coded.pipeline.header, [SealedFrame(coded.parameters, slices)])
        self.bench.source().stimuli.append(decoded_from(stream))
        self.bench.patience = max(self.bench.patience, LATENCY + 16 * picture.width)
        expect_picture(self.bench.sink(), picture, self.count, coded.layout, unknown)
        self.count += 1

    def queue(self, coded: CodedFrame, slices: Sequence[bytes]) -> None:
        self.send([beat for data in slices for beat in beats_of(data)], **coded.settings)
        self.expect(coded, slices)

    def queue_encoded(self, picture: Picture, rate: int, small_slices: bool) -> None:
        coded = CodedFrame(picture, rate, small_slices)
        send_slices(self.bench.source(), coded.slices, **coded.settings)
        self.expect_picture(coded, coded.slices, isophote.decode(coded.stream, threads=1))

    async def run(self, pace: Pace = PACES[0]) -> None:
        await self.bench.run(pace)
        self.bench.equal_pulses(self.seen, **{name: self.errors[name] for name in ERRORS})


def any_slices(bench: Bench, coded: CodedFrame) -> list[bytes]:
    """Valid slices for a frame, of packets that no encoder would write."""
    author, grid = Author(bench, bool(coded.settings["small_slices"])), coded.pipeline.grid
    return [
        seal_body(author.any_body(count, count * coded.settings["macroblock_bytes"] - size), size)
        for count, size in zip(grid.macroblocks.tolist(), grid.check_sizes.tolist(), strict=True)
    ]


def narrow(bench: Bench, macroblocks: int, rate: int, small_slices: bool) -> CodedFrame:
    """A blank frame of an even number of macro-blocks, two across if the build allows."""
    columns = min(2, bench.parameters["MAX_WIDTH"] // MACROBLOCK_WIDTH)
    size = columns * MACROBLOCK_WIDTH, macroblocks // columns * MACROBLOCK_HEIGHT
    return blank(bench, *size, rate, small_slices)


def random_rate(bench: Bench) -> int:
    return int(bench.rng.choice(rates(bench)))


@bench_test()
async def decodes_the_encoders_packets_and_any_others(bench: Bench) -> None:
    frames, author, rate = Frames(bench), Author(bench), rates(bench)[-1]
    frames.queue_encoded(patchwork(bench, 62, 29), rates(bench)[1], False)
    corners = list(author.corners())
    for some in (corners[at : at + 16] for at in range(0, len(corners), 16)):
        count = max(len(some) + len(some) % 2, 6)  # so that the check is a CRC-32
        body = author.any_body(count, count * rate - 4, some)
        frames.queue(narrow(bench, count, rate, False), [seal_body(body, 4)])
    await frames.run(Pace(idle=0.3, stall=0.05))


@bench_test()
async def flags_each_damaged_slice_and_is_exact_in_the_next(bench: Bench) -> None:
    frames, author, rate = Frames(bench), Author(bench, small_slices=True), rates(bench)[-2]
    coded = narrow(bench, 16, rate, True)
    slices = any_slices(bench, coded)
    for index, fault in enumerate(SYNTAX_FAULTS):
        slices[index] = seal_body(author.body([author.faulty(fault)], rate - 1), 1)
    slices[6] = flipped(bench, slices[6], first=-1)
    beats = [beats_of(data) for data in slices]
    beats[8] = beats_of(slices[8][:21])
    beats[10] = beats_of(slices[10] + bytes(11))
    beats[10][-4] = beats[10][-4]._replace(tkeep=0b0011)
    beats[12][-1] = beats[12][-1]._replace(tkeep=0b1111)
    has_tkeep = bool(bench.source().width("tkeep"))
    beats[14:] = [beats[14][:9]]
    frames.send([beat for part in beats for beat in part], **coded.settings)
    frames.expect(coded, slices, misframed=(8, 10, *[12] * has_tkeep, 14, 15))

    coded = blank(bench, 32, 40, rates(bench)[1], False)
    frames.queue(coded, [flipped(bench, any_slices(bench, coded)[0], first=-4)])
    frames.send(beats_of(bytes(12)), tuser=0, **coded.settings)
    frames.send(beats_of(bytes(12)), **{**coded.settings, "macroblock_bytes": rate + 1})
    frames.errors.update(framing_error=3, settings_error=1)
    bench.cover("fault", [*FRAMING_FAULTS, "settings"])
    await frames.run(Pace(idle=0.2))


@bench_test("full")
async def drops_frames_whose_settings_are_not_covered(bench: Bench) -> None:
    frames, widest = Frames(bench), bench.parameters["MAX_WIDTH"]
    coded = blank(bench, 2, 1, rates(bench)[0], False)
    refused = [("width", 0), ("width", widest + 2), ("height", 0)]
    refused += [("macroblock_bytes", rate) for rate in (rates(bench)[0] - 2, rates(bench)[-1] + 2)]
    refused += [("width", 31)] * (bench.parameters["CHROMA"] == 420)
    frames.send(beats_of(bytes(4)), tuser=0, **coded.settings)
    for name, value in refused:
        frames.send(beats_of(bench.rng.bytes(10)) * 2, **{**coded.settings, name: value})
    frames.queue(coded, any_slices(bench, coded))
    frames.send(beats_of(bytes(8)), tuser=0, **coded.settings)
    frames.errors.update(framing_error=3, settings_error=len(refused))
    await frames.run(Pace(idle=0.5))


@bench_test("full")
async def mends_the_end_of_a_frame(bench: Bench) -> None:
    frames = Frames(bench)
    coded = narrow(bench, 2, rates(bench)[0], True)
    slices = any_slices(bench, coded)
    first, last = map(beats_of, slices)
    endless = [*last[:-1], last[-1]._replace(tlast=False)]
    for ending in [], endless, endless + first, beats_of(slices[1][:8]):
        frames.send(first + ending, **coded.settings)
        frames.expect(coded, slices, misframed=[1])
    await frames.run(Pace(idle=0.3, stall=0.3, burst=40))


@bench_test("full")
async def recovers_at_the_next_tall_slice(bench: Bench) -> None:
    frames = Frames(bench)
    coded = blank(bench, 32, 128 + 32, rates(bench)[3], False)
    tall, short = any_slices(bench, coded)
    frames.queue(coded, [flipped(bench, tall), short])
    coded = CodedFrame(patchwork(bench, 30, 129), rates(bench)[1], False)
    frames.queue(coded, [coded.slices[0], flipped(bench, coded.slices[1])])
    await frames.run()


@bench_test("full")
async def decodes_the_widest_frame_and_the_smallest(bench: Bench) -> None:
    frames, widest = Frames(bench), bench.parameters["MAX_WIDTH"]
    frames.queue_encoded(patchwork(bench, widest, 10), random_rate(bench), False)
    least = patchwork(bench, 1 + (bench.parameters["CHROMA"] == 420), 1)
    frames.queue_encoded(least, random_rate(bench), False)
    await frames.run()


@bench_test("full")
async def keeps_the_size_of_each_frame_that_waits(bench: Bench) -> None:
    """Frames so small that several are in the design at once."""
    frames = Frames(bench)
    for width, height in (32, 8), (2, 3), (18, 5), (6, 9), (30, 1):
        frames.queue_encoded(patchwork(bench, width, height), rates(bench)[0], False)
    await frames.run()


@bench_test("full", when=shared_out(BIT_DEPTH=8, CHROMA=420))
async def decodes_a_frame_taller_than_4k(bench: Bench) -> None:
    frames = Frames(bench)
    frames.queue_encoded(tall_picture(bench), rates(bench)[0], False)
    await frames.run()


@bench_test("full", when=shared_out(BIT_DEPTH=10, CHROMA=420))
async def holds_back_a_payload_that_runs_far_ahead(bench: Bench) -> None:
    frames = Frames(bench)
    picture = patchwork(bench, 160, 128 + 10)
    frames.queue_encoded(picture, rates(bench)[1], False)
    await frames.run()


@bench_test("full")
async def decodes_random_bytes_as_the_model_does(bench: Bench) -> None:
    frames = Frames(bench)
    for small, size in (True, 1), (False, 4):
        coded = narrow(bench, 8, random_rate(bench), small)
        bodies = [data[:-size] for data in any_slices(bench, coded)]
        damaged = [
            flipped(bench, body) if n % 2 else bench.rng.bytes(len(body))
            for n, body in enumerate(bodies)
        ]
        frames.queue(coded, [seal_body(body, size) for body in damaged])
    await frames.run(Pace(idle=0.3, stall=0.3, wait_for_valid=True))


@bench_test("full")
async def starts_afresh_after_a_reset_and_keeps_up_with_any_pace(bench: Bench) -> None:
    frames, widest = Frames(bench), min(bench.parameters["MAX_WIDTH"], 160)
    for pace, clocks in (PACES[2], 40), (PACES[4], int(bench.rng.integers(2500, 4000))):
        frames.queue_encoded(patchwork(bench, 64, 72), rates(bench)[0], False)
        await bench.run(clocks=clocks)
        await bench.reset()
        frames.queue_encoded(patchwork(bench, widest, 13), random_rate(bench), pace.burst > 1)
        await frames.run(pace)


@bench_test(
    "full", when=lambda p: shared_out(BIT_DEPTH=8, CHROMA=444)(p) or p["MAX_WIDTH"] in (96, 160)
)
async def sustains_a_pixel_a_clock(bench: Bench) -> None:
    frames, lowest, highest = Frames(bench), rates(bench)[0], rates(bench)[-1]
    cases = [(512, 32, highest, True), (768, 16, lowest, False), (1920, 16, highest, False)]
    if bench.parameters["MAX_WIDTH"] < 1920:
        cases = [(96, 64, highest, False)]
    for width, height, rate, small in cases:
        picture = patchwork(bench, width, height, ["noise", "noise", "black", "texture"])
        frames.queue_encoded(picture, rate, small)
        await frames.run()
        bench.measure("pixels per clock", bench.sink().rate, at_least=0.95)


@bench_test("pictures")
async def decodes_whole_pictures(bench: Bench) -> None:
    frames = Frames(bench)
    for index, path in enumerate(bench.pictures):
        rate = rates(bench)[0] * (2, 3, 4, 6)[index % 4] // 2
        frames.queue_encoded(whole_picture(path, bench.parameters), rate, index % 3 == 2)
        await frames.run()
        bench.measure("pixels per clock", bench.sink().rate, at_least=0.95)
