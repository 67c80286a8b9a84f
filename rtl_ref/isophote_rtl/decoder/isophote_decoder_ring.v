`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// The ring of packets. A cursor becomes the window of bits that starts there, two clocks later.
// Bits beyond the packet's end read as zeros.
module isophote_decoder_ring #(
    parameter WINDOW_BITS = 62,  // at most 97, so that four words hold any window
    parameter RING_BITS   = 15   // of a byte's address
) (
    input wire clk,

    input wire                 wr_en,
    input wire [RING_BITS-3:0] wr_word,
    input wire [         31:0] wr_data,  // the first byte lowest

    input  wire                                           enable,
    input  wire [`IPH_DECODER_CURSOR_BITS(RING_BITS)-1:0] cursor,
    output reg  [                        WINDOW_BITS-1:0] window   // the first bit highest
);
  localparam LEFT_BITS = `IPH_DECODER_LEFT_BITS;
  localparam WORD_BITS = RING_BITS - 2;
  localparam REACH = WINDOW_BITS + 31;

  wire [WORD_BITS-1:0] word;
  wire [4:0] offset;
  wire [LEFT_BITS-1:0] left;
  wire [31:0] stored[0:3];

  assign {word, offset, left} = cursor;

  genvar i;
  generate
    for (i = 0; i < 4; i = i + 1) begin : g_bank
      isophote_ram #(
          .WIDTH(32),
          .DEPTH(1 << WORD_BITS - 2)
      ) u_words (
          .clk       (clk),
          .wr_en     (wr_en && wr_word[1:0] == i),
          .wr_address(wr_word[WORD_BITS-1:2]),
          .wr_data   ({wr_data[7:0], wr_data[15:8], wr_data[23:16], wr_data[31:24]}),
          .rd_en     (enable),
          .rd_address((WORD_BITS - 2)'((word + WORD_BITS'(3 - i)) >> 2)),
          .rd_data   (stored[i])
      );
    end
  endgenerate

  reg [1:0] bank_q;
  reg [4:0] offset_q;
  reg [WINDOW_BITS-1:0] beyond_q;

  wire [127:0] words = {
    stored[bank_q], stored[2'(bank_q+1)], stored[2'(bank_q+2)], stored[2'(bank_q+3)]
  };
  wire [REACH-1:0] aligned = REACH'(words >> 128 - REACH) << offset_q;

  always @(posedge clk) begin
    if (enable) begin
      {bank_q, offset_q} <= {word[1:0], offset};
      beyond_q <= {WINDOW_BITS{1'b1}} >> left;
      window <= WINDOW_BITS'(aligned >> 31) & ~beyond_q;
    end
  end
endmodule
