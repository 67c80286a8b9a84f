"""docs/format/scans.md."""

from functools import cache

from tests.specification import pages
from tests.specification.container import FULL, HALF
from tests.specification.notation import ceiling, raster

NAMES = {int(code): name for code, name, *_ in pages.tables("format/scans", "2")[0]}
CLOCKWISE = {"right": (0, 1), "down": (1, 0), "left": (0, -1), "up": (-1, 0)}
TURNS = {
    int(turn): (pages.integers(start), list(CLOCKWISE).index(heading))
    for turn, start, heading in pages.tables("format/scans", "2.1")[0]
}
THRESHOLD = [pages.integers(line) for line in pages.listings("format/scans", "4")[0]]
A, B, C = range(3)


def macroblocks(area):
    """Clause 1: the corner (y, x) in the frame of each macro-block of a slice, in raster order."""
    left, top, width, height = area
    return [(top + 8 * y, left + 32 * x) for y, x in raster(ceiling(height, 8), ceiling(width, 32))]


def helix(turn):
    """Clause 2.1."""
    (y, x), heading = TURNS[turn]
    positions, leg = [(y, x)], 0
    while len(positions) < 256:
        dy, dx = list(CLOCKWISE.values())[(heading + leg) % 4]
        for _ in range(1 + leg // 2):
            y, x = y + dy, x + dx
            if 0 <= y < 8 and 0 <= x < 32:
                positions.append((y, x))
        leg += 1
    return positions


def path(scan, turn):
    """Clause 2."""
    numbers = range(256)
    match scan:
        case "raster":
            return [(i // 32, i % 32) for i in numbers]
        case "macroblock":
            return [(4 * (i // 128) + i // 4 % 4, 4 * (i // 16 % 8) + i % 4) for i in numbers]
        case "meander":
            return [(7 - i % 8 if i // 8 % 2 else i % 8, i // 8) for i in numbers]
        case "helix":
            return helix(turn)


def grid(position, chroma):
    """Clause 3."""
    y, x = position
    return A if chroma == FULL else x % 2 if chroma == HALF else x % 2 + y % 2


@cache
def coding_order(scan, turn, chroma):
    return sorted(path(scan, turn), key=lambda position: grid(position, chroma))


def place(planes, samples, form):
    """Put samples, keyed by plane and position in the frame, into planes; drop the padding."""
    shifts = form.shifts
    for (plane, y, x), value in samples.items():
        if y < form.height and x < form.width:
            down, across = shifts[plane]
            planes[plane][y >> down, x >> across] = value
