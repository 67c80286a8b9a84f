"""What the scan alone says of each position: its block, its run and its neighbours (clause 4)."""

from collections.abc import Container
from functools import cache
from typing import NamedTuple

from isophote.reference.notation import Point
from isophote.reference.scans import GRID_A, coding_order, dither, grid, grid_a_spacing

BLOCK_SIDE = 4
LONGEST_RUN = 4


class Neighbours(NamedTuple):
    prediction: tuple[Point, ...] = ()  # a, b, c, d
    activity: tuple[Point, ...] = ()  # e, f


class Position(NamedTuple):
    at: Point
    on_grid_a: bool
    block: Point  # its line and column among the blocks
    enters: bool
    place: int
    dither: int
    neighbours: Neighbours  # position 0 has none


def neighbours_on_grid_a(at: Point, coded: Container[Point], chroma: int) -> Neighbours:
    """Clause 4.2: west, north, north-west and north-east, mirrored toward what is coded."""

    def first_coded(*candidates: Point) -> Point:
        return next(point for point in candidates if point in coded)

    (y, x), (dy, dx) = at, grid_a_spacing(chroma)
    column = x + dx if (y, x + dx) in coded and (y, x - dx) not in coded else x - dx
    line = y + dy if (y + dy, x) in coded and (y - dy, x) not in coded else y - dy
    a = first_coded((y, column), (line, x))
    b = first_coded((line, x), (y, column))
    c = first_coded((line, column), b)
    d = first_coded((line, 2 * x - column), (2 * y - line, column), b)
    return Neighbours((a, b, c, d), (a, d))


def neighbours_on_grids_b_and_c(at: Point, coded: Container[Point]) -> Neighbours:
    """Clause 4.3: opposite pairs, where there are any."""
    y, x = at
    pairs = [(y, x - 1), (y, x + 1)], [(y - 1, x), (y + 1, x)]
    listed = [point for pair in pairs if pair[0] in coded and pair[1] in coded for point in pair]
    if not listed:
        listed = [point for pair in pairs for point in pair if point in coded]
    a, b, c, d = (listed[index % len(listed)] for index in range(4))
    e, f = (y, x - 2), (y - 1, x if y % 2 and x % 2 else x + 1)
    return Neighbours((a, b, c, d), (e if e in coded else a, f if f in coded else b))


@cache
def positions(scan: str, turn: int, chroma: int) -> list[Position]:
    """The 256 positions in coding order."""
    coded: dict[Point, Position] = {}
    entered, place = set(), 0
    for y, x in coding_order(scan, turn, chroma):
        at, block = (y, x), (y // BLOCK_SIDE, x // BLOCK_SIDE)
        on_grid_a = grid(at, chroma) == GRID_A
        enters = block not in entered  # grid A comes first, and enters every block
        place = 0 if enters else (place + 1) % LONGEST_RUN
        if not coded:
            neighbours = Neighbours()
        elif on_grid_a:
            neighbours = neighbours_on_grid_a(at, coded, chroma)
        else:
            neighbours = neighbours_on_grids_b_and_c(at, coded)
        coded[at] = Position(at, on_grid_a, block, enters, place, dither(at), neighbours)
        entered.add(block)
    return list(coded.values())


def runs(order: list[Position]) -> list[list[Position]]:
    """Clause 4.1: the positions, cut before each place 0."""
    found: list[list[Position]] = []
    for position in order:
        if position.place == 0:
            found.append([])
        found[-1].append(position)
    return found
