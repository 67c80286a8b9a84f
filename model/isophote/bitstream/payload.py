"""The container put around slices that come from elsewhere: a simulator, or a writer of cases."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from isophote.bitstream.checks import seal
from isophote.bitstream.header import Header
from isophote.bitstream.marks import CRC, End, FrameStart, pack_row_header


class SealedFrame(NamedTuple):
    parameters: bytes
    slices: Sequence[bytes]  # each with its check, which may be wrong


def seal_body(body: bytes, check_size: int) -> bytes:
    """A body and its check (format.md 5.1)."""
    out, start = np.empty(len(body) + check_size, np.uint8), np.zeros(1, np.int64)
    seal(np.frombuffer(body, np.uint8), start, out, start, start + len(out), start + check_size)
    return out.tobytes()


def stream_records(header: Header, frames: Iterable[SealedFrame]) -> Iterator[bytes]:
    """The header, each frame header, row header, slice and frame CRC, and the end mark."""
    grid, count = header.grid, 0
    yield header.pack()
    for count, (parameters, slices) in enumerate(frames, 1):
        yield FrameStart(count - 1, parameters).pack()
        crc = 0
        for index, (data, size) in enumerate(zip(slices, grid.check_sizes.tolist(), strict=True)):
            row, column = divmod(index, grid.columns)
            if not column and not header.layout.macroblock_bytes:
                lengths = np.array([len(each) for each in slices[index : index + grid.columns]])
                yield pack_row_header(grid, count - 1, row, lengths)
            crc = zlib.crc32(data if size == 1 else data[-size:], crc)
            yield data
        yield CRC.pack(crc)
    yield End(count).pack()


def to_stream(header: Header, frames: Iterable[SealedFrame]) -> bytes:
    return b"".join(stream_records(header, frames))
