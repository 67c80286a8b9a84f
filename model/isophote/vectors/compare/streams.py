"""Two streams, from their headers down to the first syntax element that differs."""

import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.header import Header
from isophote.bitstream.marks import FrameStart
from isophote.bitstream.reader import Reader
from isophote.bitstream.run import Run
from isophote.bitstream.source import Stream, open_source
from isophote.coder import Element, SliceFault
from isophote.errors import StreamError
from isophote.pipeline import Pipeline
from isophote.vectors.compare.result import Place


def _fields(header: Header) -> dict[str, Any]:
    return {
        "picture": str(header.source),
        **asdict(header.source.video),
        **Pipeline.for_header(header).config.to_dict(),
        **asdict(header.layout),
        "coder parameters": header.parameters.hex(),
    }


def _header_difference(a: Header, b: Header) -> Place | None:
    first, second = _fields(a), _fields(b)
    for name in first | second:
        if first.get(name) != second.get(name):
            return {"stage": "header", "element": name, "a": first.get(name), "b": second.get(name)}
    return None


def _elements(
    pipeline: Pipeline, frame: FrameStart, index: int, data: NDArray[np.uint8]
) -> Iterator[Element]:
    """Of a slice with its check: as many as can be parsed."""
    body, band = data[: -pipeline.grid.check_sizes[index]].tobytes(), pipeline.grid.band(index)
    with contextlib.suppress(SliceFault, StreamError):
        yield from pipeline.coder.elements(body, band, frame.parameters)


def _first_elements(
    ours: Iterator[Element], theirs: Iterator[Element], bit: int
) -> tuple[Element | None, Element | None]:
    """The first two that differ. Where one slice stops parsing, the other's that holds the bit."""
    for a, b in itertools.zip_longest(ours, theirs):
        if a and b and (a.name, a.value) != (b.name, b.value):
            return a, b
        either = a or b
        if bit < either.offset + either.bits and (either.name == "padding" or not (a and b)):
            return (None, b) if a is None else (a, None)
    return None, None


def _bits(data: NDArray[np.uint8], element: Element) -> str:
    """Those that lie in an element's place, in a slice that does not parse or has other padding."""
    bits = np.unpackbits(data)[element.offset : element.offset + element.bits]
    return f"the bits {''.join(map(str, bits))}" if len(bits) else "no more"


def slice_difference(
    pipeline: Pipeline,
    frame: FrameStart,
    index: int,
    offset: int,
    first: NDArray[np.uint8],
    second: NDArray[np.uint8],
    byte: int,
) -> Place:
    """Of two slices that start at `offset`, and first differ or end at this byte of theirs."""
    band = pipeline.grid.band(index)
    place: Place = {"stage": "slice", "frame": frame.number, "slice": index}
    place |= {"byte": offset + byte, "x": band.left, "y": band.top}
    wrong = int(first[byte] ^ second[byte]) if byte < min(len(first), len(second)) else 0xFF
    of_a, of_b = (_elements(pipeline, frame, index, data) for data in (first, second))
    ours, theirs = _first_elements(of_a, of_b, bit=8 * (byte + 1) - wrong.bit_length())
    in_a, in_b = (data[byte : byte + 4].tobytes().hex(" ") or "no more" for data in (first, second))
    if not (element := ours or theirs):
        in_check = byte >= max(len(first), len(second)) - pipeline.grid.check_sizes[index]
        return place | {"element": "check" if in_check else "bytes", "a": in_a, "b": in_b}
    if element.x is not None:
        place |= {"x": element.x, "y": element.y}
    place |= {"channel": element.channel, "element": element.name}
    if element.name == "padding":
        return place | {"a": in_a, "b": in_b}
    for key, own, data in ("a", ours, first), ("b", theirs, second):
        if own is None:
            place[key] = _bits(data, element)
        else:
            place[key] = int(own.value) if own.name == element.name else f"{own.name} {own.value}"
    return place


def _slice_difference(pipeline: Pipeline, a: Run, b: Run, index: int) -> Place | None:
    first, second = (run.data[run.starts[index] : run.ends[index]] for run in (a, b))
    if np.array_equal(first, second):
        return None
    shared, offset = min(len(first), len(second)), a.offset + int(a.starts[index])
    byte = int(np.argmax(np.append(first[:shared] != second[:shared], True)))
    return slice_difference(pipeline, a.frame, index, offset, first, second, byte)


def _frame_difference(pipeline: Pipeline, a: Run, b: Run) -> Place | None:
    if a.frame != b.frame:
        in_a, in_b = a.frame.parameters.hex(), b.frame.parameters.hex()
        return {"stage": "frame parameters", "frame": a.frame.number, "a": in_a, "b": in_b}
    if np.array_equal(a.data, b.data):
        return None
    places = (_slice_difference(pipeline, a, b, index) for index in range(len(a)))
    return next(filter(None, places), None)


def first_stream_difference(a: Stream, b: Stream) -> Place | None:
    """The first difference in the frames that both have. Slices need not pass their checks."""
    with open_source(a) as source_a, open_source(b) as source_b:
        first, second = Reader(source_a), Reader(source_b)
        if place := _header_difference(first.header, second.header):
            return place
        pipeline = Pipeline.for_header(first.header)
        while (run_a := first.locate()) and (run_b := second.locate()):
            if place := _frame_difference(pipeline, run_a.loaded(source_a), run_b.loaded(source_b)):
                return place
    return None
