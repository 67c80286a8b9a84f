`include "isophote_scan.vh"
`include "isophote_display.vh"

// What the raster scan says of a position (display.md 4).
module isophote_display_path #(
    parameter CHROMA = 444  // 444 or 420
) (
    input wire [`IPH_DISPLAY_POSITION_BITS-1:0] position,

    output wire [           `IPH_ROW_BITS-1:0] y,
    output wire [        `IPH_COLUMN_BITS-1:0] x,
    output wire                                between,   // on grid B or C: channel 0 alone
    output wire [ `IPH_DISPLAY_BLOCK_BITS-1:0] block,
    output wire                                enters,    // the block's first position
    output wire                                leaves,    // its last on grid A
    output wire [   `IPH_DISPLAY_RUN_BITS-1:0] place,     // in its run
    output wire                                run_ends,
    output wire [`IPH_DISPLAY_DITHER_BITS-1:0] dither     // 0 at position 0
);
  isophote_rom #(
      .WIDTH   (`IPH_DISPLAY_PATH_444_BITS),
      .DEPTH   (`IPH_DISPLAY_POSITIONS),
      .CONTENTS(CHROMA == 420 ? `IPH_DISPLAY_PATH_420 : `IPH_DISPLAY_PATH_444)
  ) u_table (
      .address(position),
      .data   ({y, x, between, block, enters, leaves, place, run_ends, dither})
  );
endmodule
