"""Palettes, ranges and the lossless sizes that they give, against the model's."""

import numpy as np

from isophote.structure.display.palette import MAX_INDEX_BITS, NO_PALETTE
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.plain import COUNT_BITS, plain_size
from isophote.structure.display.setup import PALETTE, PLAIN
from isophote_tb import Bench, Block, bench_test
from isophote_tb.benches._display import (
    CodedFrame,
    build,
    channel_fields,
    channels,
    patchwork,
    rates,
    side_by_side,
    traced,
)
from isophote_tb.header import pack
from isophote_tb.mismatch import field_locator

LATENCY = 3
BLOCK = Block(
    top="isophote_encoder_survey",
    quick=[build(10, 420)],
    full=[build(8, 444), build(12, 444)],
    bins={"smaller": ("palette", "plain")},
)


def entries(samples: list[list[int]], present: list[int]) -> tuple[list[int], int]:
    """Each pixel's {whether its colour is new, index} (display.md 11), and their count."""
    colours: list[list[int]] = []
    found = []
    for pixel, count in zip(samples, present, strict=True):
        matches = [n for n, colour in enumerate(colours) if colour[:count] == pixel[:count]]
        found.append(matches[0] if matches else 1 << MAX_INDEX_BITS | len(colours))
        colours += [] if matches else [pixel]
    return found, len(colours)


async def check(bench: Bench, coded: CodedFrame) -> None:
    coding, depth = coded.encoding(), bench.parameters["BIT_DEPTH"]
    samples, present = traced(coding)["colour.plane"], coding.setup.paths[0]["channels"]
    clocks = coding.columns * POSITIONS
    names = ("entry", "leasts", "spans", "index_width", "mode", "size")
    outputs: dict[str, list[int | None]] = {name: [None] * (clocks + LATENCY) for name in names}
    outputs["done"] = [0] * (clocks + LATENCY)
    for column, block in enumerate(coding.book[0]):
        start, plain = column * POSITIONS, plain_size(coding.setup, block["spans"], 0)
        is_plain = plain < block["palette_size"]
        bench.cover("smaller", "plain" if is_plain else "palette")
        results = {
            "done": 1,
            "leasts": pack(*channels(samples[column].min(axis=0), depth)),
            "spans": pack(*channels(block["spans"], COUNT_BITS)),
            "mode": PLAIN if is_plain else PALETTE,
            "size": min(plain, block["palette_size"]),
        }
        if block["palette_size"] != NO_PALETTE:
            found, count = entries(samples[column].tolist(), present.tolist())
            outputs["entry"][start + 1 : start + 1 + POSITIONS] = found
            results["index_width"] = (count - 1).bit_length()
        for name, value in results.items():
            outputs[name][start + POSITIONS - 1 + LATENCY] = int(value)
    inputs = {
        "valid": np.arange(clocks + LATENCY) < clocks,
        "position": np.pad(np.arange(clocks) % POSITIONS, (0, LATENCY)),
        "samples": [*pack(*channels(samples, depth)).ravel(), *[0] * LATENCY],
        "sized": int(coding.setup.size_bits > 0),
    }
    buses = {
        "entry": {"new": 1, "index": MAX_INDEX_BITS},
        "leasts": channel_fields("least", depth),
        "spans": channel_fields("span", COUNT_BITS),
    }
    await bench.sweep(dict(inputs), dict(outputs), locate=field_locator(buses))


@bench_test()
async def surveys_as_the_model_does(bench: Bench) -> None:
    kinds = ["colours", "noise", "black", "colours", "text", "faint", "colours", "gradient"]
    for small in (False, True):
        await check(
            bench, CodedFrame(side_by_side(bench, kinds, len(kinds)), rates(bench)[0], small)
        )


@bench_test("full")
async def surveys_random_pictures(bench: Bench) -> None:
    await check(bench, CodedFrame(patchwork(bench, 1024, 8), rates(bench)[0], False))
