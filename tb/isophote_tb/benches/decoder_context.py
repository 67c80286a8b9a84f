"""A decoded distance and its validity, for every index that the port holds.

A stream cannot cause the largest products, so only this bench reaches their top bits.
"""

import itertools

import numpy as np

from isophote.structure.display.ladder import DEAD_ZONES
from isophote_tb import Bench, Block, bench_test
from isophote_tb.benches._display import build
from isophote_tb.mismatch import field_locator
from isophote_tb.port import Partial

INDEX_CLOCKS, LATENCY = 7, 8  # from the rung to the folded index, and to the outputs
BLOCK = Block(
    top="isophote_decoder_context",
    quick=[build(8, 444)],
    full=[build(12, 420)],
    bins={"distance": ("valid", "too far")},
)


def magnitudes(zone: int, depth: int, most: int) -> set[int]:
    """Those around the greatest that is valid, and around each power of two of the distance."""
    step = 2 * zone + 1
    distances = [(1 << depth) - 1 + zone, *(1 << bit for bit in range((most * step).bit_length()))]
    near = {distance // step + offset for distance in distances for offset in (0, 1)}
    return {magnitude for magnitude in near | {most} if magnitude <= most}


@bench_test()
async def refuses_a_distance_whichever_bit_makes_it_too_far(bench: Bench) -> None:
    depth, folded_limit = bench.parameters["BIT_DEPTH"], 1 << len(bench.dut.folded)
    zones = [zone for zone in DEAD_ZONES if zone <= 1 << depth - 1]
    vectors = [
        (rung, zone, magnitude, 2 * magnitude - likelier)
        for rung, zone in enumerate(zones)
        for magnitude, likelier in itertools.product(
            sorted(magnitudes(zone, depth, folded_limit // 2)), (0, 1)
        )
        if 0 <= 2 * magnitude - likelier < folded_limit
    ]
    rung, zone, magnitude, folded = np.array(vectors).T
    distance = magnitude * (2 * zone + 1)
    too_far = distance > (1 << depth) - 1 + zone
    bench.cover("distance", np.where(too_far, "too far", "valid"))

    fields = {"likelier_side": 1, "pull": depth, "distance": depth + 1}
    without_pull = ~((1 << depth) - 1 << depth + 1)  # which `decoder_parser` checks
    moves = (folded & 1) << 2 * depth + 1 | distance * ~too_far
    after = [None] * INDEX_CLOCKS
    await bench.sweep(
        {
            "enable": 1,
            "slot": 0,
            "rung": np.pad(rung, (0, INDEX_CLOCKS)),
            "folded": np.pad(folded, (INDEX_CLOCKS, 0)),
        },
        {
            "too_far": [*too_far.tolist(), *after],
            "move": [*(Partial(move, without_pull) for move in moves.tolist()), *after],
        },
        LATENCY,
        field_locator({"move": fields}),
    )
