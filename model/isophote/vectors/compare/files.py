"""Two files: find what each holds, and compare them as that."""

import contextlib
from dataclasses import dataclass, field

from isophote.atomic import PIPE
from isophote.errors import IsophoteError, StreamError
from isophote.picture.files import ReadOptions
from isophote.structure.display.band import GREEN_FIRST
from isophote.vectors import manifest
from isophote.vectors.compare.dumps import compare_dumps
from isophote.vectors.compare.operand import DUMP, STREAM, TRACE, Operand
from isophote.vectors.compare.pictures import compare_frames
from isophote.vectors.compare.result import Comparison, describe_place
from isophote.vectors.compare.streams import first_stream_difference
from isophote.vectors.compare.traces import compare_traces
from isophote.vectors.dumps.template import Template


@dataclass(frozen=True)
class CompareOptions:
    reading: tuple[ReadOptions, ReadOptions] = field(default_factory=lambda: (ReadOptions(),) * 2)
    like: str | None = None  # the golden run that gives a dump its format
    holds: str | None = None  # what a dump holds, if it is not to be found out
    subset: bool = False  # whether trace B may leave out samples and signals
    coder_order: bool = False  # whether a dumped trace numbers channels as the format does


def _compare_streams(a: Operand, b: Operand) -> Comparison:
    place = None
    with contextlib.suppress(StreamError):  # decoding meets it again, and names the file
        place = first_stream_difference(a.content, b.content)
    try:
        result = compare_frames(a.frames(), b.frames(), (a.name, b.name))
    except StreamError as error:
        found = f"\nThe streams first differ at {describe_place(place)}." if place else ""
        raise StreamError(f"{error}{found}") from None
    result.kind, result.first_stream_difference = "streams", place
    return result


def _coder_orders(a: Operand, b: Operand, like: Template | None) -> list[tuple[int, ...]]:
    """What puts each trace into the coder's order; nothing for one that is in it.

    A golden run knows its own trace's order. If neither is a run's, A is taken as `run` writes it.
    """
    runs = [run if (run := Template.beside(t.path)) and run.lists(t.path) else None for t in (a, b)]
    if not any(runs):
        return [like.pipeline.coder.channel_order() if like else GREEN_FIRST, ()]
    return [
        run.pipeline.coder.channel_order()
        if run and run.manifest.get(manifest.CHANNEL_ORDER) != "coder"
        else ()
        for run in runs
    ]


def _compare_traces(
    a: Operand, b: Operand, like: Template | None, options: CompareOptions
) -> Comparison:
    traces, notes = [a.trace(), b.trace()], []
    for side, order in enumerate(_coder_orders(a, b, like) if options.coder_order else ()):
        if order != tuple(sorted(order)):
            traces[side] = traces[side].renumbered(order)
            notes.append(f"the channels of {'AB'[side]} were renumbered G, R, B")
    try:
        result = compare_traces(traces[0], traces[1], options.subset, options.coder_order)
    except IsophoteError as error:
        raise IsophoteError(f"cannot compare {a.name} with {b.name}: {error}") from None
    result.notes += notes
    return result


def compare_files(first: str, second: str, options: CompareOptions) -> Comparison:
    """A stream beside a picture is decoded."""
    if first == second == PIPE:
        raise IsophoteError("only one of A and B can be standard input")
    like = None if options.like is None else Template.given(options.like)
    with contextlib.ExitStack() as opened:
        a = Operand(first, options.reading[0], opened, bool(options.holds))
        b = Operand(second, options.reading[1], opened, bool(options.holds))
        if TRACE in (a.kind, b.kind):
            return _compare_traces(a, b, like, options)
        for flag, given in ("--subset", options.subset), ("--channel-order", options.coder_order):
            if given:
                raise IsophoteError(f"{flag} is for traces, and {a.name} is none; leave it out")
        if DUMP in (a.kind, b.kind):
            return compare_dumps(a, b, like, options.holds)
        if a.kind == b.kind == STREAM:
            return _compare_streams(a, b)
        return compare_frames(a.frames(), b.frames(), (a.name, b.name))
