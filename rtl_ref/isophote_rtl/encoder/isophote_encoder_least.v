`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// The fewest bytes that rate control leaves a macro-block: enough for its lossless packet, or for a
// plain one at one bit a sample (display.md 12.3).
module isophote_encoder_least #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire [`IPH_DISPLAY_SIZE_BITS-1:0] exact,
    input wire                              sized,  // packets have a size field

    output wire [`IPH_DISPLAY_SIZE_BITS-1:0] least
);
  localparam [`IPH_DISPLAY_SIZE_BITS-1:0] SIZED = `IPH_DISPLAY_LEAST(BIT_DEPTH, CHROMA);
  localparam [`IPH_DISPLAY_SIZE_BITS-1:0] SINGLE = `IPH_DISPLAY_LEAST_SINGLE(BIT_DEPTH, CHROMA);

  wire [`IPH_DISPLAY_SIZE_BITS-1:0] plain = sized ? SIZED : SINGLE;

  assign least = exact < plain ? exact : plain;
endmodule
