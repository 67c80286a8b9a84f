"""docs/format/chroma.md, in the decoder's direction."""

import re

from tests.specification import pages
from tests.specification.container import RGB
from tests.specification.notation import ceiling, clip, raster, rounded

TO_RGB = [  # for R, G and B, the weights of u and v
    {name: int(weight.replace(" ", "")) for weight, name in re.findall(r"(-? *\d+) ([uv])", line)}
    for line in pages.listings("format/chroma", "5")[0]
]
DOWN, ALONG = 0, 1  # the axes
IN_MACROBLOCK = {DOWN: 4, ALONG: 16}  # subsampled samples


def moved(position, axis, index):
    return (index, position[1]) if axis == DOWN else (position[0], index)


def coarser(plane, shape, down, along):
    """Clause 3. The plane has `shape`, and `down` and `along` are 1 where it is halved."""
    height, width = shape
    return {
        (y, x): rounded(
            sum(
                plane[min((y << down) + i, height - 1), min((x << along) + j, width - 1)]
                for i, j in raster(1 + down, 1 + along)
            ),
            down + along,
        )
        for y, x in raster(ceiling(height, 1 + down), ceiling(width, 1 + along))
    }


def doubled(plane, axis, size, peak):
    """One pass of clause 4, which gives the plane `size` samples along the axis."""
    out = {}
    for at, c in plane.items():
        i = at[axis]
        previous, following = (
            plane.get(moved(at, axis, j), c)
            if j // IN_MACROBLOCK[axis] == i // IN_MACROBLOCK[axis]
            else c
            for j in (i - 1, i + 1)
        )
        room = min(c, peak - c)
        offset = clip(rounded(following - previous, 3), -room, room)
        if 2 * i + 1 < size:
            out[moved(at, axis, 2 * i)] = c - offset
            out[moved(at, axis, 2 * i + 1)] = c + offset
        else:
            out[moved(at, axis, 2 * i)] = c
    return out


def to_rgb(luma, cb, cr, depth):
    """Clause 5."""
    middle = 2 ** (depth - 1)

    def sample(weights, at):
        total = weights.get("u", 0) * (cb[at] - middle) + weights.get("v", 0) * (cr[at] - middle)
        return clip(luma[at] + rounded(total, 16), 0, 2**depth - 1)

    return [{at: sample(weights, at) for at in luma} for weights in TO_RGB]


def to_source(planes, coded, source):
    if coded == source:
        return planes
    luma, *colours = planes
    halved = [to - start for start, to in zip(coded.shifts[1], source.shifts[1], strict=True)]
    if 1 in halved:
        colours = [coarser(plane, coded.shapes[1], *halved) for plane in colours]
    for axis in (DOWN, ALONG):
        if halved[axis] < 0:
            size, peak = source.shapes[1][axis], 2**source.bit_depth - 1
            colours = [doubled(plane, axis, size, peak) for plane in colours]
    return to_rgb(luma, *colours, source.bit_depth) if source.space == RGB else [luma, *colours]
