"""The encoder's look at a macro-block's source: its structures, and whether to lift (clause 11)."""

from collections.abc import Sequence
from typing import NamedTuple

from isophote.reference.display.loop import Structures
from isophote.reference.display.parameters import Setup
from isophote.reference.display.positions import Position
from isophote.reference.display.prediction import (
    LIFT_FRACTION,
    STRUCTURES,
    WEIGHT_FRACTION,
    lift,
    weighted_sum,
)
from isophote.reference.macroblocks import Macroblock
from isophote.reference.notation import Point

LUMA_CHANNELS, CHROMA_CHANNELS = (0,), (1, 2)
HYSTERESIS_SHIFT = 3  # a new structure must save an eighth of its miss, and a code value besides


class Analysis(NamedTuple):
    structures: Structures
    lifting: bool


def less_lifts(pixel: list[int]) -> list[int]:
    """A source pixel less its own lifts, in whole code values."""
    return [sample - (lift(c, pixel) >> LIFT_FRACTION) for c, sample in enumerate(pixel)]


def miss(sample: int, weights: Sequence[int], neighbours: Sequence[int]) -> int:
    """How far a structure's prediction is from a sample, in eighths."""
    return abs(weighted_sum(weights, neighbours) - (sample << WEIGHT_FRACTION))


def block_misses(
    grid_a: list[Position], source: Macroblock, channels: Sequence[int]
) -> dict[Point, list[int]]:
    """Each block's miss under each structure. The blocks are in the order of entering."""
    misses = {position.block: [0 for _ in STRUCTURES] for position in grid_a}
    for position in grid_a[1:]:
        for c in channels:
            neighbours = [source[at][c] for at in position.neighbours.prediction]
            for structure, weights in enumerate(STRUCTURES):
                misses[position.block][structure] += miss(
                    source[position.at][c], weights, neighbours
                )
    return misses


def choose_structures(misses: dict[Point, list[int]]) -> dict[Point, int]:
    """Clause 11.1: the least miss, unless the structure of the block before is nearly as good."""
    structure, chosen = 0, {}
    for block, own in misses.items():
        least = min(own)
        if own[structure] > least + (least >> HYSTERESIS_SHIFT) + (1 << WEIGHT_FRACTION):
            structure = own.index(least)
        chosen[block] = structure
    return chosen


def roughness(grid_a: list[Position], source: Macroblock) -> int:
    """Clause 11.2: how far channels 1 and 2 are from their neighbour a, in all."""
    return sum(
        abs(source[position.at][c] - source[position.neighbours.prediction[0]][c])
        for position in grid_a[1:]
        for c in CHROMA_CHANNELS
    )


def analyse(setup: Setup, order: list[Position], source: Macroblock) -> Analysis:
    grid_a, in_loop = (
        [position for position in order if position.on_grid_a],
        setup.parameters.in_loop,
    )
    lifted = {at: less_lifts(pixel) for at, pixel in source.items()} if in_loop else source
    luma = choose_structures(block_misses(grid_a, lifted, LUMA_CHANNELS))
    if len(setup.channels) == 1:
        return Analysis({block: [luma[block]] for block in luma}, lifting=False)
    if in_loop and roughness(grid_a, lifted) > roughness(grid_a, source):
        return Analysis({block: [luma[block], luma[block]] for block in luma}, lifting=False)
    chroma = choose_structures(block_misses(grid_a, lifted, CHROMA_CHANNELS))
    return Analysis({block: [luma[block], chroma[block]] for block in luma}, lifting=in_loop)
