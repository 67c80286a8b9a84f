`include "isophote_display.vh"

// What the earlier channels of a pixel say of this one, in quarters (display.md 5.1).
module isophote_display_lift #(
    parameter BIT_DEPTH = 8,  // bits in a sample
    parameter CHANNEL   = 2   // 1 or 2
) (
    input wire                 lifting,
    input wire [BIT_DEPTH-1:0] first,
    input wire [BIT_DEPTH-1:0] second,   // for channel 2

    output wire [BIT_DEPTH+`IPH_DISPLAY_LIFT_BITS-1:0] lift
);
  localparam BITS = BIT_DEPTH + `IPH_DISPLAY_LIFT_BITS;

  wire [BITS-1:0] quarters = BITS'(first) << `IPH_DISPLAY_LIFT_BITS;

  assign lift = !lifting ? 0 : CHANNEL == 1 ? quarters : quarters - BITS'(first) + BITS'(second);
endmodule
