"""The benchmark's arithmetic and output. No test here judges a time."""

import json

import numpy as np
import pytest

from isophote.cli.main import main
from isophote.picture.picture import Picture, PictureFormat
from isophote_reports.bench import speed
from isophote_reports.bench.row import Row
from isophote_reports.bench.timing import best_times
from isophote_reports.bench.workload import Workload

SMALL = ["bench", "--mosaic", "128x80", "--repeats", "1"]


@pytest.mark.parametrize(
    ("value", "bounds", "met"),
    [
        (3, {"at_least": 3}, True),
        (2.99, {"at_least": 3}, False),
        (11.01, {"at_most": 11}, False),
        (None, {"at_least": 3}, None),
        (5, {}, None),
    ],
)
def test_a_target_is_met_only_by_a_measured_value_inside_it(value, bounds, met):
    assert Row("speed", value, "x", **bounds).met is met


def test_calls_take_turns_and_each_keeps_its_best_time():
    order, ticks = [], iter([0, 5, 10, 12, 20, 23, 30, 34])
    calls = [lambda: order.append("a"), lambda: order.append("b")]
    assert best_times(calls, 2, lambda: next(ticks)) == [3, 2]
    assert order == list("abab")


def test_a_mosaic_of_unlike_pictures_leaves_no_pixel_blank():
    wide = Picture.from_array(np.full((7, 30, 3), 10, np.uint8))
    tall = Picture.from_array(np.full((20, 9), 1023, np.uint16), bit_depth=10)
    mosaic = Workload.of([wide, tall], (101, 53), 1).mosaic(101, 53)
    assert mosaic.format == PictureFormat(101, 53)
    assert set(np.unique(mosaic.to_array())) == {10, 255}


def test_ratios_are_the_peers_time_over_ours(monkeypatch, capsys):
    pytest.importorskip("imagecodecs")
    monkeypatch.setattr(speed, "best_times", lambda calls, repeats: [0.001, 0.004, 0.006, 0.008])
    assert main([*SMALL, "--case", "display"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[-4].startswith("encode 10.24 Mpixel/s 8.")
    assert lines[-3].startswith("encode against CharLS 6.00 x >= 3 met")
    assert lines[-1].startswith("decode against CharLS 2.00 x >= 3 MISSED")


def test_without_charls_the_ratios_are_unmeasured_and_say_why(monkeypatch, capsys):
    monkeypatch.setattr(speed, "charls_installed", lambda: False)
    assert main([*SMALL, "--case", "32x8", "--json"]) == 0
    ratio = json.loads(capsys.readouterr().out)["rows"][1]
    assert (ratio["value"], ratio["met"]) == (None, None)
    assert "bench extra" in ratio["note"]


def test_json_holds_the_chosen_cases(capsys):
    cases = ["10-bit-420", "pixels", "threads", "start-up", "memory"]
    assert main([*SMALL, "--json", *(f"--case={case}" for case in cases)]) == 0
    data = json.loads(capsys.readouterr().out)
    assert list(dict.fromkeys(row["case"] for row in data["rows"])) == cases
    assert data["mosaic"] == [128, 80]
    assert [row["at_most"] for row in data["rows"] if row["unit"] == "MB"] == [400, 400]
    assert all(row["value"] > 0 for row in data["rows"] if row["value"] is not None)
