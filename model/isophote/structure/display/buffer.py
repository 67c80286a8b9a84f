"""The rate buffer of a stream, from the sizes of its packets (display.md 13)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.reader import FramePayload, frame_payloads
from isophote.bitstream.source import Stream
from isophote.coder import MACROBLOCK_WIDTH
from isophote.errors import StreamError
from isophote.structure.display.decoder import BAD_SIZE, FAULTS, packet_size
from isophote.structure.display.parameters import size_bits


class Buffer(NamedTuple):
    """In bits: the buffer's size, and what it holds after each macro-block in stream order."""

    size: int
    fullness: NDArray[np.int64]


def _charges(frame: FramePayload, index: int) -> list[int]:
    """The bytes that each macro-block of a slice puts in. Together they are the whole slice."""
    grid, data = frame.header.grid, np.frombuffer(frame.payload, np.uint8)
    first, check = int(frame.offsets[index]), int(grid.check_sizes[index])
    start, end = first, int(frame.offsets[index + 1]) - check
    charges = []
    for _ in range(grid.macroblocks[index]):
        size = packet_size(size_bits(grid.layout), data, start, end)
        if size == 0:
            offset = int(frame.addresses[index]) + start - first
            raise StreamError(FAULTS[BAD_SIZE], frame.number, index, offset)
        charges.append(size)
        start += size
    charges[0] += check
    charges[-1] += end - start
    return charges


def fullness(stream: Stream) -> Buffer | None:
    """The buffer that serves the widest slice. Only a fixed-rate display stream has one."""
    size, gains = 0, []
    for frame in frame_payloads(stream):
        grid = frame.header.grid
        rate = grid.layout.macroblock_bytes
        if frame.header.coder != "display" or not rate:
            return None
        size = -(-grid.band(0).width // MACROBLOCK_WIDTH) * rate
        gains += [np.array(_charges(frame, index)) - rate for index in range(grid.count)]
    return Buffer(8 * size, 8 * (size // 2 + np.cumsum(np.concatenate(gains))))
