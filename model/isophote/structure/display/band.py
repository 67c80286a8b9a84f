"""One band on its way through the kernels: the arrays that they need, made from pictures."""

from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.checks import read_only
from isophote.coder import (
    MACROBLOCK_HEIGHT,
    MACROBLOCK_WIDTH,
    SMALL_SLICE_MACROBLOCKS,
    Band,
    Layout,
    SliceFault,
    Slices,
    check_size,
)
from isophote.picture.picture import Picture
from isophote.structure.display import decoder, encoder, passes, plain, rate
from isophote.structure.display.canvas import Shape, borrow, copy_out, paint, tiling
from isophote.structure.display.closed_loop import RECORDED
from isophote.structure.display.ladder import CHANNELS, Ladder, level_for
from isophote.structure.display.parameters import Parameters, size_bits
from isophote.structure.display.path import HELIX_TURNS, POSITIONS, paths
from isophote.structure.display.setup import SIGNAL_FIELD, Cut, Setup
from isophote_fixedpoint.lanes import empty_lanes

GREEN_FIRST = (1, 0, 2)  # the planes that in-loop lifting codes, in turn
JOINED_COLUMNS = 512  # enough that few lanes stay idle, and few enough to stay in the cache


def make_setup(parameters: Parameters, layout: Layout, ladder: Ladder) -> Setup:
    form = parameters.colour.format
    first, second, third = (parameters.peaks * CHANNELS)[:CHANNELS]
    return Setup(
        paths(parameters.scan, form.chroma, form.channels),
        ladder,
        form.channels,
        (first, second, third),
        (first.bit_length(), second.bit_length(), third.bit_length()),
        POSITIONS // parameters.chroma_share,
        int(parameters.in_loop),
        size_bits(layout),
    )


def make_budget(parameters: Parameters, layout: Layout, setup: Setup) -> rate.Budget:
    level = 0 if parameters.max_error is None else setup.ladder.top
    if parameters.ttp is not None:
        level = level_for(setup.ladder, parameters.ttp, setup.channels)
    return rate.new_budget(setup, layout.macroblock_bytes or 0, level)


def arrays_of(picture: Picture) -> list[NDArray[Any]]:
    """A picture's planes, or the one array that interleaves them."""
    together = picture.interleaved()
    return list(picture.planes) if together is None else [together]


