`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// Each lane's place in its packet. Clocks are those of a turn: see `isophote_decoder_parser`.
module isophote_decoder_cursor #(
    parameter RING_BITS = 15  // of a byte's address in the ring
) (
    input wire clk,
    input wire enable,

    input  wire                                           load,    // clock 0
    input  wire [`IPH_DECODER_CURSOR_BITS(RING_BITS)-1:0] start,   // clock 0
    output reg  [`IPH_DECODER_CURSOR_BITS(RING_BITS)-1:0] cursor,  // clock 1
    input  wire [             `IPH_DECODER_USED_BITS-1:0] used,    // clock 8
    output reg                                            overrun  // clock 10
);
  localparam LEFT_BITS = `IPH_DECODER_LEFT_BITS;
  localparam PLACE_BITS = RING_BITS + 3;

  wire [PLACE_BITS-1:0] place;
  wire [LEFT_BITS-1:0] left, remainder;
  wire lacking;
  reg overrun9_q;

  isophote_delay #(
      .WIDTH (PLACE_BITS + LEFT_BITS),
      .CLOCKS(`IPH_DECODER_LANES - 1)
  ) u_turn (
      .clk   (clk),
      .enable(enable),
      .in    (cursor),
      .out   ({place, left})
  );

  assign {lacking, remainder} = {1'b0, left} - (LEFT_BITS + 1)'(used);

  always @(posedge clk) begin
    if (enable) begin
      cursor <= load ? start : {place + PLACE_BITS'(used), lacking ? LEFT_BITS'(0) : remainder};
      {overrun, overrun9_q} <= {overrun9_q, lacking};
    end
  end
endmodule
