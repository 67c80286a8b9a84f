"""Display packets written from chosen symbols, so that a decoder meets what no encoder would send.

A writer follows display.md clause by clause, and keeps what a decoder must find at each position.
It can also break one rule. `predicted.py` writes the two other modes.
"""

import random
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from isophote.cases.bits import BitString, to_bytes
from isophote.structure.display import ladder
from isophote.structure.display.palette import MAX_INDEX_BITS, WIDTH_BITS
from isophote.structure.display.path import POSITIONS
from isophote.structure.display.plain import COUNT_BITS
from isophote.structure.display.setup import MODE_BITS, PALETTE, PLAIN, Setup
from isophote.structure.display.syntax import Scale
from isophote.structure.dither import DITHER_BITS

MODES = ("lossless", "quantised", "palette", "plain")
_NEW_COLOUR_CHANCE = 0.15


class Position(NamedTuple):
    """The columns of `path.STEP` that a writer needs."""

    channels: int
    block: int
    enters: int
    run: int
    dither: int
    a: int
    b: int
    c: int
    d: int
    e: int
    f: int


class Rules:
    """A stream's `Setup` in plain integers, for the macro-blocks of one turn of its scan."""

    def __init__(self, setup: Setup, turn: int = 0) -> None:
        self.setup = setup
        self.channels = range(setup.channels)
        self.peak, self.precision = setup.peak, setup.precision
        self.path = [Position(*at) for at in setup.paths[turn][list(Position._fields)].tolist()]
        self.top = setup.ladder.top
        self.ttp: list[list[int]] = setup.ladder.ttp.tolist()  # [channel][level]
        self.dead_zone: list[list[int]] = setup.ladder.rungs[:, ladder.DEAD_ZONE].tolist()
        self.most_pull: list[list[int]] = setup.ladder.rungs[:, ladder.MOST_PULL].tolist()

    def samples(self, channel: int) -> int:
        """How many a macro-block has of a channel. They are at its first positions."""
        return self.setup.chroma_samples if channel else POSITIONS

    def rungs(self, channel: int) -> range:
        """Those that a level can put the channel on."""
        return range((self.ttp[channel][self.top] >> DITHER_BITS) + 1)

    def level_of(self, channel: int, rung: int) -> int:
        """The first level at which the channel is on this rung whatever the dither."""
        return self.ttp[channel].index(rung << DITHER_BITS)

    def greatest_magnitude(self, channel: int, rung: int) -> int:
        """The greatest that is valid (6.3)."""
        dead_zone = self.dead_zone[channel][rung]
        return (self.peak[channel] + dead_zone) // self.step(channel, rung)

    def step(self, channel: int, rung: int) -> int:
        return 2 * self.dead_zone[channel][rung] + 1


class Packet(BitString):
    """The fields behind a packet's size, and what they say."""

    def __init__(self, rules: Rules, mode: int) -> None:
        super().__init__()
        self.rules = rules
        self.valid = True
        self.lifting = 0
        self.samples: list[list[int]] = []  # of each position, as a decoder reconstructs them
        # Of each predicted position, which is all but the first of a predicted packet:
        self.moves: list[list[tuple[int, int, int]]] = []  # (odd index, pull, distance)
        self.structures: list[tuple[int, int]] = []  # (channel 0's, the others')
        self.bins: dict[str, set[int | str]] = defaultdict(set, mode={MODES[mode]})
        self.put(mode, MODE_BITS)

    @property
    def length(self) -> int:
        """In bits, with the size field."""
        return self.rules.setup.size_bits + len(self.bits)

    @property
    def size(self) -> int:
        """The fewest bytes that hold it."""
        return -(-self.length // 8)

    def to_bytes(self, size: int, claimed: int | None = None) -> bytes:
        """Padded with arbitrary bits, or cut, to `size`. The size field may claim another."""
        start = BitString()
        if size_bits := self.rules.setup.size_bits:
            start.put(size if claimed is None else claimed, size_bits)
        padding = format(random.Random(self.bits).getrandbits(8 * size), f"0{8 * size}b")
        return to_bytes((start.bits + self.bits + padding)[: 8 * size])

    def put_colour(self, amplitudes: Sequence[int]) -> list[int]:
        for amplitude, precision, peak in zip(
            amplitudes, self.rules.precision, self.rules.peak, strict=False
        ):
            self.valid &= self.put(amplitude, precision) <= peak
        return list(amplitudes)


def any_colour(rules: Rules, rng: random.Random) -> list[int]:
    """Often with a channel at an end of its range."""
    peaks = rules.peak[: len(rules.channels)]
    return [rng.choice([0, peak, *rng.choices(range(peak + 1), k=6)]) for peak in peaks]


class Palette(Packet):
    """display.md 9, with up to so many `entries`. The last one comes at the last position.

    With `skips`, the last index is one beyond the next entry. `first` is the first entry.
    """

    def __init__(
        self,
        rules: Rules,
        rng: random.Random,
        width: int,
        entries: int | None = None,
        skips: bool = False,
        first: Sequence[int] = (),
    ) -> None:
        super().__init__(rules, PALETTE)
        self.valid = self.put(width, WIDTH_BITS) <= MAX_INDEX_BITS and not skips
        entries = entries or (1 << min(width, MAX_INDEX_BITS)) - 2 * skips
        colours: list[list[int]] = []
        for position, at in enumerate(rules.path):
            last = position == POSITIONS - 1
            fresh = len(colours) < entries - (not last) and (
                last or rng.random() < _NEW_COLOUR_CHANCE
            )
            index = len(colours) if fresh or not colours else rng.randrange(len(colours))
            if skips and last:
                self.put(len(colours) + 1, width)
            elif self.put(index, width) == len(colours):
                colour = first if first and not colours else any_colour(rules, rng)
                colours.append(self.put_colour(colour[: at.channels]))
            self.samples.append(colours[min(index, len(colours) - 1)][: at.channels])
        self.entries = len(colours)


class Plain(Packet):
    """display.md 10, with random indices. The first is all zeros and the second all ones."""

    def __init__(self, rules: Rules, rng: random.Random, scales: Sequence[Scale]) -> None:
        super().__init__(rules, PLAIN)
        for (least, width, shift), precision in zip(scales, rules.precision, strict=False):
            self.put(least, precision)
            self.valid &= self.put(width, COUNT_BITS) + self.put(shift, COUNT_BITS) <= precision
        for position, at in enumerate(rules.path):
            samples = []
            for (least, width, shift), peak in zip(scales[: at.channels], rules.peak, strict=False):
                index = position * ((1 << width) - 1) if position < 2 else rng.getrandbits(width)
                samples.append(min(least + ((2 * self.put(index, width) + 1) << shift >> 1), peak))
            self.samples.append(samples)
