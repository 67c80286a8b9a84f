"""Writes display packets from random symbols, so a decoder meets what no encoder would choose.

The writer follows display.md clause by clause and keeps what a parser must find at each position.
It can also break one rule by the smallest step.
"""

import random
from collections import defaultdict

import numpy as np

from isophote.structure.display import codes, datapath, ladder
from isophote.structure.display.palette import MAX_INDEX_BITS, WIDTH_BITS
from isophote.structure.display.path import POSITIONS, RUN_BITS, RUN_LENGTH
from isophote.structure.display.plain import COUNT_BITS
from isophote.structure.display.setup import (
    LOSSLESS,
    MODE_BITS,
    PALETTE,
    PLAIN,
    QUANTISED,
    Setup,
)
from isophote.structure.display.structures import MEAN, STRUCTURE_BITS, STRUCTURES
from isophote.structure.dither import DITHER_BITS
from isophote_tb.benches._display import MODES

CHANNELS = ladder.CHANNELS
ALPHABETS = (codes.LUMA_TOKENS, codes.CHROMA_TOKENS, codes.CHROMA_TOKENS)
EXTREME = 2
LAST_RUNG = 14  # of 8 bits; its bin also counts the higher rungs of deeper samples
BINS: dict[str, tuple[int | str, ...]] = {
    "mode": MODES,
    "structure": tuple(range(STRUCTURES)),
    "lifting": (0, 1),
    "run": tuple(range(RUN_LENGTH + 1)),
    "escape": ("luma", "chroma"),
    "polarity": ("likelier side", "other side"),
    "rung": tuple(range(LAST_RUNG + 1)),
}


def _log(value: int) -> int:
    octave = value.bit_length() - 1
    return 4 * octave + (4 * value >> octave) % 4


