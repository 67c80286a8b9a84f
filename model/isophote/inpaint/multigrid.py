"""The multigrid operations of the decoder, in integers (format/inpaint.md, clause 5).

A word has at most MAX_WORD_BITS, so no sum here leaves 32 bits; the casts to int32 say so to the
compiler, which then works on twice as many pixels at once.
"""

import numpy as np

from isophote.inpaint.grids import (
    STORED,
    Grid,
    Pyramid,
    address,
    bank_length,
    grid_of,
    interleave,
    laplacian_at,
    neighbour_sum,
    taps_of,
)
from isophote.inpaint.schedule import SWEEPS, Operation, Program
from isophote_fixedpoint.jit import inline, kernel

MAX_WORD_BITS = 27
RELAXATION = 5  # in sixteenths of the residual: Gauss-Seidel's quarter, over-relaxed by 1.25
RELAXATION_SHIFT = 4
CACHED_STRETCH = 1024  # words that a pass does at a time, so that the next finds them in the cache


@inline
def fit(value: int, high: int) -> int:
    """Saturate a 32-bit sum to the word."""
    return min(max(np.int32(value), np.int32(~high)), np.int32(high))  # type: ignore[return-value]


@inline
def residual(laplacian: int, source: int, high: int) -> int:
    """What a free pixel lacks of its equation."""
    return fit(laplacian + source, high)


@inline
def relax(value: int, residual: int, high: int) -> int:
    """A free pixel after one step of the smoother."""
    scaled = np.int32(RELAXATION * residual + (1 << RELAXATION_SHIFT - 1))
    return fit(value + (scaled >> RELAXATION_SHIFT), high)  # type: ignore[arg-type]


@inline
def merge(first: int, first_stored: bool, second: int, second_stored: bool) -> int:
    """The mean of those of two values that are stored. A free value is still 0 here."""
    return (first + second + 1) >> 1 if first_stored and second_stored else first + second


@inline
def gather(pyramid: Pyramid, fine: Grid, coarse: Grid) -> None:
    """Carry the stored values to the coarser level: merge across, then down."""
    value, links = pyramid.value, pyramid.links
    for y in range(coarse.height):
        north_west, north_east = address(fine, 2 * y, 0), address(fine, 2 * y, 1)
        south_west, south_east = address(fine, 2 * y + 1, 0), address(fine, 2 * y + 1, 1)
        for x in range(coarse.width):
            at = np.uint64(x)
            a, b = links[north_west + at] == STORED, links[north_east + at] == STORED
            c, d = links[south_west + at] == STORED, links[south_east + at] == STORED
            upper = merge(value[north_west + at], a, value[north_east + at], b)
            lower = merge(value[south_west + at], c, value[south_east + at], d)
            value[address(coarse, y, x)] = merge(upper, a | b, lower, c | d)
            pyramid.source[address(coarse, y, x)] = 0


@inline
def smooth(pyramid: Pyramid, grid: Grid) -> None:
    """Red-black sweeps. Each pass follows a stretch behind the last, which changes no result."""
    value, source, high = pyramid.value, pyramid.source, pyramid.high
    length, stretch = bank_length(grid), max(grid.stride, CACHED_STRETCH)
    stretches = (length + stretch - 1) // stretch
    for front in range(stretches + 2 * SWEEPS - 1):
        for lag in range(max(front + 1 - stretches, 0), min(front + 1, 2 * SWEEPS)):
            start = (front - lag) * stretch
            taps = taps_of(grid, lag & 1, start)
            centre = value[taps.centre :]
            for at in range(np.uint64(min(stretch, length - start))):
                old, links = centre[at], pyramid.links[taps.centre + at]
                laplacian = neighbour_sum(value, taps, at) - links * old
                new = relax(old, residual(laplacian, source[taps.centre + at], high), high)
                centre[at] = new if links > 0 else old


@inline
def find_residuals(pyramid: Pyramid, grid: Grid) -> Grid:
    """Fill the scratch array, and say where they lie in it. Only free pixels have one."""
    copy = Grid(0, grid.height, grid.width, grid.stride, grid.bank)
    for colour in range(2):
        taps, out = taps_of(grid, colour, 0), taps_of(copy, colour, 0).centre
        for at in range(np.uint64(bank_length(grid))):
            links, source = pyramid.links[taps.centre + at], pyramid.source[taps.centre + at]
            lack = residual(laplacian_at(pyramid.value, links, taps, at), source, pyramid.high)
            pyramid.scratch[out + at] = lack if links > 0 else 0
    for x in range(grid.width + 1):
        pyramid.scratch[address(copy, grid.height, x)] = 0
    return copy


@inline
def restrict(pyramid: Pyramid, fine: Grid, coarse: Grid) -> None:
    """Pose the coarse problem. A sum of four residuals is their mean times the spacing squared."""
    grid, lack = find_residuals(pyramid, fine), pyramid.scratch
    line = fine.width == 1 or fine.height == 1  # has only two to sum
    for y in range(coarse.height):
        for parity in range(2):
            x, out = 2 * parity, address(coarse, y, parity)
            a, b = lack[address(grid, 2 * y, x) :], lack[address(grid, 2 * y, x + 1) :]
            c, d = lack[address(grid, 2 * y + 1, x) :], lack[address(grid, 2 * y + 1, x + 1) :]
            for at in range((coarse.width + 1 - parity) >> 1):
                total = a[2 * at] + b[2 * at] + c[2 * at] + d[2 * at]
                pyramid.source[out + np.uint64(at)] = fit(
                    2 * total if line else total, pyramid.high
                )
                pyramid.value[out + np.uint64(at)] = 0


@inline
def prolong(pyramid: Pyramid, fine: Grid, coarse: Grid) -> None:
    """Add each coarse value to its free pixels."""
    value, line = pyramid.value, pyramid.scratch
    for y in range(fine.height):
        if not y & 1:
            interleave(value, coarse, y >> 1, line)
        for parity in range(2):
            start = address(fine, y, parity)
            for at in range(np.uint64(coarse.width)):
                old = value[start + at]
                new = fit(old + line[at], pyramid.high)
                value[start + at] = new if pyramid.links[start + at] > 0 else old


@kernel
def run(program: Program, pyramid: Pyramid) -> None:
    """Carry out a program of operations."""
    for step in range(program.shape[0]):
        operation, level = program[step, 0], int(program[step, 1])
        fine, coarse = grid_of(pyramid, level), grid_of(pyramid, level + 1)
        if operation == Operation.SMOOTH:
            smooth(pyramid, fine)
        elif operation == Operation.RESTRICT:
            restrict(pyramid, fine, coarse)
        elif operation == Operation.PROLONG:
            prolong(pyramid, fine, coarse)
        else:
            gather(pyramid, fine, coarse)
