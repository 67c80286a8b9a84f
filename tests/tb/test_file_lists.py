"""File lists are read as simulators read them."""

import pytest

from isophote_tb.design.sources import Sources
from isophote_tb.runner.tool import ToolError


@pytest.fixture
def read(put, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    put(dict.fromkeys(["a.v", "ip/a.v", "ip/b.sv", "ip/my file.v", "ip/inc/h.vh", "w.vlt"], ""))

    def run(files, *words):
        put(files)
        sources = Sources()
        sources.add_words(words, tmp_path)
        return sources

    return run


def names(paths, base):
    return [str(path.relative_to(base)) for path in paths]


def test_paths_are_from_here_under_f_and_from_the_list_under_capital_f(read, tmp_path):
    files = {"ip/x.f": "a.v\n-f y.f\n", "ip/y.f": "a.v ip/b.sv", "y.f": ""}
    assert names(read(files, "-f", "ip/x.f").files, tmp_path) == ["a.v"]
    assert names(read(files, "-F", "ip/x.f").files, tmp_path) == ["ip/a.v", "a.v", "ip/b.sv"]


@pytest.mark.parametrize(
    "text",
    [
        "// a.v\n# a.v\n/* a.v\n a.v */ ip/b.sv// a.v",
        "$TOP/b.sv",
        "${TOP}//b.sv $(TOP)/b.sv",
        '"ip/b.sv"',
        "ip\\b.sv\r\n",
        "\ufeff-sverilog \\\n ip/*.sv",
        "ip/b.sv\r\n".encode("utf-16"),
        "-top chip ip/b.sv // Gr\xf6\xdfe".encode("cp1252"),
    ],
)
def test_each_way_to_name_one_file(read, tmp_path, monkeypatch, text):
    monkeypatch.setenv("TOP", "ip")
    assert names(read({"x.f": text}, "-f", "x.f").files, tmp_path) == ["ip/b.sv"]


@pytest.mark.parametrize("line", ["ip/my file.v", '"ip/my file.v"'])
def test_a_name_may_hold_a_space(read, tmp_path, line):
    assert names(read({"x.f": line}, "-f", "x.f").files, tmp_path) == ["ip/my file.v"]


def test_macros_keep_their_values_and_the_last_one_wins(read):
    text = """+define+A+B=8'hff+S="a + b" -DT=\\"t\\" -D W=$clog2(9) -define A=2"""
    assert read({"x.f": text}, "-f", "x.f").defines == [
        "B=8'hff",
        'S="a + b"',
        'T="t"',
        "W=$clog2(9)",
        "A=2",
    ]


def test_other_options_go_to_the_simulator(read, tmp_path):
    text = "+incdir+ip+ip/inc+gone -Wall a.v --unroll-count 9 w.vlt +seed=2 -timescale=1ps/1ps"
    sources = read({"x.f": text}, "-f", "x.f")
    assert names(sources.include_folders, tmp_path) == ["ip", "ip/inc"]
    assert names(sources.files, tmp_path) == ["a.v"]
    assert sources.arguments == ["-Wall", "--unroll-count", "9", f"{tmp_path}/w.vlt", "+seed=2"]
    assert sources.timescale == "1ps/1ps"
    assert sources.ignored == ["the include folder gone, which does not exist"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a.v\ngone.v", "x.f: line 2: there is no file gone.v"),
        ("-Wall gone.v", "there is no file gone.v"),
        ("-y gone", "there is no folder gone"),
        ("$NOT_SET_AT_ALL/a.v", "the environment variable NOT_SET_AT_ALL is not set"),
        ("-f x.f", "includes itself"),
        ("a.v -F", "-F needs a value"),
        ("+define+1X", "is not NAME or NAME=VALUE"),
    ],
)
def test_a_mistake_is_located(read, text, message):
    with pytest.raises(ToolError, match=message):
        read({"x.f": text}, "-f", "x.f")
