`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// The bytes of a plain packet (display.md 10).
module isophote_encoder_plain_size #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire [3*`IPH_DISPLAY_COUNT_BITS-1:0] widths,  // channel 0 lowest
    input wire                                 sized,   // it has a size field

    output wire [`IPH_DISPLAY_SIZE_BITS-1:0] size
);
  localparam BITS = `IPH_DISPLAY_SIZE_BITS;
  localparam COUNT_BITS = `IPH_DISPLAY_COUNT_BITS;
  localparam HEADER = `IPH_DISPLAY_MODE_BITS + 3 * (BIT_DEPTH + 2 * COUNT_BITS);
  localparam LUMA_SHIFT = `IPH_DISPLAY_POSITION_BITS - 3;  // to bytes, from bits a sample
  localparam CHROMA_SHIFT = CHROMA == 420 ? LUMA_SHIFT - 2 : LUMA_SHIFT;

  wire [BITS-1:0] luma = BITS'(widths[0+:COUNT_BITS]);
  wire [BITS-1:0] chroma =
      BITS'(widths[COUNT_BITS+:COUNT_BITS]) + BITS'(widths[2*COUNT_BITS+:COUNT_BITS]);
  wire [BITS-1:0] header = sized ? BITS'((BITS + HEADER + 7) / 8) : BITS'((HEADER + 7) / 8);

  assign size = header + (luma << LUMA_SHIFT) + (chroma << CHROMA_SHIFT);
endmodule
