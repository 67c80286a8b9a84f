"""Salvage: the pictures in a damaged stream, with an account of what they lack."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from isophote.bitstream.header import read_header
from isophote.bitstream.resync import Remains, Resynchroniser, stretches
from isophote.bitstream.run import Run
from isophote.bitstream.source import Stream, open_source
from isophote.errors import StreamError
from isophote.parallel import check_threads, in_order
from isophote.picture.picture import Picture
from isophote.pipeline import Pipeline


class Loss(NamedTuple):
    """A rectangle of lost slices, or a fault around the slices, for which `region` is None."""

    frame: int
    reason: str
    slices: range = range(0)
    region: tuple[int, int, int, int] | None = None  # left, top, width, height

    def __str__(self) -> str:
        if self.region is None:
            return f"frame {self.frame}: {self.reason}"
        first, last = self.slices[0], self.slices[-1]
        slices = f"slice {first}" if first == last else f"slices {first} to {last}"
        left, top, width, height = self.region
        return f"frame {self.frame}, {slices} ({width}x{height}+{left}+{top}): {self.reason}"


def _decode_what_parses(pipeline: Pipeline, run: Run, picture: Picture) -> list[range]:
    """The slices that were decoded: a body can pass its check and still break the syntax."""
    try:
        pipeline.decode_run(run, picture.crop(*pipeline.grid.band(run.first, len(run))))
    except StreamError:
        halves = (run.part(0, len(run) // 2), run.part(len(run) // 2, len(run)))
        parts = halves if len(run) > 1 else ()
        return [done for part in parts for done in _decode_what_parses(pipeline, part, picture)]
    return [range(run.first, run.first + len(run))]


def _rectangles(lost: Iterator[range], columns: int) -> list[range]:
    """The same slices, with whole rows that follow each other joined."""
    joined: list[range] = []
    for span in lost:
        whole_rows = joined and len(span) == columns and len(joined[-1]) % columns == 0
        if whole_rows and joined[-1].stop == span.start:
            span = range(joined.pop().start, span.stop)
        joined.append(span)
    return joined


def _restore(pipeline: Pipeline, remains: Remains, threads: int) -> tuple[Picture, list[Loss]]:
    grid, form = pipeline.grid, pipeline.header.source
    picture, lost = Picture.zeros(form, interleaved=True), np.ones(grid.count, np.bool_)
    tasks = [partial(_decode_what_parses, pipeline, run, picture) for run in remains.runs]
    for decoded in in_order(tasks, threads):
        for span in decoded:
            lost[span.start : span.stop] = False
    losses = []
    for span in _rectangles(stretches(lost, grid.columns), grid.columns):
        region = grid.band(span.start, len(span))
        losses.append(Loss(remains.number, "damaged or missing", span, region))
        for plane in picture.crop(*region).planes:
            plane[...] = 1 << (form.bit_depth - 1)
    return picture, losses + [Loss(remains.number, fault) for fault in remains.faults]


def salvage(stream: Stream, threads: int = 1) -> Iterator[tuple[Picture, list[Loss]]]:
    """Each frame with its lost slices in mid grey, and the losses; none for an intact frame.

    Raises StreamError if the header is damaged, or if not one slice is intact.
    """
    threads = check_threads(threads)
    with open_source(stream) as source:
        pipeline = Pipeline.for_header(read_header(source))
        parameters = None if pipeline.coder.needs_frame else pipeline.coder.frame_parameters(None)
        empty: list[Remains] | None = []  # frames before the first intact slice, held unpainted
        for remains in Resynchroniser(source, pipeline.header, parameters).frames():
            if empty is not None and not remains.runs:
                empty.append(remains)
                continue
            for frame in [*(empty or []), remains]:
                yield _restore(pipeline, frame, threads)
            empty = None
        if empty is not None:
            raise StreamError("there is nothing to salvage: no slice is intact")
