"""Picture files: finding them, and the front of the readers and writers (docs/pictures.md)."""

import contextlib
import re
from collections.abc import Iterable
from pathlib import Path

from isophote.atomic import PathName
from isophote.errors import PictureError
from isophote.picture import file_types, raw, sequences
from isophote.picture.reading import ReadOptions, read, read_bands, read_frames
from isophote.picture.source import HEAD_BYTES
from isophote.picture.writing import FrameWriter, frame_writer, write, write_frames

__all__ = [
    "FrameWriter",
    "ReadOptions",
    "files_of",
    "find_pictures",
    "frame_writer",
    "read",
    "read_bands",
    "read_frames",
    "write",
    "write_frames",
]


def _is_picture(path: Path) -> bool:
    """By name or by content, so that a damaged picture is reported and not passed over."""
    if path.name.startswith(".") or path.is_dir():
        return False
    if file_types.by_suffix(path.suffix) or path.suffix.lower() in file_types.RAW_SUFFIXES:
        return True
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file_types.by_content(file.read(HEAD_BYTES)) is not None
    return False


def _names_a_layout(path: Path) -> bool:
    """As .v210 does. Beside pictures such a file is more likely a dump of one, and is left."""
    return not path.name.startswith(".") and bool(raw.suffix_layout(path.suffix.lower()))


def _natural_order(path: Path) -> tuple[str, str]:
    """A key that puts frame9 before frame10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), path.name), path.name


def find_pictures(paths: Iterable[PathName]) -> list[Path]:
    """The paths as given, with each folder replaced by the pictures directly inside it."""
    found = []
    for path in map(Path, paths):
        if not path.is_dir():
            found.append(path)
            continue
        try:
            entries = sorted(path.iterdir(), key=_natural_order)
            inside = list(filter(_is_picture, entries)) or list(filter(_names_a_layout, entries))
        except OSError as error:
            raise PictureError(f"{path}: cannot read: {error.strerror}") from error
        if not inside:
            raise PictureError(f"{path}: no pictures in this folder (subfolders are not searched)")
        found += inside
    return list(dict.fromkeys(found))


def files_of(path: PathName) -> list[PathName]:
    """The files that reading `path` would open, which no output may replace."""
    pattern = Path(path)
    if sequences.is_sequence(pattern):
        return [sequences.member(pattern, number) for number in sequences.numbers(pattern)]
    return [path]
