"""A slice decoder that follows classic.md and scans.md word for word, with their own tables."""

import re
import struct
from itertools import count
from pathlib import Path

import numpy as np
import pytest

from isophote import Config, Picture
from isophote.coder import Band
from isophote.picture.patterns import pattern
from isophote.picture.picture import PictureFormat
from isophote.structure.classic.coder import ClassicCoder

PAGES = Path(__file__).parents[4] / "docs" / "format"
SCANS, CLASSIC = ((PAGES / name).read_text("utf-8") for name in ("scans.md", "classic.md"))
MATRIX = [list(map(int, line.split())) for line in SCANS.split("```")[3].strip().splitlines()]
HEIGHT = [list(map(int, re.findall(r"\d+", r))) for r in re.findall(r"`HEIGHT\[.\]` (.*)", CLASSIC)]
CANDIDATES = [(0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, 1), (-1, 1), (1, -1)]


def path(scan, turn):
    if scan != "helix":
        formula = {
            "raster": lambda i: (i // 32, i % 32),
            "macroblock": lambda i: (4 * (i // 128) + i // 4 % 4, 4 * (i // 16 % 8) + i % 4),
            "meander": lambda i: (7 - i % 8 if i // 8 % 2 else i % 8, i // 8),
        }
        return [formula[scan](i) for i in range(256)]
    here, heading = [15 + 3j, 16 + 3j, 16 + 4j, 15 + 4j][turn], 1j**turn
    visited = [here]
    for leg in range(70):
        visited += [here + heading * (step + 1) for step in range(leg // 2 + 1)]
        here, heading = visited[-1], heading * 1j
    return [(int(p.imag), int(p.real)) for p in visited if 0 <= p.imag < 8 and 0 <= p.real < 32]


class Bits:
    def __init__(self, body):
        self.bits = iter(np.unpackbits(body).tolist())

    def u(self, n):
        return sum(next(self.bits) << place for place in reversed(range(n)))

    def rice(self, shift, bits):
        zeros = next((q for q in range(12) if self.u(1)), 12)
        return self.u(bits) if zeros == 12 else (zeros << shift) + self.u(shift)

    def gradients(self, places, width):
        found, places = {}, list(places)
        if self.u(1):
            n, gpac_shift = self.u(8) + 1, self.u(4)
            run_shift = next(s for s in count() if len(places) - n + (n >> 1) <= n << (s + 1))
            for _ in range(n):
                del places[: self.rice(run_shift, 8)]
                found[places.pop(0)] = self.u(1), self.rice(gpac_shift, width) + 1
        return found


def reconstruct(a, b, polarity, gpac, step):
    contrast = abs(a - b)
    enough = (k for k in (1, 2, 4, 8) if 2 * contrast < (2 * k + 1 if polarity else 4 * k) * step)
    rungs = 0 if contrast <= step or step == 1 else next(enough, 0)
    climbed = min(gpac, rungs)
    gpa = (contrast * HEIGHT[polarity][rungs and climbed * 8 // rungs] + 128) >> 8
    gpa += (gpac - climbed) * step
    return a - gpa if (b < a) ^ polarity else a + gpa


def decode_slice(body, band, form, config, mean_steps):
    v, h = {"444": (1, 1), "422": (1, 2), "420": (2, 2)}[form.chroma]
    bits, planes = Bits(body), [{} for _ in mean_steps]
    for top in range(band.top, band.top + band.height, 8):
        for column, left in enumerate(range(band.left, band.left + band.width, 32)):
            order = sorted(path(config.scan, column % 4), key=lambda p: p[0] % v + p[1] % h)
            order = [(top + y, left + x) for y, x in order]
            plain = 4 if config.scan == "helix" else int(not planes[0])
            coded, neighbours, structures = set(planes[0]), {}, {}
            for y, x in order:
                down, across = (v, h) if y % v == x % h == 0 else (1, 1)
                around = [(y + down * dy, x + across * dx) for dy, dx in CANDIDATES]
                neighbours[y, x] = [place for place in around if place in coded]
                coded.add((y, x))
            for p, plane in enumerate(planes):
                plane |= {place: bits.u(form.bit_depth) for place in order[:plain]}
                places = order[plain : 256 // (v * h) if p else 256]
                for place in places if p == 0 or config.structure == "per-channel" else ():
                    structures[place] = bits.u([0, 0, 1, 1, 2][min(len(neighbours[place]), 4)])
                gradients = bits.gradients(places, form.bit_depth)
                for y, x in places:
                    n, structure = neighbours[y, x] * 2, structures[y, x]
                    step = (mean_steps[p] + MATRIX[y % 32][x % 32]) >> 5
                    a, b = plane[n[structure]], plane[n[structure ^ 1]]
                    sample = reconstruct(a, b, *gradients.get((y, x), (0, 0)), step)
                    plane[y, x] = min(max(sample, 0), form.peak)
    assert list(bits.bits) in [[0] * n for n in range(8)]
    return planes


@pytest.mark.parametrize("scan", ["raster", "macroblock", "meander", "helix"])
@pytest.mark.parametrize(
    ("chroma", "depth", "structure", "name"),
    [
        ("444", 8, "shared", "texture"),
        ("422", 16, "shared", "impulses"),
        ("420", 10, "per-channel", "zone-plate"),
    ],
)
def test_the_pages_alone_decode_a_slice(scan, chroma, depth, structure, name):
    form, band = PictureFormat(150, 13, depth, "ycbcr", chroma), Band(160, 48, 150, 13)
    config = Config(profile="classic", ttp=2.4, scan=scan, structure=structure, slice="160x16")
    coder, recon = ClassicCoder.from_config(config, form), Picture.zeros(form)
    parameters = coder.frame_parameters(None)
    data, _, (end,) = coder.encode_band(pattern(name, form), band, parameters, recon)
    planes = decode_slice(data[:end], band, form, config, struct.unpack(">7I", parameters)[1:4])
    for plane, expected, (across, down) in zip(
        planes, recon.planes, form.plane_shifts, strict=True
    ):
        for (y, x), sample in np.ndenumerate(expected):
            assert plane[band.top + (y << down), band.left + (x << across)] == sample
