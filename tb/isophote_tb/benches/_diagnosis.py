"""From an encoder's wrong slice to the first sample that it coded wrongly.

One wrong sample changes its packet's size, and through rate control the sizes and levels of packets
before it. So each packet is held to what the model makes of that macro-block at the design's level.
"""

from collections.abc import Iterator
from typing import NamedTuple

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, Element, SliceFault, check_size
from isophote.picture.picture import Picture
from isophote.structure.display.band import BandEncoding
from isophote.structure.display.setup import QUANTISED
from isophote_tb.benches._bodies import decode_body
from isophote_tb.benches._display import CodedFrame
from isophote_tb.mismatch import Hex, Mismatch, Place

_SET_BY_RATE_CONTROL = ("size", "level", "padding")
_OF_SAMPLES = ("run", "token", "token_pair", "raw")
_CHANNEL_NAMES = {"rgb": ("R", "G", "B"), "ycbcr": ("Y", "Cb", "Cr")}


class _Coded(NamedTuple):
    """An element, wherever its packet lies."""

    name: str
    channel: int | None
    x: int  # within the macro-block
    y: int
    value: int


class _Packet(NamedTuple):
    elements: list[Element]

    @property
    def corner(self) -> tuple[int, int]:
        return self.elements[0].x or 0, self.elements[0].y or 0

    def value(self, name: str) -> int:
        return next((element.value for element in self.elements if element.name == name), 0)

    def coded(self) -> list[_Coded]:
        left, top = self.corner
        return [
            _Coded(e.name, e.channel, (e.x or 0) - left, (e.y or 0) - top, e.value)
            for e in self.elements
            if e.name not in _SET_BY_RATE_CONTROL
        ]


def _packets(elements: Iterator[Element]) -> Iterator[_Packet]:
    """As far as the body can be parsed."""
    packet, place = _Packet([]), None
    try:
        for element in (element for element in elements if element.x is not None):
            here = (element.x or 0) // MACROBLOCK_WIDTH, (element.y or 0) // MACROBLOCK_HEIGHT
            if packet.elements and here != place:
                yield packet
                packet = _Packet([])
            packet.elements.append(element)
            place = here
    except SliceFault:
        pass
    if packet.elements:
        yield packet


def diagnose(coded: CodedFrame, index: int, data: bytes) -> Mismatch | None:
    """The first element of the design's slice that no choice of level explains."""
    grid, expected = coded.pipeline.grid, coded.slices[index]
    size = len(expected) - check_size(grid.macroblocks[index])
    body = data[:size].ljust(size, b"\0")
    if data[:size] == expected[:size]:
        checks = (Hex.from_bytes(part[size : len(data)], "little") for part in (expected, data))
        return Mismatch("check (the body before it is right)", next(checks), next(checks))
    theirs = _packets(coded.pipeline.coder.elements(body, grid.band(index), coded.parameters))
    for ours, given in zip(_packets(coded.syntax(index)), theirs, strict=False):
        if given.elements[-1].offset > 8 * len(data):
            break  # the design stopped before the end of this packet
        if given.coded() == ours.coded() and given.value("level") == ours.value("level"):
            continue
        if given.value("mode") <= QUANTISED and (found := _at_its_level(coded, index, body, given)):
            return found
    return None


def _at_its_level(coded: CodedFrame, index: int, body: bytes, given: _Packet) -> Mismatch | None:
    """None too if the model, left to itself, finds a smaller packet of another kind."""
    (left, top), picture = given.corner, coded.picture
    size = min(MACROBLOCK_WIDTH, picture.width - left), min(MACROBLOCK_HEIGHT, picture.height - top)
    alone = CodedFrame(picture.crop(left, top, *size), None, False)
    coding = alone.encoding()
    coding.budget = coding.budget._replace(level=given.value("level"))
    coding.code_all()
    data, (start,), (end,) = coding.slices()
    own_body = data[start:end].tobytes()
    (ours,) = _packets(alone.pipeline.coder.elements(own_body, coding.band, alone.parameters))
    wrong = [pair for pair in zip(ours.coded(), given.coded(), strict=False) if pair[0] != pair[1]]
    if ours.value("mode") != given.value("mode") or not wrong:
        return None
    (name, channel, x, y, value), (other, *_, actual) = wrong[0]
    ours_decoded, decoded = decode_body(alone, 0, own_body), decode_body(coded, index, body)
    if name in _OF_SAMPLES and ours_decoded and decoded:
        band = coded.pipeline.grid.band(index)
        theirs = decoded.crop(left - band.left, top - band.top, *size)
        channel, x, y = _first_wrong_sample(coding, ours_decoded, theirs) or (channel, x, y)
    of = "" if channel is None else f" of channel {_CHANNEL_NAMES[picture.format.space][channel]}"
    instead = "" if other == name else f" (the design has a {other} there)"
    field = f"{name}{of} at level {given.value('level')}{instead}"
    return Mismatch(field, value, actual, Place(x=left + x, y=top + y))


def _first_wrong_sample(
    coding: BandEncoding, ours: Picture, theirs: Picture
) -> tuple[int, int, int] | None:
    """Its channel, x and y. One element may stand for two channels, or for several pixels."""
    for x, y, count in coding.setup.paths[0][["x", "y", "channels"]].tolist():
        for channel in coding.shape.order[:count] if x < ours.width and y < ours.height else ():
            across, down = ours.format.plane_shifts[channel]
            at = y >> down, x >> across
            if ours.planes[channel][at] != theirs.planes[channel][at]:
                return channel, x, y
    return None
