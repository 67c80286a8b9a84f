"""docs/format/display.md, clause 6.1: rungs and levels."""

from itertools import count

from tests.specification.container import FULL, HALF, QUARTER


def log(v):
    n = v.bit_length() - 1
    return 4 * n + (4 * v >> n) % 4


def nominal(rung):
    """T."""
    return rung if rung < 4 else 2 * nominal(rung - 2)


def dead_zone(rung, limit):
    return min(nominal(rung), limit)


def step(rung, limit):
    return 2 * dead_zone(rung, limit) + 1


def levels(limits, biases, chroma):
    """For each level, the TTP of each channel."""
    moves = []
    for channel, limit in enumerate(limits):
        for rung in range(next(k for k in count() if nominal(k) >= limit)):
            key = log(step(rung, limit)) + log(step(rung + 1, limit)) + biases[channel]
            moves.append((key, channel, rung))
    ladder = [[0] * len(limits)]
    for _, channel, rung in sorted(moves, key=lambda move: (move[0], -move[1], move[2])):
        stride = {0: 1, 1: 2}.get(rung, 4)
        if channel:
            stride *= {FULL: 1, HALF: 2, QUARTER: 4}[chroma]
        for _ in range(32 // stride):
            ladder.append([ttp + stride * (c == channel) for c, ttp in enumerate(ladder[-1])])
    return ladder
