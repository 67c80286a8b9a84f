"""The cases of the display profile: legal ones by their purpose, and each rule broken."""

import random
import struct
from collections import deque
from collections.abc import Iterator

from isophote.bitstream.run import Run
from isophote.cases.display.frames import FrameFiller, Placed
from isophote.cases.display.legal import LegalPackets
from isophote.cases.display.measure import count_band
from isophote.cases.display.packets import Packet, Palette
from isophote.cases.display.predicted import Script
from isophote.cases.profile import BadBody, BadParameters, Frame, Legal, Profile, Rule
from isophote.pipeline import Pipeline
from isophote.scan.paths import SCANS
from isophote.structure.display.band import make_setup
from isophote.structure.display.coder import DisplayCoder
from isophote.structure.display.ladder import LEVEL_BITS
from isophote.structure.display.palette import WIDTH_BITS
from isophote.structure.display.parameters import ABSENT, rate_range
from isophote.structure.display.plain import COUNT_BITS
from isophote.structure.display.setup import MAX_PACKET
from isophote.structure.display.syntax import Scale

_SCAN, _IN_LOOP, _MAX_ERROR, _TTP = 0, 1, 2, 6  # offsets in the codec parameters
_OPTION = struct.Struct(">I")
_SLACK = 16  # bytes behind a faulty packet, lest a decoder that misreads it find an overrun instead


