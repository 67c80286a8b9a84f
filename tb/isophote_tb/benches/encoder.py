"""The whole encoder against `isophote.encode`."""

from functools import partial

import numpy as np

from isophote.picture.picture import Picture
from isophote.structure.display import codes
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.structures import STRUCTURES
from isophote.vectors.beats import video_beats
from isophote_tb import PACES, Bench, Pace, bench_test
from isophote_tb.benches._diagnosis import diagnose
from isophote_tb.benches._display import (
    MODES,
    TOP_BUILDS,
    CodedFrame,
    build,
    patch,
    patchwork,
    picture_settings,
    rates,
    side_by_side,
    tall_picture,
)
from isophote_tb.block import VideoBlock
from isophote_tb.evidence import coded_with
from isophote_tb.payload import expect_payload
from isophote_tb.plan import shared_out
from isophote_tb.stimulus import pixel_bits, whole_picture
from isophote_tb.video import send_picture, with_first_beat

LATENCY = 12_000  # clocks from a frame's last pixel to its payload, at the most
BLOCK = VideoBlock(
    top="isophote_encoder",
    quick=[build(8, 444, 256)],
    full=TOP_BUILDS,
    pictures=[build(8, 444, 1920)],
    refused=[{"BIT_DEPTH": 9}, {"CHROMA": 422}, {"MAX_WIDTH": 100}],
    pixel_bits=lambda parameters: {"s_axis": pixel_bits(parameters)},
    bins={
        "mode": MODES,
        "structure": tuple(range(STRUCTURES)),
        "lifting": (0, 1),
        "polarity": ("likelier side", "other side"),
        "escape": ("luma", "chroma"),
        "run": (0, 1, 2, 3, 4),
        "check": ("CRC-8", "CRC-32"),
    },
)


def cover(bench: Bench, coded: CodedFrame) -> None:
    escape = codes.CHROMA_TOKENS.escape
    for index, count in enumerate(coded.pipeline.grid.check_sizes):
        bench.cover("check", f"CRC-{8 * count}")
        found: dict[str, set[int]] = {}
        for element in coded.syntax(index):
            found.setdefault(element.name, set()).add(element.value)
        bench.cover("mode", [MODES[mode] for mode in found["mode"]])
        for name in ("structure", "lifting", "run"):
            bench.cover(name, list(found.get(name, ())))
        tokens = found.get("token", set())
        bench.cover(
            "polarity", [("other side", "likelier side")[t] for t in (0, 1) if 2 - t in tokens]
        )
        if codes.LUMA_TOKENS.escape in tokens:
            bench.cover("escape", "luma")
        if any(escape in divmod(pair, escape + 1) for pair in found.get("token_pair", ())):
            bench.cover("escape", "chroma")


def expect(bench: Bench, picture: Picture, rate: int, small: bool, frame: int = 0) -> CodedFrame:
    coded = CodedFrame(picture, rate, small)
    bench.patience = max(bench.patience, LATENCY + 2 * 8 * picture.width)
    expect_payload(bench.sink(), coded.slices, frame, coded.syntax, partial(diagnose, coded))
    return coded


def queue(bench: Bench, picture: Picture, rate: int, small: bool, frame: int = 0) -> CodedFrame:
    coded = expect(bench, picture, rate, small, frame)
    send_picture(bench.source(), picture, **coded.settings)
    bench.source().stimuli[-1] = coded_with(picture, coded.config)
    return coded


def payload_pace(bench: Bench, rate: int) -> float:
    """Pixels per clock, from the payload's first beat to its last. `rate` fills whole beats."""
    return bench.sink().rate * bench.sink().width("tdata") / 8 * POSITIONS / rate


def random_rate(bench: Bench) -> int:
    """Mostly low, where rate control has work to do."""
    return rates(bench)[int(bench.rng.random() ** 3 * len(rates(bench)))]


@bench_test()
async def codes_every_kind_of_macroblock(bench: Bench) -> None:
    lowest, highest = rates(bench)[0], rates(bench)[-1]
    pulses = bench.pulses("framing_error", "settings_error")
    kinds = ["faint", "sparks", "unrelated", "text", "photograph", "faint", "edges", "texture"]
    wide = side_by_side(bench, [*kinds, "zone-plate", "sparks", "photograph", "texture"], 3)
    small = side_by_side(bench, ["noise", "texture", "colours"], 3)
    cover(bench, queue(bench, wide, highest, False))
    cover(bench, queue(bench, small, 2 * lowest, True, 1))
    cover(bench, queue(bench, patch(bench, "texture", 6, 3), lowest, False, 2))
    await bench.run(Pace(idle=0.1, stall=0.5, burst=40))
    bench.equal_pulses(pulses, framing_error=0, settings_error=0)


