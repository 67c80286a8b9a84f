"""The packets in which a macro-block can be sent. Rate control picks one (clause 12)."""

from isophote.reference.display.analysis import analyse
from isophote.reference.display.packets import Packet
from isophote.reference.display.palette import encode_palette
from isophote.reference.display.parameters import Setup
from isophote.reference.display.plain import encode_plain, lossless_scale, plain_size, truncate
from isophote.reference.display.positions import Position
from isophote.reference.display.predicted import encode_predicted
from isophote.reference.macroblocks import Macroblock


class Candidates:
    def __init__(self, setup: Setup, order: list[Position], source: Macroblock) -> None:
        self.setup, self.order, self.source = setup, order, source
        self.analysis = analyse(setup, order, source)
        self.scales = [lossless_scale(channel, source) for channel in setup.channels]
        self.tried: dict[int, Packet] = {}  # by level

        # Clause 12.1: the smallest lossless packet, and of equal ones the first.
        lossless = self.predicted(level=0), encode_palette(setup, order, source), self.plain(0)
        self.lossless = min(filter(None, lossless), key=lambda packet: packet.size)

    def predicted(self, level: int) -> Packet:
        if level not in self.tried:
            packet = encode_predicted(self.setup, self.order, self.source, self.analysis, level)
            self.tried[level] = packet
        return self.tried[level]

    def plain(self, truncation: int) -> Packet:
        return encode_plain(self.setup, self.order, self.source, truncate(self.scales, truncation))

    def plain_size(self, truncation: int) -> int:
        return plain_size(self.setup, truncate(self.scales, truncation))
