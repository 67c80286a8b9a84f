`include "isophote_display.vh"

// The quantiser of a rung (display.md 6.1). Its step is {dead_zone, 1'b1}. Register the outputs.
module isophote_display_rung #(
    parameter BIT_DEPTH = 8  // bits in a sample
) (
    input wire [`IPH_DISPLAY_RUNG_BITS-1:0] rung,

    output wire [                            BIT_DEPTH-1:0] dead_zone,
    output wire [                                      5:0] log_step,
    output wire [`IPH_DISPLAY_RECIPROCAL_SHIFT(BIT_DEPTH):0] reciprocal
);
  localparam ENTRY_BITS = `IPH_DISPLAY_RUNGS_8_BITS;
  localparam RUNGS = 1 << `IPH_DISPLAY_RUNG_BITS;
  localparam TABLE_BITS = ENTRY_BITS * RUNGS;

  wire [15:0] zone_field, log_field;
  wire [31:0] reciprocal_field;
  wire unused = &{1'b0, zone_field, log_field, reciprocal_field};

  isophote_rom #(
      .WIDTH   (ENTRY_BITS),
      .DEPTH   (RUNGS),
      .CONTENTS(`IPH_DISPLAY_RUNGS(TABLE_BITS, BIT_DEPTH)),
      .STYLE   ("block")
  ) u_table (
      .address(rung),
      .data   ({zone_field, log_field, reciprocal_field})
  );

  assign dead_zone  = zone_field[BIT_DEPTH-1:0];
  assign log_step   = log_field[5:0];
  assign reciprocal = reciprocal_field[`IPH_DISPLAY_RECIPROCAL_SHIFT(BIT_DEPTH):0];
endmodule
