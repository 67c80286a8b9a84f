"""The whole encoder against `isophote.encode`."""

import numpy as np

from isophote.picture.picture import Picture
from isophote.structure.display import codes
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.structures import STRUCTURES
from isophote.vectors.beats import video_beats
from isophote_tb import PACES, Bench, Block, Pace, bench_test
from isophote_tb.benches._display import (
    MODES,
    CodedFrame,
    build,
    patch,
    patchwork,
    picture_settings,
    rates,
    side_by_side,
)
from isophote_tb.payload import expect_slices
from isophote_tb.stimulus import whole_picture
from isophote_tb.video import send_picture, with_first_beat

LATENCY = 12_000  # clocks from a frame's last pixel to its payload, at the most
BLOCK = Block(
    top="isophote_encoder",
    quick=[build(8, 444, 256)],
    full=[build(10, 420, 160), build(12, 444, 96)],
    pictures=[build(8, 444, 1920)],
    refused=[{"BIT_DEPTH": 9}, {"CHROMA": 422}, {"MAX_WIDTH": 100}],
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
    bench.patience = LATENCY + 2 * 8 * picture.width
    expect_slices(bench.sink(), coded.slices, frame, coded.syntax)
    return coded


def queue(bench: Bench, picture: Picture, rate: int, small: bool, frame: int = 0) -> CodedFrame:
    coded = expect(bench, picture, rate, small, frame)
    send_picture(bench.source(), picture, **coded.settings)
    return coded


def payload_pace(bench: Bench, rate: int) -> float:
    """Pixels per clock, from the payload's first beat to its last. `rate` fills whole beats."""
    return bench.sink().rate * bench.sink().width("tkeep") * POSITIONS / rate


def random_rate(bench: Bench) -> int:
    """Mostly low, where rate control has work to do."""
    return rates(bench)[int(bench.rng.random() ** 3 * len(rates(bench)))]


@bench_test()
async def codes_every_kind_of_macroblock(bench: Bench) -> None:
    lowest, highest = rates(bench)[0], rates(bench)[-1]
    kinds = ["faint", "sparks", "unrelated", "text", "photograph", "faint", "edges", "texture"]
    wide = side_by_side(bench, [*kinds, "zone-plate", "sparks", "photograph", "texture"], 3)
    small = side_by_side(bench, ["noise", "texture", "colours"], 3)
    cover(bench, queue(bench, wide, highest, False))
    cover(bench, queue(bench, small, 2 * lowest, True, 1))
    cover(bench, queue(bench, patch(bench, "texture", 6, 3), lowest, False, 2))
    await bench.run(Pace(idle=0.1, stall=0.5, burst=40))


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


@bench_test("full", when=lambda parameters: parameters["BIT_DEPTH"] == 8)
async def starts_a_slice_every_128_lines(bench: Bench) -> None:
    picture = patchwork(bench, 8, 130, ["photograph", "black", "noise"])
    cover(bench, queue(bench, picture, rates(bench)[3], False))
    await bench.run()


@bench_test("full", when=lambda parameters: parameters["BIT_DEPTH"] == 10)
async def survives_an_output_that_stands_still(bench: Bench) -> None:
    """Every queue fills, back to the video input."""
    picture = patchwork(bench, 34, 160, ["noise", "sparks"])
    queue(bench, picture, rates(bench)[-1], False)
    bench.patience = 3 * LATENCY
    await bench.run(Pace(stall=1), clocks=LATENCY + 4000)
    bench.equal("s_axis_tready", 0, bench.get("s_axis_tready"))
    await bench.run()


@bench_test("full", when=lambda parameters: parameters["BIT_DEPTH"] == 8)
async def takes_a_pixel_a_clock(bench: Bench) -> None:
    """Counted on the payload, since the queues would hide a slow stage from the input."""
    width, rate = bench.parameters["MAX_WIDTH"], rates(bench)[len(rates(bench)) // 3]
    for frame, small in enumerate((False, True)):
        queue(bench, patch(bench, "photograph", width, 32), rate, small, frame)
    await bench.run()
    bench.measure("pixels per clock", payload_pace(bench, rate), at_least=0.95)


@bench_test("full", when=lambda parameters: parameters["BIT_DEPTH"] == 12)
async def mends_lines_and_drops_frames_that_it_cannot_code(bench: Bench) -> None:
    pulses = bench.pulses("framing_error", "settings_error")
    picture, legal = patch(bench, "texture", 10, 3), rates(bench)
    settings = CodedFrame(picture, legal[0], False).settings
    unfit = [legal[0] - 2, legal[0] + 1, legal[-1] + 2]
    for change in (*({"macroblock_bytes": rate} for rate in unfit), {"width": 98}, {"height": 0}):
        bench.source().send(tdata=0, tuser=1, tlast=1, **with_first_beat(1, **settings | change))

    lines = video_beats(picture).tdata.tolist()
    beats = [*lines[0][:7], *lines[1], *lines[1][:2], *lines[2]]  # a short line, then a long one
    index = np.arange(len(beats))
    ends = np.isin(index, (6, 18, 28))
    bench.source().send(
        tdata=beats, tuser=index == 0, tlast=ends, **with_first_beat(len(beats), **settings)
    )
    for plane in picture.planes:
        plane[0, 7:] = plane[0, 6]
    expect(bench, picture, legal[0], False)
    await bench.run()
    bench.equal("settings_error pulses", 5, pulses["settings_error"])
    bench.equal("framing_error pulses", 2, pulses["framing_error"])


@bench_test("full", when=lambda parameters: parameters["BIT_DEPTH"] != 8)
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
