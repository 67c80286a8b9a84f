"""The decoder's signals: those of the encoder's trace that need no source."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.structure.display import closed_loop as rows
from isophote.structure.display.band import BandDecoding
from isophote.structure.display.ladder import CHANNELS, LEVEL_BITS
from isophote.structure.display.setup import (
    MODE_BITS,
    QUANTISED,
    RUN_FIELD,
    SIGNAL_FIELD,
    STRUCTURE_FIELD,
)
from isophote.structure.display.syntax import Head, packet_head
from isophote.structure.display.trace import Signals, Tile, signal_planes

ENCODER_ONLY = ("colour.plane", "magnitude.gradient")


class ParsedTile(NamedTuple):
    """Sixteen packets, with their syntax. The last axis of an array is the lane."""

    tile: Tile
    turn: int
    packets: NDArray[np.void]  # of `decoder.PACKET`
    heads: list[Head]
    field_bits: NDArray[np.int32]  # [position, one of `setup.FIELDS`], of a predicted packet
    field_values: NDArray[np.int32]


def _spent(
    path: NDArray[np.void], bits: NDArray[np.int32], values: NDArray[np.int32]
) -> NDArray[np.int64]:
    """The bits up to each position. As in the encoder, a run field counts where its run stops."""
    own = bits.sum(axis=1) - bits[:, RUN_FIELD]
    starts, lasts = np.flatnonzero(path["run"] == 0), np.flatnonzero(path["run_ends"])
    stops = np.minimum(starts[:, None] + values[starts, RUN_FIELD], lasts[:, None])
    own[stops, np.arange(own.shape[1])] += bits[starts, RUN_FIELD]
    return own.cumsum(axis=0)


def parse_stripe(coding: BandDecoding, line: int) -> Iterator[ParsedTile]:
    """Decode the next stripe, and give each of its tiles."""
    setup, tiling = coding.setup, coding.tiling
    records = coding.decode(line, line + 1, recording=True)
    for record, columns, turn in zip(records, tiling.columns, tiling.turns, strict=True):
        packets, path = coding.book[line][columns], setup.paths[turn]
        heads = [packet_head(coding, start) for start in packets["start"].tolist()]
        mode, level, lifting = np.array([head[:3] for head in heads], np.int32).T
        shifts = np.zeros((CHANNELS, len(heads)), np.int32)
        for lane, head in enumerate(heads):
            shifts[: len(head.scales), lane] = [scale.shift for scale in head.scales]
        bits, values = record[:, :SIGNAL_FIELD, 0], record[:, :SIGNAL_FIELD, 1]
        start = setup.size_bits + MODE_BITS + LEVEL_BITS * (mode == QUANTISED) + setup.lifting
        ends = start + sum(setup.precision[: setup.channels]) + _spent(path, bits, values)
        structures = values[path["enters"] != 0, STRUCTURE_FIELD : STRUCTURE_FIELD + 2]
        signals = record[:, SIGNAL_FIELD:].swapaxes(0, 1)
        header = packets["size"], mode, level, lifting, shifts
        tile = Tile(path, *header, structures, ends, signals, signals[rows.RECON])
        yield ParsedTile(tile, int(turn), packets, heads, bits, values)


def _decoded_tiles(coding: BandDecoding, line: int) -> Iterator[Tile]:
    return (parsed.tile for parsed in parse_stripe(coding, line))


def record_decoding(coding: BandDecoding) -> Signals:
    """Decode the band, and give its signals as planes in the picture's order."""
    tiles_of = partial(_decoded_tiles, coding)
    return signal_planes(coding, tiles_of, lambda name: name not in ENCODER_ONLY)
