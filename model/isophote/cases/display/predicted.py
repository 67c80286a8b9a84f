"""The writer of predicted packets (display.md 5 to 8). A `Script` tells it what to say."""

from collections.abc import Sequence
from typing import NamedTuple

from isophote.cases.display.packets import Packet, Position, Rules
from isophote.structure.display import codes, datapath
from isophote.structure.display.ladder import LEVEL_BITS
from isophote.structure.display.path import RUN_BITS, RUN_LENGTH
from isophote.structure.display.setup import LOSSLESS, QUANTISED
from isophote.structure.display.structures import MEAN, STRUCTURE_BITS, WEIGHTS
from isophote.structure.dither import DITHER_BITS

ALPHABETS = (codes.LUMA_TOKENS, codes.CHROMA_TOKENS, codes.CHROMA_TOKENS)
_WEIGHTS: list[list[int]] = WEIGHTS.tolist()


class Context(NamedTuple):
    """What a parser knows of a sample before its index."""

    rung: int
    step: int
    activity: int
    contrast: int
    table: int
    shift: int
    greatest: int  # the greatest folded index that is valid


class Index(NamedTuple):
    """A folded index. It may be sent behind an escape that it does not need."""

    folded: int = 0
    escape: bool = False


class Target(NamedTuple):
    """Stands for the index that comes nearest to a sample."""

    sample: int


class Script:
    """What a predicted packet says. This one says as little as it can."""

    def structure(self) -> int | None:
        """The next structure, or None to keep the one before."""
        return None

    def run(self, position: int) -> int:
        """How many positions are silent, where there is a run field."""
        return RUN_LENGTH

    def indices(self, position: int, contexts: Sequence[Context]) -> Sequence[Index | Target]:
        """One for each channel of a position that is not silent."""
        return [Index()] * len(contexts)


def _log(value: int) -> int:
    octave = value.bit_length() - 1
    return 4 * octave + (4 * value >> octave) % 4


def token_range(channel: int, token: int, shift: int) -> range:
    """The folded indices that a token other than the escape stands for (7.3)."""
    mantissa_bits = ALPHABETS[channel].mantissa_bits
    octave = max(((token + 1) >> mantissa_bits) - 1, 0)
    least = ((token + 1 - (octave << mantissa_bits)) << (shift + octave)) - (1 << shift)
    return range(least, least + (1 << shift + octave))


