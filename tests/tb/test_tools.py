"""Lint, Yosys, line coverage, mutation and synthesis: each accepts good Verilog and notices bad."""

import json

import pytest

from isophote.cli.main import main
from isophote_rtl import Library
from isophote_tb.runner.catalogue import load_blocks, load_file
from isophote_tb.runner.simulators import Design
from isophote_tb.runner.tool import ToolError
from isophote_tb.tools import line_coverage, static
from isophote_tb.tools.mutants import mutants_of
from isophote_tb.tools.mutation import MutationRun

REFERENCE = Library.read()
RESET = "    if (rst) m_axis_tvalid <= 1'b0;\n"
DEAD_CODE = "    if (rst && s_axis_tvalid) begin\n      m_axis_tuser <= 1'b0;\n    end\n"


def every_module():
    return [Design(REFERENCE, name, {}) for name in REFERENCE.modules]


def own_design(tmp_path, body):
    (tmp_path / "mine.v").write_text(f"module mine(input a, b, output reg y); {body} endmodule\n")
    return [Design(Library.read(tmp_path), "mine", {})]


def loaded(arguments):
    return Library.read(arguments[1]), [load_file(arguments[3])]


def test_every_module_is_in_some_bench():
    used = {name for entry in load_blocks() for name in REFERENCE.hierarchy(entry.block.top)}
    assert used == REFERENCE.modules.keys()


def test_every_module_is_clean_under_lint():
    assert "\n".join(static.lint(every_module(), jobs=1)) == ""


def test_lint_notices_an_unused_input(tmp_path):
    (complaint,) = static.lint(own_design(tmp_path, "always @* y = a;"))
    assert "UNUSEDSIGNAL" in complaint


def test_yosys_accepts_logic_and_refuses_a_latch(tmp_path):
    assert not list(static.elaborate(own_design(tmp_path, "always @* y = a & b;")))
    (complaint,) = static.elaborate(own_design(tmp_path, "always @* if (a) y = b;"))
    assert "dlatch" in complaint


def test_line_coverage_in_verilator_finds_the_lines_that_never_ran(example):
    arguments = example({RESET: DEAD_CODE + RESET})
    library, entries = loaded(arguments)
    (result,) = line_coverage.measure(library, ["negative"], entries)
    lines = library.modules["negative"].read_text().splitlines(keepends=True)
    assert "".join(lines[number - 1] for number in result.missed) in DEAD_CODE
    assert 0.5 < result.share < line_coverage.REQUIRED_SHARE


def test_mutants_change_logic_and_nothing_else(tmp_path):
    path = tmp_path / "mine.v"
    path.write_text(
        "module mine #(\n parameter W = 8\n) (input wire [W-1:0] a);  // 1 + 1\n"
        "reg [$clog2(W)-1:0] n_q, n_d;\n"
        "wire unused = &{1'b0, a};\n"
        "always @* for (i = 0; i != W; i = i + 1) n_q <= !a[i+:W] <= 4'hE;\n"
        "endmodule\n"
    )
    mutants = list(mutants_of("mine", path))
    changes = [("0", "1"), ("!=", "=="), ("n_q", "n_d"), ("!", ""), ("<=", "<"), ("4'hE", "4'd15")]
    assert [(mutant.old, mutant.new) for mutant in mutants] == changes
    assert "n_q <= !a[i+:W] < 4'hE;" in mutants[4].text()


def test_mutation_tells_caught_from_survived_and_resumes(example, tmp_path, monkeypatch):
    with_select = DEAD_CODE.replace("s_axis_tvalid", "s_axis_tdata[1:0] == 2'd0")
    library, entries = loaded(example({RESET: with_select + RESET}))
    journal = tmp_path / "journal.jsonl"
    run = MutationRun(library, entries, journal)
    every = run.choose(["negative"], 100, seed=1)
    assert set(run.rejected.values()) == {"WIDTHEXPAND"}
    assert not run.rejected.keys() & set(every)
    chosen = [next(m for m in every if text in m.line_text) for text in ("~s_axis", "tuser <= 1")]
    verdicts = ["negative_bench: inverts_every_sample", ""]
    assert list(run.run(chosen, jobs=1)) == verdicts

    journal.write_text(journal.read_text() + '\n["cut sho')
    monkeypatch.delattr("isophote_tb.runner.simulation.Simulation.run")
    assert list(MutationRun(library, entries, journal).run(chosen)) == verdicts


def test_mutation_refuses_a_bench_that_fails_anyway(example, tmp_path):
    library, entries = loaded(example({"<= s_axis_tlast": "<= !s_axis_tlast"}))
    run = MutationRun(library, entries, tmp_path / "journal.jsonl")
    with pytest.raises(ToolError, match="needs benches that pass"):
        list(run.run(run.choose(["negative"], 1, seed=1)))


def test_synth_counts_what_the_design_holds(capsys):
    assert main(["synth", "--block", "register_slice", "--set", "WIDTH=5", "--json"]) == 0
    (design,) = json.loads(capsys.readouterr().out)["designs"]
    assert design["flip_flops"] == 2 * (5 + 1)  # two beats, each with its valid bit
    assert (design["block_rams"], design["multipliers"]) == (0, 0)
    assert design["lut4"] >= 5
    assert design["fmax_mhz"] > 100


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--block fifi", "there is no module fifi"),
        ("--block fifo --set SIZE=2", "has no parameter SIZE; it has WIDTH, DEPTH"),
        ("--set SIZE", "is not NAME=NUMBER"),
    ],
)
def test_synth_refuses_a_mistake(capsys, arguments, message):
    assert main(["synth", *arguments.split()]) == 2
    assert message in capsys.readouterr().err
