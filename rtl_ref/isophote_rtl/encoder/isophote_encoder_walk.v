`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Gathers a word for each macro-block of a group, then walks the group's slots on consecutive
// clocks.
module isophote_encoder_walk #(
    parameter WIDTH = 10  // bits in a macro-block's word
) (
    input wire clk,
    input wire rst,

    input  wire             s_valid,
    output wire             s_ready,
    input  wire [WIDTH-1:0] s_word,
    input  wire             s_group_end,

    input  wire may_start,  // the pixels are there, and so is room for what comes of them
    output wire start,

    output reg                               valid,
    output reg  [`IPH_ENCODER_SLOT_BITS-1:0] slot,
    output wire                              used,  // the lane has a macro-block
    output wire [                 WIDTH-1:0] word   // zero if not
);
  localparam LANES = `IPH_ENCODER_LANES;
  localparam LANE_BITS = `IPH_ENCODER_LANE_BITS;

  // The next group gathers while this one's words go round.
  reg [LANES*(WIDTH+1)-1:0] next_q, turning_q;
  reg [LANE_BITS-1:0] lane_q;
  reg gathered_q;
  integer lane;

  assign s_ready = !gathered_q;
  assign start = gathered_q && may_start && !valid;
  assign {used, word} = turning_q[WIDTH:0];

  always @(posedge clk) begin
    if (s_valid && s_ready) begin
      for (lane = 0; lane < LANES; lane = lane + 1) begin
        if (lane_q == LANE_BITS'(lane)) next_q[lane*(WIDTH+1)+:WIDTH+1] <= {1'b1, s_word};
      end
      lane_q <= s_group_end ? 0 : lane_q + 1'b1;
      gathered_q <= s_group_end;
    end
    if (valid) begin
      turning_q <= {turning_q[WIDTH:0], turning_q[LANES*(WIDTH+1)-1:WIDTH+1]};
      {valid, slot} <= {valid, slot} + 1'b1;
    end
    if (start) {valid, turning_q} <= {1'b1, next_q};
    if (start || rst) {gathered_q, next_q} <= 0;
    if (rst) {valid, slot, lane_q} <= 0;
  end
endmodule
