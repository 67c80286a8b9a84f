"""A `--dut` file binds a top of any names to a bench, and a misfit is named before simulation."""

import re
import shutil
from pathlib import Path

import pytest

from tests.tb import designs

DOCS = Path(__file__).parents[2] / "docs"
EXAMPLE = DOCS / "examples" / "own_top"


def edited(text, edits):
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.fixture
def converter(regress, tmp_path):
    """Runs the manual's example, with edits to its files."""

    def run(edits, *options):
        shutil.copytree(EXAMPLE, tmp_path / "ip")
        for name, changes in edits.items():
            (path,) = (tmp_path / "ip").rglob(name)
            path.write_text(edited(path.read_text(), changes))
        return regress("--dut", "ip/csc.toml", "--waves", *options)

    return run


def test_the_example_of_the_manual_passes_at_two_pixels_a_clock(converter):
    assert (EXAMPLE / "csc.toml").read_text() in (DOCS / "own-top.md").read_text()
    run = converter({}, "--strict")
    assert run.status == 0, run.out + run.err
    assert "pixels per clock: 2.0000" in run.out
    assert "left out" not in run.out


def test_the_example_passes_in_verilator_at_four_pixels_a_clock(converter):
    four = {"pixels = 2\n": "", "PPC = 2": "PPC = 4", "clock = 2": "clock = 4"}
    run = converter({"csc.toml": four}, "--quick", "--sim", "verilator")
    assert run.status == 0, run.out + run.err
    assert "a beat has 4 pixels, tight" in run.out


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"csc_top.sv": {"[lane*3*BPC+:": "[0+:"}}, "pixel (x=1, y=0), field plane"),
        ({"csc_lane.sv": {"(cg >>> 1)": "cg / 2"}}, "field plane 0"),
        ({"csc_top.sv": {"OUT_W'(planes)": "{6'd1, planes}"}}, "pixel (x=1, y=0), field tdata"),
        ({"csc.toml": {'"!aresetn"': '"aresetn"'}}, "hung"),
        ({"csc.toml": {"cfg_enable = 1": ""}}, "the input cfg_enable is held at 0"),
        ({"csc.toml": {"clock = 2": "clock = 2.5"}}, "must be at least 2.5"),
        (
            {"csc_top.sv": {"cfg_enable,\n": "cfg_enable, output vout_tdest,\n"}},
            "vout_tdest is unknown",
        ),
        (
            {
                "csc_top.sv": {
                    "cfg_enable,\n": "cfg_enable, output [8:0] vout_tkeep,\n",
                    "  assign advance": "  assign vout_tkeep = 255;\n  assign advance",
                }
            },
            "every byte of video must be kept",
        ),
    ],
    ids=["lane", "rounding", "padding", "reset", "enable", "rate", "side-band", "tkeep"],
)
def test_a_wrong_top_fails(converter, edits, message):
    run = converter(edits, "--quick")
    assert run.status == 1, run.out + run.err
    assert message in run.out


