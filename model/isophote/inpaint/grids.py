"""The memory of the fixed-point solver: a pyramid of grids, each in a red and a black bank.

A grid is numbered row by row inside a border of zeros, with an odd stride. Even numbers are then
red, odd ones black, and each of a pixel's neighbours lies at a fixed distance in the other bank.
So a pass over one colour is one loop, with no case for the edges.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.inpaint.schedule import level_shapes
from isophote_fixedpoint.jit import inline, kernel

Words = NDArray[np.int32]

STORED = -1  # in place of a count of links; the border has 0


class Pyramid(NamedTuple):
    """Every level, finest first, end to end in flat arrays."""

    value: Words
    source: Words  # the right-hand side
    links: NDArray[np.int8]  # how many neighbours a free pixel has inside its grid
    levels: NDArray[np.int64]  # each row is a Grid
    scratch: Words  # as large as the finest level
    high: int  # every word saturates to -high - 1 .. high


class Grid(NamedTuple):
    """Where one level lies in the pyramid's arrays."""

    offset: int
    height: int
    width: int
    stride: int
    bank: int  # the words in each


class Taps(NamedTuple):
    """The addresses of a pixel and its neighbours: unsigned, or numba would test them for < 0."""

    centre: np.uint64
    north: np.uint64
    west: np.uint64
    east: np.uint64
    south: np.uint64


def new_pyramid(mask: NDArray[np.bool_], word_bits: int) -> Pyramid:
    """Zeros under a mask. A coarse pixel is stored if any of its fine pixels is."""
    grids, links, size = [], [], 0
    for height, width in level_shapes((mask.shape[0], mask.shape[1])):
        stride = (width + 1) | 1
        banks = _links(mask, stride).reshape(-1, 2).T
        grids.append(Grid(size, height, width, stride, banks.shape[1]))
        links.append(banks.ravel())
        mask, size = coarsen_mask(mask), size + banks.size
    value, source = np.zeros((2, size), np.int32)
    scratch, high = np.zeros(links[0].size, np.int32), (1 << word_bits - 1) - 1
    return Pyramid(value, source, np.concatenate(links), np.array(grids), scratch, high)


def _links(mask: NDArray[np.bool_], stride: int) -> NDArray[np.int8]:
    height, width = mask.shape
    bordered = np.zeros(((height + 4) & ~1, stride), np.int8)
    inside = bordered[1 : height + 1, 1 : width + 1]
    inside += 4
    for edge in (inside[0], inside[-1], inside[:, 0], inside[:, -1]):
        edge -= 1
    inside |= mask * np.int8(STORED)
    return bordered


def coarsen_mask(mask: NDArray[np.bool_], down: int = 2) -> NDArray[np.bool_]:
    """Whether any pixel is set in each block, two across and `down` (1 or 2) down."""
    rows = mask[::down].copy()
    rows[: mask.shape[0] // down] |= mask[down - 1 :: down]
    coarse = rows[:, ::2].copy()
    coarse[:, : mask.shape[1] // 2] |= rows[:, 1::2]
    return coarse


@inline
def grid_of(pyramid: Pyramid, level: int) -> Grid:
    fields = pyramid.levels[level]
    return Grid(fields[0], fields[1], fields[2], fields[3], fields[4])


@inline
def _address(grid: Grid, number: int) -> np.uint64:
    return np.uint64(grid.offset + (number & 1) * grid.bank + (number >> 1))


@inline
def address(grid: Grid, y: int, x: int) -> np.uint64:
    """Of a pixel. The next address holds the pixel two to its right."""
    return _address(grid, (y + 1) * grid.stride + x + 1)


@inline
def bank_length(grid: Grid) -> int:
    """How many addresses from `taps_of(grid, colour, 0)` cover every pixel of either colour."""
    return (grid.height * grid.stride + 1) >> 1


@inline
def taps_of(grid: Grid, colour: int, start: int) -> Taps:
    """`start` words into a colour's pixels. Red, 0, is where x + y is even."""
    number = grid.stride + 1 + 2 * start + colour
    return Taps(
        _address(grid, number),
        _address(grid, number - grid.stride),
        _address(grid, number - 1),
        _address(grid, number + 1),
        _address(grid, number + grid.stride),
    )


@inline
def neighbour_sum(plane: Words, taps: Taps, ahead: int) -> int:
    across = plane[taps.west + ahead] + plane[taps.east + ahead]
    return across + plane[taps.north + ahead] + plane[taps.south + ahead]


@inline
def laplacian_at(plane: Words, links: int, taps: Taps, ahead: int) -> int:
    """The five-point stencil at a free pixel. No link crosses the edge: a Neumann boundary."""
    return neighbour_sum(plane, taps, ahead) - links * plane[taps.centre + ahead]


@kernel
def write_plane(pyramid: Pyramid, banks: Words, plane: Words) -> None:
    """Copy a plane into the finest level of one of the pyramid's arrays."""
    grid = grid_of(pyramid, 0)
    for y in range(grid.height):
        for parity in range(2):
            pixels, start = plane[y, parity:], address(grid, y, parity)
            for at in range((pixels.size + 1) >> 1):
                banks[start + np.uint64(at)] = pixels[2 * at]


@kernel
def read_plane(pyramid: Pyramid, banks: Words, plane: Words) -> None:
    """The reverse of `write_plane`."""
    grid = grid_of(pyramid, 0)
    for y in range(grid.height):
        interleave(banks, grid, y, plane[y])


@inline
def interleave(banks: Words, grid: Grid, y: int, line: Words) -> None:
    """Row y, in order from left to right."""
    even, odd = banks[address(grid, y, 0) :], banks[address(grid, y, 1) :]
    for at in range(grid.width >> 1):
        line[2 * at], line[2 * at + 1] = even[at], odd[at]
    line[grid.width - 1] = banks[address(grid, y, grid.width - 1)]