class Predicted(Packet):
    """A packet of mode 1 at `level`, or of mode 0 if that is None. `first` is position 0."""

    def __init__(
        self, rules: Rules, script: Script, level: int | None, lifting: int, first: Sequence[int]
    ) -> None:
        super().__init__(rules, LOSSLESS if level is None else QUANTISED)
        if level is not None:
            self.valid = self.put(level, LEVEL_BITS) <= rules.top
        self.lifting = self.put(lifting & rules.setup.lifting, rules.setup.lifting)
        self.bins["lifting"].add(self.lifting)
        self.contexts: list[list[Context]] = []  # of each position but the first
        self.codes: set[tuple[str, int, int]] = set()  # ("luma" or "pair", table, symbol)
        self.rungs: set[tuple[int, int]] = set()  # (channel, rung) of each index that is not 0
        self._script, self._flat = script, 0
        self._ttps = [rules.ttp[c][min(level or 0, rules.top)] for c in rules.channels]
        self._blocks: list[tuple[int, int]] = []
        self._put_structures()
        self.samples.append(self.put_colour(first))
        self._lifted = [[4 * first[c] - self._lift(first, c)] for c in rules.channels]
        self._activity = [[self._first_activity(channel)] for channel in rules.channels]
        for position, at in enumerate(rules.path[1:], 1):
            self._put_position(position, at)

    def _first_activity(self, channel: int) -> int:
        base = datapath.FIRST_ACTIVITY[channel] << max(self.rules.precision[channel] - 8, 0)
        return base + 4 * self.rules.step(channel, self._ttps[channel] >> DITHER_BITS)

    def _lift(self, samples: Sequence[int], channel: int) -> int:
        """5.1"""
        return 3 * samples[0] + samples[channel - 1] if channel and self.lifting else 0

    def _put_structures(self) -> None:
        """8.2"""
        structures = list(self._blocks[-1] if self._blocks else (0, 0))
        for group in range(min(len(self.rules.channels), 2)):
            chosen = self._script.structure()
            if self.put(chosen is not None, 1):
                structures[group] = self.put(chosen or 0, STRUCTURE_BITS)
            self.bins["structure"].add(structures[group])
        self._blocks.append((structures[0], structures[1]))

    def _context(self, at: Position, channel: int) -> Context:
        """6.2, 7.1 and 7.2"""
        rung = (self._ttps[channel] + at.dither) >> DITHER_BITS
        step, history = self.rules.step(channel, rung), self._activity[channel]
        activity = (history[at.e] + history[at.f]) >> 1
        contrast = (_log(activity + 2 * step) - _log(step) - 4) >> 1
        shift = max(contrast - ALPHABETS[channel].last_table + 1, 0) >> 1
        greatest = 2 * self.rules.greatest_magnitude(channel, rung)
        return Context(rung, step, activity, contrast, contrast - 2 * shift, shift, greatest)

    def _put_position(self, position: int, at: Position) -> None:
        if at.enters:
            self._put_structures()
        on_grid_a = position < self.rules.setup.chroma_samples
        self.structures.append(self._blocks[at.block] if on_grid_a else (MEAN, 0))
        contexts = [self._context(at, channel) for channel in range(at.channels)]
        self.contexts.append(contexts)
        if at.run == 0:
            self._put_run(position, all(c.contrast <= datapath.QUIET for c in contexts))
        silent = at.run < self._flat
        wishes = [Index()] * at.channels if silent else self._script.indices(position, contexts)
        self.samples.append([])
        self.moves.append([])
        indices = [
            self._reconstruct(at, channel, context, wish)
            for channel, (context, wish) in enumerate(zip(contexts, wishes, strict=True))
        ]
        if not silent:
            self._put_indices(indices, contexts)
            self.bins["rung"] |= {context.rung for context in contexts}

    def _put_run(self, position: int, quiet: bool) -> None:
        """8.3"""
        self._flat = self._script.run(position) if quiet else 0
        if quiet:
            self.bins["run"].add(self._flat)
            if not self.put(self._flat == RUN_LENGTH, 1):
                self.put(self._flat, RUN_BITS)

    def _reconstruct(
        self, at: Position, channel: int, context: Context, wish: Index | Target
    ) -> Index:
        """5.2, 6.3 and 6.4"""
        peak, lifted = self.rules.peak[channel], self._lifted[channel]
        lift = self._lift(self.samples[-1], channel)
        a, b, c, d = _WEIGHTS[self.structures[-1][min(channel, 1)]]
        exact = 8 * lift + a * lifted[at.a] + b * lifted[at.b] + c * lifted[at.c] + d * lifted[at.d]
        prediction = min(max((exact + 16) >> 5, 0), peak)
        rounded_up = 32 * prediction > exact
        if isinstance(wish, Target):
            magnitude = (abs(wish.sample - prediction) + context.step // 2) // context.step
            wish = Index(max(2 * magnitude - ((wish.sample < prediction) == rounded_up), 0))
        odd, distance = wish.folded & 1, ((wish.folded + 1) >> 1) * context.step
        self.valid &= wish.folded <= context.greatest
        if distance:
            self.rungs.add((channel, context.rung))
        crowding = max(datapath.PULL_CONTRAST - context.contrast, 0)
        pull = min((context.step * crowding + 16) >> 5, self.rules.most_pull[channel][context.rung])
        move = max(distance - pull, 0)
        sample = min(max(prediction - move if odd == rounded_up else prediction + move, 0), peak)
        self.samples[-1].append(sample)
        self.moves[-1].append((odd, pull, distance))
        lifted.append(4 * sample - lift)
        activity = context.activity
        self._activity[channel].append(activity + (3 * (16 * distance - activity) >> 3))
        return wish

    def _put_indices(self, indices: Sequence[Index], contexts: Sequence[Context]) -> None:
        """8.4"""
        (token, raw), *chroma = map(self._tokenise, range(len(indices)), indices, contexts)
        self._put_code("luma", contexts[0].table, token)
        self.put(*raw)
        if chroma:
            (second, third), raws = zip(*chroma, strict=True)
            table = contexts[1].table + contexts[2].table
            self._put_code("pair", table, second << codes.TOKEN_BITS | third)
            for raw in raws:
                self.put(*raw)

    def _put_code(self, kind: str, table: int, symbol: int) -> None:
        """7.4"""
        if kind == "luma":
            entry = codes.LUMA_CODES[table * codes.LUMA_SYMBOLS + symbol]
        else:
            entry = codes.PAIR_CODES[table * codes.PAIR_SYMBOLS + symbol]
        self.put(*divmod(int(entry), 1 << codes.LENGTH_BITS))
        self.codes.add((kind, table, symbol))

    def _tokenise(
        self, channel: int, index: Index, context: Context
    ) -> tuple[int, tuple[int, int]]:
        """The token, and the raw field with its bits (7.3)."""
        alphabet, offset = ALPHABETS[channel], index.folded + (1 << context.shift)
        bits = max(offset.bit_length() - alphabet.mantissa_bits - 1, context.shift)
        token = ((bits - context.shift) << alphabet.mantissa_bits) + (offset >> bits) - 1
        if index.folded:
            self.bins["polarity"].add("likelier side" if index.folded & 1 else "other side")
        if token >= alphabet.escape or index.escape:
            self.bins["escape"].add("chroma" if channel else "luma")
            return alphabet.escape, (index.folded, self.rules.precision[channel] + 1)
        return token, (offset % (1 << bits), bits)