class BandCoding:
    """What encoding and decoding a band have in common."""

    def __init__(
        self,
        parameters: Parameters,
        layout: Layout,
        band: Band,
        frame_parameters: bytes,
        interleaved: bool,
    ) -> None:
        form = parameters.colour.format
        self.band, self.layout = band, layout
        self.setup = make_setup(parameters, layout, parameters.ladder(frame_parameters))
        self.stripes = -(-band.height // MACROBLOCK_HEIGHT)
        self.columns = -(-band.width // MACROBLOCK_WIDTH)
        self.transform = None
        if parameters.colour.name != "none":
            self.transform = parameters.colour.transform(frame_parameters)
        self.lows = np.array([plane.low for plane in parameters.colour.ranges], np.int32)
        self.shape = Shape(
            self.columns,
            form.chroma,
            GREEN_FIRST if parameters.in_loop else tuple(range(form.channels)),
            np.dtype(np.int32 if self.transform else form.dtype),
            interleaved and not self.transform,
        )
        self.tiling_of = partial(
            tiling, self.shape, parameters.scan, band.left // MACROBLOCK_WIDTH % HELIX_TURNS
        )
        self.tiling = self.tiling_of(1)
        self.slice_columns = layout.slice_width // MACROBLOCK_WIDTH
        self.slice_stripes = layout.slice_height // MACROBLOCK_HEIGHT
        self.slices_across = -(-self.columns // self.slice_columns)

    @cached_property
    def macroblocks(self) -> NDArray[np.int64]:
        """How many each slice holds."""
        across = np.minimum(np.arange(self.columns, 0, -self.slice_columns), self.slice_columns)
        down = np.minimum(np.arange(self.stripes, 0, -self.slice_stripes), self.slice_stripes)
        return (down[:, None] * across).ravel()

    def make_cut(self, starts: NDArray[np.int64], ends: NDArray[np.int64]) -> Cut:
        small, large = check_size(SMALL_SLICE_MACROBLOCKS), check_size(SMALL_SLICE_MACROBLOCKS + 1)
        checks = np.where(self.macroblocks <= SMALL_SLICE_MACROBLOCKS, small, large)
        limits = np.array(starts, np.int64), np.array(ends, np.int64)
        return Cut(self.slice_columns, self.slice_stripes, self.macroblocks, checks, *limits)

    def deliver(self, planes: NDArray[np.int32], out: Picture) -> None:
        """Undo the colour transform of planes that start at zero."""
        assert self.transform is not None
        self.transform.inverse_into(planes + self.lows[:, None, None], out.planes, out.bit_depth)


class BandEncoding(BandCoding):
    """The encoder's state for a band. `book` fills with a record of each macro-block."""

    def __init__(
        self,
        parameters: Parameters,
        layout: Layout,
        band: Band,
        frame_parameters: bytes,
        source: Picture,
    ) -> None:
        arrays = arrays_of(source)
        super().__init__(parameters, layout, band, frame_parameters, arrays[0].ndim == 3)
        self.budget = make_budget(parameters, layout, self.setup)
        if self.transform:
            arrays = list(self.transform.forward(source.planes) - self.lows[:, None, None])
        canvas = borrow(self.shape, arrays)
        self.canvas = read_only(
            paint(self.shape, self.stripes, arrays) if canvas is None else canvas
        )
        self.desk = passes.new_desk(self.tiling, self.slices_across)
        self.book = np.zeros((self.stripes, self.columns), rate.MACROBLOCK)
        most = plain.plain_size(self.setup, np.array(self.setup.precision), 0)
        room = self.macroblocks * (self.budget.rate or most)
        starts = np.cumsum(room) - room
        self.cut = self.make_cut(starts, starts)
        self.data = np.zeros(room.sum(), np.uint8)

    def code(self, first: int, stop: int) -> None:
        """Code a range of stripes. They must come in order."""
        state = self.desk, self.tiling, self.cut, self.canvas, self.book, self.data
        encoder.encode_stripes(self.setup, self.budget, *state, (first, stop))

    def code_all(self) -> None:
        """Code every stripe. Where a slice is one macro-block, several go side by side as one."""
        joined = min(JOINED_COLUMNS // self.columns, self.stripes)
        done = 0
        if joined > 1 and not self.setup.size_bits:
            rows, tiles = self.stripes // joined, self.tiling_of(joined)
            done = rows * joined
            canvas, book = self.canvas[:done].reshape(rows, -1), self.book[:done].reshape(rows, -1)
            desk = passes.new_desk(tiles, joined * self.slices_across)
            state = desk, tiles, self.cut, canvas, book, self.data
            encoder.encode_stripes(self.setup, self.budget, *state, (0, rows))
        self.code(done, self.stripes)

    def slices(self) -> Slices:
        """The bodies, once every stripe is coded."""
        cut = self.cut
        fixed_ends = cut.starts + cut.macroblocks * self.budget.rate - cut.checks
        return Slices(self.data, cut.starts, fixed_ends if self.budget.rate else cut.ends)


class BandDecoding(BandCoding):
    """The decoder's state for a band. `book` fills with the place of each packet."""

    def __init__(
        self,
        parameters: Parameters,
        layout: Layout,
        band: Band,
        frame_parameters: bytes,
        slices: Slices,
        out: Picture | None = None,
    ) -> None:
        """`out` is the picture that `fill` completes."""
        self.out, self.arrays = out, arrays_of(out) if out else []
        interleaved = any(array.ndim == 3 for array in self.arrays)
        super().__init__(parameters, layout, band, frame_parameters, interleaved)
        self.bodies, self.data = slices, read_only(slices.data)
        self.cut = self.make_cut(slices.starts, slices.ends)
        canvas = borrow(self.shape, self.arrays) if out and not self.transform else None
        self.borrowed = canvas is not None
        self.canvas = self.shape.new(self.stripes) if canvas is None else canvas
        self.desk = decoder.new_desk()
        self.book = np.zeros((self.stripes, self.columns), decoder.PACKET)

    def decode(self, first: int, stop: int, recording: bool = False) -> NDArray[np.int32]:
        """Decode a range of stripes, which must come in order. Gives the last one's recording."""
        rows = SIGNAL_FIELD + len(RECORDED)
        record = empty_lanes(len(self.tiling.columns), POSITIONS * recording, rows, CHANNELS)
        record[...] = 0
        state = self.desk, self.tiling, self.cut, self.data, self.canvas, self.book
        fault, index, place = decoder.decode_stripes(self.setup, *state, record, (first, stop))
        if fault != decoder.SOUND:
            offset = int(place - self.bodies.starts[index])
            raise SliceFault(int(index), offset, decoder.FAULTS[fault])
        return record

    def fill(self) -> None:
        """Hand over the samples, once every stripe is decoded."""
        if self.transform and self.out:
            planes = np.empty((CHANNELS, self.band.height, self.band.width), np.int32)
            copy_out(self.shape, self.canvas, list(planes))
            self.deliver(planes, self.out)
        elif not self.borrowed:
            copy_out(self.shape, self.canvas, self.arrays)
