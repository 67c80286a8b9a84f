"""The arithmetic of docs/format/chroma.md, on stripes of whole macro-blocks."""

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate

Samples = NDArray[np.int32]

FRACTION_BITS = 16
Y_WEIGHTS = (19595, 38470, 7471)  # of R, G and B: full-range BT.601
CB_WEIGHTS = (-11058, -21710, 32768)
CR_WEIGHTS = (32768, -27439, -5329)
R_WEIGHTS = (0, 91881)  # of Cb and Cr
G_WEIGHTS = (-22554, -46802)
B_WEIGHTS = (116130, 0)

CELL_WIDTH = 16  # subsampled samples in a macro-block
CELL_HEIGHT = 4


@inline
def _group_sum(plane: Samples, y: int, x: int, across: int, down: int) -> int:
    """Of the samples that share chroma sample (y, x). A lone last row or column counts twice."""
    top, left = y << down, x << across
    bottom, right = min(top + down, plane.shape[0] - 1), min(left + across, plane.shape[1] - 1)
    upper = int(plane[top, left]) + across * int(plane[top, right])
    return upper + down * (int(plane[bottom, left]) + across * int(plane[bottom, right]))


@inline
def _from_rgb(weights: tuple[int, int, int], r: int, g: int, b: int, group_bits: int) -> int:
    return round_half_up(
        weights[0] * r + weights[1] * g + weights[2] * b, FRACTION_BITS + group_bits
    )


@inline
def _from_ycbcr(weights: tuple[int, int], y: int, u: int, v: int, peak: int) -> int:
    return saturate(y + round_half_up(weights[0] * u + weights[1] * v, FRACTION_BITS), 0, peak)


@inline
def _neighbours(index: int, count: int, cell: int) -> tuple[int, int]:
    """The previous and the next index; the index itself at the edge of its macro-block."""
    first = index & -cell
    return max(index - 1, first), min(index + 1, first + cell - 1, count - 1)


@inline
def _offset(previous: int, sample: int, following: int, peak: int) -> int:
    room = min(sample, peak - sample)
    return saturate(round_half_up(following - previous, 3), -room, room)


@kernel
def rgb_to_ycbcr(
    rgb: tuple[Samples, ...], ycbcr: tuple[Samples, ...], across: int, down: int, peak: int
) -> None:
    """Clause 2."""
    (red, green, blue), (luma, cb, cr) = rgb, ycbcr
    for y in range(luma.shape[0]):
        for x in range(luma.shape[1]):
            luma[y, x] = _from_rgb(Y_WEIGHTS, int(red[y, x]), int(green[y, x]), int(blue[y, x]), 0)
    middle = (peak + 1) >> 1
    for y in range(cb.shape[0]):
        for x in range(cb.shape[1]):
            r = _group_sum(red, y, x, across, down)
            g = _group_sum(green, y, x, across, down)
            b = _group_sum(blue, y, x, across, down)
            cb[y, x] = saturate(middle + _from_rgb(CB_WEIGHTS, r, g, b, across + down), 0, peak)
            cr[y, x] = saturate(middle + _from_rgb(CR_WEIGHTS, r, g, b, across + down), 0, peak)


@kernel
def halve(plane: Samples, out: Samples, across: int, down: int) -> None:
    """Clause 3."""
    for y in range(out.shape[0]):
        for x in range(out.shape[1]):
            out[y, x] = round_half_up(_group_sum(plane, y, x, across, down), across + down)


@kernel
def double_down(plane: Samples, out: Samples, peak: int) -> None:
    """Clause 4, down the columns."""
    for x in range(plane.shape[1]):
        out[-1, x] = plane[-1, x]  # stays if the height is odd
    for y in range(out.shape[0] >> 1):
        above, below = _neighbours(y, plane.shape[0], CELL_HEIGHT)
        for x in range(plane.shape[1]):
            sample = int(plane[y, x])
            offset = _offset(int(plane[above, x]), sample, int(plane[below, x]), peak)
            out[2 * y, x], out[2 * y + 1, x] = sample - offset, sample + offset


@kernel
def double_across(plane: Samples, out: Samples, peak: int) -> None:
    """Clause 4, along the lines."""
    for y in range(plane.shape[0]):
        out[y, -1] = plane[y, -1]  # stays if the width is odd
        for x in range(out.shape[1] >> 1):
            left, right = _neighbours(x, plane.shape[1], CELL_WIDTH)
            sample = int(plane[y, x])
            offset = _offset(int(plane[y, left]), sample, int(plane[y, right]), peak)
            out[y, 2 * x], out[y, 2 * x + 1] = sample - offset, sample + offset


@kernel
def ycbcr_to_rgb(first: Samples, second: Samples, third: Samples, peak: int) -> None:
    """Clause 5, in place."""
    middle = (peak + 1) >> 1
    for y in range(first.shape[0]):
        for x in range(first.shape[1]):
            luma, u, v = int(first[y, x]), int(second[y, x]) - middle, int(third[y, x]) - middle
            first[y, x] = _from_ycbcr(R_WEIGHTS, luma, u, v, peak)
            second[y, x] = _from_ycbcr(G_WEIGHTS, luma, u, v, peak)
            third[y, x] = _from_ycbcr(B_WEIGHTS, luma, u, v, peak)
