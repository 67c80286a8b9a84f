"""A stream to pictures: whole frames, a region of them, or lines as the bytes arrive."""

import contextlib
import operator
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from isophote.bitstream.marks import Truncated
from isophote.bitstream.reader import Reader
from isophote.bitstream.run import Run
from isophote.bitstream.source import PipeSource, Source, Stream, byte_view, open_source
from isophote.coder import Band
from isophote.errors import ConfigError, IsophoteError, StreamError
from isophote.parallel import check_threads, in_order, shares
from isophote.picture.picture import CHROMA_SHIFTS, Picture, PictureFormat
from isophote.pipeline import Pipeline


class Lines(NamedTuple):
    """Full-width lines of a frame, from line `top` down."""

    frame: int
    top: int
    picture: Picture


def _checked_region(region: Sequence[int], form: PictureFormat) -> Band:
    try:
        area = Band(*map(operator.index, region))
    except TypeError:
        raise ConfigError(f"a region is (left, top, width, height), not {region!r}") from None
    name = f"the region {area.width}x{area.height}+{area.left}+{area.top}"
    if min(area.width, area.height) < 1:
        raise ConfigError(f"{name} holds no pixels")
    if not (
        0 <= area.left <= form.width - area.width and 0 <= area.top <= form.height - area.height
    ):
        raise ConfigError(f"{name} reaches outside the {form.width}x{form.height} picture")
    across, down = CHROMA_SHIFTS[form.chroma]
    if area.left & across or area.top & down:
        raise ConfigError(
            f"{name} splits a chroma sample of {form}; "
            f"a corner at +{area.left & ~across}+{area.top & ~down} would work"
        )
    return area


class Playback:
    """Decodes the runs that its `reader` finds."""

    def __init__(self, source: Source, threads: int) -> None:
        self._threads = check_threads(threads)
        self.reader = Reader(source)
        self.format = self.reader.header.source
        self._crc = 0

    @cached_property
    def pipeline(self) -> Pipeline:
        """Built on first use: by then the stream is known to hold what its header promises."""
        return Pipeline.for_header(self.reader.header)

    def lines(self, located: Run) -> Lines:
        """Whole rows. A frame's runs must come in order, since its CRC spans them."""
        run, columns = located.loaded(self.reader.source), self.reader.grid.columns
        area = self.reader.grid.band(run.first, len(run))
        cuts = shares(len(run) // columns, self.pipeline.coder.bands_per_call, self._threads)
        parts = [run.part(cut.start * columns, cut.stop * columns) for cut in cuts]
        out = self._blank(area)
        tasks = [partial(self._decode, part, out, area) for part in parts]
        for part, _ in zip(parts, in_order(tasks, self._threads), strict=True):
            self._crc = part.extend_crc(self._crc if part.first else 0)
        return Lines(run.frame.number, area.top, out)

    def region(self, located: Run, region: Sequence[int]) -> Picture:
        """Part of a frame. Only the slices that it touches are read and checked."""
        grid, wanted = self.reader.grid, _checked_region(region, self.format)
        rows, columns = grid.covering(wanted)
        firsts = [row * grid.columns + columns.start for row in rows]
        source = self.reader.source
        parts = [located.part(first, first + len(columns)).loaded(source) for first in firsts]
        area = grid.band(firsts[0], firsts[-1] + len(columns) - firsts[0])
        out = self._blank(area)
        list(in_order([partial(self._decode, part, out, area) for part in parts], self._threads))
        return out.crop(wanted.left - area.left, wanted.top - area.top, wanted.width, wanted.height)

    def picture(self, located: Run, region: Sequence[int] | None) -> Picture:
        return self.lines(located).picture if region is None else self.region(located, region)

    def seek(self, frame: int) -> Run:
        """Pass the frames before `frame` unread, and locate it."""
        if isinstance(frame, bool) or not hasattr(frame, "__index__") or frame < 0:
            raise ConfigError(f"frames are numbered from 0, so there is no frame {frame!r}")
        while located := self.reader.locate():
            if located.frame.number == frame:
                return located
        raise ConfigError(f"there is no frame {frame}; the last is frame {self.reader.frames - 1}")

    def _blank(self, area: Band) -> Picture:
        """Interleaved, for `to_array`; and not cleared, since no thread could share that work."""
        form = self.format.resized(area.width, area.height)
        if form.chroma != "444":
            return Picture(tuple(np.empty(shape, form.dtype) for shape in form.plane_shapes), form)
        samples = np.empty((form.height, form.width, form.channels), form.dtype)
        return Picture(tuple(np.moveaxis(samples, 2, 0)), form)

    def _decode(self, run: Run, out: Picture, area: Band) -> None:
        run.verify()
        left, top, width, height = self.reader.grid.band(run.first, len(run))
        self.pipeline.decode_run(run, out.crop(left - area.left, top - area.top, width, height))


def decode(
    stream: Stream,
    threads: int = 1,
    *,
    region: Sequence[int] | None = None,
    frame: int | None = None,
) -> Picture:
    """The picture in a stream, which is bytes, a path or a binary file.

    `region` is (left, top, width, height). `frame` picks one frame of a clip, and then nothing
    after that frame is read.
    """
    with open_source(stream) as source:
        playback = Playback(source, threads)
        picture = playback.picture(playback.seek(0 if frame is None else frame), region)
        if frame is None and playback.reader.locate(1):
            raise ConfigError("the stream holds a clip; use decode_frames(), or give frame=")
        return picture


def decode_frames(
    stream: Stream, threads: int = 1, *, region: Sequence[int] | None = None
) -> Iterator[Picture]:
    """Each frame of a stream in turn, or the same region of each."""
    with open_source(stream) as source:
        playback = Playback(source, threads)
        while located := playback.reader.locate():
            yield playback.picture(located, region)


class Decoder:
    """Decodes a stream as its bytes arrive, and holds no more than one row of slices of them.

    Lines have passed their slices' checks. A frame's last lines have passed its CRC too.
    """

    def __init__(self, threads: int = 1) -> None:
        self._threads = check_threads(threads)
        self._source = PipeSource()
        self._playback: Playback | None = None
        self._shortfall: Truncated | None = Truncated("the stream is empty", needed=1)
        self._failure: IsophoteError | None = None

    @property
    def format(self) -> PictureFormat | None:
        """The format of the frames, once the header has arrived."""
        return self._playback.format if self._playback else None

    def feed(self, chunk: bytes | bytearray | memoryview) -> list[Lines]:
        """Take the next bytes, and give the lines that they complete."""
        self._source.append(byte_view(chunk))
        needed = self._shortfall.needed if self._shortfall else 0
        return self._advance() if self._failure or self._source.reach(needed) == needed else []

    def finish(self) -> None:
        """Refuse a stream that has stopped before its end mark."""
        self._advance()
        if short := self._shortfall:
            raise StreamError(short.reason, short.frame, short.slice, short.offset)

    def _advance(self) -> list[Lines]:
        if self._failure:
            raise self._failure
        decoded = []
        try:
            self._playback = self._playback or Playback(self._source, self._threads)
            while located := self._locate(self._playback):
                decoded.append(self._playback.lines(located))
            self._shortfall = None
        except Truncated as shortfall:
            self._shortfall = shortfall.with_traceback(None)
        except IsophoteError as error:
            self._failure = error
            raise
        return decoded

    def _locate(self, playback: Playback) -> Run | None:
        """Enough rows to keep every thread busy, or else the one row that has arrived."""
        with contextlib.suppress(Truncated):
            return playback.reader.locate(playback.pipeline.coder.bands_per_call * self._threads)
        return playback.reader.locate(1)
