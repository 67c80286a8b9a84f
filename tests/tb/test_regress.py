"""`isophote regress`: its reports, its options, and the runs that it must not call a pass."""

import itertools
import re
import shlex
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from isophote import encode
from isophote.cli.main import main
from isophote.picture.files import write
from isophote.picture.patterns import pattern
from isophote.picture.picture import PictureFormat
from isophote_rtl import Library
from isophote_tb.runner.catalogue import load_blocks

WRONG_BLUE = {"~s_axis_tdata;": "~s_axis_tdata ^ {s_axis_tlast, 8'd0};"}
COVERING = """
    BLOCK = Block(top="negative", bins={"sign": ("plus", "minus")})

    @bench_test()
    async def covers(bench):
        bench.equal("one", 1, 1)
        bench.cover("sign", %r)
"""


def junit_failures(path):
    return [failure.text for failure in ElementTree.parse(path).iter("failure")]


def own_copy(folder, module, old="", new=""):
    """A reference module, perhaps edited, under another file name."""
    text = Library.read().modules[module].read_text()
    assert old in text
    folder.mkdir()
    (folder / "mine.sv").write_text(text.replace(old, new))
    return folder


def test_a_mismatch_comes_with_its_place_a_waveform_and_a_command_that_replays_it(regress, example):
    run = regress(*example(WRONG_BLUE), "--seed", 7, "--junit", "ci/results.xml")
    assert run.status == 1
    found = re.search(
        r"frame 0, pixel \(x=31, y=0\), field B: expected (\d+), actual (\d+)", run.out
    )
    assert int(found[1]) ^ int(found[2]) == 1
    assert Path(re.search("waveform: (.*)", run.out)[1]).stat().st_size > 500
    (failure,) = junit_failures("ci/results.xml")
    assert found[0] in failure

    replay = shlex.split(re.search("replay: (.*)", failure)[1])
    assert replay[:2] == ["isophote", "regress"]
    assert found[0] in regress(*replay[2:], "--waves").out
    inputs = Path(re.search("stimulus: (.*),", run.out)[1], "input.hex").read_text().split()
    assert int(inputs[31], 16) >> 8 & 255 == 255 - int(found[1])
    assert found[0] not in regress(*replay[2:], "--waves", "--seed", 8).out


def test_a_pass_writes_junit_and_the_coverage_table(regress, example):
    assert regress(*example(tests=COVERING % ["plus", "minus", "plus"])).status == 0
    names = [
        test.get("name") for test in ElementTree.parse("out/regress/junit.xml").iter("testcase")
    ]
    assert names == ["covers", "coverage of negative_bench sign", "tests", "your design"]
    assert junit_failures("out/regress/junit.xml") == []
    assert "sign   plus:2  minus:1" in Path("out/regress/coverage.txt").read_text()


@pytest.mark.parametrize(
    ("tests", "message"),
    [
        (COVERING % ["plus"], "empty bins: minus"),
        (COVERING % ["plus", "minus", "nought"], "does not declare: nought"),
        ("", "no test ran"),
        ("import cocotb\n@cocotb.test(skip=True)\nasync def shy(dut): pass", "was skipped"),
        ("BLOCK = Block(top='negative', quick=[{'SIZE': 2}])", "SIZE not found"),
        (
            COVERING % ["plus", "minus"] + "    BLOCK = Block(top='negative', quick=[])",
            "no test ran",
        ),
    ],
    ids=["empty bin", "stray bin", "no tests", "skipped", "unknown parameter", "no builds"],
)
def test_a_run_that_proves_too_little_fails(regress, example, tests, message):
    run = regress(*example(tests=tests), "--waves")
    assert run.status == 1
    assert any(message in failure for failure in junit_failures("out/regress/junit.xml"))


def test_a_filter_picks_tests_and_fails_if_it_picks_none(regress):
    some = regress("--block", "fifo", "--block", "scan_address", "--quick", "--test", "every_clock")
    assert (some.status, some.out.splitlines()[-1]) == (0, "PASSED (tests: 1, builds: 2)")
    none = regress("--block", "fifo", "--quick", "--test", "absent")
    assert none.status == 1
    assert "no test ran" in none.out


