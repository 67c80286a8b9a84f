`include "isophote_display.vh"

// The code table of a contrast class, and how many low bits go raw (display.md 7.2).
module isophote_display_table #(
    parameter BIT_DEPTH = 8,  // bits in a sample
    parameter CHANNEL   = 0   // 0, 1 or 2
) (
    input wire [`IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH)-1:0] contrast,

    output reg [3:0] number,
    output reg [3:0] shift
);
  localparam LAST = CHANNEL == 0 ? `IPH_DISPLAY_LUMA_LAST_TABLE : `IPH_DISPLAY_CHROMA_LAST_TABLE;
  localparam BITS = `IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH);

  wire [BITS-1:0] beyond = contrast - BITS'(LAST - 1);

  always @* begin
    {number, shift} = {contrast[3:0], 4'd0};
    if (contrast > BITS'(LAST))
      {number, shift} = {beyond[0] ? 4'(LAST) : 4'(LAST - 1), 4'(beyond >> 1)};
  end
endmodule
