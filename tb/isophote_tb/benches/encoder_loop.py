"""The closed loop, quantiser and all, against the model's trace."""

from collections.abc import Sequence

import numpy as np

from isophote.coder import MACROBLOCK_WIDTH
from isophote.structure.display.ladder import DEAD_ZONES
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.setup import QUANTISED
from isophote.structure.display.signals import CONTRAST_BITS
from isophote.structure.display.structures import STRUCTURE_BITS, STRUCTURES
from isophote_tb import Bench, Block, bench_test
from isophote_tb.benches._display import (
    CodedFrame,
    build,
    channel_fields,
    channels,
    rules,
    side_by_side,
    traced,
)
from isophote_tb.header import pack
from isophote_tb.headers.encoder import LANES
from isophote_tb.mismatch import field_locator
from isophote_tb.video import pixel_locator

LATENCY = 14
STEPS = tuple(2 * zone + 1 for zone in DEAD_ZONES if zone <= 128)  # those of 8 bits
BLOCK = Block(
    top="isophote_encoder_loop",
    quick=[build(8, 444)],
    full=[build(10, 420), build(12, 444)],
    bins={"step": STEPS, "polarity": (-1, 0, 1)},
)
KINDS = ("sparks", "texture", "noise", "unrelated", "zone-plate", "photograph")


def interleaved_group(bench: Bench, levels: Sequence[int]) -> dict[str, np.ndarray]:
    """The trace of a macro-block at each level, as [slot, channel]."""
    traces = []
    for level in levels:
        while True:  # until the model has no smaller lossless packet to send instead
            picture = side_by_side(bench, [str(bench.rng.choice(KINDS))], 1)
            coding = CodedFrame(picture, None, False).encoding()
            coding.budget = coding.budget._replace(level=level)
            signals = traced(coding)
            if signals["rate.mode"].max() <= QUANTISED and signals["rate.level"].max() == level:
                break
        traces.append(signals)
    return {name: np.stack([t[name][0] for t in traces], 1).reshape(-1, 3) for name in traces[0]}


async def check(bench: Bench, levels: Sequence[int]) -> None:
    depth, slots = bench.parameters["BIT_DEPTH"], np.arange(POSITIONS * LANES)
    signals = interleaved_group(bench, [0] * LANES if bench.parameters.get("LOSSLESS") else levels)
    at = rules(bench, None, False)[0].paths[0][slots // LANES]
    bench.cover("step", signals["magnitude.step"][np.isin(signals["magnitude.step"], STEPS)])
    bench.cover("polarity", np.sign(signals["magnitude.index"]))

    choices = signals["structure.choice"] % STRUCTURES
    structures = ((choices[:, 1], STRUCTURE_BITS), (choices[:, 0], STRUCTURE_BITS))
    lifting, used = signals["structure.lifting"][:, 0], bench.rng.integers(2, size=len(slots))
    inputs = {
        "valid": 1,
        "slot": slots,
        "used": used,
        "level": signals["rate.level"][:, 0],
        "as_is": 0,
        "lifting": lifting,
        "structures": pack(*structures),
        "samples": pack(*channels(signals["colour.plane"], depth)),
    }
    contrasts, indices = (
        channels(signals["code.contrast"], CONTRAST_BITS),
        channels(signals["code.folded"], depth + 1),
    )
    symbols = pack((lifting, 1), *structures, *contrasts, *indices)
    symbols[(slots < LANES) | (at["channels"] == 1)] = None  # which have fields that mean nothing
    outputs = {"m_valid": 1, "m_slot": slots, "m_used": used, "m_symbol": symbols.tolist()}
    locate = pixel_locator(at["x"] + slots % LANES * MACROBLOCK_WIDTH, at["y"])
    fields = {"lifting": 1, "chroma_structure": STRUCTURE_BITS, "luma_structure": STRUCTURE_BITS}
    fields |= channel_fields("contrast", CONTRAST_BITS) | channel_fields("folded", depth + 1)
    await bench.sweep(inputs, outputs, LATENCY, field_locator({"m_symbol": fields}, locate))


def top_level(bench: Bench) -> int:
    return rules(bench, None, False)[0].ladder.top


@bench_test()
async def codes_on_every_rung(bench: Bench) -> None:
    levels = np.linspace(20, top_level(bench) - 3, 3 * LANES).astype(int)
    for group in levels.reshape(LANES, -1).T:
        await check(bench, group.tolist())


@bench_test("full")
async def codes_at_the_ends_of_the_ladder_and_between(bench: Bench) -> None:
    await check(bench, [0, 1, top_level(bench), top_level(bench) - 1])
    for _ in range(3):
        await check(bench, bench.rng.integers(top_level(bench), size=LANES).tolist())
