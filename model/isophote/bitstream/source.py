"""Where a stream's bytes come from: memory, a file that can seek, a pipe, or the caller."""

import contextlib
import os
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from isophote.errors import StreamError

Stream = bytes | bytearray | memoryview | str | os.PathLike[str] | BinaryIO

_PIPE_CHUNK = 1 << 20


class Source(ABC):
    """Bytes by their offset from the start of the stream."""

    @abstractmethod
    def reach(self, end: int) -> int:
        """`end`, or the size of the stream if that is less."""

    @abstractmethod
    def read(self, start: int, end: int) -> bytes | memoryview:
        """The bytes from `start` to `end`; fewer if the stream stops before."""

    def release(self, start: int) -> None:  # noqa: B027
        """Nothing before `start` will be read again."""


class MemorySource(Source):
    def __init__(self, data: memoryview) -> None:
        self._data = data

    def reach(self, end: int) -> int:
        return min(end, len(self._data))

    def read(self, start: int, end: int) -> memoryview:
        return self._data[start:end]


def _read(file: BinaryIO, size: int) -> bytes:
    try:
        data = file.read(size)
    except (OSError, UnicodeError) as error:
        raise StreamError(f"cannot be read: {error}") from None
    if not isinstance(data, bytes):
        raise StreamError('a stream must be opened in binary mode, "rb"')
    return data


class FileSource(Source):
    """Reads only the bytes that are asked for."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._origin = file.tell()
        self._size = file.seek(0, os.SEEK_END) - self._origin

    def reach(self, end: int) -> int:
        return min(end, self._size)

    def read(self, start: int, end: int) -> bytes:
        size = self.reach(end) - start
        self._file.seek(self._origin + start)
        data = b""
        while len(data) < size:
            if not (more := _read(self._file, size - len(data))):
                raise StreamError("the file shrank while it was read", offset=start + len(data))
            data += more
        return data


class PipeSource(Source):
    """Holds what has arrived and is not yet released, so a false promise costs no memory."""

    def __init__(self, file: BinaryIO | None = None) -> None:
        self._file = file
        self._held = bytearray()
        self._start = 0

    def append(self, chunk: bytes | bytearray | memoryview) -> None:
        self._held += chunk

    def reach(self, end: int) -> int:
        while self._file and (missing := end - self._start - len(self._held)) > 0:
            chunk = _read(self._file, min(missing, _PIPE_CHUNK))
            self._held += chunk
            if not chunk:
                self._file = None
        return min(end, self._start + len(self._held))

    def read(self, start: int, end: int) -> bytes:
        end = self.reach(end)
        return bytes(memoryview(self._held)[start - self._start : end - self._start])

    def release(self, start: int) -> None:
        done = max(min(start - self._start, len(self._held)), 0)
        del self._held[:done]
        self._start += done


def byte_view(data: bytes | bytearray | memoryview) -> memoryview:
    try:
        return memoryview(data).cast("B").toreadonly()
    except TypeError:
        raise StreamError(f"a stream is made of bytes, not {type(data).__name__}") from None


@contextlib.contextmanager
def open_source(stream: Stream) -> Iterator[Source]:
    """The bytes of a stream given as bytes, as a path or as a binary file."""
    with contextlib.ExitStack() as stack:
        if isinstance(stream, str | os.PathLike):
            try:
                stream = stack.enter_context(Path(stream).open("rb", buffering=0))
            except OSError as error:
                raise StreamError(f"cannot open {error.filename}: {error.strerror}") from None
        if isinstance(stream, bytes | bytearray | memoryview) or not hasattr(stream, "seekable"):
            yield MemorySource(byte_view(stream))  # type: ignore[arg-type]
        else:
            yield FileSource(stream) if stream.seekable() else PipeSource(stream)