class DisplayProfile(Profile):
    def __init__(self, pipeline: Pipeline, rng: random.Random) -> None:
        super().__init__(pipeline)
        assert isinstance(pipeline.coder, DisplayCoder)
        self._coder = coder = pipeline.coder
        self._parameters = coder.frame_parameters(self.colours())
        setup = make_setup(coder.header, coder.layout, coder.header.ladder(self._parameters))
        self._filler = FrameFiller(setup, pipeline.grid, rng)

    def legal(self) -> Iterator[Legal]:
        packets = LegalPackets(self._filler, self.coverage)
        makers = packets.modes, packets.codes, packets.levels, packets.sizes, packets.signals
        for make in *makers, packets.random:
            frames = self._filler.frames(make(), tight=make not in makers)
            purpose = str(make.__doc__)
            yield Legal(make.__name__, purpose, [Frame(self._parameters, f) for f in frames])

    def measure(self, run: Run) -> None:
        grid = self.pipeline.grid
        for row, band in enumerate(grid.bands()):
            bodies = run.part(row * grid.columns, (row + 1) * grid.columns).bodies
            count_band(self.coverage, self._coder.decoding(bodies, band, run.frame.parameters))

    def sound(self) -> Frame:
        return Frame(self._parameters, self._filler.frames([])[0])

    def _bad_packets(self) -> Iterator[tuple[Rule, Packet]]:
        author = self._filler.author
        rules, top = author.rules, author.top
        for name, level in ("level", top + 1), ("level-greatest", (1 << LEVEL_BITS) - 1):
            if top < level < 1 << LEVEL_BITS:
                rule = Rule(name, "display.md 8.1", f"the level is {level}, and the last is {top}")
                yield rule, author.predicted(Script(), level)
        for name, width in ("palette-width", 5), ("palette-width-greatest", (1 << WIDTH_BITS) - 1):
            rule = Rule(name, "display.md 9", f"a palette's width is {width}")
            yield rule, Palette(rules, author.rng, width, entries=1)
        rule = Rule("palette-index", "display.md 9", "a palette index is beyond the next entry")
        yield rule, author.faulty("index")
        for channel in rules.channels:
            yield from self._bad_channel(channel)

    def _bad_channel(self, channel: int) -> Iterator[tuple[Rule, Packet]]:
        author = self._filler.author
        rules, rungs = author.rules, author.rules.rungs(channel)
        peak, precision = rules.peak[channel], rules.precision[channel]

        def rule(name: str, clause: str, fault: str) -> Rule:
            return Rule(
                f"{name}-{channel}", f"display.md {clause}", f"in channel {channel}, {fault}"
            )

        rung = rungs[len(rungs) // 2]
        for name, at, magnitude in (
            ("distance", 0, peak + 1),
            ("distance-quantised", rung, rules.greatest_magnitude(channel, rung) + 1),
            ("distance-greatest", rungs[-1], 1 << precision),
        ):
            step = rules.step(channel, at)
            fault = f"a distance is {magnitude} steps of {step}, and the peak is {peak}"
            yield rule(name, "6.3", fault), author.ending_in(channel, at, magnitude)
        for name, shift in ("plain", precision), ("plain-wrapping", (1 << COUNT_BITS) - 1):
            fault = f"width 1 and shift {shift} exceed the precision of {precision}"
            yield rule(name, "10", fault), author.plain(0, {channel: Scale(0, 1, shift)})
        if peak + 1 < 1 << precision:
            colour = [(peak + 1) * (each == channel) for each in rules.channels]
            fault = f"an amplitude is {peak + 1}, and the peak is {peak}"
            yield rule("amplitude", "8.1", fault), author.predicted(Script(), author.top, 1, colour)
            entry = Palette(rules, author.rng, 0, first=colour)
            yield rule("palette-amplitude", "9", fault), entry

    def _body(self, first: Placed) -> bytes:
        return self._filler.body(0, self._filler.packets(0, deque([first])))

    def bad_bodies(self) -> Iterator[BadBody]:
        filler, author = self._filler, self._filler.author
        for rule, packet in self._bad_packets():
            if packet.size <= filler.room or rule.name.startswith("palette-width"):
                size = min(packet.size + _SLACK, filler.room)
                yield BadBody(rule, self._body(Placed(packet, size)))

        def rule_3(name: str, fault: str) -> Rule:
            return Rule(name, "display.md 3", fault)

        rule = rule_3("overrun", "a packet's fields reach one bit beyond its size")
        yield BadBody(
            rule, self._body(Placed(author.of_length(8 * filler.share + 1), filler.share))
        )
        plain = author.plain(0, author.widest_scales())
        rule = rule_3("overrun-plain", "a plain packet's indices reach beyond its size")
        yield BadBody(rule, self._body(Placed(plain, min(plain.size - 1, filler.room))))
        least = author.least()
        if author.setup.size_bits:
            *others, last = filler.packets(0, deque(), tight=True)
            for name, claimed, fault in (
                ("size-zero", 0, "the last packet's size is 0"),
                ("size-beyond", last.size + 1, "the last packet reaches a byte beyond the body"),
            ):
                body = filler.body(0, [*others, last._replace(claimed=claimed)], tight=True)
                yield BadBody(rule_3(name, fault), body)
            rule = rule_3("overrun-palette", "a palette's entry reaches beyond its packet's size")
            yield BadBody(rule, self._body(Placed(least, least.size - 1)))
        elif not filler.rate:
            rule = rule_3("size-beyond", f"a body of one packet has {MAX_PACKET + 1} bytes")
            yield BadBody(rule, least.to_bytes(MAX_PACKET + 1))

    def bad_parameters(self) -> Iterator[BadParameters]:
        changes = {
            "scan": (f"the scan is {len(SCANS)}", self.with_parameters(_SCAN, bytes([len(SCANS)]))),
            "in-loop": ("in_loop is 2", self.with_parameters(_IN_LOOP, b"\2")),
        }
        if self._filler.rate:
            rates = rate_range(self._coder.format)
            wrong = {"odd": rates[0] + 1, "low": rates[0] - 2, "high": rates[-1] + 2}
            for name, rate in wrong.items():
                fault = f"macroblock_bytes is {rate}; it must be even, {rates[0]} to {rates[-1]}"
                changes[f"rate-{name}"] = fault, self.with_rate(rate)
        for name, offset in ("max_error", _MAX_ERROR), ("ttp", _TTP):
            value = 0 if self._filler.rate else ABSENT - 1
            fault = f"{name} is given at a fixed rate" if value == 0 else f"{name} is {value}"
            changes[name.replace("_", "-")] = (
                fault,
                self.with_parameters(offset, _OPTION.pack(value)),
            )
        for name, (fault, header) in changes.items():
            author = self._filler.author
            bodies = FrameFiller(author.setup, header.grid, author.rng, pool=1).frames([])[0]
            rule = Rule(name, "display.md 2", fault)
            yield BadParameters(rule, header, Frame(self._parameters, bodies))