def test_parameters_that_should_be_refused_and_are_not_fail(regress, tmp_path):
    bench = tmp_path / "lenient.py"
    bench.write_text(
        "from isophote_tb import Block\n"
        "BLOCK = Block(top='isophote_fifo', quick=[], refused=[{'DEPTH': 8}])"
    )
    assert "must be refused, but were accepted" in regress("--bench", bench).out


def test_own_verilog_replaces_the_reference_inside_every_block_that_uses_it(regress, tmp_path):
    folder = own_copy(tmp_path / "rtl", "isophote_ram", "if (rd_en) begin", "begin")
    (folder / "spare.v").write_text("module isophote_rem; endmodule")
    run = regress("--rtl", folder, "--block", "fifo", "--quick", "--waves")
    assert run.status == 1
    assert "NOT checked by any bench that runs: isophote_rem" in run.out


def test_own_verilog_runs_only_the_blocks_that_use_it(regress, tmp_path):
    run = regress("--rtl", own_copy(tmp_path / "rtl", "isophote_subgrid_merge"), "--quick")
    assert run.status == 0
    assert re.findall(r"^pass  (\w+)", run.out, re.MULTILINE) == ["subgrid_merge"]


def test_whole_pictures_run_when_they_are_named(regress):
    write("small.png", pattern("texture", PictureFormat(50, 11)))
    run = regress("--block", "to_macroblocks", "--pictures", "small.png")
    assert (run.status, run.out.splitlines()[-1]) == (0, "PASSED (tests: 1, builds: 1)")


def test_a_whole_picture_that_the_build_cannot_take_is_named(regress):
    write("deep.png", pattern("texture", PictureFormat(8, 8, 16)))
    run = regress("--block", "to_macroblocks", "--pictures", "deep.png")
    assert (run.status, run.out) == (2, "")
    assert "deep.png is 8x8 16-bit RGB; this build takes 8-bit colour" in run.err


def test_a_stream_is_no_picture(regress):
    Path("coded.iph").write_bytes(encode(pattern("texture", PictureFormat(32, 8))))
    run = regress("--block", "to_macroblocks", "--pictures", "coded.iph")
    assert (run.status, run.out) == (2, "")
    assert "coded.iph" in run.err


@pytest.mark.parametrize(
    ("block", "typed", "built"),
    [
        ("fifo", "DEPTH=128, WIDTH=100", "WIDTH=100,DEPTH=128"),
        ("lifting", "BIT_DEPTH=13", "TRANSFORM=2,BIT_DEPTH=13,INVERSE=0"),
    ],
)
def test_a_case_may_have_any_legal_parameters(regress, block, typed, built):
    run = regress("--block", block, "--case", typed, "--quick")
    assert run.status == 0, run.out
    assert run.out.startswith(f"pass  {block} {built} ")


def test_a_rounding_fault_in_the_encoders_predictor_is_traced_to_its_sample(regress, tmp_path):
    """Only the channel that keeps fractions of its neighbours is wrong, which is B."""
    right = "quarters + BITS'(offset);"
    wrong = "quarters + BITS'(offset) - (FRACTION != 0);"
    folder = own_copy(tmp_path / "rtl", "isophote_display_predictor", right, wrong)
    run = regress("--rtl", folder, "--block", "encoder", "--quick", "--waves")
    assert run.status == 1
    x, y = re.search(r"pixel \(x=(\d+), y=(\d+)\), field \w+ of channel B at", run.out).groups()
    assert re.search(r"the first wrong bit: .* field size", run.out)

    stimulus = Path(re.search("stimulus: (.*),", run.out)[1])
    assert main(shlex.split(re.search("inspect: isophote (.*)", run.out)[1])) == 0
    names, *rows = (line.split() for line in (stimulus / "trace.txt").read_text().splitlines())
    samples = [dict(zip(names[1:], row, strict=True)) for row in rows]
    (sample,) = (s for s in samples if (s["x"], s["y"], s["channel"]) == (x, y, "2"))
    assert int(sample["structure.exact"]) % 32 // 8 in (0, 2)  # on a boundary of the rounding


