`include "isophote_display.vh"

// How far a distance is pulled back toward the centroid of its step (display.md 6.4).
// With a register behind it, this is one block RAM.
module isophote_display_pull #(
    parameter BIT_DEPTH = 8  // bits in a sample
) (
    input wire [                `IPH_DISPLAY_RUNG_BITS-1:0] rung,
    input wire [`IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH)-1:0] contrast,

    output wire [BIT_DEPTH-1:0] pull
);
  localparam ENTRY_BITS = `IPH_DISPLAY_PULLS_8_BITS;
  localparam ENTRIES = `IPH_DISPLAY_PULLS_8_DEPTH;
  localparam TABLE_BITS = ENTRY_BITS * ENTRIES;
  localparam COLUMN_BITS = $clog2(ENTRIES) - `IPH_DISPLAY_RUNG_BITS;  // the last column is zero

  wire [COLUMN_BITS-1:0] column =
      contrast[COLUMN_BITS-1:0] | {COLUMN_BITS{|(contrast >> COLUMN_BITS)}};
  wire [ENTRY_BITS-1:0] entry;
  wire unused = &{1'b0, entry};

  isophote_rom #(
      .WIDTH   (ENTRY_BITS),
      .DEPTH   (ENTRIES),
      .CONTENTS(`IPH_DISPLAY_PULLS(TABLE_BITS, BIT_DEPTH))
  ) u_table (
      .address({rung, column}),
      .data   (entry)
  );

  assign pull = entry[BIT_DEPTH-1:0];
endmodule
