"""A user's RTL is built as their simulator would build it, and the run says what it checked."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.tb.designs import DOUBLER_BENCH, broken_ram, doubler, reference

WRONG_IF_FAST = "\n`ifdef FAST\n 0\n`else\n s_axis_tdata << 1\n`endif\n"
TABLE = 'reg [7:0] shift[0:0]; initial $readmemh("%s", shift);'
SHIFTED = "s_axis_tdata << shift[0]"
TWICE = "module twice (input [7:0] a, output [7:0] y); assign y = a << 1; endmodule\n"
BY_TWICE = {"value": "y", "body": "wire [7:0] y; twice u (s_axis_tdata, y);"}
FIFO = ("--block", "fifo", "--quick", "--waves")

RIGHT = {
    "macros from a later file, through another": {
        "rtl/doubler.v": doubler("s_axis_tdata << `SHIFT"),
        "rtl/y.v": "`ifdef ON\n`define SHIFT 1\n`endif\n",
        "rtl/z.v": "`define ON\nmodule z; endmodule\n",
    },
    "packages that need each other, and a type outside any": {
        "rtl/a.sv": "package a; localparam N = b::M; endpackage\n",
        "rtl/b.sv": "package b; localparam M = 1; endpackage\n",
        "rtl/doubler.sv": doubler("v << N", "import a::*;", "octet v; assign v = s_axis_tdata;"),
        "rtl/types.sv": "typedef logic [7:0] octet;\n",
    },
    "an interface": {
        "rtl/link.sv": "interface link; logic [7:0] data; endinterface\n",
        "rtl/doubler.sv": doubler("l.data", body="link l (); assign l.data = s_axis_tdata << 1;"),
    },
    "an included module, a fragment, and a bench that Icarus cannot read": {
        "rtl/twice.v": TWICE,
        "rtl/part.v": BY_TWICE["body"],
        "rtl/doubler.v": doubler("y", '`include "twice.v"', '\n`include "part.v"\n'),
        "rtl/tb.sv": "module tb; `uvm_info(1) doubler d (); covergroup g; endgroup endmodule\n",
    },
    "two headers of one name": {
        "rtl/a/defs.inc": "`define A 0\n",
        "rtl/a/doubler.v": doubler("y + `A", '`include "defs.inc"', BY_TWICE["body"]),
        "rtl/b/defs.inc": "`define B 1\n",
        "rtl/b/twice.v": '`include "defs.inc"\n' + TWICE.replace("<< 1", "<< `B"),
    },
    "Verilog-2005 names beside SystemVerilog": {
        "rtl/twice.v": "module twice (input [7:0] bit, output [7:0] do); assign do = bit << 1;\n"
        "endmodule\n",
        "rtl/doubler.v": doubler("8'(y)", body="logic [7:0] y; twice u (s_axis_tdata, y);"),
    },
    "files from Windows": {
        "rtl/defs.vh": "`define ONE \\\r\n 1\r\n".encode("utf-16"),
        "rtl/TWICE.V": b"\xef\xbb\xbf" + TWICE.encode() + b"\x1a",
        "rtl/doubler.v": doubler("y * `ONE", '// Gr\xf6\xdfe\n`include "defs.vh"', BY_TWICE["body"])
        .replace("\n", "\r\n")
        .encode("cp1252"),
    },
    "a table in the current folder, which wins": {
        "rtl/doubler.v": doubler(SHIFTED, body=TABLE % "shift.hex"),
        "rtl/shift.hex": "2\n",
        "shift.hex": "1\n",
    },
    "a table above the source": {
        "rtl/core/doubler.v": doubler(SHIFTED, body=TABLE % "../tables/shift.hex"),
        "rtl/tables/shift.hex": "1\n",
    },
    "messages that only look like errors": {
        "rtl/doubler.v": doubler(
            body='initial begin $display("ERROR: none"); $display("FATAL: at 12:30: no"); '
            '$warning("ERROR: x"); end'
        )
    },
    "side-bands that pass through": {
        "rtl/doubler.v": doubler(
            ports="input [3:0] s_axis_tdest, output [3:0] m_axis_tdest,",
            body="assign m_axis_tdest = s_axis_tdest;",
        )
    },
}

WRONG = {
    "a macro from a file of macros": (
        {"rtl/doubler.v": doubler(WRONG_IF_FAST), "rtl/z.v": "`define FAST\n"},
        "expected 2, actual 0",
    ),
    "a macro from another module's header": (
        {
            "rtl/doubler.v": doubler(WRONG_IF_FAST),
            "rtl/chip.v": '`include "chip.h"\nmodule chip; endmodule\n',
            "rtl/chip.h": "`define FAST\n",
        },
        "expected 2, actual 0",
    ),
    "an assertion in mid-line": (
        {"rtl/doubler.sv": doubler(body='initial begin $write("a"); assert (0); end')},
        "doubler.sv:6",
    ),
    "an error of two lines, from a Windows file": (
        {"rtl/doubler.sv": doubler(body='initial $error("one\\ntwo");').encode("utf-16")},
        "/rtl/doubler.sv:6: one\n      two",
    ),
    "a table that is not there": (
        {"rtl/doubler.v": doubler(body=TABLE % "gone.hex")},
        "Unable to open gone.hex",
    ),
    "an unknown side-band of any name": (
        {"rtl/doubler.v": doubler(ports="output [1:0] m_axis_parity,")},
        "m_axis_parity is unknown (ZZ) on a valid beat",
    ),
    "a side-band that changes in a stall": (
        {
            "rtl/doubler.v": doubler(
                ports="output m_axis_tid,", body="assign m_axis_tid = m_axis_tready;"
            )
        },
        "changed a beat while it waited",
    ),
    "a clock of another name": (
        {"rtl/doubler.v": doubler().replace("clk", "aclk")},
        "the design has no port clk",
    ),
}


@pytest.fixture
def check(regress, put):
    def run(files, *options):
        put({"bench.py": DOUBLER_BENCH, **files})
        return regress("--bench", "bench.py", "--waves", *options)

    return run


@pytest.mark.parametrize("kind", RIGHT)
def test_a_right_design_passes(check, kind):
    run = check(RIGHT[kind], "--rtl", "rtl")
    assert run.status == 0, run.out + run.err


@pytest.mark.parametrize("kind", WRONG)
def test_a_wrong_design_fails(check, kind):
    files, message = WRONG[kind]
    run = check(files, "--rtl", "rtl")
    assert run.status == 1, run.out + run.err
    assert message in run.out
    assert "copies" not in run.out


def test_lists_macros_libraries_and_plusargs_reach_the_simulator(check, monkeypatch):
    monkeypatch.setenv("IP", "ip")
    value = '$test$plusargs("on") ? y + `A + `B + `C : 0'
    files = {
        "all.f": "-F $IP/ip.f // nested\n+define+A=0\n",
        "ip/ip.f": "-y cells +libext+.vp\ndoubler.v\n",
        "ip/cells/twice.vp": TWICE,
        "ip/doubler.v": doubler(value, '`include "c.h"', BY_TWICE["body"]),
        "inc/c.h": "`define C 0\n",
    }
    options = "-f", "all.f", "-I", "inc", "--sim-arg", "-Wall", "--sim-arg", "+on", "--strict"
    assert check(files, *options, "-D", "B=0").status == 0
    wrong = check(files, *options, "+define+B=1")
    assert wrong.status == 1
    assert "-f all.f -I inc --sim-arg -Wall --sim-arg +on --sim-arg +define+B=1" in wrong.out


def test_verilator_takes_delays_and_binds_and_starts_as_the_seed_says(check):
    body = 'reg [31:0] never_set; initial #1 $display("start %h", never_set);'
    files = {
        "rtl/doubler.sv": doubler(
            "#1 s_axis_tdata << 1",
            body=body + "always @(posedge clk) if (rst) never_set <= never_set + 1;",
        ),
        "rtl/watch.sv": "module watch (input clk, input [7:0] d);\n"
        '  always @(posedge clk) if ($test$plusargs("strict") && d == 6) assert (0);\nendmodule\n',
        "rtl/binds.sv": "bind doubler watch w (clk, m_axis_tdata);\n",
    }
    starts = []
    for options, status in (["--seed", 1], 0), (["--seed", 2, "--sim-arg", "+strict"], 1):
        run = check(files, "--rtl", "rtl", "--sim", "verilator", *options)
        assert run.status == status, run.out
        assert "checked, all of your modules: doubler, watch" in run.out
        starts += re.findall(r"start (\w+)", Path("out/regress/bench-defaults.txt").read_text())
    assert "watch.sv:2: Assertion failed" in run.out
    assert len(set(starts)) == 2


def test_an_error_at_elaboration_stops_verilator(check):
    files = {"rtl/doubler.sv": doubler(body='if (1) begin : g $error("bad width"); end')}
    run = check(files, "--rtl", "rtl", "--sim", "verilator")
    assert run.status == 1
    assert "bad width" in run.out


@pytest.mark.parametrize(
    "files",
    [
        {"rtl/ram.vlg": broken_ram()},
        {"rtl/ram.v": b"\xef\xbb\xbf" + broken_ram().encode()},
        {
            "rtl/ram.v": "`define OUR(n) isophote_``n\n"
            + broken_ram().replace("isophote_ram", "`OUR(ram)")
        },
        {"rtl/all.v": '`include "ram.txt"\n', "rtl/ram.txt": broken_ram()},
    ],
    ids=["suffix", "byte-order mark", "name from a macro", "included"],
)
def test_a_replacement_is_found_however_it_is_written(regress, put, files):
    put({"rtl/fifo.v": reference("fifo"), **files})
    run = regress("--rtl", "rtl", *FIFO)
    assert run.status == 1, run.out + run.err
    assert "checked, all of your modules: isophote_fifo, isophote_ram" in run.out


def test_linked_folders_and_every_rtl_option_are_read(regress, put, tmp_path):
    put({"a/fifo.v": reference("fifo"), "ip/ram.v": broken_ram(), "b/.keep": ""})
    (tmp_path / "b" / "memories").symlink_to("../ip")
    (tmp_path / "ip" / "loop").symlink_to("../b")
    assert regress("--rtl", "b", "--rtl", "a", *FIFO).status == 1


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("ram.txt", broken_ram(), "not a .v or .sv file"),
        ("ram.vh", broken_ram(), "no source includes it"),
        ("ram.v", f"`ifdef OWN_RAM\n{broken_ram()}`endif\n", "under an `ifdef"),
        ("ram.vhd", "entity ISOPHOTE_RAM is end;", "VHDL or Verilog, not both"),
    ],
)
def test_a_replacement_that_is_not_compiled_is_an_error(regress, put, name, text, cause):
    put({"rtl/fifo.v": reference("fifo"), f"rtl/{name}": text})
    run = regress("--rtl", "rtl", *FIFO)
    assert run.status == 2
    assert f"{name}: defines isophote_ram, but that is not compiled" in run.err
    assert cause in run.err


@pytest.mark.parametrize(
    ("name", "contents", "cause"),
    [("ram.v", b"\x1f\x8b\x08\0\0", "is not text"), ("isophote_ram.v", b"", "does not define it")],
)
def test_a_source_that_holds_no_source_is_an_error(regress, put, name, contents, cause):
    put({"rtl/fifo.v": reference("fifo"), f"rtl/{name}": contents})
    run = regress("--rtl", "rtl", *FIFO)
    assert run.status == 2
    assert cause in run.err


@pytest.mark.parametrize("name", ["ram.v", "memories"])
def test_a_link_that_leads_nowhere_is_an_error(regress, put, tmp_path, name):
    put({"rtl/fifo.v": reference("fifo")})
    (tmp_path / "rtl" / name).symlink_to("../gone")
    run = regress("--rtl", "rtl", *FIFO)
    assert run.status == 2
    assert name in run.err


def test_a_run_says_what_it_checked_on_screen_and_in_junit(regress, put):
    unused = "generate if (DEPTH < 0) begin : g spare u (); end endgenerate\n  assign s_axis_tready"
    put(
        {
            "rtl/fifo.v": reference("fifo", "assign s_axis_tready", unused),
            "rtl/fifo.v.orig": reference("fifo"),
            "rtl/spare.v": "module spare; endmodule\n",
            "rtl/asic.vh": "`define ASIC\n",
        }
    )
    said = {
        "checked, of your modules": "isophote_fifo",
        "NOT checked by any bench that runs": "spare",
        "reference modules that filled in": "isophote_ram",
        "note": f"files that were not compiled: {Path('rtl/asic.vh').resolve()}",
    }
    run = regress("--rtl", "rtl", *FIFO)
    assert run.status == 0
    assert all(f"{label}: {text}\n" in run.out for label, text in said.items())
    junit = ElementTree.parse("out/regress/junit.xml")
    assert {p.get("name"): p.get("value") for p in junit.iter("property")} == said
    for suite in junit.iter("testsuite"):
        assert {"name", "tests", "failures", "errors"} <= suite.attrib.keys()

    strict = regress("--rtl", "rtl", *FIFO, "--strict")
    assert strict.status == 1
    assert "FAILED: 2 failed" in strict.out


def test_a_replaced_top_must_have_the_references_ports(regress, put):
    text = reference("register_slice", "input  wire             m_axis_tready,", "")
    put({"rtl/slice.v": text.replace("m_axis_tready", "1'b1")})
    run = regress("--rtl", "rtl", "--block", "register_slice")
    assert run.status == 1
    assert "ports: the design has no port m_axis_tready" in run.out


def test_a_decoder_that_loses_the_top_bits_of_a_distance_fails(regress, put):
    put(
        {
            "rtl/context.v": reference(
                "decoder_context", "FOLDED_BITS + D + 1", "FOLDED_BITS + D - 1"
            )
        }
    )
    run = regress("--rtl", "rtl", "--block", "decoder_context", "--quick", "--waves")
    assert run.status == 1
    assert "field too_far: expected 1, actual 0" in run.out


RELAY = """
module relay (
    input clk, rst, s_axis_tvalid, s_axis_tlast, m_axis_tready,
    input [15:0] s_axis_tdata, input [1:0] s_axis_tkeep,
    output s_axis_tready, m_axis_tvalid, m_axis_tlast,
    output [15:0] m_axis_tdata, output [1:0] m_axis_tkeep);
  reg [7:0] count = 0;
  always @(posedge clk) count <= count + 1;
  assign {m_axis_tvalid, s_axis_tready} = {s_axis_tvalid, m_axis_tready};
  assign {m_axis_tkeep, m_axis_tlast} = {s_axis_tkeep, s_axis_tlast};
  assign m_axis_tdata = s_axis_tkeep[1] ? s_axis_tdata : %s;
