"""`isophote report`, from its arguments to the files that it leaves."""

import base64
import csv
import json
import tomllib
import xml.etree.ElementTree as ElementTree
from html.parser import HTMLParser

import pytest

import isophote
from isophote.cli.main import main
from isophote.picture.patterns import pattern
from isophote.picture.picture import PictureFormat

MARKUP = "<img src=x onerror=a()> & $x$.png"
FORMULA = "=1+1.png"
TITLE = "<b>$\\mine$ & yours"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [found[attribute] for _, found in self.tags if attribute in found]


def report(*words):
    return main(["report", "--jobs", "1", *map(str, words)])


def table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_awkward_inputs_give_a_whole_page_and_stay_text(tmp_path, crops, capsys):
    folder, out = tmp_path / "in", tmp_path / "out"
    folder.mkdir()
    isophote.write(folder / MARKUP, crops[0])
    isophote.write(folder / FORMULA, crops[1])
    isophote.write(folder / "dot.png", pattern("black", PictureFormat(1, 1, 8, "grey")))
    isophote.write(folder / "odd.y4m", pattern("noise", PictureFormat(35, 9, 10, "ycbcr", "420")))
    (folder / "cut.png").write_bytes((folder / FORMULA).read_bytes()[:200])
    (tmp_path / "sweep.toml").write_text(
        f"[[curve]]\nchart = '{TITLE}'\nname = '_{TITLE}'\nratio = [4, 3]\n"
        f"[[curve]]\nchart = '{TITLE}'\nmax_error = 0\n"
    )
    (tmp_path / "peers.csv").write_text(
        f"picture,codec,setting,bpp,psnr_db\n{FORMULA},@peer,1,7,40"
    )
    options = "--sweep", tmp_path / "sweep.toml", "--peers", tmp_path / "peers.csv"
    assert report(folder, "--out", out, *options) == 0
    assert "left out cut.png" in capsys.readouterr().err

    page = Page(out / "index.html")
    for words in MARKUP, FORMULA, TITLE, "1 picture could not be read", "@peer", "JPEG (live)":
        assert words in page.text
    assert "differ in depth" in page.text and "2 very small pictures" in page.text
    assert not page.values("onerror")
    assert {tag for tag, _ in page.tags}.isdisjoint({"script", "iframe", "object"})
    assert "url(" not in page.text
    assert all(source.startswith("data:image/") for source in page.values("src"))
    for link in set(page.values("href")) - {"#", "data:,"}:
        assert link[1:] in page.values("id") if link.startswith("#") else (out / link).exists()

    figures = {file.name: file.read_bytes() for file in (out / "figures").iterdir()}
    embedded = [source.partition(",")[2] for source in page.values("src") if "svg" in source[:20]]
    assert sorted(map(base64.b64decode, embedded)) == sorted(figures.values())
    texts = {name: "".join(ElementTree.fromstring(svg).itertext()) for name, svg in figures.items()}
    assert f"_{TITLE}" in texts["overview.svg"]
    assert {"cdf-gradients.svg", "cdf-errors.svg", "bases.svg", "scans.svg"} <= set(figures)
    for title in "Error", "Bits per macro-block", "Mean step", "Rate-buffer fullness":
        assert title in texts["maps-1-1-png.svg"]

    rows = table(out / "results.csv")
    assert {row["picture"] for row in rows} == {MARKUP, f"'{FORMULA}", "dot.png", "odd.y4m"}
    assert "'@peer [1]" in {row["configuration"] for row in table(out / "summary.csv")}
    assert {row["psnr_db"] for row in rows if row["configuration"] == "max_error=0"} == {"lossless"}
    data = json.loads((out / "results.json").read_text(), parse_constant=pytest.fail)
    assert FORMULA in {row["picture"] for row in data["results"]}
    assert [row["picture"] for row in data["unreadable"]] == ["cut.png"]
    assert len(data["results"]) == len(rows)


def test_the_gate_exits_1_and_a_new_report_clears_only_its_own_figures(tmp_path, pictures, capsys):
    out, sweep, earlier = tmp_path / "out", tmp_path / "sweep.toml", tmp_path / "earlier.json"
    sweep.write_text('peers = "none"\nbpp = 6')
    assert report(*pictures[:2], "--out", out, "--sweep", sweep) == 0
    (out / "results.json").rename(earlier)
    (out / "figures" / "mine.svg").touch()
    assert (out / "figures" / "maps-b-png.svg").exists()
    assert report(pictures[0], "--out", out, "--sweep", sweep, "--baseline", earlier) == 1
    assert "b.png: is not in this report" in capsys.readouterr().out
    assert "Worse than the baseline" in Page(out / "index.html").text
    assert (out / "figures" / "mine.svg").exists()
    assert not (out / "figures" / "maps-b-png.svg").exists()

    before = (out / "results.json").read_bytes()
    assert report(pictures[0], "--out", out, "--baseline", out / "results.json") == 2
    assert "would replace this input" in capsys.readouterr().err
    assert (out / "results.json").read_bytes() == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent.png"], "absent.png: cannot read"),
        (["-"], "save it to a file first"),
        (["--sweep", "absent.toml"], "absent.toml: cannot be read"),
        (["--peers", "absent.csv"], "absent.csv: cannot be read"),
        (["--baseline", "absent.json"], "absent.json: cannot read"),
        (["--noise-db", "nan"], "is not a number"),
    ],
)
def test_bad_input_exits_2_before_anything_is_written(tmp_path, monkeypatch, capsys, words, cause):
    monkeypatch.chdir(tmp_path)
    assert report("--out", "out", *words) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_the_printed_sweep_is_toml_to_edit(capsys):
    assert report("--print-sweep") == 0
    assert tomllib.loads(capsys.readouterr().out).keys() == {"curve", "detail"}
