import json
from dataclasses import replace

import pytest

from isophote.config import Config
from isophote.picture.picture import PictureFormat
from isophote.pipeline import Pipeline
from isophote.signal import Interval, Signal
from isophote.vectors.word_lengths import measure_widths
from isophote_fixedpoint.formats import signed


@pytest.mark.parametrize(
    "options",
    [
        "--bpp 4",
        "--max-error 0 --bit-depth 10",
        "--max-error 3 --colour ycocg-r --bit-depth 16",
        "--space ycbcr --chroma 420 --bit-depth 12",
        "--profile classic --ttp 8",
        "--profile classic --max-error 0 --structure per-channel --bit-depth 16",
        "--profile classic --ttp 8 --chroma 420 --scan helix",
        "--codec inpaint",
        "--codec inpaint --space grey --bit-depth 16",
        "--codec spectral",
        "--codec spectral --method svd --space grey --bit-depth 16",
    ],
)
def test_every_reached_value_is_proven_and_every_proven_range_fits(cli, options):
    status, output, error = cli(f"widths {options} --size 64x16 --search 30 --json")
    assert status == 0, error
    signals = json.loads(output)["signals"]
    assert any(signal["reached"] for signal in signals)
    for signal in signals:
        ranges = (signal["declared"], signal["proven"], signal["reached"] or signal["proven"])
        lows, highs = zip(*ranges, strict=True)
        assert [*lows, *highs[::-1]] == sorted(lows + highs), signal["name"]


class Differences:
    """A coder whose one signal is a sum of five samples with mixed signs."""

    format = PictureFormat(5, 1, 8, "grey")
    needs_frame = False

    def __init__(self, signal):
        self.signals = lambda: [signal]

    def frame_parameters(self, frame):
        return b""

    def worst_cases(self):
        return []

    def probe(self, source, band, frame_parameters):
        return {"filter.sum": source.planes[0].astype(int) @ [1, 1, -1, -1, 1]}


def measure(signal, trials=400):
    pipeline = Pipeline.for_source(Config(), Differences.format)
    return measure_widths(replace(pipeline, coder=Differences(signal)), trials)


TRUE = Signal("filter.sum", signed(11), Interval(-510, 765))


def test_the_search_reaches_extremes_that_the_patterns_miss():
    assert measure(TRUE, trials=0).rows[0].reached != TRUE.proven
    assert measure(TRUE) == ([(TRUE, TRUE.proven)], [])


@pytest.mark.parametrize(
    ("signal", "fault"),
    [
        (replace(TRUE, format=signed(10)), "does not fit"),
        (replace(TRUE, proven=Interval(-510, 764)), "outside the proven range"),
        (replace(TRUE, proven=Interval(-509, 765)), "outside the proven range"),
        (replace(TRUE, name="filter.other"), "declared but not probed"),
        (replace(TRUE, name="filter.other"), "probed but not declared"),
    ],
)
def test_a_wrong_declaration_is_a_fault(signal, fault):
    assert any(fault in found for found in measure(signal).faults)


def test_a_fault_fails_the_command(cli, monkeypatch):
    coder = type(Pipeline.for_source(Config(), PictureFormat(32, 8)).coder)
    declared = coder.signals
    narrowed = lambda self: [replace(s, proven=Interval(0, 0)) for s in declared(self)]  # noqa: E731
    monkeypatch.setattr(coder, "signals", narrowed)
    status, _, error = cli("widths --size 32x8 --search 0")
    assert status == 1 and "outside the proven range 0..0" in error
