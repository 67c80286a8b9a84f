"""Pictures to a stream: all at once, or line by line."""

import io
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from isophote.bitstream.marks import CRC, End, FrameStart
from isophote.bitstream.run import Run
from isophote.bitstream.writer import pack_rows
from isophote.config import Config
from isophote.errors import IsophoteError, PictureError
from isophote.line_store import LineStore, Planes, as_planes
from isophote.parallel import check_threads, in_order, shares
from isophote.picture.picture import Picture, PictureFormat
from isophote.pipeline import Pipeline

Piece = bytes | memoryview


class Encoder:
    """Codes frames of one format as their lines arrive. The bytes do not depend on the chunks.

    It holds one row of slices, or one frame where the options need a whole frame.
    """

    def __init__(
        self, format: PictureFormat, config: Config | None = None, threads: int = 1
    ) -> None:
        if not isinstance(format, PictureFormat):
            raise PictureError(f"an Encoder takes a PictureFormat (picture.format), not {format!r}")
        self._threads = check_threads(threads)
        self.pipeline = Pipeline.for_source(Config() if config is None else config, format)
        self._unsent = self.pipeline.header.pack()
        coder = self.pipeline.coder
        self._store = LineStore(
            format, format.height if coder.needs_frame else coder.layout.slice_height
        )
        self._frame = FrameStart(0, b"")
        self._frames = 0
        self._crc = 0
        self._closed = ""  # why, once it is

    @property
    def config(self) -> Config:
        """The options in force, with their defaults filled in."""
        return self.pipeline.config

    def feed(self, lines: Picture | ArrayLike | Sequence[ArrayLike]) -> bytes:
        """Take the next full-width lines, and give the bytes that they complete.

        `lines` is a `Picture`, an array of one or more lines, or a tuple with the lines of each
        plane. In 4:2:0, the even lines of a frame bring a chroma line and the odd ones do not.
        """
        return b"".join(self._pieces(as_planes(lines, self._store.format)))

    def finish(self) -> bytes:
        """The last bytes of the stream, after the last line of the last frame."""
        self._check_open()
        if self._store.line or not self._frames:
            height = self._store.format.height
            raise PictureError(f"frame {self._frames} has {self._store.line} of {height} lines")
        self._closed = "has finished"
        return End(self._frames).pack()

    def _check_open(self) -> None:
        if self._closed:
            raise IsophoteError(f"this Encoder {self._closed}; make a new one")

    def _pieces(self, planes: Planes) -> Iterator[Piece]:
        self._check_open()
        self._store.check(planes)
        self._closed = "has failed"  # until these lines are through: their bytes would be missing
        yield self._unsent
        self._unsent = b""
        for top, stripe in self._store.add(planes):
            yield from self._code(top, stripe)
        self._closed = ""

    def _code(self, top: int, stripe: Picture) -> Iterator[Piece]:
        """Whole rows of slices, from line `top` on."""
        pipeline, grid = self.pipeline, self.pipeline.grid
        if top == 0:
            if pipeline.coder.needs_frame:
                stripe = pipeline.to_coded(stripe)
            self._frame, self._crc = FrameStart(self._frames, pipeline.frame_parameters(stripe)), 0
            yield self._frame.pack()
        rows = -(-stripe.height // grid.layout.slice_height)
        tasks = [
            partial(self._code_rows, stripe, top, share)
            for share in shares(rows, pipeline.coder.bands_per_call, self._threads)
        ]
        for run in in_order(tasks, self._threads):
            self._crc = run.extend_crc(self._crc)
            yield run.data.data
        if top + stripe.height == grid.height:
            self._frames += 1
            yield CRC.pack(self._crc)

    def _code_rows(self, stripe: Picture, top: int, share: range) -> Run:
        pipeline, grid = self.pipeline, self.pipeline.grid
        row = top // grid.layout.slice_height + share.start
        band = grid.band(row * grid.columns, len(share) * grid.columns)
        source = pipeline.to_coded(stripe.crop(0, band.top - top, band.width, band.height))
        bodies = pipeline.coder.encode_band(source, band, self._frame.parameters)
        return pack_rows(grid, self._frame, row, len(share), bodies)


def encode(
    picture: Picture | Iterable[Picture], config: Config | None = None, threads: int = 1
) -> bytes:
    """The stream of a picture, or of the frames of a clip."""
    frames: Iterable[object] = [picture]
    if isinstance(picture, Iterable) and not isinstance(picture, np.ndarray | str | bytes):
        frames = picture
    stream, encoder = io.BytesIO(), None
    for number, frame in enumerate(frames):
        if not isinstance(frame, Picture):
            raise PictureError(
                f"encode takes a Picture, not {type(frame).__name__}; "
                "use isophote.Picture.from_array() or isophote.read()"
            )
        encoder = encoder or Encoder(frame.format, config, threads)
        if frame.format != (first := encoder.pipeline.header.source):
            raise PictureError(f"frame {number} is {frame.format}, but frame 0 is {first}")
        stream.writelines(encoder._pieces(frame.planes))
    if encoder is None:
        raise PictureError("there are no frames to encode")
    stream.write(encoder.finish())
    return stream.getvalue()


def reconstruct(picture: Picture, config: Config) -> Picture:
    """What the encoder holds as the decoded picture. No decoder takes part."""
    pipeline = Pipeline.for_source(config, picture.format)
    coded = pipeline.to_coded(picture)
    parameters = pipeline.frame_parameters(coded)
    recon = Picture.zeros(coded.format)
    for band in pipeline.grid.bands():
        pipeline.coder.encode_band(coded.crop(*band), band, parameters, recon.crop(*band))
    return pipeline.to_source(recon)
