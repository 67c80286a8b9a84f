import io
import json
import sys

import numpy as np
import pytest
import tifffile

import isophote
from isophote.cli.main import main
from isophote.colour.klt import fit_klt
from isophote.colour.transform_file import read_transform
from isophote.picture.patterns import photograph
from tests.model.colour.paper import M_TEST3

PHOTOGRAPH = photograph(isophote.PictureFormat(96, 40))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("m.txt", M_TEST3, encoding="utf-8-sig")
    isophote.write("photo.png", PHOTOGRAPH)


@pytest.fixture
def lift(capsys):
    def facts(*words):
        assert main(["lift", *words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return facts


def test_json_has_the_error_of_the_unquantised_steps_beside_the_measured(lift):
    facts = lift("m.txt", "--no-signs", "--word-length", "8")
    assert facts["rms_error"] == pytest.approx(0.6038768, abs=5e-8)
    assert facts["measured_rms_error"] == pytest.approx(0.6038768, abs=1e-3)
    fixed = facts["fixed_point"]
    assert fixed["coefficient_bits"] <= 8
    assert fixed["measured_rms_error"] == pytest.approx(fixed["rms_error"], rel=0.01)
    assert fixed["rms_error"] > facts["rms_error"] + 0.01


def test_a_matrix_comes_from_npy_a_pipe_or_the_command_line(lift, monkeypatch):
    np.save("m.npy", np.array([[1, 2], [0, 1]]))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("1;2\n0;1".encode("utf-16"))))
    for word in ("m.npy", "-", "1 2; 0 1", "[[1,2],[0,1]]"):
        assert lift(word)["matrix"] == [[1, 2], [0, 1]]


def test_the_text_gives_the_scale_the_steps_and_the_kind_of_search(capsys):
    assert main(["lift", "BT.601"]) == 0
    text = capsys.readouterr().out
    assert "scaled by 1.6175" in text  # the determinant is 0.587 / (1.772 * 1.402)
    assert "an exhaustive search" in text
    np.savetxt("six.txt", np.identity(6)[::-1])
    assert main(["lift", "six.txt"]) == 0
    assert "a bounded search, not exhaustive" in capsys.readouterr().out


def test_a_named_transform_shows_its_growth(lift):
    fixed = lift("ycocg-r", "--bit-depth", "12")["fixed_point"]
    assert [step["growth"] for step in fixed["steps"]] == [1, 0, 1, 0]
    assert [step["formula"] for step in fixed["steps"]][:2] == [
        "r0 = r0 - r2",
        "r2 = r2 + floor(r0 / 2^1)",
    ]


def test_the_saved_file_codes_losslessly_and_the_stream_does_without_it(lift, tmp_path):
    shown = lift("bt709", "--out", "t.hex")["fixed_point"]["steps"]
    assert lift("t.hex")["fixed_point"]["steps"] == shown
    stream = isophote.encode(PHOTOGRAPH, isophote.Config(max_error=0, colour="t.hex"))
    (tmp_path / "t.hex").unlink()
    assert np.array_equal(isophote.decode(stream).to_array(), PHOTOGRAPH.to_array())


def test_a_picture_gets_the_transform_that_colour_klt_fits(lift, tmp_path):
    lift("photo.png", "--out", "t.hex")
    assert read_transform(tmp_path / "t.hex") == fit_klt(PHOTOGRAPH)


def test_bands_come_from_npy_tiff_or_a_grey_file_each(lift):
    rng = np.random.default_rng(0)
    bands = (rng.integers(900, size=(20, 30, 4)) @ rng.integers(9, size=(4, 4))).astype(np.uint16)
    np.save("bands.npy", bands)
    tifffile.imwrite("bands.tif", bands, photometric="minisblack", planarconfig="contig")
    for band in range(4):
        isophote.write(f"{band}.png", isophote.Picture.from_array(bands[:, :, band]))
    for words in (["bands.npy"], ["bands.tif"], [f"{band}.png" for band in range(4)]):
        facts = lift(*words, "--fit", "samples")
        correlation = np.corrcoef(facts["matrix"] @ bands.reshape(-1, 4).T)
        assert correlation == pytest.approx(np.identity(4), abs=1e-9)
        assert facts["bit_depth"] == 16


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["1 2; 2 4"], "singular"),
        (["missing.txt"], "missing.txt: no such file"),
        (["m.txt", "--out", "m.txt"], "replace an input"),
        ([".", "--out", "photo.png"], "replace an input"),
        (["m.txt", "--word-length", "33"], "2 to 32"),
        (["m.txt", "--fit", "samples"], "for pictures"),
        (["m.txt", "--bit-depth", "10", "--all-vectors"], "2^30"),
        (["rct", "--no-signs"], "rct is fixed"),
        (["rct", "--json", "--out", "-"], "standard output"),
        (["1 65536; 0 1", "--bit-depth", "16"], "33 bits"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(words, cause, capsys, tmp_path):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["lift", "--out", "t.hex", *words]) == 2
    assert cause in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.identity(2) * 1j, "complex"),
        (np.array([{}]), "not a readable"),
        (np.ones(4), "square"),
        (np.ones((4, 4, 3)), "integers"),
        (-np.ones((4, 4, 3), int), "unsigned"),
        (np.ones((4, 4, 1), int), "grey"),
    ],
)
def test_an_array_that_is_neither_matrix_nor_picture_is_refused(array, cause, capsys):
    np.save("a.npy", array)
    assert main(["lift", "a.npy"]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("typed", ["-1,0;0,1", "-1.0,0;0,1", "-1 0; 0 1"])
def test_a_typed_matrix_may_begin_with_a_minus(lift, typed):
    assert lift(typed)["matrix"] == [[-1, 0], [0, 1]]
