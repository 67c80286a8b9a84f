`include "isophote_display.vh"

// The activity that a sample leaves for its neighbours (display.md 7.1).
module isophote_display_activity #(
    parameter BIT_DEPTH = 8,  // bits in a sample
    parameter CHANNEL   = 0   // 0, 1 or 2
) (
    input wire                                              first,      // position 0
    input wire [                             BIT_DEPTH-1:0] dead_zone,
    input wire [`IPH_DISPLAY_ACTIVITY_WIDTH(BIT_DEPTH)-1:0] activity,   // the mean of e and f
    input wire [                               BIT_DEPTH:0] distance,

    output wire [`IPH_DISPLAY_ACTIVITY_WIDTH(BIT_DEPTH)-1:0] next_activity
);
  localparam BITS = `IPH_DISPLAY_ACTIVITY_WIDTH(BIT_DEPTH);
  localparam BASE =
      (CHANNEL == 0 ? `IPH_DISPLAY_FIRST_LUMA_ACTIVITY : `IPH_DISPLAY_FIRST_CHROMA_ACTIVITY)
      << BIT_DEPTH - 8;
  localparam KEPT = (1 << `IPH_DISPLAY_ACTIVITY_SHIFT) - `IPH_DISPLAY_ACTIVITY_GAIN;
  localparam TAKEN =
      `IPH_DISPLAY_ACTIVITY_GAIN << `IPH_DISPLAY_ACTIVITY_BITS - `IPH_DISPLAY_ACTIVITY_SHIFT;

  generate
    if (KEPT != 5 || TAKEN != 6) begin : g_bad_gain
      refuse_weights_that_the_adders_do_not_make u_refuse ();
    end
  endgenerate

  // The running mean is five eighths of itself, rounded down, and six times the distance.
  wire [BITS-1:0] kept = BITS'(((BITS + 1)'(activity) + (BITS + 1)'(activity >> 2)) >> 1);
  wire [BITS-2:0] thrice = (BITS - 1)'({distance, 1'b0}) + (BITS - 1)'(distance);
  wire [BITS-1:0] steps = BITS'({dead_zone, 1'b1}) * BITS'(`IPH_DISPLAY_FIRST_STEPS);

  assign next_activity = (first ? BITS'(BASE) : kept) + (first ? steps : {thrice, 1'b0});
endmodule
