"""Coded slices into and out of AXI4-Stream byte ports.

A slice is a packet. Its first byte is in the lowest lane, `tlast` marks its last beat, `tkeep` the
bytes of a beat that count, and `tuser` the first beat of a frame. All but `tdata` are optional.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from isophote.coder import Element
from isophote_tb.mismatch import Locator, Mismatch, Place
from isophote_tb.streams import Sink, Source, Stream
from isophote_tb.video import with_first_beat

# The syntax elements of the slice with this index. It is called only after a mismatch.
Syntax = Callable[[int], Iterable[Element]]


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

    Lanes that `tkeep` leaves out must be zero.
    """
    beats = _cut(sink, slices)
    sink.expect(_locator(slices, beats, frame, syntax), **_fields(sink, slices, beats))


def _cut(stream: Stream, slices: Sequence[bytes]) -> list[_Beat]:
    lanes = stream.width("tdata") // 8
    return [
        _Beat(number, offset, data[offset : offset + lanes])
        for number, data in enumerate(slices)
        for offset in range(0, len(data), lanes)
    ]


def _fields(stream: Stream, slices: Sequence[bytes], beats: list[_Beat]) -> dict[str, list[int]]:
    fields = {
        "tdata": [int.from_bytes(beat.data, "little") for beat in beats],
        "tkeep": [(1 << len(beat.data)) - 1 for beat in beats],
        "tlast": [int(beat.offset + len(beat.data) == len(slices[beat.slice])) for beat in beats],
        "tuser": [int(index == 0) for index in range(len(beats))],
    }
    return {name: values for name, values in fields.items() if stream.width(name)}


def _locator(
    slices: Sequence[bytes], beats: list[_Beat], frame: int, syntax: Syntax | None
) -> Locator:
    def locate(index: int, mismatch: Mismatch) -> Mismatch:
        number, offset, data = beats[index]
        place = Place(frame, number)
        if mismatch.field != "tdata" or isinstance(mismatch.actual, str):
            return mismatch._replace(field=f"{mismatch.field} at byte {offset}", place=place)
        if mismatch.actual >> 8 * len(data):
            return mismatch._replace(field=f"unused lanes at byte {offset}", place=place)
        expected = slices[number]
        actual = expected[:offset] + mismatch.actual.to_bytes(len(data), "little")
        wanted, seen = (np.unpackbits(np.frombuffer(d, np.uint8)) for d in (expected, actual))
        bit = int(np.argmax(wanted[: len(seen)] != seen))
        for element in syntax(number) if syntax else ():
            if element.offset <= bit < element.offset + element.bits:
                # Only the bits that have arrived can be compared.
                span = slice(element.offset, min(element.offset + element.bits, len(seen)))
                codes = (int("".join(map(str, bits[span])), 2) for bits in (wanted, seen))
                place = place._replace(x=element.x, y=element.y)
                return Mismatch(_name(element, span), next(codes), next(codes), place)
        return Mismatch(f"byte {bit // 8}", expected[bit // 8], actual[bit // 8], place)

    return locate


def _name(element: Element, span: slice) -> str:
    channel = "" if element.channel is None else f"[{element.channel}]"
    return f"{element.name}{channel} = {element.value}, in bits {span.start}..{span.stop - 1}"
