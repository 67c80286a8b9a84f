"""The tables of CRCs, by frame and by slice: the stream's own, and those of the pixels."""

import zlib

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.grid import Grid
from isophote.bitstream.run import Run
from isophote.vectors.beats import Beats

FRAME_COLUMNS = b"frame,payload_bytes,stream_crc,input_crc,output_crc\n"
SLICE_COLUMNS = b"frame,slice,x,y,width,height,offset,bytes,stream_crc,input_crc,output_crc\n"


Buses = tuple[Beats | None, Beats]  # a frame's input, unless it is unknown, and its output


def tdata_crc(tdata: NDArray[np.int64], bits: int) -> str:
    """The CRC-32 of beats in raster order, each least significant byte first."""
    lanes = np.ascontiguousarray(tdata, "<i8").view(np.uint8).reshape(-1, 8)
    return f"0x{zlib.crc32(lanes[:, : bits // 8].tobytes()):08x}"


def _bus_crc(bus: Beats | None, bits: int, area: tuple[slice, ...] = ()) -> str:
    return "" if bus is None else tdata_crc(bus.tdata[area], bits)


def _row(*fields: object) -> bytes:
    return (",".join(map(str, fields)) + "\n").encode()


def frame_row(run: Run, buses: Buses, bits: int) -> bytes:
    """`run` holds the whole frame."""
    pixels = (_bus_crc(bus, bits) for bus in buses)
    return _row(run.frame.number, (run.ends - run.starts).sum(), f"0x{run.frame_crc:08x}", *pixels)


def slice_rows(run: Run, grid: Grid, buses: Buses, bits: int) -> bytes:
    rows, layout = [], grid.layout
    spans = zip(run.starts.tolist(), run.ends.tolist(), run.check_sizes.tolist(), strict=True)
    for index, (start, end, check_size) in enumerate(spans):
        band = grid.band(index)
        area = np.s_[band.top : band.top + band.height, band.left : band.left + layout.slice_width]
        check = "0x" + run.data[end - check_size : end][::-1].tobytes().hex()
        pixels = (_bus_crc(bus, bits, area) for bus in buses)
        rows.append(
            _row(run.frame.number, index, *band, run.offset + start, end - start, check, *pixels)
        )
    return b"".join(rows)
