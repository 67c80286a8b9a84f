"""What a dump is read by: the formats and the slices of a golden run, or of a stream."""

import contextlib
import itertools
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.atomic import PathName
from isophote.bitstream.header import Header, is_stream
from isophote.bitstream.reader import Reader
from isophote.bitstream.source import open_source
from isophote.errors import IsophoteError, StreamError
from isophote.pipeline import Pipeline
from isophote.vectors import manifest
from isophote.vectors.folder import STREAM


class FramePlan(NamedTuple):
    """What a payload does not say of a frame."""

    parameters: bytes
    lengths: NDArray[np.int64]  # of its slices


class Template:
    """`folder` is the golden run that the stream is part of, if any."""

    def __init__(self, stream: bytes | Path, name: str, folder: Path | None = None) -> None:
        self.stream, self.name, self.folder = stream, name, folder
        self.manifest = manifest.read(folder) if folder else {}

    @classmethod
    def given(cls, like: PathName) -> "Template":
        """For `--like`: a golden run, any file in one, or a stream."""
        path = Path(like)
        if not path.exists():
            raise IsophoteError(f"--like {path}: there is no such folder")
        folder = path if path.is_dir() else path.parent
        if is_stream(path) and path.name != STREAM:
            return cls(path, str(path))
        if (folder / STREAM).is_file():
            return cls(folder / STREAM, str(folder), folder)
        inside = sorted(found.parent for found in folder.glob(f"*/{STREAM}"))
        hint = f"did you mean {inside[0]}?" if inside else "name a folder that `isophote run` wrote"
        raise IsophoteError(f"--like {path}: is no golden run, since it has no {STREAM}; {hint}")

    @classmethod
    def beside(cls, path: PathName) -> "Template | None":
        """The golden run in whose folder a file lies."""
        folder = Path(path).parent
        return cls.given(folder) if manifest.read(folder) else None

    def lists(self, path: PathName) -> bool:
        """Whether the golden run wrote this file."""
        own = self.folder is not None and Path(path).parent.resolve() == self.folder.resolve()
        return own and Path(path).name in self.manifest.get("files", ())

    @contextlib.contextmanager
    def reading(self) -> Iterator[Reader]:
        try:
            with open_source(self.stream) as source:
                yield Reader(source)
        except StreamError as error:
            name = self.stream if isinstance(self.stream, Path) else self.name
            raise IsophoteError(f"{name}: {error}") from None

    @cached_property
    def header(self) -> Header:
        with self.reading() as reader:
            return reader.header

    @cached_property
    def pipeline(self) -> Pipeline:
        with self.reading() as reader:
            return Pipeline.for_header(reader.header)

    @cached_property
    def frames(self) -> list[FramePlan]:
        """Of an illegal case, those before its container goes wrong."""
        plans = []
        with self.reading() as reader:
            try:
                while run := reader.locate():
                    plans.append(FramePlan(run.frame.parameters, run.ends - run.starts))
            except StreamError:
                if not plans or manifest.FAULT not in self.manifest:
                    raise
        return plans

    def plans(self) -> Iterator[FramePlan]:
        """Of each frame that a payload may have: any number, where all are bound to be alike."""
        alike = self.header.layout.macroblock_bytes and not self.pipeline.coder.needs_frame
        return itertools.chain(self.frames, itertools.cycle(self.frames[-1:] if alike else ()))
