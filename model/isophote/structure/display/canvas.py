"""Samples between a band of a picture and tiles of sixteen macro-blocks in scan order.

A canvas holds the band's bytes, padded to whole macro-blocks, one stripe to a row. The kernels move
them a word at a time by a table, so one compiled loop serves every sample size and plane layout.
"""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.picture import CHROMA_SHIFTS
from isophote.structure.display.path import paths
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import (
    LANES,
    WORD_BYTES,
    Lanes,
    load,
    lookup,
    read_words,
    shift_down,
    splat,
    store,
    write_words,
)

WORD = np.dtype(
    [
        ("offset", np.int32),  # in its stripe, for the first macro-block
        ("stride", np.int32),  # from one macro-block to the next
        ("position", np.int32, (WORD_BYTES,)),  # of each sample that the word holds
        ("channel", np.int32, (WORD_BYTES,)),
    ]
)


class Tiling(NamedTuple):
    """Which macro-blocks of a stripe share a tile, and where their samples lie.

    Where several stripes are joined into one, the columns count on from each to the next.
    """

    columns: NDArray[np.int32]  # [tile, lane]; spare lanes repeat the tile's last macro-block
    counts: NDArray[np.int64]  # [tile]: lanes in use
    turns: NDArray[np.int64]  # [tile]: which of the scan's paths they all follow
    words: NDArray[np.void]  # [turn, word of a macro-block]
    sample_bytes: int
    homes: NDArray[np.int64]  # [column]: its tile and lane, as tile * LANES + lane
    across: NDArray[np.int32]  # [column]: how far along its own stripe it is
    origins: NDArray[np.int32]  # [column]: the byte at which that stripe starts

    def spare(self) -> "Tiling":
        """A copy for `regroup` to fill."""
        return self._replace(
            columns=self.columns.copy(), counts=self.counts.copy(), turns=self.turns.copy()
        )


class Shape(NamedTuple):
    """How a canvas stores a band."""

    columns: int  # of macro-blocks
    chroma: str
    order: tuple[int, ...]  # the plane of each coded channel
    dtype: np.dtype[Any]
    interleaved: bool

    @property
    def cells(self) -> Sequence[tuple[int, ...]]:
        """The shape of each array's part of a macro-block."""
        if self.interleaved:
            return [(MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, len(self.order))]
        across, down = CHROMA_SHIFTS[self.chroma]
        chroma = (MACROBLOCK_HEIGHT >> down, MACROBLOCK_WIDTH >> across)
        return [(MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH), chroma, chroma][: len(self.order)]

    def new(self, stripes: int) -> NDArray[np.uint8]:
        samples = self.columns * sum(int(np.prod(cell)) for cell in self.cells)
        return np.empty((stripes, samples), self.dtype).view(np.uint8)

    def views(self, canvas: NDArray[np.uint8]) -> list[NDArray[Any]]:
        """Each array's part of a canvas, as (stripes, lines, columns) or with a fourth axis."""
        rest, views = canvas.view(self.dtype), []
        for lines, width, *pixel in self.cells:
            size = lines * self.columns * width * (pixel[0] if pixel else 1)
            views.append(rest[:, :size].reshape(len(rest), lines, self.columns * width, *pixel))
            rest = rest[:, size:]
        return views


