"""docs/format/display.md, clause 4: what the scan alone says of each position."""

from functools import cache
from typing import NamedTuple

from tests.specification import scans
from tests.specification.container import FULL, QUARTER


class Position(NamedTuple):
    at: tuple[int, int]
    on_grid_a: bool
    enters: bool
    place: int
    neighbours: list[tuple[int, int]]  # a to f; position 0 has none


def neighbours_on_grid_a(y, x, coded, chroma):
    """Clause 4.2."""

    def first_coded(*candidates):
        return next(at for at in candidates if at in coded)

    dy, dx = 2 if chroma == QUARTER else 1, 1 if chroma == FULL else 2
    side = x + dx if (y, x + dx) in coded and (y, x - dx) not in coded else x - dx
    line = y + dy if (y + dy, x) in coded and (y - dy, x) not in coded else y - dy
    a = first_coded((y, side), (line, x))
    b = first_coded((line, x), (y, side))
    c = first_coded((line, side), b)
    d = first_coded((line, 2 * x - side), (2 * y - line, side), b)
    return [a, b, c, d, a, d]


def neighbours_between(y, x, coded):
    """Clause 4.3."""
    pairs = [(y, x - 1), (y, x + 1)], [(y - 1, x), (y + 1, x)]
    listed = [at for pair in pairs if all(n in coded for n in pair) for at in pair]
    listed = listed or [at for pair in pairs for at in pair if at in coded]
    a, b, c, d = (4 * listed)[:4]
    e, f = (y, x - 2), (y - 1, x if y % 2 and x % 2 else x + 1)
    return [a, b, c, d, e if e in coded else a, f if f in coded else b]


@cache
def positions(scan, turn, chroma):
    found, coded, blocks = [], set(), set()
    for y, x in scans.coding_order(scan, turn, chroma):
        on_grid_a = scans.grid((y, x), chroma) == scans.A
        enters = on_grid_a and (y // 4, x // 4) not in blocks
        place = 0 if enters else (found[-1].place + 1) % 4
        if not coded:
            neighbours = []
        elif on_grid_a:
            neighbours = neighbours_on_grid_a(y, x, coded, chroma)
        else:
            neighbours = neighbours_between(y, x, coded)
        found.append(Position((y, x), on_grid_a, enters, place, neighbours))
        coded.add((y, x))
        blocks.add((y // 4, x // 4))
    return found
