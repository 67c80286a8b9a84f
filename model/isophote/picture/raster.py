"""Uncompressed frames, read and written a few lines at a time.

Y4M, binary PNM and headerless files differ only in their headers and in the `Raster` that follows.
"""

import contextlib
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, BinaryIO

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError
from isophote.picture.picture import Picture, PictureFormat
from isophote.picture.source import Source

ALPHA, PADDING = 3, 4  # beside the channels 0, 1 and 2

Group = tuple[int, ...]  # the channels that repeat along a stored line


@dataclass(frozen=True)
class Raster:
    """How a frame lies in a file: one stored plane after another, each a repeated group."""

    format: PictureFormat
    groups: tuple[Group, ...]  # NV12 is ((0,), (1, 2)) and YUYV is ((0, 1, 0, 2),)
    stored_depth: int
    big_endian: bool = False
    high_aligned: bool = False  # samples fill their 16-bit words from the top, as in P010
    maxval: int | None = None  # the largest legal sample, where a header gives one

    @property
    def dtype(self) -> np.dtype:
        return np.dtype("u1" if self.stored_depth == 8 else ">u2" if self.big_endian else "<u2")

    @property
    def shift(self) -> int:
        return 16 - self.stored_depth if self.high_aligned else 0

    def shape(self, group: Group, lines: int) -> tuple[int, int, int]:
        """(rows, groups in a row, samples in a group) for that many lines of the picture."""
        across, down = self.format.plane_shifts[-1] if 1 in group or 2 in group else (0, 0)
        return -(-lines >> down), -(-self.format.width >> across), len(group)

    def size(self, group: Group, lines: int) -> int:
        rows, columns, samples = self.shape(group, lines)
        return rows * columns * samples * self.dtype.itemsize

    @property
    def frame_bytes(self) -> int:
        return sum(self.size(group, self.format.height) for group in self.groups)


def _places(group: Group, channel: int) -> slice:
    """Where a channel's samples lie along a stored line."""
    return slice(group.index(channel), None, len(group) // group.count(channel))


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
        raster, form = self.raster, self.format.resized(self.format.width, count)
        planes = {}
        start = self.start
        for group in raster.groups:
            self.file.seek(start + raster.size(group, top))
            samples = self._read(raster.shape(group, count))
            start += raster.size(group, self.format.height)
            for channel in set(group) - {ALPHA, PADDING}:
                columns = form.plane_shapes[channel][1]
                planes[channel] = samples[:, _places(group, channel)][:, :columns]
            if ALPHA in group:
                opaque = raster.maxval or (1 << raster.stored_depth) - 1
                self.source.drop_alpha(samples[:, _places(group, ALPHA)], opaque)
        return Picture(tuple(planes[channel] for channel in range(form.channels)), form)

    def _read(self, shape: tuple[int, int, int]) -> NDArray:
        raster = self.raster
        stored = np.empty((shape[0], shape[1] * shape[2]), raster.dtype)
        if self.file.readinto(stored.view(np.uint8)) != stored.nbytes:  # type: ignore[attr-defined]
            raise PictureError("became shorter while it was being read")
        samples = stored.astype(self.format.dtype, copy=False)
        if raster.maxval is not None and (largest := samples.max()) > raster.maxval:
            raise PictureError(f"holds the sample {largest}, above its maxval of {raster.maxval}")
        if raster.shift and (samples & ((1 << raster.shift) - 1)).any():
            raise PictureError(
                f"the low {raster.shift} bits of its samples are not zero, as this --pix-fmt needs;"
                " try a planar format such as yuv420p10le, or a 16-bit one such as p016le"
            )
        return samples >> raster.shift if raster.shift else samples


def read_frame(source: Source, raster: Raster, index: int, hint: str = "") -> Iterator[StoredFrame]:
    """Yield the frame that starts here, then step over it."""
    with source.section(raster.frame_bytes) as (file, found):
        if found < raster.frame_bytes:
            raise PictureError(
                f"frame {index} is cut short: {raster.format} needs {raster.frame_bytes} bytes "
                f"and {found} are left{hint}"
            )
        yield StoredFrame(source, file, file.tell(), raster)


def _pack(raster: Raster, group: Group, band: Picture) -> NDArray:
    rows, columns, samples = raster.shape(group, band.height)
    stored = np.full((rows, columns * samples), (1 << raster.stored_depth) - 1, raster.dtype)
    for channel in set(group) - {ALPHA, PADDING}:
        plane, places = band.planes[channel], stored[:, _places(group, channel)]
        places[:, : plane.shape[1]] = plane
        places[:, plane.shape[1] :] = plane[:, -1:]  # the spare luma of an odd YUYV line
    stored <<= raster.shift
    return stored


@contextlib.contextmanager
def write_frame(
    file: BinaryIO, raster: Raster, header: bytes = b""
) -> Iterator[Callable[[Picture], None]]:
    """Take a frame band by band. Later planes wait in spools, so `file` may be a pipe."""
    with contextlib.ExitStack() as stack:
        spools = [
            stack.enter_context(tempfile.SpooledTemporaryFile(max_size=1 << 22))
            for _ in raster.groups[1:]
        ]

        def write_band(band: Picture) -> None:
            for group, target in zip(raster.groups, [file, *spools], strict=True):
                target.write(_pack(raster, group, band).tobytes())

        file.write(header)
        yield write_band
        for spool in spools:
            spool.seek(0)
            shutil.copyfileobj(spool, file)
