`include "isophote_display.vh"

// How far a distance is pulled back toward the centroid of its step (display.md 6.4).
module isophote_display_pull #(
    parameter BIT_DEPTH = 8  // bits in a sample
) (
    input wire [`IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH)-1:0] contrast,
    input wire [                             BIT_DEPTH-1:0] dead_zone,
    input wire [                             BIT_DEPTH-1:0] most_pull,

    output wire [BIT_DEPTH-1:0] pull
);
  localparam CLASS_BITS = `IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH);
  localparam CROWDING_BITS = $clog2(`IPH_DISPLAY_PULL_CONTRAST + 1);
  localparam BITS = BIT_DEPTH + `IPH_DISPLAY_PULL_SHIFT;
  localparam [CLASS_BITS-1:0] CALM = `IPH_DISPLAY_PULL_CONTRAST;

  wire [CROWDING_BITS-1:0] crowding = contrast < CALM ? CROWDING_BITS'(CALM - contrast) : 0;
  wire [BITS-1:0] product = {dead_zone, 1'b1} * crowding;
  wire [BIT_DEPTH-1:0] wanted =
      BIT_DEPTH'((product + (BITS'(1) << `IPH_DISPLAY_PULL_SHIFT - 1)) >> `IPH_DISPLAY_PULL_SHIFT);

  assign pull = wanted < most_pull ? wanted : most_pull;
endmodule
