"""Small designs of a user's own, right and wrong."""

from isophote_rtl import Library

DOUBLER_BENCH = """
from isophote_tb import PACES, Block, bench_test

BLOCK = Block(top="doubler")

@bench_test()
async def doubles(bench):
    bench.source().send(tdata=range(20))
    bench.sink().expect(tdata=range(0, 40, 2))
    await bench.run(PACES[2])
"""


def doubler(value="s_axis_tdata << 1", head="", body="", ports=""):
    return f"""{head}
module doubler (
    input clk, input rst, {ports}
    input s_axis_tvalid, output s_axis_tready, input [7:0] s_axis_tdata,
    output reg m_axis_tvalid, input m_axis_tready, output reg [7:0] m_axis_tdata);
  {body}
  assign s_axis_tready = !m_axis_tvalid || m_axis_tready;
  always @(posedge clk) begin
    m_axis_tvalid <= !rst && (s_axis_tready ? s_axis_tvalid : m_axis_tvalid);
    if (s_axis_tready) m_axis_tdata <= {value};
  end
endmodule
"""


def reference(module, old="", new=""):
    text = Library.read().modules[f"isophote_{module}"].read_text()
    assert old in text
    return text.replace(old, new) if old else text


def broken_ram():
    return reference("ram", "assign rd_data = data_q", "assign rd_data = ~data_q")


# YCoCg-R at 8 bits on native video, with a port for each component and low-active vsync.
NATIVE = """
module panel_csc (
    input pclk, input rst_n,
    input i_de, i_hs, i_vs_n, input [7:0] i_r, i_g, i_b,
    output reg o_de, o_hs, o_vs_n, output reg [8:0] o_y, o_co, o_cg);
  wire signed [8:0] co = i_r - i_b;
  wire signed [8:0] mean = $signed({1'b0, i_b}) + (co >>> 1);
  wire signed [8:0] cg = i_g - mean;
  always @(posedge pclk) begin
    {o_de, o_hs, o_vs_n} <= rst_n ? {i_de, i_hs, i_vs_n} : 3'b001;
    {o_co, o_cg} <= {co, cg};
    o_y <= mean + (cg >>> 1);
  end
endmodule
"""
NATIVE_DUT = """
block = "lifting"
case = "TRANSFORM=2,BIT_DEPTH=8,INVERSE=0"
top = "panel_csc"
files = ["panel.v"]

[ports]
clk = "pclk"
rst = "!rst_n"
s_axis = "i"
s_axis_vsync = "!i_vs_n"
s_axis_tdata = "{i_r, i_b, i_g}"
m_axis = { de = "o_de", hsync = "o_hs", vsync = "!o_vs_n", data = "{o_cg, o_co, o_y}" }
"""

VHDL = """
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity Csc is
  generic (Depth : positive := 8);
  port (
    Clk, Rst_N : in std_logic;
    In_Valid, In_Sof, In_Eol : in std_logic;
    In_Ready : out std_logic;
    In_Data : in std_logic_vector(3 * Depth - 1 downto 0);
    Out_Valid, Out_Sof, Out_Eol : out std_logic;
    Out_Ready : in std_logic;
    Out_Data : out std_logic_vector(3 * Depth + 2 downto 0));
end;

architecture rtl of Csc is
begin
  In_Ready <= Out_Ready or not Out_Valid;
  process (Clk)
    variable r, g, b, co, cg, mean : signed(Depth downto 0);
  begin
    if rising_edge(Clk) then
      g := signed('0' & In_Data(Depth - 1 downto 0));
      b := signed('0' & In_Data(2 * Depth - 1 downto Depth));
      r := signed('0' & In_Data(3 * Depth - 1 downto 2 * Depth));
      co := r - b;
      mean := b + shift_right(co, 1);
      cg := g - mean;
      if In_Ready = '1' then
        Out_Valid <= In_Valid;
        Out_Sof <= In_Sof;
        Out_Eol <= In_Eol;
        Out_Data <= std_logic_vector(cg & co & (mean + shift_right(cg, 1)));
      end if;
      if Rst_N = '0' then
        Out_Valid <= '0';
      end if;
    end if;
  end process;
end;
"""
VHDL_DUT = """
block = "lifting"
case = "TRANSFORM=2,BIT_DEPTH=10,INVERSE=0"
top = "Csc"
files = ["csc.vhd"]
parameters = { Depth = "BIT_DEPTH" }
ports = { rst = "!Rst_N", s_axis = "In", m_axis = "Out" }
"""

