"""What every file reader takes, a `Source`, and what it yields, a `Frame`."""

import contextlib
import io
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any, Protocol

import numpy as np
from numpy.typing import NDArray

from isophote.errors import IsophoteWarning, PictureError
from isophote.picture.picture import Picture, PictureFormat

HEAD_BYTES = 16  # enough to recognise every file type
MAX_PIXELS = 1 << 30  # of a compressed file, whose length says nothing of its picture's size


class Frame(Protocol):
    """One frame of a file. It can be read until the reader moves on to the next."""

    @property
    def format(self) -> PictureFormat: ...

    @property
    def stored_depth(self) -> int:
        """Bits that the file has for a sample; more than the format's if it carries a mark."""

    def lines(self, top: int, count: int) -> Picture:
        """Whole lines, not yet checked against the bit depth."""


@dataclass(frozen=True)
class LoadedFrame:
    """A frame that had to be decoded whole."""

    picture: Picture
    stored_depth: int

    @property
    def format(self) -> PictureFormat:
        return self.picture.format

    def lines(self, top: int, count: int) -> Picture:
        return self.picture.crop(0, top, self.picture.width, count)


class _Replay(io.RawIOBase):
    """A pipe, with the bytes that were read to recognise it put back."""

    def __init__(self, head: bytes, rest: io.BufferedReader) -> None:
        self._head = io.BytesIO(head)
        self._rest = rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._head.readinto(buffer) or self._rest.readinto1(buffer)


class Source:
    """An open file or pipe."""

    def __init__(self, file: io.BufferedReader, name: str, bit_depth: int | None = None) -> None:
        self.name = name
        self.bit_depth = bit_depth  # of the samples, if the user has given it
        self.head = file.read(HEAD_BYTES)
        if file.seekable():
            file.seek(-len(self.head), io.SEEK_CUR)
        else:
            file = io.BufferedReader(_Replay(self.head, file))
        self.file = file
        self._warned: set[str] = set()

    def warn(self, message: str) -> None:
        """Warn once, however many frames or bands have the same cause."""
        if message not in self._warned:
            self._warned.add(message)
            warnings.warn(f"{self.name}: {message}", IsophoteWarning, stacklevel=2)

    def drop_alpha(self, alpha: NDArray[np.integer], opaque: int) -> None:
        if alpha.min() < opaque:
            self.warn("the alpha channel is not opaque; it is dropped and the colours are kept")

    def at_end(self) -> bool:
        return not self.file.peek(1)

    def remaining(self) -> int | None:
        """Bytes left to read; None for a pipe."""
        if not self.file.seekable():
            return None
        here = self.file.tell()
        end = self.file.seek(0, io.SEEK_END)
        return end - self.file.seek(here)

    @contextlib.contextmanager
    def section(self, length: int) -> Iterator[tuple[IO[bytes], int]]:
        """A seekable file placed at the next `length` bytes, and how many of them exist."""
        remaining = self.remaining()
        if remaining is not None:
            start = self.file.tell()
            yield self.file, min(length, remaining)
            self.file.seek(start + length)
            return
        with tempfile.SpooledTemporaryFile(max_size=1 << 24) as spool:
            while chunk := self.file.read(min(length - spool.tell(), 1 << 20)):
                spool.write(chunk)
            found = spool.tell()
            spool.seek(0)
            yield spool, found

    def loaded(self, samples: NDArray[np.integer], depth: int, marked: int = 0) -> LoadedFrame:
        """The frame in an (H, W, channels) array: grey or RGB, then perhaps alpha."""
        height, width, channels = samples.shape
        colours = 1 if channels < 3 else 3
        if channels > colours + 1:
            raise PictureError(f"has {channels} channels; only grey and RGB pictures are read")
        if channels > colours:
            self.drop_alpha(samples[:, :, colours], (1 << depth) - 1)
        form = PictureFormat(width, height, marked or depth, "grey" if colours == 1 else "rgb")
        colour = np.ascontiguousarray(samples[:, :, :colours], form.dtype)
        return LoadedFrame(Picture(tuple(np.moveaxis(colour, 2, 0)), form), depth)


def check_pixels(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise PictureError(f"its header says {width}x{height}, over the limit of 2^30 pixels")
