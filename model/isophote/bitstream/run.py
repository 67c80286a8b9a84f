"""Consecutive slices of one frame, on their way into a stream or out of it."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream import checks
from isophote.bitstream.checks import Bytes, Offsets
from isophote.bitstream.marks import FrameStart
from isophote.bitstream.source import Source
from isophote.coder import Slices
from isophote.errors import StreamError


@dataclass(frozen=True, eq=False)
class Run:
    """Slice ``first + i`` is ``data[starts[i]:ends[i]]``, check included, once `data` is loaded."""

    frame: FrameStart
    first: int
    offset: int  # of ``data[0]`` in the stream
    starts: Offsets
    ends: Offsets
    check_sizes: Offsets
    frame_crc: int | None = None  # as stored, if the run ends its frame
    data: Bytes = field(default_factory=lambda: np.empty(0, np.uint8))

    def __len__(self) -> int:
        return len(self.starts)

    def part(self, start: int, stop: int) -> "Run":
        """Slices `start` to `stop` of this run."""
        return replace(
            self,
            first=self.first + start,
            starts=self.starts[start:stop],
            ends=self.ends[start:stop],
            check_sizes=self.check_sizes[start:stop],
            frame_crc=self.frame_crc if stop == len(self) else None,
        )

    def loaded(self, source: Source) -> "Run":
        """The same slices with their bytes, and no bytes before or after them."""
        skipped = int(self.starts[0])
        data = source.read(self.offset + skipped, self.offset + int(self.ends[-1]))
        return replace(
            self,
            offset=self.offset + skipped,
            starts=self.starts - skipped,
            ends=self.ends - skipped,
            data=np.frombuffer(data, np.uint8),
        )

    @property
    def bodies(self) -> Slices:
        return Slices(self.data, self.starts, self.ends - self.check_sizes)

    def fault(self, index: int, reason: str, within: int = 0) -> StreamError:
        """An error that locates byte `within` of this run's slice `index`."""
        offset = self.offset + int(self.starts[index]) + int(within)
        return StreamError(reason, self.frame.number, self.first + int(index), offset)

    def intact(self) -> NDArray[np.bool_]:
        """Which slices end in their own check."""
        intact = np.empty(len(self), np.bool_)
        checks.verify(self.data, self.starts, self.ends, self.check_sizes, intact)
        return intact

    def verify(self) -> None:
        intact = self.intact()
        if not intact.all():
            raise self.fault(int(intact.argmin()), "the slice is damaged: its CRC does not match")

    def extend_crc(self, crc: int) -> int:
        """The frame CRC after this run, given that before it. Refuses a frame that ends wrong."""
        crc = int(checks.extend_frame_crc(crc, self.data, self.starts, self.ends, self.check_sizes))
        if self.frame_crc not in (None, crc):
            reason = "the frame is damaged: its CRC does not match"
            raise StreamError(reason, self.frame.number, offset=self.offset + int(self.ends[-1]))
        return crc