# From N pixels a beat to one, and back.
GEARBOXES = """
module narrow #(parameter N = 2, BITS = 8) (
    input clk, rst, input valid, output ready, input [N*BITS-1:0] data, input user, last,
    output m_valid, input m_ready, output [BITS-1:0] m_data, output m_user, m_last);
  reg [1:0] lane;
  assign {m_valid, ready} = {valid, m_ready && lane == N - 1};
  assign {m_data, m_user, m_last} = {data[lane*BITS+:BITS], user && !lane, last && lane == N - 1};
  always @(posedge clk) lane <= rst ? 0 : valid && m_ready ? (lane + 1) % N : lane;
endmodule

module widen #(parameter N = 2, BITS = 8) (
    input clk, rst, input valid, output ready, input [BITS-1:0] data, input user, last,
    output m_valid, input m_ready, output [N*BITS-1:0] m_data, output m_user, m_last);
  reg [1:0] lane;
  reg [(N-1)*BITS-1:0] earlier;
  reg first;
  assign {m_valid, ready} = {valid && lane == N - 1, m_ready || lane != N - 1};
  assign {m_data, m_user, m_last} = {data, earlier, first, last};
  always @(posedge clk) begin
    lane <= rst ? 0 : valid && ready ? (lane + 1) % N : lane;
    if (valid && lane != N - 1) earlier[lane*BITS+:BITS] <= data;
    if (valid && !lane) first <= user;
  end
endmodule
"""
WIDE_LINE_BUFFER = """
module buffer #(parameter N = 2) (
    input clk, rst, input [12:0] hsize, input [15:0] height,
    input in_tvalid, output in_tready, input [N*24-1:0] in_tdata, input in_tuser, in_tlast,
    output out_tvalid, input out_tready, output [N*24-1:0] out_tdata, output out_tuser, out_tlast);
  wire v, r, u, l, mv, mr, mu, ml;
  wire [23:0] d, md;
  narrow #(N, 24) a (clk, rst, in_tvalid, in_tready, in_tdata, in_tuser, in_tlast, v, r, d, u, l);
  isophote_to_macroblocks #(.BIT_DEPTH(8), .CHROMA(444), .MAX_WIDTH(64), .SCAN(1)) core (
      .clk(clk), .rst(rst), .width({3'b0, hsize}), .height(height), .framing_error(),
      .s_axis_tvalid(v), .s_axis_tready(r), .s_axis_tdata(d), .s_axis_tuser(u), .s_axis_tlast(l),
      .m_axis_tvalid(mv), .m_axis_tready(mr), .m_axis_tdata(md), .m_axis_tuser(mu),
      .m_axis_tlast(ml));
  widen #(N, 24) b (
      clk, rst, mv, mr, md, mu, ml, out_tvalid, out_tready, out_tdata, out_tuser, out_tlast);
endmodule
"""
WIDE_LINE_BUFFER_DUT = """
block = "to_macroblocks"
case = "BIT_DEPTH=8,CHROMA=444,MAX_WIDTH=64,SCAN=1"
top = "buffer"
files = ["*.v"]
parameters = { N = 4 }

[ports]
s_axis = "in"
m_axis = "out"
width = "{3'b0, hsize}"
framing_error = false
"""