def test_both_tops_are_built_in_every_configuration_that_the_manual_lists():
    manual = (Path(__file__).parents[2] / "docs" / "rtl.md").read_text()
    depths = re.search(r"\| Bit depth \| ([\d, ]+) \|", manual)[1].split(", ")
    chromas = re.search(r"`CHROMA` = ([\d; ]+) \|", manual)[1].split("; ")
    for entry in load_blocks(["encoder", "decoder"]):
        builds = entry.block.parameter_sets("full")
        built = {(str(build["BIT_DEPTH"]), str(build["CHROMA"])) for build in builds}
        assert built == set(itertools.product(depths, chromas))


def test_every_block_with_a_width_is_built_for_3840():
    for entry in load_blocks():
        widths = {build.get("MAX_WIDTH") for build in entry.block.parameter_sets("full")}
        assert widths == {None} or 3840 in widths, entry.name


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--block fifi", "there is no block fifi; choose from"),
        ("--block fifo --case DEPTH=9", "with DEPTH=9: depth that is not a power of two"),
        ("--block fifo --case SIZE=9", "fifo has no parameter SIZE; it has WIDTH, DEPTH"),
        ("--block fifo --case WIDTH=wide", "takes whole numbers"),
        ("--block fifo --case WIDTH", "is not like BIT_DEPTH=10"),
        ("--case WIDTH=9", "say with --block which is meant"),
        ("--strict", "--strict is for your own design"),
        ("-f absent.f", "there is no file absent.f"),
        ("--dut a.toml --dut b.toml", "--dut is given twice"),
        ("--rtl absent", "absent: is not a folder"),
        ("--rtl empty", "no .v or .sv file in it defines a module"),
        ("--rtl foreign --block fifo", "none of its modules (other) is used by fifo"),
        ("--rtl twice", "other is defined in both"),
        ("--bench absent.py", "is not a Python file"),
        ("--bench plain.py", "has no BLOCK"),
        ("--bench broken.py", "cannot be imported: SyntaxError"),
        ("--bench bare.py", "write @bench_test()"),
        ("--bench lost.py", "no module gone; give its folder to --rtl"),
        ("--block fifo --out plain.py", "cannot make this folder"),
        ("--bench lost.py --rtl gone --junit lost.py", "would replace an input"),
    ],
)
def test_a_mistake_is_refused_before_any_simulation(regress, tmp_path, arguments, message):
    (tmp_path / "empty").mkdir()
    for name, text in {
        "foreign/a.v": "module other; endmodule",
        "twice/a.v": "module other; endmodule",
        "twice/b.v": "module other; endmodule",
        "gone/a.v": "module gone; endmodule",
        "plain.py": "",
        "bare.py": "from isophote_tb import bench_test\n@bench_test\nasync def test(bench): pass",
        "broken.py": "def",
        "lost.py": "from isophote_tb import Block\nBLOCK = Block(top='gone')",
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    run = regress(*arguments.split())
    assert run.status == 2
    assert message in run.err
    assert "tests" not in run.out


def test_a_missing_simulator_is_an_error(regress, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "venv"))
    run = regress("--block", "fifo")
    assert run.status == 2
    assert "Icarus Verilog was not found" in run.err


def test_icarus_is_found_where_make_unpacks_it(regress, monkeypatch, tmp_path):
    unpacked = Path(sys.prefix).parent / ".tools" / "iverilog" / "usr"
    compiler = shutil.which("iverilog")
    installed = Path(compiler).resolve().parents[1] if compiler else unpacked
    usr = tmp_path / "my checkout" / ".tools" / "iverilog" / "usr"
    (usr / "lib").mkdir(parents=True)
    (usr / "bin").symlink_to(installed / "bin")
    (programs,) = {*installed.glob("lib*/ivl"), *installed.glob("lib/*/ivl")}
    shutil.copytree(programs, usr / "lib" / "ivl")
    monkeypatch.chdir(tmp_path / "my checkout")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert regress("--block", "fifo", "--quick").status == 0


def test_the_list_gives_each_block_with_its_cases(regress):
    lines = regress("--list", "--block", "fifo").out.splitlines()
    assert lines[0].endswith("isophote_fifo.v")
    assert lines[1:3] == ["  uses      isophote_ram", "  quick     WIDTH=8,DEPTH=4"]
