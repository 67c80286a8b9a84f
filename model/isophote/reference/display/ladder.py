"""The ladder of quantisers, from lossless to the coarsest (clauses 6.1 and 6.2)."""

from collections.abc import Sequence
from itertools import count, takewhile

from isophote.reference.display.channels import Channel
from isophote.reference.scans import DITHER_BITS, grid_a_spacing

LOG_FRACTION = 2
TTP_FRACTION = DITHER_BITS  # a TTP counts 32nds of a rung
FIRST_STRIDES, LATER_STRIDE = {0: 1, 1: 2}, 4  # by the rung that a move starts from

Level = tuple[int, ...]  # the TTP of each channel


def log(value: int) -> int:
    """Four times the binary logarithm, linear within an octave."""
    octave = value.bit_length() - 1
    return 4 * octave + (4 * value >> octave) % 4


def unlimited_dead_zone(rung: int) -> int:
    """T: 0, 1, 2, 3, 4, 6, 8, 12, ..."""
    return rung if rung < 2 else (2 + rung % 2) << (rung // 2 - 1)


def dead_zone_of(channel: Channel, rung: int) -> int:
    return min(unlimited_dead_zone(rung), channel.limit)


def step_of(dead_zone: int) -> int:
    return 2 * dead_zone + 1


def log_step(channel: Channel, rung: int) -> int:
    return log(step_of(dead_zone_of(channel, rung)))


def dithered_dead_zone(channel: Channel, level: Level, dither: int) -> int:
    """Clause 6.2."""
    return dead_zone_of(channel, (level[channel.number] + dither) >> TTP_FRACTION)


def moves(channels: Sequence[Channel]) -> list[tuple[Channel, int]]:
    """Each rung that a channel can leave for the next, in the order in which they do."""

    def rungs_below_limit(channel: Channel) -> list[int]:
        return list(takewhile(lambda rung: unlimited_dead_zone(rung) < channel.limit, count()))

    def order(move: tuple[Channel, int]) -> tuple[int, int, int]:
        channel, rung = move
        key = log_step(channel, rung) + log_step(channel, rung + 1) + channel.bias
        return key, -channel.number, rung

    return sorted(((c, rung) for c in channels for rung in rungs_below_limit(c)), key=order)


def stride_of(channel: Channel, rung: int, chroma: int) -> int:
    """A subsampled channel climbs faster, so that each level saves about as many bits."""
    dy, dx = grid_a_spacing(chroma) if channel.number else (1, 1)
    return FIRST_STRIDES.get(rung, LATER_STRIDE) * dy * dx


def ladder(channels: Sequence[Channel], chroma: int) -> list[Level]:
    """Every level, from 0."""
    ttps = [0 for _ in channels]
    levels = [tuple(ttps)]
    for channel, rung in moves(channels):
        stride = stride_of(channel, rung, chroma)
        for _ in range((1 << TTP_FRACTION) // stride):
            ttps[channel.number] += stride
            levels.append(tuple(ttps))
    return levels
