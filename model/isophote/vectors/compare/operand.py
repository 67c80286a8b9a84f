"""A file that is to be compared, and what kind of thing it holds."""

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
from isophote.picture import file_types, files
from isophote.picture.picture import Picture
from isophote.picture.source import HEAD_BYTES
from isophote.vectors.dumps.reading import holds_by_name
from isophote.vectors.dumps.words import starts_with_words
from isophote.vectors.trace import Trace, is_trace, read_trace

PICTURE, STREAM, TRACE, DUMP = "picture", "stream", "trace", "dump"
_HEAD_BYTES = max(HEAD_BYTES, 4096)


class Operand:
    """What comes by pipe is held in memory, unless it is a picture: it may be read twice."""

    def __init__(
        self, path: str, options: files.ReadOptions, opened: contextlib.ExitStack, dumped: bool
    ) -> None:
        """If `dumped`, a file is no picture unless it is named as one."""
        self.path, self.name = path, "standard input" if path == PIPE else path
        self._options = options
        self.content: bytes | Path = Path(path)
        self._pipe: io.BufferedReader | None = None
        head = None
        if path == PIPE and not sys.stdin.isatty():
            self._pipe = cast(io.BufferedReader, sys.stdin.buffer)
        elif path != PIPE and Path(path).is_fifo():  # such as a shell's <(command)
            self._pipe = opened.enter_context(Path(path).open("rb"))  # noqa: SIM115
        elif Path(path).is_dir():
            raise IsophoteError(f"{path}: is a folder; name a picture, stream, dump or trace in it")
        elif Path(path).is_file():
            with Path(path).open("rb") as file:
                head = file.read(_HEAD_BYTES)
        if self._pipe:
            head = self._pipe.peek(_HEAD_BYTES)[:_HEAD_BYTES]
        self.kind = PICTURE if head is None else self._kind(head, dumped)
        if self._pipe and self.kind != PICTURE:
            self.content = self._pipe.read()

    def _kind(self, head: bytes, dumped: bool) -> str:
        """Whatever is nothing else is a dump. A damaged picture is known by its name."""
        suffix = Path(self.path).suffix.lower()
        if head.startswith(MAGIC):
            return STREAM
        if is_trace(head):
            return TRACE
        if file_types.by_content(head[:HEAD_BYTES]) and (
            file_types.by_suffix(suffix) or not dumped
        ):
            return PICTURE
        if holds_by_name(self.path) or starts_with_words(head):
            return DUMP
        if suffix == ".iph":
            return STREAM
        headerless = any(self._options.get(name) for name in ("size", "pix_fmt"))
        named = file_types.by_suffix(suffix) or suffix in set(file_types.RAW_SUFFIXES) - {".raw"}
        return PICTURE if headerless or named else DUMP

    def read(self) -> bytes:
        return self.content if isinstance(self.content, bytes) else self.content.read_bytes()

    def frames(self) -> Iterator[Picture]:
        if self.kind != STREAM:
            for _, _, frame in files.read_bands(self.path, None, self._pipe, **self._options):
                yield frame
            return
        try:
            yield from decode_frames(self.content)
        except StreamError as error:
            raise StreamError(f"{self.name}: {error}") from None

    def trace(self) -> Trace:
        if self._pipe:
            data = self.content if isinstance(self.content, bytes) else self._pipe.read()
            return read_trace(io.BufferedReader(io.BytesIO(data)), self.name)
        with Path(self.path).open("rb") as file:
            return read_trace(file, self.name)
