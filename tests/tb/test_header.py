import pytest

from isophote_rtl import ROOT
from isophote_tb import header

VERILOG = """
module negative(input wire [1:0] address, output wire [4:0] entry, output wire [63:0] sum);
  isophote_rom #(.WIDTH(`IPH_T_BITS), .DEPTH(`IPH_T_DEPTH), .CONTENTS(`IPH_T)) u (address, entry);
  assign sum = 3 -`IPH_SMALL + `IPH_LARGE + `IPH_PEAK(8) * `IPH_PEAK(5 + 5) + `IPH_PEAK(12);
endmodule
"""
TESTS = """
    @bench_test()
    async def reads(bench):
        total = 3 + 7 - 2**40 + 255 * 1023 + 4095
        await bench.sweep({"address": [0, 1, 2]}, {"entry": [15, -16, 2], "sum": total})
"""


@pytest.mark.parametrize("area", header.areas())
def test_the_header_is_what_the_model_generates(area):
    fresh = header.header_path(area).read_text() == header.header_text(area)
    assert fresh, f"stale: run python -m isophote_tb.headers {area}"


def test_every_header_is_generated():
    assert set(ROOT.rglob("*.vh")) == {header.header_path(area) for area in header.areas()}


def test_verilog_reads_back_the_values(regress, example):
    arguments = example(tests=TESTS)
    macros = [
        header.constant("SMALL", -7, "A negative number."),
        header.constant("LARGE", -(2**40), "One that needs a size."),
        header.by_depth("PEAK", lambda depth: 2**depth - 1, "A function of depth."),
        header.table("T", [15, -16, 2], 5, "A signed table."),
    ]
    (arguments[1] / "negative.v").write_text("".join(macros) + VERILOG)
    run = regress(*arguments)
    assert run.status == 0, run.out


@pytest.mark.parametrize("values", [[16], [-9], [-1, 8]])
def test_a_table_that_does_not_fit_is_refused(values):
    with pytest.raises(ValueError, match="does not fit in 4 bits"):
        header.table("T", values, 4, "")
