"""Noticing that a dump has padded lines when no stride was given.

Three padded frames can be exactly as long as four plain ones, so the length does not always tell.
What is found here only goes into a message: a file is always read as it was described.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from isophote.picture.raster import Raster
from isophote.picture.source import Source

_ALIGNMENTS = [1 << power for power in range(2, 13)]  # bytes, from 4 to 4096
_LEAST_LINES, _MOST_LINES = 4, 128
_LEAST_GAIN = 3  # how many times more alike the lines must be at the other stride


def likely_stride(source: Source, plain: Raster, padded: Callable[[int], Raster]) -> int | None:
    """A stride that gives whole frames and suits the first lines much better than `plain`."""
    length, first = source.remaining(), plain.planes[0]
    rows = min(plain.format.height, _MOST_LINES)
    if length is None or rows < _LEAST_LINES or length < plain.frame_bytes:
        return None
    aligned = {first.line_bytes + -first.line_bytes % alignment for alignment in _ALIGNMENTS}
    if not length % (frame_lines := plain.frame_bytes / first.stride):
        aligned.add(int(length // frame_lines))  # that of a file of one frame
    strides = [
        stride
        for stride in sorted(aligned)
        if first.stride < stride <= first.stride + _ALIGNMENTS[-1]
        and not length % padded(stride).frame_bytes
    ]
    if not strides:
        return None
    start = source.file.tell()
    head = np.frombuffer(source.file.read(rows * strides[-1]), np.uint8)
    source.file.seek(start)

    def lines(stride: int) -> NDArray[np.uint8]:
        return head[: rows * stride].reshape(rows, stride)

    as_described = _change(lines(first.stride)[:, : first.line_bytes])
    for stride in strides:
        picture, spare = np.hsplit(lines(stride), [first.line_bytes])
        filled = spare.min() == spare.max() and (picture[:, -1] != spare[:, 0]).mean() > 0.5
        # At a multiple of the line, any pattern that repeats downwards looks straighter.
        straighter = stride % first.stride and _change(picture) * _LEAST_GAIN < as_described
        if filled or straighter:
            return stride
    return None


def _change(lines: NDArray[np.uint8]) -> float:
    """The mean difference between a byte and the one below it."""
    return float(np.abs(np.diff(lines.astype(np.int16), axis=0)).mean())
