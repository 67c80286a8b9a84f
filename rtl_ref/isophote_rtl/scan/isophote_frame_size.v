`include "isophote_scan.vh"

// Turns the width and height ports into the coordinates of a frame's last pixel.
module isophote_frame_size #(
    parameter CHROMA    = 444,  // 444 or 420
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire [`IPH_SIZE_BITS-1:0] width,
    input wire [`IPH_SIZE_BITS-1:0] height,

    output wire [$clog2(MAX_WIDTH)-1:0] last_x,
    output wire [   `IPH_SIZE_BITS-1:0] last_y,
    output wire                         legal    // not empty, not too wide, and even in 4:2:0
);
  localparam X_BITS = $clog2(MAX_WIDTH);

  generate
    if (CHROMA != 444 && CHROMA != 420) begin : g_bad_chroma
      refuse_chroma_other_than_444_or_420 u_refuse ();
    end
    if (MAX_WIDTH < 1 || MAX_WIDTH % `IPH_MACROBLOCK_WIDTH != 0) begin : g_bad_max_width
      refuse_max_width_that_is_not_a_multiple_of_32 u_refuse ();
    end
    if (MAX_WIDTH >= 1 << `IPH_SIZE_BITS) begin : g_too_wide
      refuse_max_width_above_the_range_of_the_width_port u_refuse ();
    end
  endgenerate

  wire fits = width <= `IPH_SIZE_BITS'(MAX_WIDTH);
  wire whole_pairs = CHROMA == 444 || !width[0];

  assign last_x = width[X_BITS-1:0] - 1'b1;
  assign last_y = height - 1'b1;
  assign legal  = width != 0 && height != 0 && fits && whole_pairs;
endmodule
