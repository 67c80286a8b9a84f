"""Pictures for the display profile's tests, and what a stream says of itself."""

import numpy as np
from hypothesis import strategies as st

import isophote
from isophote import Config, Picture, PictureFormat
from isophote.picture.patterns import PATTERNS, pattern, photograph
from tests.specification.container import parse

SPACES = [("rgb", "444"), ("grey", "444"), *(("ycbcr", c) for c in ("444", "422", "420"))]
SCANS = ["raster", "macroblock", "meander", "helix"]
COLOURS = ["in-loop", "none", "rct", "ycocg-r", "satellite", "klt"]
HOSTILE = ["noise", "binary-noise", "text", "checkerboard", "stripes", "impulses"]
SLICES = [None, "32x8", "32x32", "64x8", "96x16", "544x24"]


def rate_limits(form):
    """The lowest and the highest --bpp: a sixth and two thirds of the source's, in sixteenths."""
    return tuple(form.bits_per_pixel * 16 * sixths // 6 / 16 for sixths in (1, 4))


def patchwork(form, seed, kinds=(*PATTERNS, "photograph", "photograph"), cell=(32, 8)):
    """Content that changes abruptly: each cell is of a random kind."""
    pictures = {
        kind: photograph(form) if kind == "photograph" else pattern(kind, form, seed)
        for kind in set(kinds)
    }
    y, x = np.ogrid[: form.height, : form.width]
    picks = np.random.default_rng(seed).integers(len(kinds), size=(form.height, form.width))
    picks = picks[y // cell[1], x // cell[0]]
    planes = [
        np.choose(picks[:: 1 << down, :: 1 << across], [pictures[k].planes[c] for k in kinds])
        for c, (across, down) in enumerate(form.plane_shifts)
    ]
    return Picture(planes, form)


def round_trip(picture, **options):
    return isophote.decode(isophote.encode(picture, Config(**options)))


def packets(stream):
    """For each slice, its macro-blocks across and the bytes of each packet (display.md 3)."""
    parsed = parse(stream)
    alone = (parsed["slice_columns"], parsed["slice_rows"]) == (1, 1)
    slices = [entry for row in parsed.rows() for entry in row]
    for (area, macroblocks), body in zip(slices, parsed.frames[0].bodies, strict=True):
        found, start = [], 0
        for _ in range(macroblocks):
            size = len(body) if alone else int.from_bytes(body[start : start + 2]) >> 5
            assert 0 < size <= len(body) - start
            found.append(body[start : start + size])
            start += size
        yield -(-area[2] // 32), found


@st.composite
def formats(draw, spaces=SPACES):
    width = draw(st.integers(1, 100) | st.sampled_from([32, 64, 577]))
    height = draw(st.integers(1, 26) | st.sampled_from([8, 16]))
    return PictureFormat(width, height, draw(st.integers(8, 16)), *draw(st.sampled_from(spaces)))


@st.composite
def codings(draw, rates=("bpp", "bpp", "max_error", "ttp")):
    """A picture, interleaved or not, and options that suit it."""
    form = draw(formats())
    picture = patchwork(form, draw(st.integers(0, 99)))
    if form.chroma == "444" and draw(st.booleans()):
        picture = Picture.from_array(picture.to_array(), form.bit_depth, form.space)
    lowest, highest = (int(16 * bpp) for bpp in rate_limits(form))
    choices = {
        "bpp": st.integers(lowest, highest).map(lambda steps: steps / 16),
        "max_error": st.integers(0, 9) | st.integers(0, form.peak),
        "ttp": st.floats(0, 40),
    }
    rate = draw(st.sampled_from(rates))
    return picture, {
        rate: draw(choices[rate]),
        "scan": draw(st.sampled_from(SCANS)),
        "slice": draw(st.sampled_from(SLICES)),
        "colour": draw(st.sampled_from(COLOURS)) if form.space == "rgb" else None,
    }
