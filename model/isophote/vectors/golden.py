"""A golden run: all that a bench needs for one input, in one folder (docs/golden-runs.md)."""

import functools
import itertools
import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from isophote.atomic import PathName
from isophote.bitstream.marks import End
from isophote.bitstream.run import Run
from isophote.bitstream.source import PipeSource, Stream, open_source
from isophote.coder import Band
from isophote.config import Config
from isophote.decoder import Playback
from isophote.encoder import Encoder
from isophote.picture.picture import Picture, PictureFormat
from isophote.picture.writing import FrameWriter, staged_writer
from isophote.pipeline import Pipeline
from isophote.quality import distortion
from isophote.vectors import crcs, manifest
from isophote.vectors.beats import Beats, tdata_bits
from isophote.vectors.folder import STREAM, Folder, golden_folder
from isophote.vectors.trace import TraceWriter


@dataclass(frozen=True)
class RunOptions:
    config: Config  # a run of a stream takes the stream's instead
    trace: bool = False
    region: Band | None = None  # of the trace
    threads: int = 1
    protected: Sequence[PathName] = ()  # files that no output may replace
    coder_order: bool = False  # whether the trace numbers channels as the format does


def decode_as_coded(run: Run, decoder: Pipeline) -> Picture:
    """A frame as the decoder has it before its chroma is converted back."""
    header, grid = decoder.header, decoder.grid
    unconverted = replace(decoder, header=replace(header, source=header.coded))
    out = Picture.zeros(header.coded)
    for first, band in zip(itertools.count(0, grid.columns), grid.bands()):
        unconverted.decode_run(run.part(first, first + grid.columns), out.crop(*band))
    return out


def _decoded_name(form: PictureFormat, is_clip: bool) -> str:
    if form.space == "ycbcr" or (is_clip and form.space == "grey"):
        return "decoded.y4m"
    return "decoded.ppm" if is_clip else "decoded.png"


class _Recorder:
    """Appends each frame of a stream to every file that the stream alone decides."""

    def __init__(self, folder: Folder, pipeline: Pipeline, options: RunOptions) -> None:
        self._folder, self._pipeline, self._options = folder, pipeline, options
        self._writer: FrameWriter | None = None
        self._held: Picture | None = None  # the first frame, until it is known whether more follow
        self.frames = 0
        self.trace = None
        if options.trace:
            file = folder.file("trace.txt")
            self.trace = TraceWriter(file, pipeline, options.region, options.coder_order)
        folder.file("frames.csv").write(crcs.FRAME_COLUMNS)
        folder.file("slices.csv").write(crcs.SLICE_COLUMNS)

    def _write_decoded(self, picture: Picture, is_clip: bool) -> None:
        if self._writer is None:
            folder, form = self._folder, self._pipeline.header.source
            path = folder.path / _decoded_name(form, is_clip)
            self._writer = folder.stack.enter_context(staged_writer(folder.outputs, path, form))
        self._writer.write(picture)

    def add(self, run: Run, decoded: Picture, source: Beats | None) -> None:
        """`run` is a whole frame, `decoded` what a decoder makes of it."""
        folder, header = self._folder, self._pipeline.header
        buses, bits = (source, folder.write_video("output", decoded)), tdata_bits(header.source)
        spans = zip(run.starts, run.ends, strict=True)
        folder.write_payload([run.data[start:end] for start, end in spans])
        folder.file("frames.csv").write(crcs.frame_row(run, buses, bits))
        folder.file("slices.csv").write(crcs.slice_rows(run, header.grid, buses, bits))
        if header.coded != header.source:
            folder.write_video("coded_output", decode_as_coded(run, self._pipeline))
        if self.frames:
            for picture in filter(None, (self._held, decoded)):
                self._write_decoded(picture, is_clip=True)
        self._held = None if self.frames else decoded
        self.frames += 1

    def finish(self, sources: Sequence[PathName]) -> None:
        folder, options, form = self._folder, self._options, self._pipeline.header.source
        if self._held:
            self._write_decoded(self._held, is_clip=False)
        folder.write_constants(self._pipeline, self.frames)
        folder.manifest |= {
            **manifest.describe_setup(self._pipeline, sources),
            "trace_region": options.region and options.region._asdict(),
            **({manifest.CHANNEL_ORDER: "coder"} if options.coder_order else {}),
            "frames": self.frames,
            "payload_bpp": 8 * folder.payload_bytes / (self.frames * form.width * form.height),
        }


def golden_run(
    frames: Iterable[Picture], folder: Path, options: RunOptions, sources: Sequence[PathName] = ()
) -> dict[str, Any]:
    """Code one input, write its files, all or none, and return their manifest.

    Files of an earlier run that this one does not write are removed, unless they were edited.
    """
    with golden_folder(folder, [*options.protected, *sources]) as files:
        rest = iter(frames)
        first = next(rest)
        encoder = Encoder(first.format, options.config, options.threads)
        pipeline, stream, playback, errors = encoder.pipeline, PipeSource(), None, []
        recorder = _Recorder(files, pipeline, options)
        for source in itertools.chain([first], rest):
            data = encoder.feed(source)
            files.file(STREAM).write(data)
            stream.append(data)
            playback = playback or Playback(stream, options.threads)
            located = playback.reader.locate()
            assert located is not None  # the encoder has given the whole frame
            decoded, run = playback.lines(located).picture, located.loaded(stream)
            recorder.add(run, decoded, files.write_video("input", source))
            errors.append(distortion(source, decoded))
            coded = pipeline.to_coded(source)
            if coded.format != source.format:
                files.write_video("coded_input", coded)
            if recorder.trace:
                recorder.trace.write_encoding(run.frame, coded)
        files.file(STREAM).write(encoder.finish())
        recorder.finish(sources)
        total = functools.reduce(operator.add, errors)
        psnr = round(total.psnr, 4) if math.isfinite(total.psnr) else None
        files.manifest |= {"psnr_db": psnr, "max_error": total.max_error}
    return files.manifest


def stream_run(
    stream: Stream,
    folder: Path,
    options: RunOptions,
    sources: Sequence[PathName] = (),
    frames: int | None = None,
    notes: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """The same for a stream, or its first `frames`: there is no source, and the decoder is traced.

    `notes` go into the manifest.
    """
    with open_source(stream) as source:
        playback = Playback(source, options.threads)
        reader = playback.reader
        with golden_folder(folder, [*options.protected, *sources]) as files:
            recorder, copied = _Recorder(files, playback.pipeline, options), reader.offset
            files.file(STREAM).write(source.read(0, copied))
            while recorder.frames != frames and (located := reader.locate()):
                files.file(STREAM).write(source.read(copied, reader.offset))
                run, copied = located.loaded(source), reader.offset
                recorder.add(run, playback.lines(located).picture, None)
                if recorder.trace:
                    recorder.trace.write_decoding(run)
            files.file(STREAM).write(End(recorder.frames).pack())
            recorder.finish(sources)
            files.manifest |= {"psnr_db": None, "max_error": None, **(notes or {})}
    return files.manifest