def test_a_reset_is_as_long_as_the_file_says(converter):
    check = """integer held = 0;
      always @(posedge aclk) begin
        if (aresetn && held > 0 && held < 16) $error("short reset");
        held <= aresetn ? 0 : held + 1;
      end
      assign advance"""
    edits = {"csc_top.sv": {"assign advance": check}}
    assert converter(edits, "--quick").status == 0
    shutil.rmtree("ip")
    short = converter({**edits, "csc.toml": {"clocks = 16": "clocks = 15"}}, "--quick")
    assert "short reset" in short.out


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('clk = "aclk"', "", "clk: csc_top has no input clk"),
        ('"aclk"', '"clock"', "clk: there is no port clock"),
        ('"vout"', '"out"', "m_axis_tready: csc_top has no input out_tready"),
        ('s_axis = "vin"', 's_axis = "vout"', "vout_tvalid is an output, and must be an input"),
        ("BPC = 10", "BPC = 8", "vin_tdata has 48 bits, and must have 60 to 64"),
        ("pixels = 2", "pixels = 3", "pixels is 3; it must be 1, 2 or 4"),
        ('"!aresetn"', '"vin_tdata"', "rst: vin_tdata has 64 bits, and must have 1"),
        ('"!aresetn"', '"vin_tlast"', "vin_tlast is bound to both"),
        ('"!aresetn"', '"vin_tdata[64]"', "is not within the 64 bits"),
        ('rst = "!aresetn"', 'aresetn = "rst"', "ours stands on the left"),
        ("cfg_enable = 1", "cfg_enable = 2", "2 does not fit the port"),
        ("cfg_enable = 1", "vin_tlast = 1", "the bench drives it"),
        ("PPC = 2", "LANES = 2", "has no parameter LANES to set; it has BPC, PPC"),
        ('"csc_top"', '"csc"', "define no module csc; they have"),
        ('"lifting"', '"lift"', "there is no block lift"),
        ("BIT_DEPTH=10", "BIT_DEPTH=20", "bit depth outside 8 to 16"),
        ("BIT_DEPTH=10", "DEPTH=10", "lifting has no parameter DEPTH"),
        ('case = "TRANSFORM=2,BIT_DEPTH=10,INVERSE=0"', "", "what the design is meant to be"),
        ("reset_clocks", "reset_clock", "did you mean reset_clocks"),
        ('"csc.f"', '"gone.f"', "there is no file gone.f"),
    ],
)
def test_a_misfit_is_named_before_any_simulation(converter, old, new, message):
    run = converter({"csc.toml": {old: new}})
    assert run.status == 2
    assert message in run.err
    assert "ip/csc.toml" in run.err
    assert run.out == ""


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({}, "PASSED"),
        ({"i_r - i_b": "i_b - i_r"}, "field plane"),
        ({"{i_de, i_hs, i_vs_n}": "{i_de, 1'b0, i_vs_n}"}, "no hsync before it"),
        ({"{i_de, i_hs, i_vs_n}": "{i_de, i_hs, 1'b1}"}, "vsync begins no clocks before de"),
        ({"{i_de, i_hs, i_vs_n}": "{i_de, i_hs, !i_vs_n}"}, "de is high during vsync"),
        (
            {"  always": "  reg hs = 0; always @(posedge pclk) hs <= i_hs;\n  always"}
            | {"{i_de, i_hs,": "{i_de, hs,"},
            "hsync begins 23 clocks before de, and 24 at the input",
        ),
    ],
    ids=["right", "pixels", "no hsync", "no vsync", "polarity", "late hsync"],
)
def test_native_video_is_checked_with_its_syncs(regress, put, edits, message):
    put({"panel.v": edited(designs.NATIVE, edits), "panel.toml": designs.NATIVE_DUT})
    run = regress("--dut", "panel.toml", "--quick", "--waves")
    assert run.status == bool(edits), run.out + run.err
    assert message in run.out


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({}, "checked, all of your modules: csc\n"),
        ({"b + shift_right(co, 1)": "b + co / 2"}, "field plane"),
        ({"cg := g": "assert In_Eol = '0' report \"mine\"; cg := g"}, "(assertion error): mine"),
    ],
    ids=["right", "rounding", "assertion"],
)
def test_a_vhdl_top_runs_in_ghdl(regress, put, edits, message):
    put({"csc.vhd": edited(designs.VHDL, edits), "csc.toml": designs.VHDL_DUT})
    run = regress("--dut", "csc.toml", "--quick", "--waves", "--strict")
    assert run.status == bool(edits), run.out + run.err
    assert message in run.out


def test_a_misfit_vhdl_port_is_named(regress, put):
    put({"csc.vhd": designs.VHDL, "csc.toml": designs.VHDL_DUT.replace('"BIT_DEPTH"', "8")})
    run = regress("--dut", "csc.toml")
    assert run.status == 2
    assert "in_data has 24 bits, and must have 30 to 32" in run.err


def test_a_test_that_a_top_cannot_take_is_named_as_left_out(regress, put):
    put({"gear.v": designs.GEARBOXES, "buffer.v": designs.WIDE_LINE_BUFFER})
    put({"buffer.toml": designs.WIDE_LINE_BUFFER_DUT})
    run = regress("--dut", "buffer.toml", "--quick")
    assert run.status == 0, run.out + run.err
    assert re.findall("left out: (.*)", run.out) == [
        "mends_early_and_late_line_ends: its lines are not whole beats of 4 pixels"
    ]
    assert "PASSED (tests: 3, builds: 1)" in run.out
    assert "buffer has no framing_error" in run.out
    assert '<skipped message="its lines' in Path("out/regress/junit.xml").read_text()
