"""The single stages against the formulas and tables of the format pages."""

import re
from pathlib import Path

import numpy as np
import pytest

import isophote
from isophote import stages
from isophote.cli.main import main

DOCS = Path(__file__).parents[2] / "docs"
PIXELS = np.random.default_rng(0).integers(1 << 16, size=(5, 7, 3))


def test_the_rct_is_its_formula():
    r, g, b = np.moveaxis(PIXELS, -1, 0)
    assert np.array_equal(stages.lift(PIXELS), np.dstack([(r + 2 * g + b) // 4, r - g, b - g]))
    assert stages.lift([10, 20, 31], "ycocg-r").tolist() == [20, -21, 0]


def test_unlift_undoes_a_named_transform_or_a_file(tmp_path):
    assert main(["lift", "bt709", "--out", str(tmp_path / "bt709.hex")]) == 0
    for name in "rct", "satellite", tmp_path / "bt709.hex":
        planes = stages.lift(PIXELS, name)
        assert not np.array_equal(planes, PIXELS)
        assert np.array_equal(stages.unlift(planes, name), PIXELS)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: stages.lift([0.5, 0, 0]), "integers"),
        (lambda: stages.lift([1, 2, 3], "multiresolution"), "4 channels"),
        (lambda: stages.lift([1 << 16, 0, 0]), "0 to 65535"),
        (lambda: stages.lift([-1, 0, 0]), "0 to 65535"),
        (lambda: stages.unlift([1 << 40, 0, 0]), "overflow"),
        (lambda: stages.lift([1, 2, 3], "ycocg"), "did you mean ycocg-r"),
        (lambda: stages.scan_order("spiral"), "helix"),
        (lambda: stages.subgrids("411"), "420"),
    ],
)
def test_what_a_stage_cannot_take_is_refused(call, cause):
    with pytest.raises(isophote.IsophoteError, match=cause):
        call()


def test_a_scan_takes_each_sub_grid_in_turn():
    assert stages.subgrids()[:2, :3].tolist() == [[0, 1, 0], [1, 2, 1]]
    assert stages.scan_order("meander")[6:10].tolist() == [[6, 0], [7, 0], [7, 1], [6, 1]]
    y, x = stages.scan_order("helix", 1, "4:2:0").T
    assert stages.subgrids(420)[y, x].tolist() == [0] * 64 + [1] * 128 + [2] * 64


def test_the_dither_matrix_is_the_formats_and_a_copy():
    rows = re.findall(
        r"^(?:[ \d]\d ){31}[ \d]\d$", (DOCS / "format" / "scans.md").read_text(), re.M
    )
    stages.dither_matrix()[...] = 0
    assert stages.dither_matrix().tolist() == [list(map(int, row.split())) for row in rows[-32:]]


def test_the_examples_work():
    blocks = re.findall(r"```python\n(.*?)```", (DOCS / "stages.md").read_text(), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})
