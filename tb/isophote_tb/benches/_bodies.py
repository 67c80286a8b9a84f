"""Slice bodies for the decoder, valid or with one fault, and what the model makes of them."""

import random
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from isophote.coder import Band, SliceFault, Slices
from isophote.picture.picture import Picture
from isophote.structure.display.palette import MAX_INDEX_BITS
from isophote.structure.dither import DITHER_BITS
from isophote_tb import Bench
from isophote_tb.benches._display import CodedFrame, rates, rules
from isophote_tb.benches._packets import Packet, Palette, Plain, Predicted
from isophote_tb.stimulus import picture_format

SYNTAX_FAULTS = ("level", "distance", "index width", "index", "scale")


def blank(bench: Bench, width: int, height: int, rate: int, small_slices: bool) -> CodedFrame:
    """A frame of which only the settings and the slices' places matter."""
    picture = Picture.zeros(picture_format(bench.parameters, width, height))
    return CodedFrame(picture, rate, small_slices)


def decode_body(coded: CodedFrame, index: int, body: bytes) -> Picture | None:
    """The model's pixels for a slice of the frame, or None if it refuses the body."""
    band: Band = coded.pipeline.grid.band(index)
    out = Picture.zeros(coded.picture.format.resized(band.width, band.height))
    bodies = Slices(np.frombuffer(body, np.uint8), np.array([0]), np.array([len(body)]))
    try:
        coded.pipeline.coder.decode_band(bodies, band, coded.parameters, out)
    except SliceFault:
        return None
    return out


class Author:
    """Chooses packets for the build, with or without a size field."""

    def __init__(self, bench: Bench, small_slices: bool = False) -> None:
        self.bench = bench
        self.setup, _ = rules(bench, rates(bench)[0], small_slices)
        self.rng = random.Random(int(bench.rng.integers(2**63)))
        self.depth, self.top = self.setup.precision[0], self.setup.ladder.top

    def cover(self, packets: Iterable[Packet]) -> None:
        for packet in packets:
            for group, values in packet.bins.items() if packet.valid else ():
                self.bench.cover(group, list(values))

    def least(self) -> Packet:
        """The shortest packet that there is."""
        return Palette(self.setup, self.rng, 0)

    def any(self, most: int) -> Packet:
        """A valid packet of at most so many bytes."""
        setup, rng = self.setup, self.rng
        while True:
            level = rng.choice([None, rng.randint(0, self.top), rng.randint(0, self.top // 3)])
            packet: Packet
            if rng.random() < 0.7:
                packet = Predicted(setup, rng, level, rng.random() ** 3, rng.getrandbits(1))
            elif rng.getrandbits(1):
                packet = Palette(setup, rng, rng.randint(0, MAX_INDEX_BITS))
            else:
                packet = Plain(setup, rng, rng.randint(0, self.depth))
            if packet.size <= most:
                return packet

    def with_spare_bits(self, spare: int) -> Packet:
        """A valid packet that leaves so many bits of its last byte unused."""
        while True:
            packet = Predicted(self.setup, self.rng, None, 0.01)
            if -(self.setup.size_bits + len(packet.bits)) % 8 == spare:
                return packet

    def corners(self) -> Iterator[Packet]:
        """Valid packets of every mode, with the longest fields and with every rung."""
        setup, rng = self.setup, self.rng
        yield Predicted(setup, rng, None, 1, lifting=1)
        yield Predicted(setup, rng, 0, 0.005, lifting=0)
        yield Palette(setup, rng, MAX_INDEX_BITS)
        yield Plain(setup, rng, self.depth)
        yield Predicted(setup, rng, self.top, 0.3)
        reached = 0  # channel 0 has been on every rung below this
        for level, ttp in enumerate(setup.ladder.ttp[0].tolist()):
            rung, part = divmod(ttp, 1 << DITHER_BITS)
            if rung >= reached and part >= 1 << DITHER_BITS - 1:
                yield Predicted(setup, rng, level, 0.05, lifting=rung >> 1 & 1)
                reached = rung + 2

    def faulty(self, fault: str, channel: int = 0) -> Packet:
        """A packet with one of `SYNTAX_FAULTS`, in this channel if the fault has one."""
        setup, rng = self.setup, self.rng
        level = (0, rng.randint(self.top // 8, self.top // 2), self.top)[channel]
        makers: dict[str, Callable[[], Packet]] = {
            "level": lambda: Predicted(setup, rng, self.top + 1, 0),
            "distance": lambda: Predicted(setup, rng, level, 0, too_far=channel),
            "index width": lambda: Palette(setup, rng, MAX_INDEX_BITS + 1),
            "index": lambda: Palette(setup, rng, 2, skips=True),
            "scale": lambda: Plain(setup, rng, 1, too_wide=channel),
        }
        self.bench.cover("fault", fault)
        return makers[fault]()

    def body(self, packets: list[Packet], size: int) -> bytes:
        """The packets with some padding each, and random bytes behind them up to `size`."""
        self.cover(packets)
        spare, data = size - sum(packet.size for packet in packets), b""
        if spare < 0:
            raise ValueError(f"the packets need {-spare} bytes more than the body has")
        for packet in packets:
            padding = min(self.rng.randrange(6), spare) if self.setup.size_bits else spare
            data += packet.to_bytes(packet.size + padding)
            spare -= padding
        return data + self.rng.randbytes(spare)

    def any_body(self, count: int, size: int, first: Iterable[Packet] = ()) -> bytes:
        """A valid body of `count` packets, which starts with `first`."""
        packets = list(first)
        while len(packets) < count:
            room = size - sum(packet.size for packet in packets)
            packets.append(self.any(room // (count - len(packets))))
        return self.body(packets, size)
