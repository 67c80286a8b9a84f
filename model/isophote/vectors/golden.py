"""A golden run: all that a bench needs for one input, in one folder (docs/golden-runs.md)."""

import contextlib
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from isophote.atomic import Outputs, PathName
from isophote.bitstream.run import Run
from isophote.bitstream.source import PipeSource
from isophote.coder import Band
from isophote.config import OPTIONS, Config
from isophote.decoder import Playback
from isophote.encoder import Encoder
from isophote.errors import IsophoteError
from isophote.picture.picture import Picture, PictureFormat
from isophote.picture.writing import staged_writer
from isophote.pipeline import Pipeline
from isophote.quality import Distortion, distortion
from isophote.vectors import crcs, hex_files, manifest
from isophote.vectors.beats import Beats, tdata_bits, video_beats
from isophote.vectors.trace import TraceWriter


@dataclass(frozen=True)
class RunOptions:
    config: Config
    trace: bool = False
    region: Band | None = None  # of the trace
    threads: int = 1
    protected: Sequence[PathName] = ()  # files that no output may replace


class _Recorder:
    """Codes and decodes frame by frame, and appends each frame to every file."""

    def __init__(
        self,
        folder: Path,
        outputs: Outputs,
        stack: contextlib.ExitStack,
        form: PictureFormat,
        options: RunOptions,
    ) -> None:
        self._folder, self._outputs, self._stack = folder, outputs, stack
        self._files: dict[str, BinaryIO] = {}
        self._threads = options.threads
        self.pipeline = Pipeline.for_source(options.config, form)
        self._encoder = Encoder(form, options.config, options.threads)
        self._stream = PipeSource()
        self._playback: Playback | None = None
        self._trace = None
        if options.trace:
            self._trace = TraceWriter(self._file("trace.txt"), self.pipeline, options.region)
        self._file("frames.csv").write(crcs.FRAME_COLUMNS)
        self._file("slices.csv").write(crcs.SLICE_COLUMNS)
        self._beats: dict[str, int] = {}
        self.frames = self.payload_bytes = 0

    def _file(self, name: str) -> BinaryIO:
        if name not in self._files:
            self._files[name] = self._stack.enter_context(self._outputs.open(self._folder / name))
        return self._files[name]

    def _write_video(self, name: str, picture: Picture) -> Beats:
        beats = video_beats(picture)
        hex_files.write_beats(self._file(f"{name}.hex"), beats, tdata_bits(picture.format))
        self._beats[name] = self._beats.get(name, 0) + beats.tdata.size
        return beats

    def _write_payload(self, run: Run) -> None:
        slices = [run.data[start:end] for start, end in zip(run.starts, run.ends, strict=True)]
        hex_files.write_words(self._file("payload.hex"), np.concatenate(slices), 2)
        hex_files.write_words(self._file("slice_bytes.hex"), run.ends - run.starts, 8)
        self.payload_bytes += sum(map(len, slices))

    def _decode_as_coded(self, run: Run, decoder: Pipeline) -> Picture:
        """The decoder's picture before its chroma is converted back."""
        header, grid = decoder.header, decoder.grid
        unconverted = replace(decoder, header=replace(header, source=header.coded))
        out = Picture.zeros(header.coded)
        for first, band in zip(itertools.count(0, grid.columns), grid.bands()):
            unconverted.decode_run(run.part(first, first + grid.columns), out.crop(*band))
        return out

    def add(self, source: Picture) -> Picture:
        """Record a frame. Returns what a decoder makes of its bytes."""
        data = self._encoder.feed(source)
        self._file("stream.iph").write(data)
        self._stream.append(data)
        playback = self._playback = self._playback or Playback(self._stream, self._threads)
        located = playback.reader.locate()
        assert located is not None  # the encoder has given the whole frame
        decoded, run = playback.lines(located).picture, located.loaded(self._stream)

        buses = self._write_video("input", source), self._write_video("output", decoded)
        self._write_payload(run)
        bits = tdata_bits(source.format)
        self._file("frames.csv").write(crcs.frame_row(run, buses, bits))
        self._file("slices.csv").write(crcs.slice_rows(run, self.pipeline.grid, buses, bits))
        coded = self.pipeline.to_coded(source)
        if coded.format != source.format:
            self._write_video("coded_input", coded)
            self._write_video("coded_output", self._decode_as_coded(run, playback.pipeline))
        if self._trace:
            self._trace.write(self.frames, coded, run.frame.parameters)
        self.frames += 1
        return decoded

    def finish(self) -> None:
        self._file("stream.iph").write(self._encoder.finish())
        header = self.pipeline.header
        source, coded, options = header.source, header.coded, self.pipeline.config.to_dict()
        constants = {
            **{name: v for name, v in options.items() if not OPTIONS[name].names_file(v)},
            **{
                name: getattr(source, name) for name in ("width", "height", "bit_depth", "channels")
            },
            "chroma": int(source.chroma),
            "frames": self.frames,
            "tdata_bits": tdata_bits(source),
            "beats": self._beats["input"],
            "payload_bytes": self.payload_bytes,
            "slices": self.frames * header.grid.count,
            "slice_width": header.layout.slice_width,
            "slice_height": header.layout.slice_height,
            "macroblock_bytes": header.layout.macroblock_bytes or 0,
            "coded_chroma": int(coded.chroma),
            "coded_tdata_bits": tdata_bits(coded),
            "coded_beats": self._beats.get("coded_input", self._beats["input"]),
        }
        self._file("golden.vh").write(hex_files.verilog_header(constants))


