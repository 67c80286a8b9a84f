"""Uncompressed frames, read and written a few lines at a time.

Y4M, binary PNM and headerless files differ only in their headers and in the `Raster` that follows.
"""

import contextlib
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import IO, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError
from isophote.picture.packing import ALPHA, ZERO, Packing
from isophote.picture.picture import Picture, PictureFormat
from isophote.picture.source import Source


class StoredPlane(NamedTuple):
    """One plane of a file. It may hold several channels, as the second of NV12 does."""

    packing: Packing
    group_pixels: int  # how far across the picture a group reaches
    down: int  # log2 of the picture's lines to one of this plane
    line_bytes: int
    stride: int  # bytes from the start of a line to the start of the next

    @property
    def bytes_per_pixel(self) -> Fraction:
        return Fraction(self.packing.group_bytes, self.group_pixels)

    def rows(self, lines: int) -> int:
        return -(-lines >> self.down)

    def size(self, lines: int) -> int:
        return self.rows(lines) * self.stride


def stored_planes(
    form: PictureFormat, packings: str, big_endian: bool = False
) -> tuple[StoredPlane, ...]:
    """Planes without padding, from their packings with a bar between: NV12 is "Y8 | U8 V8"."""
    planes = []
    for text in packings.split("|"):
        packing = Packing.parse(text, big_endian)
        channel = packing.colours[0] if packing.colours else ALPHA
        across, down = (0, 0) if channel == ALPHA else form.plane_shifts[channel]
        group_pixels = len(packing.of(channel)) << across
        line_bytes = -(-form.width // group_pixels) * packing.group_bytes
        planes.append(StoredPlane(packing, group_pixels, down, line_bytes, line_bytes))
    return tuple(planes)


@dataclass(frozen=True)
class Raster:
    """How a frame lies in a file: one stored plane after another."""

    format: PictureFormat
    planes: tuple[StoredPlane, ...]
    maxval: int | None = None  # the largest legal sample, where a header gives one
    zero_bits_hint: str = ""  # what to try if bits that must be zero are not

    @property
    def stored_depth(self) -> int:
        return self.planes[0].packing.depth

    @property
    def frame_bytes(self) -> int:
        return sum(plane.size(self.format.height) for plane in self.planes)

    @property
    def last_padding(self) -> int:
        """The bytes after a frame's last sample, which a dump may leave out."""
        return self.planes[-1].stride - self.planes[-1].line_bytes


@dataclass(frozen=True)
class StoredFrame:
    """A frame that stays in its file until lines are asked for."""

    source: Source
    file: IO[bytes]
    start: int
    raster: Raster

    @property
    def format(self) -> PictureFormat:
        return self.raster.format

    @property
    def stored_depth(self) -> int:
        return self.raster.stored_depth

    def lines(self, top: int, count: int) -> Picture:
        form = self.format.resized(self.format.width, count)
        channels: dict[int, NDArray] = {}
        start = self.start
        for plane in self.raster.planes:
            self.file.seek(start + plane.size(top))
            channels |= self._read(plane, count)
            start += plane.size(self.format.height)
        planes = [
            channels[channel][:, :columns].astype(form.dtype, copy=False)
            for channel, (_, columns) in enumerate(form.plane_shapes)
        ]
        return Picture(tuple(planes), form)

    def _read(self, plane: StoredPlane, lines: int) -> dict[int, NDArray]:
        raster, packing = self.raster, plane.packing
        stored = np.empty((plane.rows(lines), plane.stride), np.uint8)
        found = self.file.readinto(stored)  # type: ignore[attr-defined]
        if found < stored.nbytes - plane.stride + plane.line_bytes:
            raise PictureError("became shorter while it was being read")
        channels = packing.unpack(stored[:, : plane.line_bytes])
        if raster.maxval is not None:
            largest = max(samples.max() for samples in channels.values())
            if largest > raster.maxval:
                raise PictureError(
                    f"holds the sample {largest}, above its maxval of {raster.maxval}"
                )
        if ZERO in channels and channels[ZERO].any():
            raise PictureError(
                f"the low {packing.of(ZERO)[0].bits} bits of its samples are not zero, as this "
                f"--pix-fmt needs{raster.zero_bits_hint}"
            )
        if ALPHA in channels:
            opaque = raster.maxval or (1 << packing.of(ALPHA)[0].bits) - 1
            self.source.drop_alpha(channels[ALPHA], opaque)
        return channels


def read_frame(source: Source, raster: Raster, index: int, hint: str = "") -> Iterator[StoredFrame]:
    """Yield the frame that starts here, then step over it."""
    with source.section(raster.frame_bytes) as (file, found):
        if found not in (raster.frame_bytes, raster.frame_bytes - raster.last_padding):
            raise PictureError(
                f"frame {index} is cut short: {raster.format} needs {raster.frame_bytes} bytes "
                f"and {found} are left{hint}"
            )
        yield StoredFrame(source, file, file.tell(), raster)


def _pack(plane: StoredPlane, band: Picture) -> bytes:
    groups = plane.line_bytes // plane.packing.group_bytes
    lines = plane.packing.pack(dict(enumerate(band.planes)), plane.rows(band.height), groups)
    padding = plane.stride - plane.line_bytes
    return (np.pad(lines, ((0, 0), (0, padding))) if padding else lines).tobytes()


@contextlib.contextmanager
def write_frame(
    file: BinaryIO, raster: Raster, header: bytes = b""
) -> Iterator[Callable[[Picture], None]]:
    """Take a frame band by band. Later planes wait in spools, so `file` may be a pipe."""
    with contextlib.ExitStack() as stack:
        spools = [
            stack.enter_context(tempfile.SpooledTemporaryFile(max_size=1 << 22))
            for _ in raster.planes[1:]
        ]

        def write_band(band: Picture) -> None:
            for plane, target in zip(raster.planes, [file, *spools], strict=True):
                target.write(_pack(plane, band))

        file.write(header)
        yield write_band
        for spool in spools:
            spool.seek(0)
            shutil.copyfileobj(spool, file)
