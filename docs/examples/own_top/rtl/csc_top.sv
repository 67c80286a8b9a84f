`include "csc_macros.svh"

// A colour converter that takes PPC pixels on each clock.
module csc_top
  import csc_pkg::*;
#(
    parameter int BPC = 8,
    parameter int PPC = 1,
    parameter int IN_W = whole_bytes(PPC * 3 * BPC),
    parameter int OUT_W = whole_bytes(PPC * 3 * (BPC + 1))
) (
    input logic aclk,
    input logic aresetn,
    input logic cfg_enable,

    input  logic            vin_tvalid,
    output logic            vin_tready,
    input  logic [IN_W-1:0] vin_tdata,
    input  logic            vin_tuser,
    input  logic            vin_tlast,

    output logic             vout_tvalid,
    input  logic             vout_tready,
    output logic [OUT_W-1:0] vout_tdata,
    output logic             vout_tuser,
    output logic             vout_tlast
);
  localparam int PlanesW = 3 * (BPC + 1);

  side_t middle_q, out_q;
  logic advance;
  wire [PPC*PlanesW-1:0] planes;

  assign advance = vout_tready || !out_q.valid;
  assign vin_tready = advance && cfg_enable;

  `CSC_FF(middle_q, {vin_tvalid && cfg_enable, vin_tuser, vin_tlast}, advance)
  `CSC_FF(out_q, middle_q, advance)

  for (genvar lane = 0; lane < PPC; lane++) begin : gen_lane
    csc_lane #(
        .BPC(BPC)
    ) u_lane (
        .aclk,
        .aresetn,
        .advance_i(advance),
        .rbg_i    (vin_tdata[lane*3*BPC+:3*BPC]),
        .planes_o (planes[lane*PlanesW+:PlanesW])
    );
  end

  assign {vout_tvalid, vout_tuser, vout_tlast} = out_q;
  assign vout_tdata = OUT_W'(planes);

`ifdef CSC_ASSERTIONS
  always @(posedge aclk) begin
    if (aresetn && vin_tvalid) assert (!$isunknown(vin_tdata)) else $error("unknown pixels");
  end
`endif
endmodule
