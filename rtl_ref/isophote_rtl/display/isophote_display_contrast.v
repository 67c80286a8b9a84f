`include "isophote_display.vh"

// The contrast class: half-octaves of a sample's activity over its step (display.md 7.1).
module isophote_display_contrast #(
    parameter BIT_DEPTH = 8  // bits in a sample
) (
    input wire [`IPH_DISPLAY_ACTIVITY_WIDTH(BIT_DEPTH)-1:0] activity,
    input wire [                             BIT_DEPTH-1:0] dead_zone,
    input wire [                                       5:0] log_step,

    output wire [`IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH)-1:0] contrast
);
  localparam BITS = `IPH_DISPLAY_ACTIVITY_WIDTH(BIT_DEPTH);
  localparam LOG_BITS = `IPH_DISPLAY_LOG_BITS;
  localparam CLASS_BITS = `IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH);

  // Half the sum, with LOG_BITS of fraction. Its leading one is at LOG_BITS or above.
  wire [BITS-1:0] sum = activity + BITS'({dead_zone, 2'b10});
  wire [BITS+LOG_BITS-2:0] half = {sum, {LOG_BITS - 1{1'b0}}};
  reg [CLASS_BITS:0] log;
  integer octave;

  always @* begin
    log = (CLASS_BITS + 1)'(half[0+:LOG_BITS]);
    for (octave = 1; octave < BITS - 1; octave = octave + 1) begin
      if (half[octave+LOG_BITS]) log = (CLASS_BITS + 1)'({octave, half[octave+:LOG_BITS]});
    end
  end

  assign contrast = CLASS_BITS'((log - (CLASS_BITS + 1)'(log_step)) >> 1);
endmodule
