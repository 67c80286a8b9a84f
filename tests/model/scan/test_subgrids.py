import pytest

from isophote.scan.paths import SCANS, scan_order
from isophote.scan.subgrids import subgrid, subgrid_order


def test_the_grids_interleave_as_in_the_paper():
    rows = ["".join("ABC"[subgrid(y, x)] for x in range(5)) for y in range(3)]
    assert rows == ["ABABA", "BCBCB", "ABABA"]


@pytest.mark.parametrize(
    ("chroma", "sizes"), [("420", (64, 128, 64)), ("422", (128, 128, 0)), ("444", (256, 0, 0))]
)
@pytest.mark.parametrize("scan", SCANS)
def test_the_grids_come_in_turn_and_each_keeps_the_order_of_the_scan(scan, chroma, sizes):
    path, order = scan_order(scan, 1).tolist(), subgrid_order(scan, 1, chroma).tolist()
    for grid, size in enumerate(sizes):
        part, order = order[:size], order[size:]
        assert part == [place for place in path if subgrid(*place, chroma) == grid]
    assert order == []