@bench_test("full")
async def codes_random_frames_back_to_back(bench: Bench) -> None:
    pair = 2 if bench.parameters["CHROMA"] == 420 else 1
    for frame in range(3):
        width = pair * int(
            bench.rng.integers(1, min(bench.parameters["MAX_WIDTH"], 160) // pair + 1)
        )
        size = width, int(bench.rng.integers(1, 18))
        picture = patchwork(bench, *size) if frame else patch(bench, "photograph", *size)
        cover(bench, queue(bench, picture, random_rate(bench), frame == 1, frame))
    await bench.run(PACES[bench.parameters["BIT_DEPTH"] // 2 - 2])  # the builds share the paces


@bench_test("full")
async def codes_the_widest_frame_and_the_smallest(bench: Bench) -> None:
    queue(bench, patchwork(bench, bench.parameters["MAX_WIDTH"], 3), rates(bench)[2], False)
    least = patch(bench, "noise", 1 + (bench.parameters["CHROMA"] == 420), 1)
    queue(bench, least, random_rate(bench), False, 1)
    await bench.run()


@bench_test("full", when=shared_out(BIT_DEPTH=8, CHROMA=420))
async def codes_a_frame_taller_than_4k(bench: Bench) -> None:
    queue(bench, tall_picture(bench), rates(bench)[0], False)
    await bench.run()


@bench_test("full", when=shared_out(BIT_DEPTH=8, CHROMA=444))
async def starts_a_slice_every_128_lines(bench: Bench) -> None:
    picture = patchwork(bench, 8, 130, ["photograph", "black", "noise"])
    cover(bench, queue(bench, picture, rates(bench)[3], False))
    await bench.run()


@bench_test("full", when=shared_out(BIT_DEPTH=10, CHROMA=420))
async def survives_an_output_that_stands_still(bench: Bench) -> None:
    """In a narrow build every queue fills, back to the video input."""
    picture = patchwork(bench, 34, 160, ["noise", "sparks"])
    queue(bench, picture, rates(bench)[-1], False)
    bench.patience = 3 * LATENCY
    await bench.run(Pace(stall=1), clocks=LATENCY + 4000)
    if bench.parameters == BLOCK.full[0] and not bench.binding.wires:
        bench.equal("s_axis_tready", 0, bench.get("s_axis_tready"))
    await bench.run()


@bench_test("full", when=lambda p: int(p["MAX_WIDTH"]) >= 256 and shared_out(BIT_DEPTH=8)(p))
async def takes_a_pixel_a_clock(bench: Bench) -> None:
    """Counted on the payload, since the queues would hide a slow stage from the input."""
    width, rate = 256, rates(bench)[len(rates(bench)) // 3]
    for frame, small in enumerate((False, True)):
        queue(bench, patch(bench, "photograph", width, 32), rate, small, frame)
    await bench.run()
    bench.measure("pixels per clock", payload_pace(bench, rate), at_least=0.95)


@bench_test("full", when=shared_out(BIT_DEPTH=12))
async def mends_lines_and_drops_frames_that_it_cannot_code(bench: Bench) -> None:
    pulses = bench.pulses("framing_error", "settings_error")
    picture, legal = patch(bench, "texture", 12, 4), rates(bench)
    settings = CodedFrame(picture, legal[0], False).settings
    unfit = [{"macroblock_bytes": rate} for rate in (legal[0] - 2, legal[0] + 1, legal[-1] + 2)]
    unfit += [{"width": bench.parameters["MAX_WIDTH"] + 2}, {"height": 0}]
    unfit += [{"width": 11}] * (bench.parameters["CHROMA"] == 420)
    for change in unfit:
        bench.source().send(tdata=0, tuser=1, tlast=1, **with_first_beat(1, **settings | change))

    first, short, long, last = video_beats(picture).tdata.tolist()
    lines = [first, short[:7], long + long[:2], last]  # an odd line has no chroma that alternates
    index = np.arange(sum(map(len, lines)))
    bench.source().send(
        tdata=np.concatenate(lines),
        tuser=index == 0,
        tlast=np.isin(index + 1, np.cumsum([len(line) for line in lines])),
        **with_first_beat(len(index), **settings),
    )
    for plane in (plane for plane in picture.planes if plane.shape == picture.planes[0].shape):
        plane[1, 7:] = plane[1, 6]
    expect(bench, picture, legal[0], False)
    await bench.run()
    bench.equal_pulses(pulses, settings_error=len(unfit), framing_error=2)


@bench_test("full", when=lambda p: shared_out(MAX_WIDTH=96)(p) or p["MAX_WIDTH"] == 160)
async def starts_afresh_after_a_reset(bench: Bench) -> None:
    """The resets find pixels at the input alone, and then in every stage."""
    for clocks in (40, 8200 + int(bench.rng.integers(1024))):
        queue(bench, patchwork(bench, 34, 96), random_rate(bench), False)
        await bench.run(Pace(stall=0.5), clocks=clocks)
        await bench.reset()
    queue(bench, patchwork(bench, 40, 6), random_rate(bench), False)
    await bench.run()


@bench_test("pictures")
async def codes_whole_pictures(bench: Bench) -> None:
    for frame, path in enumerate(bench.pictures):
        rate, small = picture_settings(bench, frame)
        queue(bench, whole_picture(path, bench.parameters), rate, small, frame)
        await bench.run()
        bench.measure("pixels per clock", payload_pace(bench, rate), at_least=0.95)