def borrow(shape: Shape, arrays: Sequence[NDArray[Any]]) -> NDArray[np.uint8] | None:
    """The memory of a single array of whole macro-blocks, which is a canvas as it stands."""
    height, width = arrays[0].shape[:2]
    whole = height % MACROBLOCK_HEIGHT == 0 and width == shape.columns * MACROBLOCK_WIDTH
    if len(arrays) == 1 and whole and arrays[0].flags.c_contiguous:
        return arrays[0].reshape(height // MACROBLOCK_HEIGHT, -1).view(np.uint8)
    return None


def paint(shape: Shape, stripes: int, arrays: Sequence[NDArray[Any]]) -> NDArray[np.uint8]:
    """A canvas of the planes, or of one interleaved array, with their edges repeated."""
    canvas = shape.new(stripes)
    for view, array in zip(shape.views(canvas), arrays, strict=True):
        below, right = stripes * view.shape[1] - array.shape[0], view.shape[2] - array.shape[1]
        if below or right:
            array = np.pad(array, [(0, below), (0, right), (0, 0)][: array.ndim], mode="edge")
        view[...] = array.reshape(view.shape)
    return canvas


def copy_out(shape: Shape, canvas: NDArray[np.uint8], arrays: Sequence[NDArray[Any]]) -> None:
    """Fill the planes, or one interleaved array, from a canvas."""
    for view, array in zip(shape.views(canvas), arrays, strict=True):
        whole, lines = divmod(len(array), view.shape[1])
        inside = view[:, :, : array.shape[1]]
        array[: len(array) - lines].reshape(inside[:whole].shape)[...] = inside[:whole]
        if lines:
            array[-lines:] = inside[whole, :lines]


def _words(shape: Shape, path: NDArray[np.void]) -> NDArray[np.void]:
    """Label a canvas with the position and channel of each sample, and read it back in words."""
    positions = np.zeros((MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH), np.int32)
    positions[path["y"], path["x"]] = np.arange(len(path))
    channels = np.argsort(shape.order)
    size = shape.dtype.itemsize
    per_word = WORD_BYTES // size
    parts, start = [], 0
    for plane, (lines, width, *pixel) in enumerate(shape.cells):
        here = positions[:: MACROBLOCK_HEIGHT // lines, :: MACROBLOCK_WIDTH // width, None]
        labels = np.broadcast_arrays(here, channels if pixel else channels[plane])
        stride = labels[0][0].size * size
        part = np.zeros((lines, stride // WORD_BYTES), WORD)
        line_starts = start + np.arange(lines)[:, None] * stride * shape.columns
        part["offset"], part["stride"] = line_starts + np.arange(0, stride, WORD_BYTES), stride
        for name, label in zip(("position", "channel"), labels, strict=True):
            part[name][..., :per_word] = label.reshape(lines, -1, per_word)
        parts.append(part.ravel())
        start += lines * stride * shape.columns
    return np.concatenate(parts)


@functools.lru_cache(maxsize=64)
def tiling(shape: Shape, scan: str, first_column: int, joined: int = 1) -> Tiling:
    """The tiles of `joined` stripes that start at a macro-block column of the frame."""
    table = paths(scan, shape.chroma, len(shape.order))
    stripe, across = np.divmod(np.arange(joined * shape.columns, dtype=np.int32), shape.columns)
    columns, counts, turns = [], [], []
    for turn in range(len(table)):
        alike = np.flatnonzero((first_column + across) % len(table) == turn)
        for start in range(0, len(alike), LANES):
            members = alike[start : start + LANES]
            columns.append([members[min(lane, len(members) - 1)] for lane in range(LANES)])
            counts.append(len(members))
            turns.append(turn)
    words = np.stack([_words(shape, path) for path in table])
    size, homes = shape.dtype.itemsize, np.unique(columns, return_index=True)[1]
    lanes, origins = np.array(columns, np.int32), stripe * shape.new(1).size
    return Tiling(lanes, np.array(counts), np.array(turns), words, size, homes, across, origins)


@inline
def regroup(tiles: Tiling, wanted: NDArray[np.bool_], groups: Tiling) -> int:
    """Pack the wanted columns into as few tiles as their paths allow. Gives how many."""
    last = -1
    for index in range(len(tiles.columns)):
        for column in tiles.columns[index, : tiles.counts[index]]:
            if not wanted[column]:
                continue
            if last < 0 or groups.counts[last] == LANES or groups.turns[last] != tiles.turns[index]:
                last += 1
                groups.counts[last], groups.turns[last] = 0, tiles.turns[index]
            for lane in range(groups.counts[last], LANES):
                groups.columns[last, lane] = column
            groups.counts[last] += 1
    return last + 1


@inline
def locate(tiles: Tiling, index: int) -> tuple[Lanes, Lanes]:
    columns = load(tiles.columns, index)
    return lookup(tiles.across, columns), lookup(tiles.origins, columns)


@inline
def load_tile(
    tiles: Tiling, index: int, stripe: NDArray[np.uint8], tile: NDArray[np.int32]
) -> None:
    """Gather one tile from a stripe of a canvas."""
    (across, origin), bits = locate(tiles, index), 8 * tiles.sample_bytes
    slots, mask = WORD_BYTES // tiles.sample_bytes, shift_down(splat(-1), 32 - bits)
    for word in tiles.words[tiles.turns[index]]:
        samples = read_words(stripe, origin + across * word["stride"] + word["offset"])
        for slot in range(WORD_BYTES):
            if slot < slots:
                sample = (samples >> bits * slot) & mask
                store(sample, tile, word["position"][slot], word["channel"][slot])


@inline
def store_tile(
    tiles: Tiling, index: int, tile: NDArray[np.int32], stripe: NDArray[np.uint8]
) -> None:
    """Scatter one tile into a stripe of a canvas."""
    (across, origin), bits = locate(tiles, index), 8 * tiles.sample_bytes
    slots = WORD_BYTES // tiles.sample_bytes
    for word in tiles.words[tiles.turns[index]]:
        samples: Lanes = splat(0)
        for slot in range(WORD_BYTES):
            if slot < slots:
                sample = load(tile, word["position"][slot], word["channel"][slot])
                samples = samples | (sample << bits * slot)
        write_words(stripe, origin + across * word["stride"] + word["offset"], samples)