class Packet:
    """The fields behind a packet's size, and what they say."""

    def __init__(self, setup: Setup, rng: random.Random, mode: int) -> None:
        self.setup, self.rng = setup, rng
        self.depth, self.peak = setup.precision[0], setup.peak[0]
        self.path = [
            dict(zip(setup.paths.dtype.names or (), at, strict=True))
            for at in setup.paths[0].tolist()
        ]
        self.bits = ""
        self.valid = True
        self.lifting = 0
        self.samples: list[list[int]] = []  # of the positions that have them as they are
        self.moves: list[list[tuple[int, int, int]]] = []  # of the rest: (odd, pull, distance)
        self.structures: list[tuple[int, int]] = []  # of the same
        self.bins: dict[str, set[int | str]] = defaultdict(set, mode={MODES[mode]})
        self.put(mode, MODE_BITS)

    def put(self, value: int, bits: int) -> int:
        self.bits += format(value, f"0{bits}b") if bits else ""
        return value

    def put_random(self, bits: int) -> int:
        return self.put(self.rng.getrandbits(bits), bits)

    @property
    def size(self) -> int:
        """The fewest bytes that hold it."""
        return -(-(self.setup.size_bits + len(self.bits)) // 8)

    def to_bytes(self, size: int, claimed: int | None = None) -> bytes:
        """Padded with random bits, or cut, to `size`. The size field may claim another."""
        field = format(size if claimed is None else claimed, f"0{self.setup.size_bits}b")
        bits = (field if self.setup.size_bits else "") + self.bits
        padding = format(self.rng.getrandbits(8 * size), f"0{8 * size}b")
        return int((bits + padding)[: 8 * size], 2).to_bytes(size)


class Palette(Packet):
    """display.md 9. With `skips`, the last index is one beyond the next entry."""

    def __init__(self, setup: Setup, rng: random.Random, width: int, skips: bool = False) -> None:
        super().__init__(setup, rng, PALETTE)
        self.valid = self.put(width, WIDTH_BITS) <= MAX_INDEX_BITS and not skips
        most = (1 << min(width, MAX_INDEX_BITS)) - (2 if skips else 0)
        colours: list[list[int]] = []
        for position, at in enumerate(self.path):
            fresh = not colours or (len(colours) < most and rng.random() < 0.15)
            index = len(colours) if fresh else rng.randrange(len(colours))
            if skips and position == POSITIONS - 1:
                self.put(len(colours) + 1, width)
            elif self.put(index, width) == len(colours):
                colours.append([self.put_random(self.depth) for _ in range(at["channels"])])
            self.samples.append(colours[min(index, len(colours) - 1)][: at["channels"]])


class Plain(Packet):
    """display.md 10. The channel `too_wide` has one bit more than its precision."""

    def __init__(self, setup: Setup, rng: random.Random, most: int, too_wide: int = -1) -> None:
        super().__init__(setup, rng, PLAIN)
        self.valid = too_wide < 0
        scales = []
        for channel in range(CHANNELS):
            least, width = self.put_random(self.depth), rng.choice([most, rng.randint(0, most)])
            spare = self.depth - width
            shift = spare + 1 if channel == too_wide else rng.choice([spare, rng.randint(0, spare)])
            scales.append((least, self.put(width, COUNT_BITS), self.put(shift, COUNT_BITS)))
        for at in self.path:
            self.samples.append(
                [
                    min(least + ((2 * self.put_random(width) + 1) << shift >> 1), self.peak)
                    for least, width, shift in scales[: at["channels"]]
                ]
            )


class Predicted(Packet):
    """display.md 8, lossless if `level` is None.

    A share `busy` of the samples has any index up to the greatest, and the rest have small ones.
    With a share of `EXTREME` all have the greatest.
    The last sample of the channel `too_far` has the least distance that is invalid.
    """

    def __init__(
        self,
        setup: Setup,
        rng: random.Random,
        level: int | None,
        busy: float,
        lifting: int = 1,
        too_far: int = -1,
    ) -> None:
        super().__init__(setup, rng, LOSSLESS if level is None else QUANTISED)
        if level is not None:
            self.put(level, ladder.LEVEL_BITS)
        self.valid = (level or 0) <= setup.ladder.top and too_far < 0
        self.lifting = self.put(lifting & setup.lifting, setup.lifting)
        self.bins["lifting"].add(self.lifting)
        self._ttps = setup.ladder.ttp[
            :, level if level and level <= setup.ladder.top else 0
        ].tolist()
        self._rungs = setup.ladder.rungs[0].T.tolist()
        self._busy, self._too_far, self._flat = busy, too_far, 0
        self._blocks = [
            (0, 0)
        ]  # the structures of each block, behind those that the first may keep
        self._put_structures()
        self.samples.append([self.put_random(self.depth) for _ in range(CHANNELS)])
        self._activity = [
            [
                (base << self.depth - 8)
                + datapath.FIRST_STEPS * (2 * self._zone(ttp >> DITHER_BITS) + 1)
            ]
            for base, ttp in zip(datapath.FIRST_ACTIVITY, self._ttps, strict=True)
        ]
        for position in range(1, POSITIONS):
            self._put_position(self.path[position])

    def _zone(self, rung: int) -> int:
        return int(self._rungs[rung][ladder.DEAD_ZONE])

    def _put_structures(self) -> None:
        luma, chroma = (
            self.put_random(STRUCTURE_BITS) if self.put_random(1) else kept
            for kept in self._blocks[-1]
        )
        self._blocks.append((luma, chroma))
        self.bins["structure"] |= {luma, chroma}

    def _put_position(self, at: dict[str, int]) -> None:
        if at["enters"]:
            self._put_structures()
        self.structures.append(self._blocks[1 + at["block"]] if at["channels"] > 1 else (MEAN, 0))
        rungs = [(ttp + at["dither"]) >> DITHER_BITS for ttp in self._ttps[: at["channels"]]]
        zones = [self._zone(rung) for rung in rungs]
        means = [(a[at["e"]] + a[at["f"]]) >> 1 for a in self._activity[: at["channels"]]]
        contrasts = [
            (_log(mean + 4 * zone + 2) - _log(2 * zone + 1) - 4) >> 1
            for mean, zone in zip(means, zones, strict=True)
        ]
        if at["run"] == 0:
            self._put_run(max(contrasts) <= datapath.QUIET)
        folded = [0] * len(zones)
        if at["run"] >= self._flat:
            folded = [self._choose(channel, zone) for channel, zone in enumerate(zones)]
            self._put_indices(folded, contrasts)
            self.bins["rung"] |= {min(rung, LAST_RUNG) for rung in rungs}
        moves = []
        for channel, (index, zone, mean) in enumerate(zip(folded, zones, means, strict=True)):
            step, crowding = 2 * zone + 1, max(datapath.PULL_CONTRAST - contrasts[channel], 0)
            pull = min((step * crowding + 16) >> 5, self._rungs[rungs[channel]][ladder.MOST_PULL])
            distance = (index + 1 >> 1) * step
            self._activity[channel].append(mean + (3 * (16 * distance - mean) >> 3))
            moves.append((index & 1, pull, distance))
        self.moves.append(moves)

    def _put_run(self, quiet: bool) -> None:
        self._flat = 0
        if quiet and self._too_far >= 0:  # the sample that is to be invalid must not be silent
            self.put(0, 1 + RUN_BITS)
        elif quiet:
            self._flat = RUN_LENGTH if self.put_random(1) else self.put_random(RUN_BITS)
            self.bins["run"].add(self._flat)

    def _choose(self, channel: int, zone: int) -> int:
        greatest = 2 * ((self.peak + zone) // (2 * zone + 1))
        samples = self.setup.chroma_samples if channel else POSITIONS
        if channel == self._too_far and len(self._activity[channel]) == samples - 1:
            return greatest + 1
        if self._busy == EXTREME:
            return greatest
        if self.rng.random() >= self._busy:
            return self.rng.randint(1, 2) if self.rng.random() < 0.03 else 0
        return min(self.rng.getrandbits(self.rng.randint(1, greatest.bit_length() + 2)), greatest)

    def _put_indices(self, folded: list[int], contrasts: list[int]) -> None:
        fields = map(self._tokenise, ALPHABETS, folded, contrasts)
        (table, token, raw), *chroma = fields
        self._put_code(codes.LUMA_CODES[table * codes.LUMA_SYMBOLS + token])
        self.put(*raw)
        if chroma:
            tables, (second, third), raws = zip(*chroma, strict=True)
            pair = second << codes.TOKEN_BITS | third
            self._put_code(codes.PAIR_CODES[sum(tables) * codes.PAIR_SYMBOLS + pair])
            for raw in raws:
                self.put(*raw)

    def _put_code(self, entry: np.int32) -> None:
        self.put(*divmod(int(entry), 1 << codes.LENGTH_BITS))

    def _tokenise(
        self, alphabet: codes.Alphabet, folded: int, contrast: int
    ) -> tuple[int, int, tuple[int, int]]:
        """The table, the token, and the raw field with its bits. Some escapes are needless."""
        shift = max(contrast - alphabet.last_table + 1, 0) >> 1
        offset = folded + (1 << shift)
        bits = max(offset.bit_length() - alphabet.mantissa_bits - 1, shift)
        token = ((bits - shift) << alphabet.mantissa_bits) + (offset >> bits) - 1
        if folded:
            self.bins["polarity"].add("likelier side" if folded & 1 else "other side")
        if token >= alphabet.escape or self.rng.random() < 0.01:
            self.bins["escape"].add("luma" if alphabet == codes.LUMA_TOKENS else "chroma")
            return contrast - 2 * shift, alphabet.escape, (folded, self.depth + 1)
        return contrast - 2 * shift, token, (offset % (1 << bits), bits)
