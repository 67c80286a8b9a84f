import json

import numpy as np
import pytest

from isophote.cli.main import main
from isophote.colour.transform_file import read_transform
from isophote_rtl import Library
from isophote_tb.runner.simulators import Design, Icarus

HOST = """
module host;
  reg clk = 0, rst = 1;
  reg [31:0] file[0:26];
  integer at = 0;
  wire ready, valid;
  wire [39:0] planes;
  always #1 clk = !clk;
  initial begin
    $readmemh("t.hex", file);
    #4 rst = 0;
    #200 $finish;
  end
  always @(posedge clk) begin
    if (!rst && ready) at <= at + 1;
    if (valid) begin
      $display("[%0d, %0d, %0d]", $signed(planes[11:0]), $signed(planes[23:12]),
               $signed(planes[35:24]));
      $finish;
    end
  end
  isophote_lifting_engine u_engine (
      .clk(clk), .rst(rst),
      .s_program_tvalid(at < 27), .s_program_tready(ready),
      .s_program_tdata(file[at]), .s_program_tlast(at == 26),
      .s_axis_tvalid(1'b1), .s_axis_tdata({8'd200, 8'd30, 8'd90}),
      .s_axis_tuser(1'b1), .s_axis_tlast(1'b1),
      .m_axis_tvalid(valid), .m_axis_tready(1'b1), .m_axis_tdata(planes)
  );
endmodule
"""


def test_verilog_reads_the_file_that_lift_saves_and_makes_ycbcr(tmp_path):
    assert main(["lift", "bt601", "--out", str(tmp_path / "t.hex")]) == 0
    (tmp_path / "host.v").write_text(HOST)
    icarus, log = Icarus(), tmp_path / "log"
    design = Design(Library.read(tmp_path).over(Library.read()), "host", {})
    command = icarus.build(design, tmp_path, log, waves=False)
    without_cocotb = [*command[: command.index("-m")], "sim.vvp"]
    assert icarus.execute(without_cocotb, tmp_path, tmp_path / "out", 60) == 0

    planes = json.loads((tmp_path / "out").read_text().splitlines()[0])
    y = 0.299 * 200 + 0.587 * 90 + 0.114 * 30
    assert planes == pytest.approx(
        1.6175 * np.array([y, (30 - y) / 1.772, (200 - y) / 1.402]), abs=1.2
    )
    assert planes == read_transform(tmp_path / "t.hex").forward(np.array([200, 90, 30])).tolist()
