"""Two files: find what each holds, and compare them as that."""

import contextlib
import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import cast

from isophote.atomic import PIPE
from isophote.bitstream.header import MAGIC
from isophote.decoder import decode_frames
from isophote.errors import IsophoteError, StreamError
from isophote.picture import files
from isophote.picture.picture import Picture
from isophote.vectors.compare.pictures import compare_frames
from isophote.vectors.compare.result import Comparison, describe_place
from isophote.vectors.compare.streams import first_stream_difference
from isophote.vectors.compare.traces import compare_traces
from isophote.vectors.trace import Trace, is_trace, read_trace

_HEAD_BYTES = 64


class _Operand:
    """A stream or a trace that comes by pipe is held in memory, since it is read twice."""

    def __init__(self, path: str, opened: contextlib.ExitStack) -> None:
        self.path, self.name = path, "standard input" if path == PIPE else path
        self.content: bytes | str = path
        self.pipe: io.BufferedReader | None = None
        head = b""
        if path == PIPE and not sys.stdin.isatty():
            self.pipe = cast(io.BufferedReader, sys.stdin.buffer)
        elif path != PIPE and Path(path).is_fifo():  # such as a shell's <(command)
            self.pipe = opened.enter_context(Path(path).open("rb"))  # noqa: SIM115
        elif Path(path).is_dir():
            raise IsophoteError(f"{path}: is a folder; name a picture, stream or trace in it")
        elif Path(path).is_file():
            with Path(path).open("rb") as file:
                head = file.read(_HEAD_BYTES)
        if self.pipe:
            head = self.pipe.peek(_HEAD_BYTES)[:_HEAD_BYTES]
        self.is_stream, self.is_trace = head.startswith(MAGIC), is_trace(head)
        if self.pipe and (self.is_stream or self.is_trace):
            self.content = self.pipe.read()

    def frames(self, options: files.ReadOptions) -> Iterator[Picture]:
        if not self.is_stream:
            for _, _, frame in files.read_bands(self.path, None, self.pipe, **options):
                yield frame
            return
        try:
            yield from decode_frames(self.content)
        except StreamError as error:
            raise StreamError(f"{self.name}: {error}") from None

    def trace(self) -> Trace:
        if isinstance(self.content, bytes):
            return read_trace(io.BufferedReader(io.BytesIO(self.content)), self.name)
        if self.pipe:
            return read_trace(self.pipe, self.name)
        with Path(self.path).open("rb") as file:
            return read_trace(file, self.name)


def _compare_streams(a: _Operand, b: _Operand) -> Comparison:
    place = None
    with contextlib.suppress(StreamError):  # decoding meets it again, and names the file
        place = first_stream_difference(a.content, b.content)
    try:
        result = compare_frames(a.frames({}), b.frames({}), (a.name, b.name))
    except StreamError as error:
        found = f"\nThe streams first differ at {describe_place(place)}." if place else ""
        raise StreamError(f"{error}{found}") from None
    result.kind, result.first_stream_difference = "streams", place
    return result


def compare_files(
    first: str, second: str, options: files.ReadOptions, subset: bool = False
) -> Comparison:
    """A stream beside a picture is decoded. `subset` is for traces."""
    if first == second == PIPE:
        raise IsophoteError("only one of A and B can be standard input")
    with contextlib.ExitStack() as opened:
        a, b = _Operand(first, opened), _Operand(second, opened)
        if a.is_trace or b.is_trace:
            return compare_traces(a.trace(), b.trace(), subset)
        if subset:
            raise IsophoteError("--subset is for traces; leave it out")
        if a.is_stream and b.is_stream:
            return _compare_streams(a, b)
        return compare_frames(a.frames(options), b.frames(options), (a.name, b.name))
