"""Conversion between the source format and the coded format (chroma.md)."""

from isophote.reference.notation import Point, divide_up, raster
from isophote.reference.planes import HALVINGS, RGB, Format, Plane
from isophote.reference.slices import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate

MATRIX_FRACTION = 16
FROM_RGB = ((19595, 38470, 7471), (-11058, -21710, 32768), (32768, -27439, -5329))  # Y, Cb, Cr
TO_RGB = ((0, 91881), (-22554, -46802), (116130, 0))  # R, G and B from u and v

DOWN, ALONG = 0, 1  # the axes of a Point
SUBSAMPLED_MACROBLOCK = MACROBLOCK_HEIGHT // 2, MACROBLOCK_WIDTH // 2


def group_sums(plane: Plane, shape: tuple[int, int], down: int, across: int) -> Plane:
    """Clause 1: the sum of each group. `down` and `across` are 1 where the plane is halved."""
    height, width = shape
    return {
        (y, x): sum(
            plane[min((y << down) + i, height - 1), min((x << across) + j, width - 1)]
            for i, j in raster(1 << down, 1 << across)
        )
        for y, x in raster(divide_up(height, 1 << down), divide_up(width, 1 << across))
    }


def rgb_to_ycbcr(rgb: list[Plane], form: Format) -> list[Plane]:
    """Clause 2. `form` is the format of the result."""
    middle, planes = 1 << (form.bit_depth - 1), []
    for weights, halving, zero in zip(FROM_RGB, form.halvings, (0, middle, middle), strict=True):
        sums = [group_sums(plane, (form.height, form.width), *halving) for plane in rgb]
        plane = {}
        for at in sums[0]:
            total = sum(weight * channel[at] for weight, channel in zip(weights, sums, strict=True))
            value = zero + round_half_up(total, MATRIX_FRACTION + sum(halving))
            plane[at] = saturate(value, 0, form.peak)
        planes.append(plane)
    return planes


def to_coarser(plane: Plane, shape: tuple[int, int], down: int, across: int) -> Plane:
    """Clause 3."""
    sums = group_sums(plane, shape, down, across)
    return {at: round_half_up(total, down + across) for at, total in sums.items()}


def to_finer(plane: Plane, axis: int, size: int, peak: int) -> Plane:
    """One pass of clause 4, which gives the plane `size` samples along the axis."""

    def moved(at: Point, index: int) -> Point:
        return (index, at[ALONG]) if axis == DOWN else (at[DOWN], index)

    def neighbour(at: Point, index: int) -> int:
        side = SUBSAMPLED_MACROBLOCK[axis]
        same_macroblock = index // side == at[axis] // side
        return plane.get(moved(at, index), plane[at]) if same_macroblock else plane[at]

    finer = {}
    for at, c in plane.items():
        i, room = at[axis], min(c, peak - c)
        slope = round_half_up(neighbour(at, i + 1) - neighbour(at, i - 1), 3)
        offset = saturate(slope, -room, room)
        if 2 * i + 1 < size:
            finer[moved(at, 2 * i)], finer[moved(at, 2 * i + 1)] = c - offset, c + offset
        else:
            finer[moved(at, 2 * i)] = c
    return finer


def ycbcr_to_rgb(ycbcr: list[Plane], form: Format) -> list[Plane]:
    """Clause 5."""
    (luma, cb, cr), middle = ycbcr, 1 << (form.bit_depth - 1)

    def sample(at: Point, of_u: int, of_v: int) -> int:
        total = of_u * (cb[at] - middle) + of_v * (cr[at] - middle)
        return saturate(luma[at] + round_half_up(total, MATRIX_FRACTION), 0, form.peak)

    return [{at: sample(at, *weights) for at in luma} for weights in TO_RGB]


def convert(planes: list[Plane], start: Format, end: Format) -> list[Plane]:
    """From the source format to the coded format, or back."""
    if start == end:
        return planes
    if start.space == RGB:
        return rgb_to_ycbcr(planes, end)
    luma, *chroma = planes
    change = [
        new - old for old, new in zip(HALVINGS[start.chroma], HALVINGS[end.chroma], strict=True)
    ]
    if max(change) > 0:
        chroma = [to_coarser(plane, start.shapes[1], *change) for plane in chroma]
    for axis in DOWN, ALONG:
        if change[axis] < 0:
            chroma = [to_finer(plane, axis, end.shapes[1][axis], end.peak) for plane in chroma]
    return ycbcr_to_rgb([luma, *chroma], end) if end.space == RGB else [luma, *chroma]
