"""The syntax elements of a slice, for `isophote inspect` and for a bench's mismatch report."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, Element
from isophote.structure.display.band import BandDecoding
from isophote.structure.display.ladder import LEVEL_BITS
from isophote.structure.display.palette import WIDTH_BITS
from isophote.structure.display.plain import COUNT_BITS
from isophote.structure.display.setup import FIELDS, MODE_BITS, PALETTE, PLAIN, QUANTISED
from isophote_fixedpoint.lanes import LANES


class Scale(NamedTuple):
    """A channel's fields in a plain packet (display.md 10)."""

    least: int
    width: int
    shift: int


class Head(NamedTuple):
    """What a packet says before its first position. Fields that its mode lacks are zero."""

    mode: int
    level: int = 0
    lifting: int = 0
    index_width: int = 0
    scales: tuple[Scale, ...] = ()


class _Packet:
    """A walk over one packet that the decoder has accepted."""

    def __init__(
        self, coding: BandDecoding, path: NDArray[np.void], start: int, x: int, y: int
    ) -> None:
        self.setup, self.order, self.data = coding.setup, coding.shape.order, coding.data
        self.path, self.offset, self.x, self.y = path, 8 * start, x, y
        self.elements: list[Element] = []

    def field(
        self, name: str, bits: int, position: int = 0, channel: int | None = None, value: int = -1
    ) -> int:
        """Step over a field. Its value is its bits, unless the decoder gave it another."""
        if value < 0:
            end = self.offset + bits
            value = int.from_bytes(self.data[self.offset // 8 : -(-end // 8)].tobytes())
            value = value >> -end % 8 & (1 << bits) - 1
        if bits:
            at = self.path[position]
            plane = None if channel is None else self.order[channel]
            x, y = self.x + int(at["x"]), self.y + int(at["y"])
            self.elements.append(Element(self.offset, bits, name, value, x, y, plane))
        self.offset += bits
        return value

    def colour(self, name: str, position: int) -> None:
        for channel in range(self.path[position]["channels"]):
            self.field(name, self.setup.precision[channel], position, channel)

    def head(self) -> Head:
        self.field("size", self.setup.size_bits)
        mode = self.field("mode", MODE_BITS)
        if mode == PALETTE:
            return Head(mode, index_width=self.field("index_width", WIDTH_BITS))
        if mode == PLAIN:
            return Head(mode, scales=tuple(map(self.scale, range(self.setup.channels))))
        level = self.field("level", LEVEL_BITS if mode == QUANTISED else 0)
        return Head(mode, level, self.field("lifting", self.setup.lifting))

    def scale(self, channel: int) -> Scale:
        return Scale(
            self.field("least", self.setup.precision[channel], 0, channel),
            self.field("width", COUNT_BITS, 0, channel),
            self.field("shift", COUNT_BITS, 0, channel),
        )

    def walk(self, fields: NDArray[np.int32]) -> None:
        """Step over all but the padding. `fields` is the recording of a predicted packet."""
        head = self.head()
        if head.mode == PALETTE:
            self.palette(head.index_width)
        elif head.mode == PLAIN:
            self.plain(head.scales)
        else:
            self.predicted(fields)

    def predicted(self, fields: NDArray[np.int32]) -> None:
        for position, row in enumerate(fields.tolist()):
            for (name, channel), (bits, value) in zip(FIELDS, row, strict=True):
                if bits:
                    self.field(name, bits, position, channel, value)
            if position == 0:
                self.colour("amplitude", 0)

    def palette(self, width: int) -> None:
        count = 0
        for position in range(len(self.path)):
            if self.field("palette_index", width, position) == count:
                self.colour("colour", position)
                count += 1

    def plain(self, scales: tuple[Scale, ...]) -> None:
        for position, at in enumerate(self.path):
            for channel in range(at["channels"]):
                self.field("amplitude", scales[channel].width, position, channel)


def packet_head(coding: BandDecoding, start: int) -> Head:
    """The fields that begin the packet at byte `start`, which the decoder has accepted."""
    return _Packet(coding, coding.setup.paths[0], start, 0, 0).head()


def packet_elements(coding: BandDecoding, start: int, turn: int) -> list[Element]:
    """The fields of a palette or a plain packet, which need no recording."""
    packet = _Packet(coding, coding.setup.paths[turn], start, 0, 0)
    packet.walk(np.empty(0, np.int32))
    return packet.elements


def elements(coding: BandDecoding) -> Iterator[Element]:
    """Every bit of a band of one slice, whose body is the whole of its data."""
    end = 0
    for line in range(coding.stripes):
        record = coding.decode(line, line + 1, recording=True)
        for column, (start, size, _) in enumerate(coding.book[line].tolist()):
            index, lane = divmod(coding.tiling.homes[column], LANES)
            x = coding.band.left + column * MACROBLOCK_WIDTH
            y = coding.band.top + line * MACROBLOCK_HEIGHT
            packet = _Packet(coding, coding.setup.paths[coding.tiling.turns[index]], start, x, y)
            packet.walk(record[index, :, : len(FIELDS), :2, lane])
            end = 8 * (start + size)
            packet.field("padding", end - packet.offset, value=0)
            yield from packet.elements
    if end < 8 * len(coding.data):
        yield Element(end, 8 * len(coding.data) - end, "padding", 0)
