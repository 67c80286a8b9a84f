"""What predicted packets say: anything at all, or what it takes to reach one corner."""

import random
from collections.abc import Collection, Mapping, Sequence

from isophote.cases.display.packets import Rules
from isophote.cases.display.predicted import (
    ALPHABETS,
    Context,
    Index,
    Script,
    Target,
    token_range,
)
from isophote.structure.display import codes
from isophote.structure.display.path import RUN_LENGTH
from isophote.structure.display.structures import STRUCTURES

Codes = Mapping[tuple[str, int], Collection[int]]  # the symbols of each ("luma" or "pair", table)

_SMALL_INDEX_CHANCE = 0.03
_NEEDLESS_ESCAPE_CHANCE = 0.01


class Noise(Script):
    """A share `busy` of the samples has any valid index, and most others have 0.

    Positions before `start` say as little as they can, which makes the packet shorter.
    """

    def __init__(self, rng: random.Random, busy: float, start: int = 0) -> None:
        self._rng, self._busy, self._start = rng, busy, start

    def structure(self) -> int | None:
        return self._rng.choice([None, self._rng.randrange(STRUCTURES)])

    def run(self, position: int) -> int:
        if position < self._start:
            return RUN_LENGTH
        return self._rng.choice([RUN_LENGTH, self._rng.randrange(RUN_LENGTH)])

    def indices(self, position: int, contexts: Sequence[Context]) -> Sequence[Index | Target]:
        if position < self._start:
            return super().indices(position, contexts)
        return [
            Index(self._folded(context.greatest), self._rng.random() < _NEEDLESS_ESCAPE_CHANCE)
            for context in contexts
        ]

    def _folded(self, greatest: int) -> int:
        rng = self._rng
        if rng.random() >= self._busy:
            return rng.randint(1, 2) if rng.random() < _SMALL_INDEX_CHANCE else 0
        return min(rng.getrandbits(rng.randint(1, greatest.bit_length() + 2)), greatest)


class Directed(Script):
    """Says what `wishes` has for a (position, channel), and as little as it can elsewhere.

    A wish of None stands for the greatest valid index. The first structure fields are `structures`,
    and the runs that start at a position in `runs` have that length.
    """

    def __init__(
        self,
        wishes: Mapping[tuple[int, int], Index | Target | None],
        structures: Sequence[int | None] = (),
        runs: Mapping[int, int] | None = None,
    ) -> None:
        self._wishes, self._structures, self._runs = wishes, iter(structures), runs or {}
        self._heard = {position for position, _ in wishes}

    def structure(self) -> int | None:
        return next(self._structures, None)

    def run(self, position: int) -> int:
        silent = self._heard.isdisjoint(range(position, position + RUN_LENGTH))
        return self._runs.get(position, RUN_LENGTH if silent else 0)

    def indices(self, position: int, contexts: Sequence[Context]) -> Sequence[Index | Target]:
        return [
            self._wishes.get((position, channel), Index()) or Index(context.greatest)
            for channel, context in enumerate(contexts)
        ]


class CodeSearch(Script):
    """Sends the prefix codes that are `wanted`, and steers the contrast toward their tables.

    It works in the last `share` of each channel's samples, where little follows to be paid for.
    """

    def __init__(self, rules: Rules, rng: random.Random, wanted: Codes, share: float) -> None:
        self._rng = rng
        self._wanted = {table: sorted(symbols) for table, symbols in wanted.items()}
        self._starts = {
            kind: int(rules.samples(channel) * (1 - share))
            for channel, kind in enumerate(("luma", "pair"))
        }
        self._pairs_end = rules.samples(1)

    def _tables(self, kind: str, position: int) -> list[int]:
        """Those that still have a code to send, if it is their time."""
        if position < self._starts[kind] or (kind == "pair" and position >= self._pairs_end):
            return []
        return [table for (of, table), left in self._wanted.items() if of == kind and left]

    def run(self, position: int) -> int:
        last = position + RUN_LENGTH - 1
        return 0 if self._tables("luma", last) or self._tables("pair", last) else RUN_LENGTH

    def indices(self, position: int, contexts: Sequence[Context]) -> Sequence[Index | Target]:
        luma = self._choose("luma", position, {0: contexts[0]})
        chroma = dict(enumerate(contexts[1:], 1))
        return luma + (self._choose("pair", position, chroma) if chroma else [])

    def _choose(self, kind: str, position: int, contexts: Mapping[int, Context]) -> list[Index]:
        tables, table = self._tables(kind, position), sum(c.table for c in contexts.values())
        for symbol in self._wanted[kind, table] if table in tables else ():
            tokens = [symbol] if kind == "luma" else divmod(symbol, 1 << codes.TOKEN_BITS)
            found = [
                index
                for (channel, context), token in zip(contexts.items(), tokens, strict=True)
                if (index := self._index(channel, context, token))
            ]
            if len(found) == len(contexts):
                self._wanted[kind, table].remove(symbol)
                return found
        if not tables or min(tables) <= table:
            return [Index()] * len(contexts)  # the contrast falls
        octaves = min(tables) / len(contexts) / 2  # two classes of contrast make an octave
        return [
            Index(min(self._rng.randint(0, 1 + int(2 ** (octaves + 1))), context.greatest))
            for context in contexts.values()
        ]

    def _index(self, channel: int, context: Context, token: int) -> Index | None:
        """A valid index with this token: often its least or its greatest."""
        if token == ALPHABETS[channel].escape:
            return Index(self._rng.getrandbits(self._rng.randint(1, 4)), escape=True)
        indices = token_range(channel, token, context.shift)
        valid = range(indices.start, min(indices.stop, context.greatest + 1))
        if not valid:
            return None
        return Index(self._rng.choice([valid[0], valid[-1], self._rng.choice(valid)]))
