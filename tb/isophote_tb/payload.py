"""Coded slices into and out of AXI4-Stream byte ports.

A slice is a packet. Its first byte is in the lowest lane, `tlast` marks its last beat, `tkeep` the
bytes of a beat that count, and `tuser` the first beat of a frame. All but `tdata` are optional.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from isophote.coder import Element
from isophote_tb.mismatch import Lookahead, Mismatch, Place
from isophote_tb.port import Partial
from isophote_tb.streams import Sink, Source, Stream
from isophote_tb.video import with_first_beat

# The syntax elements of the slice with this index. It is called only after a mismatch.
Syntax = Callable[[int], Iterable[Element]]

# Given a slice's index and the design's bytes for it, the difference that is nearest to the cause.
Diagnosis = Callable[[int, bytes], Mismatch | None]

_CONSEQUENCES = ("size",)  # elements that differ when any later one does


class _Beat(NamedTuple):
    slice: int
    offset: int  # in bytes from the start of the slice
    data: bytes


def send_slices(source: Source, slices: Sequence[bytes], **settings: int) -> None:
    """Queue a frame. `settings` are ports that hold only with its first beat, such as `width`."""
    beats = _cut(source, slices)
    source.send(**_fields(source, slices, beats), **with_first_beat(len(beats), **settings))


def expect_slices(
    sink: Sink, slices: Sequence[bytes], frame: int = 0, syntax: Syntax | None = None
) -> None:
    """Expect a frame. With `syntax`, a mismatch names the element that holds the first wrong bit.

    Lanes past the end of a slice may hold anything.
    """
    expect_payload(sink, slices, frame, syntax)


def expect_payload(
    sink: Sink,
    slices: Sequence[bytes],
    frame: int,
    syntax: Syntax | None,
    diagnose: Diagnosis | None = None,
) -> None:
    """As `expect_slices`. After a mismatch, `diagnose` gets the design's whole slice."""
    beats = _cut(sink, slices)
    sink.expect(_Locator(slices, beats, frame, syntax, diagnose), **_fields(sink, slices, beats))


def _cut(stream: Stream, slices: Sequence[bytes]) -> list[_Beat]:
    lanes = stream.width("tdata") // 8
    return [
        _Beat(number, offset, data[offset : offset + lanes])
        for number, data in enumerate(slices)
        for offset in range(0, len(data), lanes)
    ]


def _word(data: bytes, bits: int) -> int:
    value = int.from_bytes(data, "little")
    return value if 8 * len(data) == bits else Partial(value, (1 << 8 * len(data)) - 1)


def _fields(stream: Stream, slices: Sequence[bytes], beats: list[_Beat]) -> dict[str, list[int]]:
    fields = {
        "tdata": [_word(beat.data, stream.width("tdata")) for beat in beats],
        "tkeep": [(1 << len(beat.data)) - 1 for beat in beats],
        "tlast": [int(beat.offset + len(beat.data) == len(slices[beat.slice])) for beat in beats],
        "tuser": [int(index == 0) for index in range(len(beats))],
    }
    return {name: values for name, values in fields.items() if stream.width(name)}


@dataclass
class _Locator(Lookahead):
    slices: Sequence[bytes]
    beats: list[_Beat]
    frame: int
    syntax: Syntax | None
    diagnose: Diagnosis | None

    def __call__(self, index: int, mismatch: Mismatch) -> Mismatch:
        number, offset, _ = self.beats[index]
        if mismatch.field != "tdata" or isinstance(mismatch.actual, str):
            field = f"{mismatch.field} at byte {offset}"
            return mismatch._replace(field=field, place=Place(self.frame, number))
        actual = self._given(index, [mismatch.actual])
        if found := self._first_wrong_element(number, actual):
            return found
        pairs = enumerate(zip(self.slices[number], actual, strict=False))
        at, (wanted, seen) = next((at, pair) for at, pair in pairs if pair[0] != pair[1])
        return Mismatch(f"byte {at}", wanted, seen, Place(self.frame, number))

    def beats_wanted(self, index: int) -> int:
        number, offset, data = self.beats[index]
        return -(-(len(self.slices[number]) - offset) // len(data)) if self.syntax else 1

    def look_on(self, index: int, tdata: Sequence[int]) -> Mismatch | None:
        number, actual = self.beats[index].slice, self._given(index, tdata)
        if tdata and self.diagnose and (found := self.diagnose(number, actual)):
            return found._replace(place=found.place._replace(frame=self.frame, slice=number))
        return self._first_wrong_element(number, actual, _CONSEQUENCES)

    def _given(self, index: int, tdata: Sequence[int]) -> bytes:
        """The design's slice, as far as it has come."""
        number, offset, _ = self.beats[index]
        words = zip(tdata, self.beats[index:], strict=False)
        later = b"".join(word.to_bytes(len(beat.data), "little") for word, beat in words)
        return self.slices[number][:offset] + later

    def _first_wrong_element(
        self, number: int, actual: bytes, passed_over: Sequence[str] = ()
    ) -> Mismatch | None:
        """Only the bits that have arrived can be compared."""
        wanted, seen = (
            np.unpackbits(np.frombuffer(data[: len(actual)], np.uint8))
            for data in (self.slices[number], actual)
        )
        for element in self.syntax(number) if self.syntax else ():
            span = slice(element.offset, min(element.offset + element.bits, len(seen)))
            if element.name not in passed_over and (wanted[span] != seen[span]).any():
                codes = (int("".join(map(str, bits[span])), 2) for bits in (wanted, seen))
                place = Place(self.frame, number, element.x, element.y)
                return Mismatch(_name(element, span), next(codes), next(codes), place)
        return None


def _name(element: Element, span: slice) -> str:
    channel = "" if element.channel is None else f"[{element.channel}]"
    return f"{element.name}{channel} = {element.value}, in bits {span.start}..{span.stop - 1}"
