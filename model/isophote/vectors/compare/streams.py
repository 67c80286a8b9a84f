"""Two streams, from their headers down to the first syntax element that differs."""

import contextlib
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from isophote.bitstream.header import Header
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


def _elements(pipeline: Pipeline, run: Run, index: int) -> Iterator[Element]:
    """As many as can be parsed."""
    data, starts, ends = run.bodies
    body, band = data[starts[index] : ends[index]].tobytes(), pipeline.grid.band(index)
    with contextlib.suppress(SliceFault, StreamError):
        yield from pipeline.coder.elements(body, band, run.frame.parameters)


def _slice_difference(pipeline: Pipeline, a: Run, b: Run, index: int) -> Place | None:
    first, second = (run.data[run.starts[index] : run.ends[index]] for run in (a, b))
    if np.array_equal(first, second):
        return None
    shared = min(len(first), len(second))
    byte = int(np.argmax(np.append(first[:shared] != second[:shared], True)))
    band = pipeline.grid.band(index)
    place: Place = {"stage": "slice", "frame": a.frame.number, "slice": index}
    place |= {"byte": a.offset + int(a.starts[index]) + byte, "x": band.left, "y": band.top}
    for ours, theirs in zip(*(_elements(pipeline, run, index) for run in (a, b)), strict=False):
        if (ours.name, ours.value) != (theirs.name, theirs.value):
            if ours.x is not None:
                place |= {"x": ours.x, "y": ours.y}
            other = (
                int(theirs.value) if ours.name == theirs.name else f"{theirs.name} {theirs.value}"
            )
            found = {
                "channel": ours.channel,
                "element": ours.name,
                "a": int(ours.value),
                "b": other,
            }
            return place | found
    in_a, in_b = (data[byte : byte + 4].tobytes().hex(" ") or "no more" for data in (first, second))
    return place | {"element": "bytes", "a": in_a, "b": in_b}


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
