`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// Walks the slices of a frame (format.md 3 and 4.2). `bytes` is valid two clocks after a step.
module isophote_decoder_grid #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire clk,

    input  wire [        `IPH_SIZE_BITS-1:0] width,
    input  wire [        `IPH_SIZE_BITS-1:0] height,
    input  wire [`IPH_DISPLAY_RATE_BITS-1:0] macroblock_bytes,
    input  wire                              small_slices,
    output wire                              covered,           // the decoder takes these settings

    input wire start,    // step to the first slice of a frame with these settings
    input wire advance,  // step to the next slice

    output reg  [`IPH_DECODER_COUNT_BITS(MAX_WIDTH)-1:0] macroblocks,
    output reg  [`IPH_DECODER_BYTES_BITS(MAX_WIDTH)-1:0] bytes,        // its check included
    output wire                                          short_check,
    output wire                                          sized,        // packets have a size field
    output wire                                          frame_end
);
  localparam X_BITS = $clog2(MAX_WIDTH);
  localparam RATE_BITS = `IPH_DISPLAY_RATE_BITS;
  localparam COUNT_BITS = `IPH_DECODER_COUNT_BITS(MAX_WIDTH);
  localparam STRIPE_BITS = `IPH_SIZE_BITS - `IPH_ROW_BITS;
  localparam TALL_BITS = $clog2(`IPH_DISPLAY_SLICE_STRIPES + 1);

  wire [X_BITS-1:0] last_x;
  wire [`IPH_SIZE_BITS-1:0] last_y;
  wire size_legal;

  isophote_frame_size #(
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_size (
      .width (width),
      .height(height),
      .last_x(last_x),
      .last_y(last_y),
      .legal (size_legal)
  );

  assign covered = size_legal && !macroblock_bytes[0]
      && macroblock_bytes >= RATE_BITS'(`IPH_DISPLAY_LOWEST_RATE(BIT_DEPTH, CHROMA))
      && macroblock_bytes <= RATE_BITS'(`IPH_DISPLAY_HIGHEST_RATE(BIT_DEPTH, CHROMA));

  reg [X_BITS-1:0] last_column_q, column_q;
  reg [STRIPE_BITS-1:0] below_q;  // stripes of the frame below the slice's first
  reg [RATE_BITS-1:0] rate_q;
  reg small_q;

  wire [TALL_BITS-1:0] tall = small_q ? 1 : `IPH_DISPLAY_SLICE_STRIPES;
  wire bottom = below_q < STRIPE_BITS'(tall);
  wire right = !small_q || column_q == last_column_q;
  wire [TALL_BITS-1:0] stripes = bottom ? TALL_BITS'(below_q) + 1'b1 : tall;

  always @(posedge clk) begin
    if (start) begin
      {rate_q, small_q} <= {macroblock_bytes, small_slices};
      last_column_q <= last_x >> `IPH_COLUMN_BITS;
      below_q <= STRIPE_BITS'(last_y >> `IPH_ROW_BITS);
      column_q <= 0;
    end else if (advance) begin
      column_q <= right ? 0 : column_q + 1'b1;
      if (right) below_q <= below_q - STRIPE_BITS'(tall);
    end
    macroblocks <= small_q ? 1 : (COUNT_BITS'(last_column_q) + 1'b1) * COUNT_BITS'(stripes);
    bytes <= macroblocks * rate_q;
  end

  assign short_check = macroblocks <= `IPH_DISPLAY_SMALL_SLICE;
  assign sized = !small_q;
  assign frame_end = bottom && right;
endmodule