endmodule
"""
RELAY_BENCH = """
from isophote_tb import Block, Pace, bench_test
from isophote_tb.payload import expect_slices, send_slices

BLOCK = Block(top="relay")

@bench_test()
async def relays(bench):
    send_slices(bench.source(), [b"abc"] * 9)
    expect_slices(bench.sink(), [b"abc"] * 9)
    await bench.run(Pace(stall=0.7))
"""


@pytest.mark.parametrize(
    ("last_beat", "status"),
    [
        ("{count[0] ? 8'hxx : count, s_axis_tdata[7:0]}", 0),
        ("{8'h0, s_axis_tdata[15:8] | s_axis_tdata[7:0]}", 1),
        ("{8'h0, s_axis_tdata[7:1], 1'bx}", 1),
    ],
    ids=["anything comes out", "one that goes in is used", "X in a byte that counts"],
)
def test_null_bytes_do_not_count(regress, put, last_beat, status):
    put({"rtl/relay.v": RELAY % last_beat, "bench.py": RELAY_BENCH})
    assert regress("--rtl", "rtl", "--bench", "bench.py", "--waves").status == status


def test_a_design_that_reads_the_chroma_of_odd_lines_fails(regress, put):
    text = reference(
        "stripe_buffer", "wr_en && !wr_row[0]", "wr_en && |wr_pixel[BIT_DEPTH+:BIT_DEPTH]"
    )
    put({"rtl/buffer.v": text})
    run = regress("--rtl", "rtl", "--block", "to_macroblocks", "--quick", "--test", "pixel_a_clock")
    assert run.status == 1
    assert "field C" in run.out


@pytest.mark.parametrize(
    ("counter", "mask", "test"),
    [("x_q", "11'h7ff", "numbers_a_pixel"), ("y_q", "11'h7ff", "tall_frame")],
)
def test_a_counter_that_wraps_at_2048_fails(regress, put, counter, mask, test):
    text = reference("video_in", f"{counter} + 1'b1", f"({counter} + 1'b1) & {mask}")
    put({"rtl/in.v": text})
    run = regress("--rtl", "rtl", "--block", "video_in", "--test", test, "--waves")
    assert run.status == 1
    assert "expected 2048, actual 0" in run.out
