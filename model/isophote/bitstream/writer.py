"""Slice bodies into the rows of a stream (format.md 4)."""

import numpy as np

from isophote.bitstream.checks import read_only, seal
from isophote.bitstream.grid import Grid
from isophote.bitstream.marks import FrameStart, pack_row_header, row_header_size
from isophote.bitstream.run import Run
from isophote.coder import Slices


def pack_rows(grid: Grid, frame: FrameStart, row: int, rows: int, bodies: Slices) -> Run:
    """Whole rows of slices as the stream has them: `data` has checks and row headers too."""
    span = slice(row * grid.columns, (row + rows) * grid.columns)
    check_sizes = grid.check_sizes[span]
    lengths = bodies.ends - bodies.starts + check_sizes
    if rate := grid.layout.macroblock_bytes:
        fits = np.array_equal(lengths, grid.macroblocks[span] * rate)
    else:
        fits = bool((check_sizes <= lengths).all())
        fits &= lengths.max() <= np.iinfo(grid.length_type).max
    if not fits or bodies.starts.min() < 0 or bodies.ends.max() > len(bodies.data):
        raise RuntimeError(f"the coder gave row {row} slices that do not fit its layout")

    header_size = row_header_size(grid)
    steps = lengths.copy()
    steps[:: grid.columns] += header_size
    ends = np.cumsum(steps)
    starts = ends - lengths
    data = np.empty(ends[-1], np.uint8)
    sources = np.ascontiguousarray(bodies.starts, np.int64)
    seal(read_only(bodies.data), sources, data, starts, ends, check_sizes)
    if header_size:
        view = data.data
        for index, table in enumerate(lengths.reshape(rows, grid.columns)):
            start = starts[index * grid.columns]
            header = pack_row_header(grid, frame.number, row + index, table)
            view[start - header_size : start] = header
    return Run(frame, span.start, 0, starts, ends, check_sizes, data=read_only(data))
