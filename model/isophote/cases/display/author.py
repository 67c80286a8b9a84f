"""Chooses display packets: any valid one, one at a corner of the format, or one with a fault."""

import bisect
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from isophote.cases.display.packets import Packet, Palette, Plain, Rules, any_colour
from isophote.cases.display.predicted import Index, Predicted, Script, Target, token_range
from isophote.cases.display.scripts import CodeSearch, Directed, Noise
from isophote.structure.display import codes
from isophote.structure.display.code_lengths import LUMA_LENGTHS, PAIR_LENGTHS
from isophote.structure.display.palette import MAX_INDEX_BITS
from isophote.structure.display.path import BLOCKS, POSITIONS, RUN_LENGTH
from isophote.structure.display.setup import Setup
from isophote.structure.display.structures import STRUCTURE_BITS
from isophote.structure.display.syntax import Scale
from isophote.structure.dither import DITHER_BITS

SYNTAX_FAULTS = ("level", "distance", "index width", "index", "scale")

_PREDICTED_SHARE = 0.7
_SHRINK = 0.7  # of the part of a packet that is busy, when the packet was too long
_PATIENCE = 400  # packets in a row that bring no new code, before a search gives up


def every_code(channels: int) -> dict[tuple[str, int], set[int]]:
    """The symbols of each table of prefix codes that so many channels use (7.4)."""
    luma = {("luma", table): set(range(codes.LUMA_SYMBOLS)) for table in range(len(LUMA_LENGTHS))}
    pair = {("pair", table): set(range(codes.PAIR_SYMBOLS)) for table in range(len(PAIR_LENGTHS))}
    return luma | pair if channels > 1 else luma


