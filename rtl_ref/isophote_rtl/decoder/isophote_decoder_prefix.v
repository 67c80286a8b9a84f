`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// The symbol and the length of the prefix code that `head` starts with, a clock later
// (display.md 7.4). Long codes start with many ones, so the table has the six bits that follow
// none to three pairs of ones.
module isophote_decoder_prefix #(
    parameter PAIR = 0  // 0 for the luma codes, 1 for the pair codes
) (
    input wire clk,
    input wire enable,

    input wire [                  3+PAIR:0] number,  // of the code
    input wire [`IPH_DISPLAY_LONG_BITS-1:0] head,

    output reg [                    4+PAIR:0] symbol,
    output reg [`IPH_DISPLAY_LENGTH_BITS-1:0] length
);
  localparam TAIL_BITS = `IPH_DECODER_TAIL_BITS;
  localparam ROW = `IPH_DECODER_ROW_ENTRIES;
  localparam ROWS = PAIR ? `IPH_DECODER_PAIR_PARSE_DEPTH : `IPH_DECODER_LUMA_PARSE_DEPTH;
  localparam ROW_BITS = PAIR ? `IPH_DECODER_PAIR_PARSE_BITS : `IPH_DECODER_LUMA_PARSE_BITS;
  localparam WIDTH = ROW_BITS / ROW;
  localparam BITS = ROWS * ROW_BITS;
  localparam [BITS-1:0] CONTENTS =
      PAIR ? BITS'(`IPH_DECODER_PAIR_PARSE) : BITS'(`IPH_DECODER_LUMA_PARSE);

  // Filled by rows: at this depth, tools take seconds to elaborate `isophote_rom`.
  reg [WIDTH-1:0] entries[0:ROWS*ROW-1];

  genvar i;
  generate
    for (i = 0; i < ROWS; i = i + 1) begin : g_row
      localparam [ROW_BITS-1:0] PART = CONTENTS[(ROWS-1-i)*ROW_BITS+:ROW_BITS];
      integer j;

      initial for (j = 0; j < ROW; j = j + 1) entries[i*ROW+j] = PART[j*WIDTH+:WIDTH];
    end
  endgenerate

  wire [1:0] pairs = !(&head[11:10]) ? 0 : !(&head[9:8]) ? 1 : !(&head[7:6]) ? 2 : 3;
  wire [TAIL_BITS-1:0] tail = TAIL_BITS'(head >> {~pairs, 1'b0});

  always @(posedge clk) if (enable) {symbol, length} <= entries[{number, pairs, tail}];
endmodule
