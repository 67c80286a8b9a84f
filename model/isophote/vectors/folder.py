"""The folder of a golden run while it is written: its files appear together or not at all."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from isophote.atomic import Outputs, PathName
from isophote.config import OPTIONS
from isophote.errors import IsophoteError
from isophote.picture.picture import Picture
from isophote.pipeline import Pipeline
from isophote.vectors import hex_files, manifest
from isophote.vectors.beats import Beats, beats_in, tdata_bits, video_beats

STREAM = "stream.iph"


class Folder:
    """Opens each file on first use. `manifest` collects what will be said of them."""

    def __init__(self, path: Path, outputs: Outputs, stack: contextlib.ExitStack) -> None:
        self.path, self.outputs, self.stack = path, outputs, stack
        self.manifest: dict[str, Any] = {}
        self.payload_bytes = 0
        self._files: dict[str, BinaryIO] = {}

    def file(self, name: str) -> BinaryIO:
        if name not in self._files:
            self._files[name] = self.stack.enter_context(self.outputs.open(self.path / name))
        return self._files[name]

    def write_video(self, name: str, picture: Picture) -> Beats:
        beats = video_beats(picture)
        hex_files.write_beats(self.file(f"{name}.hex"), beats, tdata_bits(picture.format))
        return beats

    def write_payload(self, slices: Sequence[NDArray[np.uint8]]) -> None:
        lengths = np.array([len(data) for data in slices])
        hex_files.write_words(self.file("payload.hex"), np.concatenate(slices), 2)
        hex_files.write_words(self.file("slice_bytes.hex"), lengths, 8)
        self.payload_bytes += int(lengths.sum())

    def write_constants(
        self, pipeline: Pipeline, frames: int, more: Mapping[str, int] | None = None
    ) -> None:
        """`golden.vh`, once the payload is written. `more` adds constants or replaces them."""
        header, options = pipeline.header, pipeline.config.to_dict()
        source, coded = header.source, header.coded
        constants = {
            **{name: v for name, v in options.items() if not OPTIONS[name].names_file(v)},
            **{
                name: getattr(source, name) for name in ("width", "height", "bit_depth", "channels")
            },
            "chroma": int(source.chroma),
            "frames": frames,
            "tdata_bits": tdata_bits(source),
            "beats": frames * beats_in(source),
            "payload_bytes": self.payload_bytes,
            "slices": frames * header.grid.count,
            "slice_width": header.layout.slice_width,
            "slice_height": header.layout.slice_height,
            "macroblock_bytes": header.layout.macroblock_bytes or 0,
            "coded_chroma": int(coded.chroma),
            "coded_tdata_bits": tdata_bits(coded),
            "coded_beats": frames * beats_in(coded),
            **(more or {}),
        }
        self.file("golden.vh").write(hex_files.verilog_header(constants))


@contextlib.contextmanager
def made(path: Path) -> Iterator[None]:
    """Create a folder, and take it away again if the block fails and it is new."""
    is_new = not path.exists()
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise IsophoteError(f"cannot create the folder {path}: {error.strerror}") from error
    try:
        yield
    except BaseException:
        if is_new:
            with contextlib.suppress(OSError):
                path.rmdir()
        raise


@contextlib.contextmanager
def golden_folder(path: Path, protected: Sequence[PathName] = ()) -> Iterator[Folder]:
    """A folder to fill, whose manifest lists its files when the block ends.

    Files of an earlier run that this one does not write are removed, unless they were edited.
    """
    earlier = manifest.unchanged_files(path)
    with made(path), Outputs(protected) as outputs:
        with contextlib.ExitStack() as stack:
            folder = Folder(path, outputs, stack)
            yield folder
        staged = sorted(outputs.staged.items())
        files = {name.name: manifest.describe_file(hidden) for name, hidden in staged}
        folder.manifest["files"] = files
        with outputs.open(path / manifest.NAME) as file:
            file.write(manifest.pack(folder.manifest))
    for stale in earlier:
        if stale.name not in files and not outputs.is_input(stale):
            stale.unlink()
