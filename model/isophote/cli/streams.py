"""Streams on the command line: opening one by name, or a dump in its place."""

import argparse
import contextlib
import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, cast

from isophote.atomic import PIPE, PathName
from isophote.errors import ConfigError, IsophoteError, StreamError

if TYPE_CHECKING:
    from isophote.vectors.dumps.reading import Dump

LINES_AT_ONCE = 2304  # a 4K frame goes in one piece, and memory does not grow with height
_HEAD_BYTES = 4096


def add_dump_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for a simulator's dump, in hex or binary").add_argument
    add(
        "--like",
        metavar="GOLDEN_DIR",
        help="the run that gives its format (default: one beside it)",
    )
    add(
        "--holds",
        choices=("video", "coded-video", "payload"),
        help="what it is (default: found from its content)",
    )


def name_of(path: str) -> str:
    return "standard input" if path == PIPE else path


@contextlib.contextmanager
def open_stream(path: str) -> Iterator[BinaryIO]:
    """The file or pipe `path`. An error in its stream is given its name."""
    with contextlib.ExitStack() as stack:
        if path != PIPE:
            try:
                file: BinaryIO = stack.enter_context(Path(path).open("rb", buffering=0))
            except OSError as error:
                raise IsophoteError(f"{path}: cannot read: {error.strerror}") from None
        elif sys.stdin.isatty():
            raise IsophoteError("standard input is a terminal; pipe a stream in or name a file")
        else:
            file = sys.stdin.buffer
        try:
            yield file
        except (ConfigError, StreamError) as error:
            raise IsophoteError(f"{name_of(path)}: {error}") from None


@contextlib.contextmanager
def open_stream_or_dump(args: argparse.Namespace) -> "Iterator[BinaryIO | Dump]":
    """`args.input`. What is no stream is a dump, if there is a golden run to read it by."""
    from isophote.bitstream.header import MAGIC
    from isophote.vectors.dumps.reading import SLICE_BYTES, holds_by_name, read_dump
    from isophote.vectors.dumps.template import Template
    from isophote.vectors.dumps.words import is_text

    path, name = args.input, name_of(args.input)
    like = None if args.like is None else Template.given(args.like)
    with open_stream(path) as file:
        if not file.seekable() and not hasattr(file, "peek"):
            file = cast(BinaryIO, io.BufferedReader(cast(io.RawIOBase, file)))
        head = _peek(file)
        named = Path(path).suffix.lower() == ".iph" and not like
        if head.startswith(MAGIC) or named or (MAGIC.startswith(head) and head):
            yield file
        elif template := like or (Template.beside(path) if path != PIPE else None):
            holds = args.holds or holds_by_name(path)
            if holds == SLICE_BYTES or (not holds and _is_other_file(head)):
                raise IsophoteError(
                    f"{name}: is neither a stream, nor a dump of video or of a payload"
                )
            yield read_dump(file.read(), name, template, holds)
        elif args.holds or (head and is_text(head)) or Path(path).suffix.lower() == ".bin":
            raise IsophoteError(
                f"{name}: not an Isophote stream; if it is a dump, name its golden run with --like"
            )
        else:
            yield file


def inputs_of(args: argparse.Namespace) -> list[PathName]:
    """`args.input`, and the stream that gives a dump its format. No output may replace them."""
    like = Path(args.like or Path(args.input).parent)
    return [args.input, like, like / "stream.iph"]


def _peek(file: BinaryIO) -> bytes:
    """The first bytes, which are still to be read."""
    if hasattr(file, "peek"):
        return bytes(file.peek(_HEAD_BYTES))
    start, head = file.tell(), file.read(_HEAD_BYTES)
    file.seek(start)
    return head


def _is_other_file(head: bytes) -> bool:
    from isophote.picture.file_types import by_content
    from isophote.vectors.trace import is_trace

    return is_trace(head) or by_content(head) is not None
