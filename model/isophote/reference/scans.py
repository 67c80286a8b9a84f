"""The order of the positions in a macro-block, and the dither (scans.md 2 to 4)."""

from functools import cache

from isophote.reference.notation import Point
from isophote.reference.planes import HALVINGS
from isophote.reference.slices import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, POSITIONS
from isophote.structure.dither import DITHER

SCANS = ("raster", "macroblock", "meander", "helix")  # in the order of their codes
GRID_A, GRID_B, GRID_C = range(3)

CLOCKWISE = ((0, 1), (1, 0), (0, -1), (-1, 0))  # right, down, left, up
HELIX_STARTS = ((3, 15), (3, 16), (4, 16), (4, 15))  # turn n first heads along CLOCKWISE[n]
TURNS = len(HELIX_STARTS)

DITHER_BITS = 5
THRESHOLD_MATRIX: list[list[int]] = DITHER.tolist()


def helix(turn: int) -> list[Point]:
    """Clause 2.1."""
    y, x = HELIX_STARTS[turn]
    points, leg = [(y, x)], 0
    while len(points) < POSITIONS:
        dy, dx = CLOCKWISE[(turn + leg) % len(CLOCKWISE)]
        for _ in range(1 + leg // 2):
            y, x = y + dy, x + dx
            if 0 <= y < MACROBLOCK_HEIGHT and 0 <= x < MACROBLOCK_WIDTH:
                points.append((y, x))
        leg += 1
    return points


def path(scan: str, turn: int) -> list[Point]:
    """Clause 2."""
    numbers = range(POSITIONS)
    if scan == "raster":
        return [(i // 32, i % 32) for i in numbers]
    if scan == "macroblock":
        return [(4 * (i // 128) + i // 4 % 4, 4 * (i // 16 % 8) + i % 4) for i in numbers]
    if scan == "meander":
        return [(7 - i % 8 if i // 8 % 2 else i % 8, i // 8) for i in numbers]
    return helix(turn)


def grid(at: Point, chroma: int) -> int:
    """Clause 3: A, B or C, by how many of the subsampled coordinates are odd."""
    (y, x), (down, across) = at, HALVINGS[chroma]
    return (y % 2 if down else 0) + (x % 2 if across else 0)


def grid_a_spacing(chroma: int) -> tuple[int, int]:
    """Clause 3: (dy, dx) from a position of grid A to the next."""
    down, across = HALVINGS[chroma]
    return 1 << down, 1 << across


@cache
def coding_order(scan: str, turn: int, chroma: int) -> list[Point]:
    """Clause 3: grid by grid, and each grid along the path."""
    return sorted(path(scan, turn), key=lambda at: grid(at, chroma))


def dither(at: Point) -> int:
    """Clause 4."""
    y, x = at
    return THRESHOLD_MATRIX[y % len(THRESHOLD_MATRIX)][x % len(THRESHOLD_MATRIX)]
