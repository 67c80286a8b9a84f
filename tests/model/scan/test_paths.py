import numpy as np
import pytest

from isophote.scan.paths import SCANS, scan_order


def ranks(scan, turn=0):
    rank = np.full((8, 32), -1)
    rank[tuple(scan_order(scan, turn).T)] = np.arange(256)
    return rank


@pytest.mark.parametrize("turn", range(4))
@pytest.mark.parametrize("scan", SCANS)
def test_a_path_visits_each_position_once(scan, turn):
    assert sorted(map(tuple, scan_order(scan, turn))) == list(np.ndindex(8, 32))


def test_raster_goes_line_by_line():
    assert (ranks("raster") == np.arange(256).reshape(8, 32)).all()


def test_macroblock_goes_block_by_block():
    rank = ranks("macroblock")
    assert rank[:2, :6].tolist() == [[0, 1, 2, 3, 16, 17], [4, 5, 6, 7, 20, 21]]
    assert (rank[4, 0], rank[7, 31]) == (128, 255)


def test_the_meander_never_jumps_even_into_the_next_macroblock():
    path = np.concatenate([scan_order("meander"), scan_order("meander") + np.array([0, 32])])
    assert (abs(np.diff(path, axis=0)).sum(axis=1) == 1).all()


def test_the_helix_winds_clockwise_from_the_centre():
    assert ranks("helix")[2:6, 14:18].tolist() == [
        [6, 7, 8, 9],
        [5, 0, 1, 10],
        [4, 3, 2, 11],
        [15, 14, 13, 12],
    ]


@pytest.mark.parametrize("turn", range(1, 5))
def test_each_turn_rotates_the_core_of_the_helix_by_a_right_angle(turn):
    before, after = ranks("helix", turn - 1)[:, 12:20], ranks("helix", turn)[:, 12:20]
    assert (after == np.rot90(before, -1)).all()


@pytest.mark.parametrize("turn", range(4))
def test_the_helix_only_moves_outward(turn):
    y, x = scan_order("helix", turn).T
    assert (np.diff(np.maximum(abs(y - 3.5), abs(x - 15.5))) >= 0).all()
