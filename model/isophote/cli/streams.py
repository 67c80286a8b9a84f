"""Streams on the command line: opening one by name, and passing its pictures in pieces."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from isophote.atomic import PIPE
from isophote.errors import IsophoteError, StreamError

LINES_AT_ONCE = 2304  # a 4K frame goes in one piece, and memory does not grow with height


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
        except StreamError as error:
            raise IsophoteError(f"{name_of(path)}: {error}") from None
