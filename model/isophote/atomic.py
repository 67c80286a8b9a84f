"""Outputs that appear whole or not at all, and never in place of an input."""

import contextlib
import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, Self

from isophote.errors import IsophoteError

PathName = str | os.PathLike[str]
PIPE = "-"


def _identity(path: PathName) -> tuple[int, int] | None:
    """What two names of one file share, through any symbolic or hard link."""
    try:
        status = os.fstat(sys.stdin.fileno()) if path == PIPE else Path(path).stat()
    except (OSError, ValueError, AttributeError):
        return None
    return status.st_dev, status.st_ino


@contextlib.contextmanager
def _writing(path: PathName) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise IsophoteError(f"{path}: cannot write: {error.strerror or error}") from error


class Outputs:
    """Files written under hidden names, which take their own when the block ends without error."""

    def __init__(self, inputs: Iterable[PathName] = ()) -> None:
        self._inputs = {_identity(path) for path in inputs} - {None}
        self.staged: dict[Path, Path] = {}  # the hidden file for each name

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if failure is None:
                for path, staged in self.staged.items():
                    with _writing(path):
                        staged.replace(os.path.realpath(path))
        finally:
            for staged in self.staged.values():
                staged.unlink(missing_ok=True)

    def is_input(self, path: PathName) -> bool:
        return _identity(path) in self._inputs

    @contextlib.contextmanager
    def open(self, path: PathName) -> Iterator[BinaryIO]:
        """A binary file for `path`. Standard output (``-``), a FIFO or a device is not staged."""
        if os.fspath(path) == PIPE:
            if sys.stdout.isatty():
                raise IsophoteError("standard output is a terminal; redirect it or name a file")
            with _writing("standard output"):
                yield sys.stdout.buffer
                sys.stdout.buffer.flush()
        else:
            with _writing(path), self._stage(Path(path)).open("wb") as file:
                yield file

    def _stage(self, path: Path) -> Path:
        if path.is_dir():
            raise IsophoteError(f"{path}: is a folder; name a file to write")
        if path.exists() and not path.is_file():
            return path
        if self.is_input(path):
            raise IsophoteError(f"{path}: the output would replace an input; give it another name")
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise IsophoteError(f"{path}: there is no folder {path.parent}; create it first")
        if target.exists() and not os.access(target, os.W_OK):
            raise IsophoteError(f"{path}: is read-only; give the output another name")
        staged = target.with_name(f".isophote-{secrets.token_hex(8)}.part")
        if path in self.staged:
            raise IsophoteError(f"{path}: is named for two outputs; give one another name")
        self.staged[path] = staged
        staged.touch(exist_ok=False)
        if target.exists():
            shutil.copymode(target, staged)
        return staged


@contextlib.contextmanager
def atomic_output(path: PathName, inputs: Iterable[PathName] = ()) -> Iterator[BinaryIO]:
    """A binary file that becomes `path` when the block ends without error."""
    with Outputs(inputs) as outputs, outputs.open(path) as file:
        yield file
