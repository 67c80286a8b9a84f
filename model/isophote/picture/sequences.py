"""Numbered files as the frames of one clip, named as ffmpeg names them: ``frame%04d.dpx``."""

import itertools
import re
from pathlib import Path

from isophote.errors import PictureError

_NUMBERED = re.compile(r"([^%]*)%(0[1-9])?d([^%]*)")


def is_sequence(path: Path) -> bool:
    """Whether the name is a pattern. A file that really has such a name is just a file."""
    return _NUMBERED.fullmatch(path.name) is not None and not path.exists()


def member(pattern: Path, number: int) -> Path:
    return pattern.with_name(pattern.name % number)


def numbers(pattern: Path) -> list[int]:
    """The numbers of the files that exist, in order."""
    before, _, after = _NUMBERED.findall(pattern.name)[0]
    name = re.compile(f"{re.escape(before)}([0-9]+){re.escape(after)}")
    entries = pattern.parent.iterdir() if pattern.parent.is_dir() else ()
    matches = (match for entry in entries if (match := name.fullmatch(entry.name)))
    return sorted(int(match[1]) for match in matches if pattern.name % int(match[1]) == match[0])


def members(pattern: Path) -> list[Path]:
    """The files of a clip, from its lowest number on. A gap is refused."""
    found = numbers(pattern)
    if not found:
        raise PictureError("no file has a name of this pattern")
    for number, following in itertools.pairwise(found):
        if following != number + 1:
            raise PictureError(f"{member(pattern, number + 1).name} is missing from the sequence")
    return [member(pattern, number) for number in found]
