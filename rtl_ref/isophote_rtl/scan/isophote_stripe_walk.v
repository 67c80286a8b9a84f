`include "isophote_scan.vh"

// Visits every position of a stripe: macro-blocks from left to right, each along the scan.
module isophote_stripe_walk #(
    parameter MAX_WIDTH = 1920,                 // pixels in the longest line, a multiple of 32
    parameter SCAN      = `IPH_SCAN_MACROBLOCK  // one of the IPH_SCAN_ codes
) (
    input wire clk,
    input wire rst,

    input wire                         advance,
    input wire [$clog2(MAX_WIDTH)-1:0] last_x,   // of the picture

    output wire [$clog2(MAX_WIDTH)-1:0] x,
    output wire [    `IPH_ROW_BITS-1:0] row,
    output wire                         macroblock_end,
    output wire                         stripe_end
);
  localparam X_BITS = $clog2(MAX_WIDTH);

  generate
    if (SCAN < 0 || SCAN > `IPH_SCAN_HELIX) begin : g_bad_scan
      refuse_unknown_scan u_refuse ();
    end
  endgenerate

  reg [X_BITS-1:0] left_q;
  wire [`IPH_COLUMN_BITS-1:0] column;
  wire rightmost = left_q == last_x >> `IPH_COLUMN_BITS << `IPH_COLUMN_BITS;

  isophote_scan_address u_scan (
      .clk    (clk),
      .rst    (rst),
      .scan   (`IPH_SCAN_CODE_BITS'(SCAN)),
      .advance(advance),
      .row_end(rightmost),
      .x      (column),
      .y      (row),
      .last   (macroblock_end)
  );

  always @(posedge clk) begin
    if (rst || advance && stripe_end) left_q <= 0;
    else if (advance && macroblock_end) left_q <= left_q + X_BITS'(`IPH_MACROBLOCK_WIDTH);
  end

  assign x = left_q | X_BITS'(column);
  assign stripe_end = macroblock_end && rightmost;
endmodule