class Author:
    """Writes for the macro-blocks of one turn of the scan. The same `rng` gives the same bytes."""

    def __init__(self, setup: Setup, rng: random.Random, turn: int = 0) -> None:
        self.setup, self.rng, self.rules = setup, rng, Rules(setup, turn)
        self.top = setup.ladder.top

    def predicted(
        self,
        script: Script,
        level: int | None = None,
        lifting: int = 1,
        first: Sequence[int] = (),
    ) -> Predicted:
        first = first or any_colour(self.rules, self.rng)
        return Predicted(self.rules, script, level, lifting, first)

    def noise(self, level: int | None, busy: float, lifting: int = 1, start: int = 0) -> Predicted:
        return self.predicted(Noise(self.rng, busy, start), level, lifting)

    def palette(self, width: int) -> Palette:
        """With up to as many entries as its indices can name."""
        return Palette(self.rules, self.rng, width)

    def full_palette(self) -> Palette:
        """With as many entries as there can be."""
        while (packet := self.palette(MAX_INDEX_BITS)).entries < 1 << MAX_INDEX_BITS:
            pass
        return packet

    def widest_scales(self) -> dict[int, Scale]:
        """Those of the longest plain packet."""
        return {c: Scale(0, self.rules.precision[c], 0) for c in self.rules.channels}

    def plain(self, widest: int, scales: Mapping[int, Scale] | None = None) -> Plain:
        """The channels that `scales` leaves out have any valid fields, up to this width."""
        chosen, rng = [], self.rng
        for channel in self.rules.channels:
            precision = self.rules.precision[channel]
            width = min(rng.choice([widest, rng.randint(0, widest)]), precision)
            shift = rng.choice([precision - width, rng.randint(0, precision - width)])
            least = rng.getrandbits(precision) >> rng.randrange(3)
            chosen.append((scales or {}).get(channel, Scale(least, width, shift)))
        return Plain(self.rules, rng, chosen)

    def least(self) -> Packet:
        """The shortest packet that there is."""
        return self.palette(0)

    def any(self, most: int) -> Packet:
        """A valid packet of at most so many bytes, which must hold `least`."""
        rng, share = self.rng, 1.0
        while True:
            level = rng.choice([None, rng.randint(0, self.top), rng.randint(0, self.top // 3)])
            packet: Packet
            if rng.random() < _PREDICTED_SHARE:
                start = int(POSITIONS * (1 - share))
                packet = self.noise(level, rng.random() ** 3, rng.getrandbits(1), start)
            elif rng.getrandbits(1):
                packet = self.palette(rng.randint(0, MAX_INDEX_BITS))
            else:
                packet = self.plain(rng.randint(0, max(self.rules.precision)))
            if packet.size <= most:
                return packet
            share *= _SHRINK

    def of_length(self, length: int) -> Predicted:
        """A valid packet whose fields take exactly so many bits, the size field included.

        Needless escapes bring it near. The length of the last run, and structures that are sent
        again, make up the rest.
        """
        rules = self.rules
        samples = [(p, c) for p in range(1, POSITIONS) for c in range(rules.path[p].channels)]
        fields = BLOCKS * min(len(rules.channels), 2)
        last_run = max(p for p, at in enumerate(rules.path) if at.run == RUN_LENGTH - 1)

        def packet(level: int | None, escapes: int, run: int, structures: int = 0) -> Predicted:
            wishes = dict.fromkeys(samples[:escapes], Index(escape=True))
            runs = {last_run - RUN_LENGTH + 1: run}
            return self.predicted(Directed(wishes, [0] * structures, runs), level)

        def bits(level: int | None, escapes: int, run: int = RUN_LENGTH) -> int:
            return packet(level, escapes, run).length

        for level in None, self.top:
            most = bisect.bisect(range(len(samples) + 1), length, key=partial(bits, level))
            for escapes in reversed(range(most)[-fields:]):
                for run in reversed(range(RUN_LENGTH + 1)):
                    structures, rest = divmod(length - bits(level, escapes, run), STRUCTURE_BITS)
                    if not rest and 0 <= structures <= fields:
                        return packet(level, escapes, run, structures)
        raise ValueError(f"no packet of {length} bits was found")

    def with_spare_bits(self, spare: int) -> Packet:
        """A valid packet that leaves so many bits of its last byte unused."""
        while True:
            packet = self.noise(None, 0.01)
            if -packet.length % 8 == spare:
                return packet

    def extreme(
        self, level: int | None, channels: Iterable[int] = (0, 1, 2), stop: int = POSITIONS
    ) -> Predicted:
        """These channels have the greatest valid index at every position before `stop`."""
        wishes = {(position, channel): None for channel in channels for position in range(1, stop)}
        return self.predicted(Directed(wishes), level)

    def aimed(
        self, targets: Mapping[int, Sequence[int]], structure: int, lifting: int = 1
    ) -> Predicted:
        """A lossless packet of one structure, with these samples at these positions."""
        wishes = {
            (position, channel): Target(sample)
            for position, samples in targets.items()
            for channel, sample in enumerate(samples)
        }
        structures = [structure] * min(len(self.rules.channels), 2)
        return self.predicted(Directed(wishes, structures), None, lifting)

    def corners(self) -> Iterator[Packet]:
        """Valid packets of every mode, with the longest fields and with every rung."""
        yield self.noise(None, 1, lifting=1)
        yield self.noise(0, 0.005, lifting=0)
        yield self.palette(MAX_INDEX_BITS)
        yield self.plain(max(self.rules.precision))
        yield self.noise(self.top, 0.3)
        reached = 0  # channel 0 has been on every rung below this
        for level, ttp in enumerate(self.rules.ttp[0]):
            rung, part = divmod(ttp, 1 << DITHER_BITS)
            if rung >= reached and part >= 1 << DITHER_BITS - 1:
                yield self.noise(level, 0.05, lifting=rung >> 1 & 1)
                reached = rung + 2

    def _coarsest_with_every_token(self) -> int:
        """The last level at which every token has a valid index. Deep samples are cheaper there."""
        rules = self.rules
        most = token_range(0, codes.LUMA_TOKENS.escape - 1, 0).stop
        for level in reversed(range(self.top + 1)):
            rungs = {c: -(-rules.ttp[c][level] >> DITHER_BITS) for c in rules.channels}
            if all(2 * rules.greatest_magnitude(*at) >= most for at in rungs.items()):
                break
        return level

    def with_every_code(self, most: int) -> Iterator[Packet]:
        """Packets of at most so many bytes that send each code of each table between them."""
        wanted, share, fruitless = every_code(len(self.rules.channels)), 1.0, 0
        levels = None, self._coarsest_with_every_token()
        while any(wanted.values()) and fruitless < _PATIENCE:
            script = CodeSearch(self.rules, self.rng, wanted, share)
            packet = self.predicted(script, self.rng.choice(levels), self.rng.getrandbits(1))
            new = [code for code in packet.codes if code[2] in wanted[code[:2]]]
            fits = packet.size <= most
            share = min(share / _SHRINK**0.25, 1) if fits else share * _SHRINK
            fruitless = 0 if fits and new else fruitless + 1
            if not fruitless:
                yield packet
                for kind, table, symbol in new:
                    wanted[kind, table].remove(symbol)

    def ending_in(self, channel: int, rung: int, magnitude: int) -> Predicted:
        """A packet whose only index is this magnitude, valid or not, in a channel's last sample."""
        wish = {(self.rules.samples(channel) - 1, channel): Index(2 * magnitude - 1)}
        return self.predicted(Directed(wish), self.rules.level_of(channel, rung))

    def wrapping_distances(self, channel: int) -> dict[int, tuple[int, int]]:
        """For each high bit of a distance, a rung and magnitude that it alone makes invalid.

        A multiplier or a comparison that loses the bit takes such a distance for valid.
        """
        rules, found = self.rules, {}
        precision = rules.precision[channel]
        for rung in rules.rungs(channel):
            step = rules.step(channel, rung)
            for bit in range(precision + 1, 2 * precision + 1):
                magnitude = -(-(1 << bit) // step)
                rest = magnitude * step - (1 << bit)
                if magnitude <= 1 << precision and rest <= rules.peak[channel] + step // 2:
                    found[bit] = rung, magnitude
        return dict(sorted(found.items()))

    def faulty(self, fault: str, channel: int = 0) -> Packet:
        """A packet that has one of `SYNTAX_FAULTS` by the smallest step, in this channel if any."""
        rules = self.rules
        if fault == "level":
            return self.predicted(Script(), self.top + 1)
        if fault == "distance":
            rungs = rules.rungs(channel)
            rung = (0, self.rng.choice(rungs), rungs[-1])[channel]
            return self.ending_in(channel, rung, rules.greatest_magnitude(channel, rung) + 1)
        if fault == "index width":
            return self.palette(MAX_INDEX_BITS + 1)
        if fault == "index":
            return Palette(rules, self.rng, 2, skips=True)
        if fault == "scale":
            return self.plain(0, {channel: Scale(0, 1, rules.precision[channel])})
        raise ValueError(f"{fault} is not one of {SYNTAX_FAULTS}")

    def body(self, packets: Sequence[Packet], size: int) -> bytes:
        """The packets with some padding each, and random bytes behind them up to `size`."""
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
