`include "csc_macros.svh"

// RGB to YCoCg-R for one pixel, in two clocks.
module csc_lane #(
    parameter int BPC = 8
) (
    input  logic             aclk,
    input  logic             aresetn,
    input  logic             advance_i,
    input  logic [3*BPC-1:0] rbg_i,
    output logic [3*BPC+2:0] planes_o    // {Cg, Co, Y}, signed
);
  logic signed [BPC:0] r, g, b, co_d, co_q, mean_d, mean_q, g_q, cg, y;

  assign r = {1'b0, rbg_i[2*BPC+:BPC]};
  assign b = {1'b0, rbg_i[BPC+:BPC]};
  assign g = {1'b0, rbg_i[0+:BPC]};

  assign co_d = r - b;
  assign mean_d = b + (co_d >>> 1);
  `CSC_FF(co_q, co_d, advance_i)
  `CSC_FF(mean_q, mean_d, advance_i)
  `CSC_FF(g_q, g, advance_i)

  assign cg = g_q - mean_q;
  assign y = mean_q + (cg >>> 1);
  `CSC_FF(planes_o, {cg, co_q, y}, advance_i)
endmodule
