`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// The run field of a position, and whether the position is silent (display.md 8.3).
module isophote_decoder_run #(
    parameter BIT_DEPTH = 8  // bits in a sample
) (
    input wire clk,
    input wire enable,

    input wire [                  `IPH_DECODER_LANE_BITS-1:0] lane,
    input wire [                   `IPH_DISPLAY_RUN_BITS-1:0] place,
    input wire                                                first,      // position 0
    input wire                                                between,    // channel 0 alone
    input wire [3*`IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH)-1:0] contrasts,  // channel 0 lowest
    input wire [ `IPH_DECODER_RUN_WINDOW_BITS(BIT_DEPTH)-1:0] window,

    output wire                                            silent,  // position 0 counts as silent
    output wire [`IPH_DECODER_INDICES_BITS(BIT_DEPTH)-1:0] rest,
    output wire [                                     3:0] used
);
  localparam BITS = `IPH_DISPLAY_RUN_BITS;
  localparam CLASS_BITS = `IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH);
  localparam REST = `IPH_DECODER_INDICES_BITS(BIT_DEPTH);
  localparam [CLASS_BITS-1:0] QUIET = `IPH_DISPLAY_QUIET;

  reg [BITS:0] flats_q[0:`IPH_DECODER_LANES-1];  // silent positions of the lane's run

  wire [CLASS_BITS-1:0] luma, second, third;
  wire [BITS:0] field = window[REST+:1+BITS];

  assign {third, second, luma} = contrasts;

  wire quiet = luma <= QUIET && (between || second <= QUIET && third <= QUIET);
  wire present = place == 0 && !first && quiet;
  wire [BITS:0] flat = present ? field : 0;  // a leading one is above every place

  assign silent = first || (place == 0 ? flat != 0 : {1'b0, place} < flats_q[lane]);
  assign used = !present ? 0 : field[BITS] ? 1 : 1 + BITS;
  assign rest = !present ? window[1+BITS+:REST]
      : field[BITS] ? window[BITS+:REST] : window[0+:REST];

  always @(posedge clk) if (enable && place == 0) flats_q[lane] <= flat;
endmodule
