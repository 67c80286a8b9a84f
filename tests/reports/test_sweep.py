import re
from pathlib import Path

import pytest

from isophote.config import CODECS, OPTIONS, Config
from isophote.errors import ConfigError
from isophote.picture.picture import PictureFormat
from isophote_reports.sweep import BUILT_IN, read_sweep


def curves(sweep):
    return {
        curve.name: [point.configuration for point in curve.points]
        for chart in sweep.charts.values()
        for curve in chart
    }


def test_rates_run_along_a_curve_and_other_lists_make_curves(sweep_of):
    sweep = sweep_of('bpp = [6, 7.5]\nSCAN = ["helix", "raster"]\nslice = "32x8"')
    assert curves(sweep) == {
        f"scan={scan} slice=32x8": [f"scan={scan} slice=32x8 bpp={bpp}" for bpp in (6, 7.5)]
        for scan in ("helix", "raster")
    }


def test_tables_inherit_the_top_of_the_file_but_not_a_second_rate(sweep_of):
    sweep = sweep_of(
        'scan = "helix"\nbpp = [6, 8]\n'
        '[[curve]]\nname = "fixed"\n[[curve]]\nname = "bounded"\nmax-error = 2'
    )
    assert curves(sweep) == {
        "fixed": ["scan=helix bpp=6", "scan=helix bpp=8"],
        "bounded": ["scan=helix max_error=2"],
    }


def test_one_configuration_in_two_spellings_runs_once(sweep_of):
    sweep = sweep_of(
        'peers = "none"\n[[curve]]\nbpp = 8\n[[detail]]\nprofile = "display"\nbpp = 8.0'
    )
    assert list(sweep.settings) == list(sweep.details) == ["bpp=8"]


@pytest.mark.parametrize(
    ("form", "ratio", "bpp"),
    [
        (PictureFormat(1, 1), 2.4, 10),
        (PictureFormat(2, 2, 10, "ycbcr", "420"), 3, 5),
        (PictureFormat(1, 1, 8, "grey"), 3, 2.625),
    ],
)
def test_a_ratio_is_the_sources_rate_over_it_rounded_down_to_a_sixteenth(
    sweep_of, form, ratio, bpp
):
    setting = sweep_of(f"ratio = {ratio}").settings[f"ratio={ratio}"]
    assert setting.config(form) == Config(bpp=bpp)


def test_a_file_is_found_beside_the_sweep_and_named_as_written(tmp_path, sweep_of):
    (tmp_path / "mine.json").touch()
    setting = sweep_of('colour = "mine.json"').settings["colour=mine.json"]
    assert setting.files == [str(tmp_path / "mine.json")]


def test_noise_brings_figure_7s_curves_to_a_sweep_without_them(sweep_of):
    assert list(curves(sweep_of("bpp = 8", figure_7=True))) == [
        "display",
        "classic, shared",
        "classic, per-channel",
    ]
    assert len(curves(sweep_of('profile = "classic"', figure_7=True))) == 1


def test_the_default_sweep_covers_every_codec_profile_scan_and_transform():
    settings = read_sweep(BUILT_IN / "default.toml").settings.values()
    assert {setting.coder for setting in settings} >= {*CODECS[1:], *OPTIONS["profile"].choices}
    for key in "scan", "colour", "structure":
        assert {setting.options.get(key) for setting in settings} >= set(OPTIONS[key].choices)


def test_the_manuals_sweep_is_what_it_says(sweep_of):
    manual = (Path(__file__).parents[2] / "docs" / "reports.md").read_text("utf-8")
    sweep = sweep_of(re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1])
    assert [len(points) for points in curves(sweep).values()] == [3, 3, 1]
    assert list(sweep.details) == ["scan=helix slice=32x8 ratio=3"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "names no configuration"),
        ("bpp = [", "is not TOML"),
        ("bbp = 8", "did you mean bpp?"),
        ("[[curves]]\nbpp = 8", "did you mean curve?"),
        ("curve = 3", "must be a table"),
        ("bpp = []", "empty list"),
        ('bpp = ["8"]', "takes a number"),
        ("ratio = 0", "from 1 to 1000"),
        ("ratio = 3\nbpp = 8", "keep one"),
        ("max_error = 1\nmax-error = 2", "given twice"),
        ('scan = ["helix", "spiral"]', "spiral is unknown"),
        ('colour = "ycocg"', "did you mean ycocg-r?"),
        ('peers = "some"', 'peers takes "all"'),
        ("[[curve]]\nname = 3", "takes text"),
        ("[[curve]]\nbpp = 8\n[[curve]]\nbpp = 8\nmax_error = 1", "[[curve]] 2: --bpp fixes"),
        ("[[curve]]\nbpp = 8\n[[curve]]\nbpp = 6", "give each a name"),
        ("[[detail]]\nbpp = [6, 8]", "one configuration"),
        ("[[detail]]\nbpp = 8\n[[detail]]\nbpp = 8", "two [[detail]] tables"),
    ],
)
def test_a_mistake_is_refused_with_its_file_and_cause(sweep_of, text, cause):
    with pytest.raises(ConfigError, match=rf"sweep\.toml.*{re.escape(cause)}"):
        sweep_of(text)
