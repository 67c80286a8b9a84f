"""The whole encoder against `isophote.encode`."""

import numpy as np

from isophote.picture.picture import Picture
from isophote.structure.display import codes
from isophote.structure.display.structures import STRUCTURES
from isophote.vectors.beats import video_beats
from isophote_tb import PACES, Bench, Block, Pace, bench_test
from isophote_tb.benches._display import (
    KINDS,
    MODES,
    CodedFrame,
    build,
    patch,
    patchwork,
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


def random_rate(bench: Bench) -> int:
    """Mostly low, where rate control has work to do."""
    return rates(bench)[int(bench.rng.random() ** 3 * len(rates(bench)))]


@bench_test()
async def codes_every_kind_of_macroblock(bench: Bench) -> None:
    lowest, highest = rates(bench)[0], rates(bench)[-1]
    kinds = [
        "faint",
        "sparks",
        "unrelated",
        "text",
        "photograph",
        "faint",
        "edges",
        "texture",
        "zone-plate",
    ]
    cover(
        bench,
        queue(
            bench,
            side_by_side(bench, [*kinds, "sparks", "photograph", "texture"], 3),
            highest,
            False,
        ),
    )
    cover(
        bench,
        queue(bench, side_by_side(bench, ["noise", "texture", "colours"], 3), 2 * lowest, True, 1),
    )
    await bench.run(Pace(idle=0.1, stall=0.5, burst=40))
