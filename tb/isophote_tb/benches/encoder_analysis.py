"""The choice of structures and of lifting, against the model's."""

import numpy as np

from isophote.structure.display.path import BLOCKS, POSITIONS
from isophote.structure.display.structures import STRUCTURE_BITS, STRUCTURES
from isophote_fixedpoint.lanes import LANES
from isophote_tb import Bench, Block, bench_test
from isophote_tb.benches._display import (
    CodedFrame,
    build,
    channels,
    patchwork,
    rates,
    side_by_side,
    tag_limit,
    traced,
)
from isophote_tb.header import pack
from isophote_tb.mismatch import field_locator

LATENCY = 10
BLOCK = Block(
    top="isophote_encoder_analysis",
    quick=[build(8, 444)],
    full=[build(10, 420), build(12, 444)],
    bins={"structure": tuple(range(STRUCTURES)), "unlifted": (0, 1)},
)
LOCATE = field_locator({"m_structures": {"chroma": STRUCTURE_BITS, "luma": STRUCTURE_BITS}})


async def check(bench: Bench, coded: CodedFrame) -> None:
    coding = coded.encoding()
    samples, path = traced(coding)["colour.plane"], coding.setup.paths[0]
    tile, lane = np.divmod(coding.desk.homes, LANES)
    structures = coding.desk.structures[tile, ..., lane]
    unlifted = (coding.desk.lifting[tile, lane] == 0) & bool(coding.setup.lifting)
    bench.cover("structure", structures)
    bench.cover("unlifted", unlifted)

    shape = (coding.columns, POSITIONS)
    leaves = [np.flatnonzero(path["block"] == block)[-1] for block in range(BLOCKS)]
    tags = bench.rng.integers(tag_limit(bench), size=(coding.columns, 1))
    outputs = {
        name: np.full(shape, None) for name in ("m_block", "m_structures", "m_unlifted", "m_tag")
    }
    outputs["m_block"][:, leaves], outputs["m_tag"][:, leaves] = range(BLOCKS), tags
    outputs["m_unlifted"][:, leaves[-1]] = unlifted.astype(int)
    chosen = pack((structures[..., 1], STRUCTURE_BITS), (structures[..., 0], STRUCTURE_BITS))
    chosen[unlifted] = None  # the model keeps no structures of lifted planes that it does not use
    outputs["m_structures"][:, leaves] = chosen
    outputs["m_valid"] = np.broadcast_to(np.isin(range(POSITIONS), leaves), shape)
    inputs = {
        "valid": np.ones(shape, int),
        "position": np.indices(shape)[1],
        "samples": pack(*channels(samples, bench.parameters["BIT_DEPTH"])),
        "tag": np.broadcast_to(tags, shape),
    }
    flat = ({name: v.ravel().tolist() for name, v in ports.items()} for ports in (inputs, outputs))
    await bench.sweep(next(flat), next(flat), LATENCY, LOCATE)


@bench_test()
async def chooses_as_the_model_does(bench: Bench) -> None:
    kinds = [
        "texture",
        "unrelated",
        "zone-plate",
        "binary-noise",
        "photograph",
        "text",
        "zone-plate",
        "faint",
    ]
    await check(bench, CodedFrame(side_by_side(bench, kinds, len(kinds)), rates(bench)[0], False))


@bench_test("full")
async def chooses_as_the_model_does_in_random_pictures(bench: Bench) -> None:
    await check(bench, CodedFrame(patchwork(bench, 768, 8), rates(bench)[0], False))
