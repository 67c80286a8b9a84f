from itertools import product

import numpy as np
import pytest

from isophote.scan.paths import SCANS
from isophote.structure.classic.bases import Surroundings, bases

INSIDE = Surroundings(1, 1, 1)
COMPASS = {(0, -1): "W", (0, 1): "E", (-1, 0): "N", (1, 0): "S"}
COMPASS |= {(-1, -1): "NW", (-1, 1): "NE", (1, -1): "SW", (1, 1): "SE"}


def directions(table, y, x, pitch=(1, 1)):
    index = table.positions.tolist().index([y, x])
    steps = (table.branches[index, : 1 << table.structure_bits[index]] - (y, x)) / pitch
    return " ".join(COMPASS[tuple(step)] for step in steps)


def test_raster_order_has_the_two_bases_of_the_paper():
    table = bases("raster", "444", 0, INSIDE)
    assert directions(table, 3, 5) == directions(table, 0, 31) == "W N NW NE"
    assert directions(table, 3, 31) == "W N"
    assert directions(bases("raster", "444", 0, Surroundings(0, 0, 0)), 0, 5) == "W"


def test_the_luma_grids_use_neighbours_on_both_sides():
    table = bases("raster", "420", 0, INSIDE)
    assert directions(table, 2, 4, pitch=(2, 2)) == "W N NW NE"
    assert directions(table, 2, 5) == "W E NW NE"
    assert directions(table, 3, 4) == "N S NW NE"
    assert directions(table, 3, 5) == "W E N S"
    assert directions(bases("raster", "422", 0, INSIDE), 3, 4, pitch=(1, 2)) == "W N NW NE"


@pytest.mark.parametrize("chroma", ["444", "422", "420"])
@pytest.mark.parametrize("scan", SCANS)
def test_every_branch_is_coded_before_it_is_used_and_lies_in_the_slice(scan, chroma):
    for turn, *flags in product(range(4), (0, 1), (0, 1), (0, 1)):
        around = Surroundings(*flags)
        table = bases(scan, chroma, turn, around)
        before = {(0, -1): around.left, (-1, 0): around.above, (-1, 1): around.above_right}
        before[-1, -1] = around.left and around.above
        if around.above_right and not around.above:
            continue
        assert table.plain == (4 if scan == "helix" else 0 if any(before.values()) else 1)
        coded = set()
        for index, position in enumerate(map(tuple, table.positions.tolist())):
            for y, x in table.branches[index].tolist() if index >= table.plain else ():
                assert (y, x) in coded or before.get((y // 8, x // 32))
            coded.add(position)


def test_chroma_takes_its_bases_from_grid_a_alone():
    for scan in SCANS:
        assert not np.any(bases(scan, "420", 1, INSIDE).branches[:64] & 1)
