"""Packets laid out in the slices of whole frames, with random ones wherever they leave room."""

import random
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from isophote.bitstream.grid import Grid
from isophote.cases.display.author import Author
from isophote.cases.display.packets import Packet
from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.structure.display.setup import MAX_PACKET, Setup

_POOL = 48  # random packets for each turn of the scan; a large frame repeats them
_VARIABLE_SHARE = 400  # bytes that stand for a macro-block's share where no rate sets one
_MOST_PADDING = 5  # bytes behind a random packet


class Placed(NamedTuple):
    """A packet, and the bytes that it is to take."""

    packet: Packet
    size: int
    claimed: int | None = None  # by its size field, if that is to be wrong


class FrameFiller:
    """Chosen packets go to macro-blocks of turn 0 that lie wholly in the picture, if any does."""

    def __init__(self, setup: Setup, grid: Grid, rng: random.Random, pool: int = _POOL) -> None:
        self._grid, self._rng, self._sized = grid, rng, bool(setup.size_bits)
        self._pool_size = pool
        self.rate = grid.layout.macroblock_bytes
        self._authors = [Author(setup, rng, turn) for turn in range(len(setup.paths))]
        self._pools: list[list[Packet]] = [[] for _ in self._authors]
        self._least = [author.least() for author in self._authors]
        self.author = self._authors[0]
        count, size = int(grid.macroblocks[0]), self.body_size(0)
        # The most bytes that a packet can have, and those that each can have at once.
        self.room = (
            min(size - (count - 1) * self._least[0].size, MAX_PACKET) if size else MAX_PACKET
        )
        self.share = size // count if size else _VARIABLE_SHARE
        self.fills_body = bool(self.rate) and not self._sized  # every packet has the same size

    def body_size(self, index: int) -> int:
        """Of a slice; 0 at a variable rate."""
        grid = self._grid
        return (
            int(grid.macroblocks[index] * self.rate - grid.check_sizes[index]) if self.rate else 0
        )

    def _filler(self, turn: int, most: int) -> Placed:
        pool = self._pools[turn]
        if len(pool) < self._pool_size:
            pool.append(packet := self._authors[turn].any(most))
        else:
            packet = self._rng.choice([p for p in pool if p.size <= most] or [self._least[turn]])
        return Placed(packet, min(packet.size + self._rng.randint(0, _MOST_PADDING), most))

    def packets(self, index: int, queue: deque[Placed], tight: bool = False) -> list[Placed]:
        """Those of a slice, taken from the queue while they fit. If `tight` they fill the body."""
        grid, band, found = self._grid, self._grid.band(index), []
        left = int(grid.macroblocks[index])
        spare = self.body_size(index) or left * MAX_PACKET
        for y in range(band.top, band.top + band.height, MACROBLOCK_HEIGHT):
            for x in range(band.left, band.left + band.width, MACROBLOCK_WIDTH):
                turn = x // MACROBLOCK_WIDTH % len(self._authors)
                whole = x <= max(grid.width - MACROBLOCK_WIDTH, 0) and y <= max(
                    grid.height - MACROBLOCK_HEIGHT, 0
                )
                least = self._least[turn]
                share = min(spare // left, MAX_PACKET) if self.rate else self.share
                if (
                    queue
                    and whole
                    and not turn
                    and queue[0].size <= spare - (left - 1) * least.size
                ):
                    placed = queue.popleft()
                elif queue and self.rate and queue[0].size > share:  # save up for it
                    placed = Placed(least, least.size)
                else:
                    placed = self._filler(turn, share)
                if self.fills_body or (tight and self.rate):
                    placed = placed._replace(size=max(placed.size, share))
                found.append(placed)
                spare, left = spare - placed.size, left - 1
        return found

    def body(self, index: int, packets: Iterable[Placed], tight: bool = False) -> bytes:
        """With random bytes behind the last packet, unless it is `tight` at a variable rate."""
        data = b"".join(packet.to_bytes(size, claimed) for packet, size, claimed in packets)
        if self.rate:
            return data + self._rng.randbytes(self.body_size(index) - len(data))
        return data + self._rng.randbytes(
            self._rng.randint(1, _MOST_PADDING) * (self._sized > tight)
        )

    def frames(self, chosen: Iterable[Placed], tight: bool = False) -> list[list[bytes]]:
        """The bodies of as many frames as hold these packets, which must not exceed `room`."""
        queue, frames = deque(chosen), list[list[bytes]]()
        while queue or not frames:
            slices = range(self._grid.count)
            frames.append([self.body(i, self.packets(i, queue, tight), tight) for i in slices])
        return frames