def _decoded_name(form: PictureFormat, is_clip: bool) -> str:
    if form.space == "ycbcr" or (is_clip and form.space == "grey"):
        return "decoded.y4m"
    return "decoded.ppm" if is_clip else "decoded.png"


@contextlib.contextmanager
def _made(folder: Path) -> Iterator[None]:
    """Create the folder, and take it away again if the block fails and it is new."""
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise IsophoteError(f"cannot create the folder {folder}: {error.strerror}") from error
    try:
        yield
    except BaseException:
        if is_new:
            with contextlib.suppress(OSError):
                folder.rmdir()
        raise


def _record(
    frames: Iterator[Picture], folder: Path, outputs: Outputs, options: RunOptions
) -> tuple[_Recorder, Distortion]:
    ahead = list(itertools.islice(frames, 2))
    form, total = ahead[0].format, None
    with contextlib.ExitStack() as stack:
        recorder = _Recorder(folder, outputs, stack, form, options)
        name = _decoded_name(form, is_clip=len(ahead) > 1)
        writer = stack.enter_context(staged_writer(outputs, folder / name, form))
        for frame in itertools.chain(ahead, frames):
            decoded = recorder.add(frame)
            writer.write(decoded)
            errors = distortion(frame, decoded)
            total = total + errors if total else errors
        recorder.finish()
    assert total is not None
    return recorder, total


def golden_run(
    frames: Iterable[Picture], folder: Path, options: RunOptions, sources: Sequence[PathName] = ()
) -> dict[str, Any]:
    """Write the files for one input, all or none, and return their manifest.

    Files of an earlier run that this one does not write are removed, unless they were edited.
    """
    earlier = manifest.unchanged_files(folder)
    with _made(folder), Outputs([*options.protected, *sources]) as outputs:
        recorder, errors = _record(iter(frames), folder, outputs, options)
        form, staged = recorder.pipeline.header.source, sorted(outputs.staged.items())
        record = {
            **manifest.describe_setup(recorder.pipeline, sources),
            "trace_region": options.region and options.region._asdict(),
            "frames": recorder.frames,
            "payload_bpp": 8
            * recorder.payload_bytes
            / (recorder.frames * form.width * form.height),
            "psnr_db": round(errors.psnr, 4) if math.isfinite(errors.psnr) else None,
            "max_error": errors.max_error,
            "files": {path.name: manifest.describe_file(hidden) for path, hidden in staged},
        }
        with outputs.open(folder / manifest.NAME) as file:
            file.write(manifest.pack(record))
    for path in earlier:
        if path.name not in record["files"] and not outputs.is_input(path):
            path.unlink()
    return record
