"""What the scan alone says of each position of a slice: its neighbours (clause 3)."""

from collections.abc import Iterator
from typing import NamedTuple

from isophote.reference.classic.parameters import Parameters
from isophote.reference.notation import Point
from isophote.reference.scans import GRID_A, TURNS, coding_order, grid, grid_a_spacing
from isophote.reference.slices import MACROBLOCK_WIDTH, Slice

# W, E, N, S, NW, SE, NE and SW.
CANDIDATES = ((0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, 1), (-1, 1), (1, -1))
PLAIN_IN_HELIX = 4


class Position(NamedTuple):
    at: Point  # in the frame
    on_grid_a: bool
    neighbours: list[Point]  # those that a structure can name: one, two or four

    @property
    def structure_bits(self) -> int:
        """Clause 3.3."""
        return (len(self.neighbours) - 1).bit_length()

    def a_and_b(self, structure: int) -> tuple[Point, Point]:
        """Clause 3.3: the neighbour that a structure names, and the other of its basis."""
        other = structure ^ 1 if self.structure_bits else structure
        return self.neighbours[structure], self.neighbours[other]


class Order(NamedTuple):
    """The positions of a macro-block in coding order. The plain ones come first."""

    corner: Point
    plain: list[Point]
    predicted: list[Position]

    def predicted_in(self, plane: int) -> list[Position]:
        """The N positions of clause 5.1."""
        return [position for position in self.predicted if plane == 0 or position.on_grid_a]


def position_at(at: Point, coded: set[Point], chroma: int) -> Position:
    """Clauses 3.2 and 3.3."""
    (y, x), on_grid_a = at, grid(at, chroma) == GRID_A
    v, h = grid_a_spacing(chroma) if on_grid_a else (1, 1)
    candidates = [(y + v * dy, x + h * dx) for dy, dx in CANDIDATES]
    available = [point for point in candidates if point in coded]
    return Position(at, on_grid_a, available[: 4 if len(available) >= 4 else 2])


def orders(parameters: Parameters, area: Slice) -> Iterator[Order]:
    """Clause 3.1: for each macro-block of a slice."""
    chroma, coded = parameters.header.coded_chroma, set[Point]()
    for top, left in area.corners:
        turn = (left - area.left) // MACROBLOCK_WIDTH % TURNS
        points = [(top + y, left + x) for y, x in coding_order(parameters.scan, turn, chroma)]
        plain_count = PLAIN_IN_HELIX if parameters.scan == "helix" else 0 if coded else 1
        order = Order((top, left), points[:plain_count], [])
        coded.update(order.plain)
        for at in points[plain_count:]:
            order.predicted.append(position_at(at, coded, chroma))
            coded.add(at)
        yield order
