"""An encoder and a decoder that take and give what a bench has: beats of video, and slices."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.checks import read_only
from isophote.bitstream.marks import CRC, FrameStart, Truncated, pack_row_header
from isophote.bitstream.reader import Reader
from isophote.bitstream.run import Run
from isophote.bitstream.source import PipeSource
from isophote.config import Config
from isophote.decoder import Decoder, Lines
from isophote.dpi.protocol import FLAG_BITS, Flag
from isophote.encoder import Encoder
from isophote.errors import ConfigError, StreamError
from isophote.picture.picture import CHROMA_SHIFTS, PictureFormat
from isophote.pipeline import Pipeline
from isophote.vectors import beats

Bytes = NDArray[np.uint8]


class Parts(NamedTuple):
    """Slices, lines or pieces of a stream: a mark for each, and the bytes of all."""

    marks: NDArray[np.integer]
    data: Bytes


def _parts(sizes: NDArray[np.int64], data: Bytes, starts_frame: bool) -> Parts:
    marks = sizes << FLAG_BITS | Flag.LAST
    marks[0] |= Flag.FIRST * starts_frame
    return Parts(marks, data)


class Session(ABC):
    @property
    @abstractmethod
    def format(self) -> PictureFormat | None:
        """Of the pixels, once it is known."""

    @abstractmethod
    def push(self, parts: Parts) -> Iterator[Parts]:
        """Take whole lines, or any bytes, and give what they complete."""

    @abstractmethod
    def finish(self) -> Iterator[Parts]:
        """Refuse input that has stopped inside a frame."""


class StreamEncoding(Session):
    """Pixels to a whole stream, which has no flags."""

    def __init__(self, form: PictureFormat, config: Config, threads: int) -> None:
        self._encoder, self._format, self._line = Encoder(form, config, threads), form, 0

    @property
    def format(self) -> PictureFormat:
        return self._format

    def _feed(self, data: Bytes) -> bytes:
        form = self._format
        shape = -1, beats.line_beats(form), len(beats.component_names(form))
        samples = data.view(form.dtype).reshape(shape)
        lines = (self._line + np.arange(len(samples))) % form.height
        self._line += len(samples)
        if form.chroma == "444":
            return self._encoder.feed(samples if form.channels > 1 else samples[..., 0])
        chroma = samples[lines & CHROMA_SHIFTS[form.chroma][1] == 0, :, 1]
        return self._encoder.feed((samples[:, : form.width, 0], chroma[:, 0::2], chroma[:, 1::2]))

    def _give(self, stream: bytes) -> Iterator[Parts]:
        if stream:
            yield Parts(np.array([len(stream) << FLAG_BITS]), np.frombuffer(stream, np.uint8))

    def push(self, parts: Parts) -> Iterator[Parts]:
        return self._give(self._feed(parts.data))

    def finish(self) -> Iterator[Parts]:
        return self._give(self._encoder.finish())


class PayloadEncoding(StreamEncoding):
    """Pixels to slices, each with its check."""

    def __init__(self, form: PictureFormat, config: Config, threads: int) -> None:
        super().__init__(form, config, threads)
        self._source = PipeSource()
        self._reader: Reader | None = None

    def _runs(self, reader: Reader) -> Iterator[Run]:
        """The rest of each frame that has arrived, and then row by row."""
        for rows in None, 1:
            with contextlib.suppress(Truncated):
                while located := reader.locate(rows):
                    yield located.loaded(self._source)

    def _give(self, stream: bytes) -> Iterator[Parts]:
        self._source.append(stream)
        self._reader = reader = self._reader or Reader(self._source)
        columns = reader.grid.columns
        for run in self._runs(reader):
            rows = zip(run.starts[::columns], run.ends[columns - 1 :: columns], strict=True)
            data = np.concatenate([run.data[start:end] for start, end in rows])
            yield _parts(run.ends - run.starts, data, run.first == 0)


class StreamDecoding(Session):
    """A whole stream to lines of pixels."""

    def __init__(self, threads: int) -> None:
        self._decoder = Decoder(threads)

    @property
    def format(self) -> PictureFormat | None:
        return self._decoder.format

    def _give(self, decoded: list[Lines]) -> Iterator[Parts]:
        for _, top, picture in decoded:
            if picture.format.chroma == "444":
                samples = np.ascontiguousarray(picture.to_array())
            else:
                samples = np.stack(beats.components(picture), axis=-1)
            data = samples.reshape(-1).view(np.uint8)
            yield _parts(np.full(picture.height, len(data) // picture.height), data, top == 0)

    def push(self, parts: Parts) -> Iterator[Parts]:
        return self._give(self._decoder.feed(parts.data.data))

    def finish(self) -> Iterator[Parts]:
        self._decoder.finish()
        return iter(())


class PayloadDecoding(StreamDecoding):
    """Slices to lines of pixels. Each row of them gets the container that a decoder wants."""

    def __init__(self, form: PictureFormat, config: Config, threads: int) -> None:
        super().__init__(threads)
        pipeline = Pipeline.for_source(config, form)
        if pipeline.coder.needs_frame:
            raise ConfigError(
                "with these options each frame has parameters of its own, which a payload lacks; "
                "push the whole stream, and open both sides with --stream"
            )
        self._grid, self._rate = pipeline.grid, pipeline.header.layout.macroblock_bytes
        self._parameters = pipeline.coder.frame_parameters(None)
        self._decoder.feed(pipeline.header.pack())
        self._held = np.empty(0, np.uint8)
        self._ends = np.empty(0, np.int64)  # in `_held`, of the slices that were marked as ended
        self._frame = self._row = self._crc = 0

    def _next_ends(self) -> NDArray[np.int64] | None:
        """Those of the next row's slices, if it has arrived."""
        columns = self._grid.columns
        if not self._rate:
            return self._ends[:columns] if len(self._ends) >= columns else None
        ends = np.cumsum(self._grid.macroblocks[self._row * columns :][:columns]) * self._rate
        return ends if ends[-1] <= len(self._held) else None

    def _records(self) -> Iterator[bytes | memoryview]:
        grid = self._grid
        while (ends := self._next_ends()) is not None:
            frame, first = FrameStart(self._frame, self._parameters), self._row * grid.columns
            data, self._held = np.split(self._held, ends[-1:])
            self._ends, lengths = self._ends[grid.columns :] - ends[-1], np.diff(ends, prepend=0)
            if self._row == 0:
                yield frame.pack()
            if not self._rate:
                yield pack_row_header(grid, self._frame, self._row, lengths)
            yield data.data
            checks = grid.check_sizes[first : first + grid.columns]
            run = Run(frame, first, 0, ends - lengths, ends, checks, None, read_only(data))
            self._crc = run.extend_crc(self._crc if first else 0)
            self._row += 1
            if self._row == grid.rows:
                self._frame, self._row = self._frame + 1, 0
                yield CRC.pack(self._crc)

    def push(self, parts: Parts) -> Iterator[Parts]:
        if not self._rate:
            ends = len(self._held) + np.cumsum(parts.marks >> FLAG_BITS, dtype=np.int64)
            self._ends = np.append(self._ends, ends[parts.marks & Flag.LAST != 0])
        self._held = np.append(self._held, parts.data)
        try:
            return self._give(self._decoder.feed(b"".join(self._records())))
        except StreamError as error:  # its offset counts the container too
            raise StreamError(error.reason, error.frame, error.slice) from None

    def finish(self) -> Iterator[Parts]:
        if self._row or len(self._held) or not self._frame:
            hint = "" if self._rate else "; at a variable rate, mark each slice's last byte"
            reason = f"the payload ends in row {self._row} of {self._grid.rows} rows of slices"
            raise StreamError(reason + hint, self._frame)
        return iter(())
