"""The packets of the legal cases. Each method declares its bins beside what reaches them."""

from collections.abc import Callable, Iterator
from functools import partial

from isophote.cases.coverage import Bin, Coverage
from isophote.cases.display.author import every_code
from isophote.cases.display.frames import FrameFiller, Placed
from isophote.cases.display.packets import MODES, Packet
from isophote.cases.display.predicted import Index, Predicted
from isophote.cases.display.scripts import Directed
from isophote.structure.display.palette import COLOURS, MAX_INDEX_BITS
from isophote.structure.display.path import POSITIONS, RUN_LENGTH
from isophote.structure.display.structures import STRUCTURES, WEIGHTS
from isophote.structure.display.syntax import Scale
from isophote.structure.dither import DITHER_BITS

GROUPS = ("channel 0", "channels 1 and 2")  # that have a structure each
_SHARP = int(WEIGHTS.min(axis=1).argmin())  # the one structure with a negative weight
_RANDOM_PACKETS = 12
_TRIES = 20  # of a random packet, before a directed one takes its place


class LegalPackets:
    def __init__(self, filler: FrameFiller, coverage: Coverage) -> None:
        self._filler, self._coverage, self._author = filler, coverage, filler.author
        self._rules = filler.author.rules

    def _if_room(self, packet: Packet, *bins: Bin) -> Iterator[Placed]:
        """A packet that is made for these bins. If no slice has room for it, they are excused."""
        for group, name in bins:
            self._coverage.declare(group, [name])
            if packet.size > self._filler.room:
                reason = f"takes {packet.size} bytes, and a packet has room for {self._filler.room}"
                self._coverage.out_of_reach[group, name] = reason
        if packet.size <= self._filler.room:
            yield Placed(packet, packet.size)

    def _within_share(self, make: Callable[[int], Predicted]) -> Predicted:
        """`make` takes the position from which the packet is busy: the earliest that fits."""
        for start in (POSITIONS - (POSITIONS >> halvings) for halvings in range(8)):
            if (packet := make(start)).size <= self._filler.share:
                break
        return packet

    def modes(self) -> Iterator[Placed]:
        """Every mode, structure and run, and the extremes of palette and plain packets."""
        author, rules, coverage = self._author, self._rules, self._coverage
        groups = GROUPS[: min(len(rules.channels), len(GROUPS))]
        coverage.declare("mode", MODES)
        yield from self._if_room(author.predicted(Directed({})), ("mode", "lossless"))
        for lifting in range(1 + rules.setup.lifting):
            make = partial(author.noise, author.top // 2, 0.3, lifting)
            yield from self._if_room(self._within_share(make), ("lifting", str(lifting)))
        # Each structure is sent, and then kept for a block.
        fields = [
            s for new in range(STRUCTURES) for s in [new] * len(groups) + [None] * len(groups)
        ]
        names = [f"{name} in {group}" for group in groups for name in (*range(STRUCTURES), "kept")]
        sent = author.predicted(Directed({}, fields), author.top)
        yield from self._if_room(sent, *(("structure", name) for name in names))
        starts = [position for position, at in enumerate(rules.path) if at.run == 0]
        runs = dict(zip(reversed(starts), range(RUN_LENGTH + 1), strict=False))
        flat = author.predicted(Directed({}, runs=runs), author.top)
        yield from self._if_room(flat, *(("run", str(length)) for length in runs.values()))

        for width in range(MAX_INDEX_BITS + 1):
            yield from self._if_room(author.palette(width), ("palette", f"width {width}"))
        yield from self._if_room(author.full_palette(), ("palette", f"{COLOURS} entries"))
        for channel in rules.channels:
            precision = rules.precision[channel]
            for scale, names in (
                (Scale(0, 0, 0), ["width 0", "shift 0"]),
                (Scale(0, 0, precision), [f"shift {precision}"]),
                (Scale(0, precision, 0), [f"width {precision}"]),
                (Scale((1 << precision) - 1, 1, precision - 1), ["the greatest sum"]),
            ):
                bins = (("plain", f"{name} in channel {channel}") for name in names)
                yield from self._if_room(author.plain(0, {channel: scale}), *bins)

    def codes(self) -> Iterator[Placed]:
        """Every prefix code of every table."""
        for (kind, table), symbols in every_code(len(self._rules.channels)).items():
            names = (f"symbol {symbol} of table {table}" for symbol in symbols)
            self._coverage.declare(f"{kind} code", names)
        return (Placed(p, p.size) for p in self._author.with_every_code(self._filler.share))

    def levels(self) -> Iterator[Placed]:
        """The first and the last level, and an index that is not 0 on each rung of each channel."""
        author, rules, used = self._author, self._rules, set[tuple[int, int]]()
        for level in {0, author.top}:
            packet = self._within_share(partial(author.noise, level, 0.2, 1))
            yield from self._if_room(packet, ("level", str(level)))
        for channel in rules.channels:
            for rung in rules.rungs(channel):
                name = f"step {rules.step(channel, rung)} in channel {channel}"
                self._coverage.declare("rung", [name])
                if (channel, rung) not in used:
                    packet = self._on_rung(channel, rung)
                    used |= packet.rungs if packet.size <= self._filler.room else set()
                    yield from self._if_room(packet, ("rung", name))

    def _on_rung(self, channel: int, rung: int) -> Predicted:
        """If it can, half way to the next rung, so that the dither chooses."""
        author, ttps = self._author, self._rules.ttp[channel]
        halfway = (2 * rung + 1) << DITHER_BITS - 1
        level = next((level for level, ttp in enumerate(ttps) if ttp >= halfway), author.top)
        for attempt in range(_TRIES):
            packet = self._within_share(partial(author.noise, level, 0.1, attempt + rung & 1))
            if (channel, rung) in packet.rungs and packet.size <= self._filler.share:
                return packet
        return author.ending_in(channel, rung, 1)

    def sizes(self) -> Iterator[Placed]:
        """The shortest and the longest packet, and every amount of padding."""
        author, filler, coverage = self._author, self._filler, self._coverage
        least = author.least()
        coverage.declare("packet size", [filler.room if filler.fills_body else least.size])
        coverage.declare("packet size", [filler.room])
        coverage.declare("padding bits", [*range(8), "8 or more", "not all zero"])
        if self._rules.setup.size_bits:
            coverage.declare("bytes behind the last packet", ["none", "some"])
        yield from (Placed(least, size) for size in (least.size, filler.room))
        yield from self._if_room(author.noise(None, 1))
        yield from self._if_room(author.plain(0, author.widest_scales()))
        for spare in range(8):
            yield Placed(author.of_length(8 * filler.share - spare), filler.share)

    def signals(self) -> Iterator[Placed]:
        """Each signal of each channel at both ends of the range that a stream can give it."""
        for channel in self._rules.channels:
            yield from self._prediction_extremes(channel)
            yield from self._magnitude_extremes(channel)

    def _prediction_extremes(self, channel: int) -> Iterator[Placed]:
        """The sharp structure, between neighbours at opposite ends of the range (5.2)."""
        rules, peak = self._rules, self._rules.peak[channel]
        extreme = partial(self._coverage.declare_extreme, channel=channel)
        lift = 4 * peak if channel and rules.setup.lifting else 0
        gain, loss = _weight_sums()
        # Lifted samples are greatest at `high`, where the lift is least; and the reverse at `low`.
        high, low = [0] * channel + [peak], [*rules.peak[:channel], 0]
        position, at = max(
            (position, at)
            for position, at in enumerate(rules.path[: rules.setup.chroma_samples])
            if at.c not in (at.a, at.b, at.d)
        )
        for highest, (ours, other) in (True, (high, low)), (False, (low, high)):
            targets = dict.fromkeys((at.a, at.b, at.d), ours) | {at.c: other, position: other}
            if highest:
                exact = 8 * lift + gain * 4 * peak + loss * lift
            else:
                exact = -gain * lift - loss * 4 * peak
            ends = {
                "structure.exact": exact,
                "structure.prediction": peak * highest,
                "output.lifted": 4 * peak if highest else -lift,
                "output.plane": peak * highest,
            }
            bins = [extreme(name, value=value, highest=highest) for name, value in ends.items()]
            index = -peak if highest else peak
            bins.append(extreme("magnitude.index", value=index, highest=not highest))
            bins.append(extreme("code.folded", value=2 * peak, highest=True))
            yield from self._if_room(self._author.aimed(targets, _SHARP), *bins)

    def _magnitude_extremes(self, channel: int) -> Iterator[Placed]:
        """The greatest distance, and what a row of such distances does to activity and contrast."""
        author, rules = self._author, self._rules
        extreme = partial(self._coverage.declare_extreme, channel=channel)
        distance, rung = max(
            (rules.greatest_magnitude(channel, rung) * rules.step(channel, rung), rung)
            for rung in rules.rungs(channel)
        )
        packet = author.ending_in(channel, rung, rules.greatest_magnitude(channel, rung))
        yield from self._if_room(
            packet, extreme("magnitude.distance", value=distance, highest=True)
        )
        for name, level in ("activity", rules.level_of(channel, rung)), ("contrast", None):
            contexts = author.extreme(level, [channel]).contexts[: rules.samples(channel) - 1]
            values = [getattr(each[channel], name) for each in contexts]
            shortest = author.extreme(level, [channel], stop=1 + values.index(max(values)))
            highest = extreme(f"code.{name}", value=max(values), highest=True)
            yield from self._if_room(shortest, highest)
        lowest = [
            extreme(f"code.{name}", value=0, highest=False) for name in ("activity", "contrast")
        ]
        last = {(rules.samples(channel) - 1, channel): Index(escape=True)}
        yield from self._if_room(author.predicted(Directed(last), author.top), *lowest)

    def random(self) -> Iterator[Placed]:
        """Any packets, which fill their slices to the last byte."""
        packets = (self._author.any(self._filler.share) for _ in range(_RANDOM_PACKETS))
        return (Placed(packet, packet.size) for packet in packets)


def _weight_sums() -> tuple[int, int]:
    """Of the sharp structure's positive weights, and of its negative ones without their sign."""
    weights = WEIGHTS[_SHARP].tolist()
    return sum(w for w in weights if w > 0), -sum(w for w in weights if w < 0)
