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
  localparam WIDE = BITS + `IPH_DISPLAY_ACTIVITY_SHIFT;
  localparam BASE =
      (CHANNEL == 0 ? `IPH_DISPLAY_FIRST_LUMA_ACTIVITY : `IPH_DISPLAY_FIRST_CHROMA_ACTIVITY)
      << BIT_DEPTH - 8;

  generate
    if (`IPH_DISPLAY_ACTIVITY_GAIN != 3) begin : g_bad_gain
      refuse_activity_gain_other_than_3 u_refuse ();
    end
  endgenerate

  wire [WIDE-1:0] gap = (WIDE'(distance) << `IPH_DISPLAY_ACTIVITY_BITS) - WIDE'(activity);
  wire [BITS-1:0] move = BITS'((gap + (gap << 1)) >> `IPH_DISPLAY_ACTIVITY_SHIFT);
  wire [BITS-1:0] steps = BITS'({dead_zone, 1'b1}) * BITS'(`IPH_DISPLAY_FIRST_STEPS);

  assign next_activity = first ? steps + BITS'(BASE) : activity + move;
endmodule
