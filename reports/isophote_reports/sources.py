"""The pictures and clips of a report. Only their names and digests stay in memory."""

import contextlib
import functools
import hashlib
import itertools
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from isophote.atomic import PIPE
from isophote.errors import IsophoteError, IsophoteWarning, PictureError
from isophote.picture.files import ReadOptions, read_frames
from isophote.picture.patterns import photograph
from isophote.picture.picture import Picture, PictureFormat
from isophote_reports.names import printable
from isophote_reports.noise import add_noise
from isophote_reports.viewing import Viewing

BUILT_IN_NAME = "photograph"


@dataclass(frozen=True)
class Reading:
    """How every input is read."""

    options: ReadOptions = field(hash=False)
    frames: int | None = None  # the most to take from a clip
    noise_db: float | None = None
    viewing: Viewing = field(default_factory=Viewing)

    def clean_frames(self, path: Path | None) -> Iterator[Picture]:
        if path is None:
            yield photograph()
            return
        with contextlib.closing(read_frames(path, **self.options)) as frames:
            yield from itertools.islice(frames, self.frames)


@dataclass(frozen=True)
class Source:
    name: str
    path: Path | None  # None for the built-in photograph
    reading: Reading
    format: PictureFormat
    frames: int
    digest: str  # of the format and samples, before any noise
    notes: tuple[str, ...]  # what reading it dropped or assumed

    @property
    def seen_as(self) -> str:
        """The matrix and range. They shape no stream, so the digest leaves them out."""
        return self.reading.viewing.describe(self.format)

    def read(self) -> Iterator[Picture]:
        """The frames to code. Jobs come picture by picture, so the last still is kept."""
        return iter(_last_still(self)) if self.frames == 1 else self.checked_frames()

    def checked_frames(self) -> Iterator[Picture]:
        """Read afresh. It fails if the frames are not those that the report began with."""
        digest = ""
        try:
            for number, frame in enumerate(self.reading.clean_frames(self.path)):
                digest = _extend(digest, frame)
                if frame.format != self.format:
                    break
                noise_db = self.reading.noise_db
                yield frame if noise_db is None else add_noise(frame, noise_db, number)
        except PictureError as error:
            raise IsophoteError(
                f"{error}; it was readable at the start, and every worker must see the same files"
            ) from None
        if digest != self.digest:
            raise IsophoteError(f"{self.path}: changed while the report ran; run it again")


@functools.lru_cache(maxsize=1)
def _last_still(source: Source) -> list[Picture]:
    return list(source.checked_frames())


def _extend(digest: str, frame: Picture) -> str:
    extended = hashlib.sha256(f"{digest} {frame.format}".encode())
    for plane in frame.planes:
        extended.update(np.ascontiguousarray(plane, plane.dtype.newbyteorder("<")).data)
    return extended.hexdigest()[:32]


def name_paths(paths: Iterable[Path]) -> dict[str, Path | None]:
    """Each file by its name, with as many folders before it as set it apart from the others."""
    by_name: dict[str, list[Path]] = {}
    for path in dict.fromkeys(Path(os.path.abspath(_readable_twice(path))) for path in paths):  # noqa: PTH100
        by_name.setdefault(printable(path.name), []).append(path)
    named: dict[str, Path | None] = {}
    for namesakes in by_name.values():
        named |= _tell_apart(namesakes)
    return named or {BUILT_IN_NAME: None}


def _readable_twice(path: Path) -> Path:
    if os.fspath(path) == PIPE or path.is_fifo():
        raise PictureError(f"{path}: a report reads each input many times; save it to a file first")
    return path


def _tell_apart(paths: Sequence[Path]) -> dict[str, Path]:
    for depth in range(1, 1 + max(len(path.parts) for path in paths)):
        named = {printable(Path(*path.parts[-depth:]).as_posix()): path for path in paths}
        if len(named) == len(paths):
            return named
    return {ascii(path.as_posix()): path for path in paths}


def survey(name: str, path: Path | None, reading: Reading) -> Source:
    """Read a picture through once. Raises PictureError."""
    digest, frames = "", 0
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", IsophoteWarning)
        for frame in reading.clean_frames(path):
            digest, frames = _extend(digest, frame), frames + 1
    notes = (without_path(w.message, path) for w in caught if w.category is IsophoteWarning)
    return Source(name, path, reading, frame.format, frames, digest, tuple(dict.fromkeys(notes)))


def without_path(message: object, path: Path | None) -> str:
    return printable(str(message).removeprefix(f"{path}: "))
