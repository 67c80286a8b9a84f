`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// The three folded indices of a position (display.md 8.4). A register's digit is the clock of the
// turn in which it is read: see `isophote_decoder_parser`.
//
// Every field is parsed whether or not the position has it, and dropped at the end if not.
module isophote_decoder_indices #(
    parameter BIT_DEPTH = 8  // bits in a sample
) (
    input wire clk,
    input wire enable,

    // Clock 4.
    input wire                                                silent,
    input wire                                                between,    // channel 0 alone
    input wire [3*`IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH)-1:0] contrasts,  // channel 0 lowest
    input wire [    `IPH_DECODER_INDICES_BITS(BIT_DEPTH)-1:0] window,
    input wire [                  `IPH_DECODER_USED_BITS-1:0] earlier,    // bits of other fields

    output wire [               `IPH_DECODER_USED_BITS-1:0] used,   // clock 8, `earlier` included
    output reg  [3*`IPH_DECODER_FOLDED_BITS(BIT_DEPTH)-1:0] folded  // clock 9, channel 0 lowest
);
  localparam CLASS_BITS = `IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH);
  localparam FOLDED_BITS = `IPH_DECODER_FOLDED_BITS(BIT_DEPTH);
  localparam USED_BITS = `IPH_DECODER_USED_BITS;
  localparam CODE = `IPH_DISPLAY_LONG_BITS;
  localparam RAW = BIT_DEPTH + 1;
  localparam CHROMA_BITS = CODE + 2 * RAW;

  reg [CODE+RAW+CHROMA_BITS-1:0] window5_q;
  reg [RAW+CHROMA_BITS-1:0] window6_q;
  reg [CHROMA_BITS-1:0] window7_q;
  reg [2*RAW-1:0] window8_q;
  reg [USED_BITS-1:0] used5_q, used6_q, used7_q, used8_q;
  reg [FOLDED_BITS-1:0] luma7_q, luma8_q;
  reg [3:0] luma_shift5_q;
  reg [7:0] shifts5_q, shifts6_q;
  reg [3:0] second_shift7_q, third_shift7_q;
  reg [4:0] pair_table5_q, pair_table6_q;
  reg [6:5] has_luma_q;
  reg [8:5] has_chroma_q;

  wire [3:0] tables[0:2], shifts[0:2];

  genvar i;
  generate
    for (i = 0; i < 3; i = i + 1) begin : g_channel
      isophote_display_table #(
          .BIT_DEPTH(BIT_DEPTH),
          .CHANNEL  (i)
      ) u_table (
          .contrast(contrasts[i*CLASS_BITS+:CLASS_BITS]),
          .number  (tables[i]),
          .shift   (shifts[i])
      );
    end
  endgenerate

  // Clocks 4 to 6: channel 0's token and raw field.
  wire [4:0] token;
  wire [3:0] token_bits, luma_bits;
  wire [FOLDED_BITS-1:0] luma;
  wire [CHROMA_BITS-1:0] behind_luma;

  isophote_decoder_prefix #(
      .PAIR(0)
  ) u_token (
      .clk   (clk),
      .enable(enable),
      .number(tables[0]),
      .head  (window[RAW+CHROMA_BITS+:CODE]),
      .symbol(token),
      .length(token_bits)
  );

  isophote_decoder_index #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHANNEL  (0),
      .REST     (CHROMA_BITS)
  ) u_luma (
      .clk   (clk),
      .enable(enable),
      .token (token),
      .shift (luma_shift5_q),
      .window(window6_q),
      .folded(luma),
      .rest  (behind_luma),
      .used  (luma_bits)
  );

  // Clocks 6 to 8: the pair of tokens, and their raw fields.
  wire [2:0] second_token, third_token;
  wire [3:0] pair_bits, second_bits, third_bits;
  wire [FOLDED_BITS-1:0] second, third;
  wire [RAW-1:0] behind_second;
  wire unused_rest;

  isophote_decoder_prefix #(
      .PAIR(1)
  ) u_pair (
      .clk   (clk),
      .enable(enable),
      .number(pair_table6_q),
      .head  (behind_luma[2*RAW+:CODE]),
      .symbol({second_token, third_token}),
      .length(pair_bits)
  );

  isophote_decoder_index #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHANNEL  (1),
      .REST     (RAW)
  ) u_second (
      .clk   (clk),
      .enable(enable),
      .token ({2'd0, second_token}),
      .shift (second_shift7_q),
      .window(window8_q),
      .folded(second),
      .rest  (behind_second),
      .used  (second_bits)
  );

  isophote_decoder_index #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHANNEL  (2),
      .REST     (1)
  ) u_third (
      .clk   (clk),
      .enable(enable),
      .token ({2'd0, third_token}),
      .shift (third_shift7_q),
      .window({behind_second, 1'b0}),
      .folded(third),
      .rest  (unused_rest),
      .used  (third_bits)
  );

  function [USED_BITS-1:0] only_if(input present, input [3:0] bits);
    only_if = present ? USED_BITS'(bits) : 0;
  endfunction

  wire [2*FOLDED_BITS-1:0] chroma = has_chroma_q[8] ? {third, second} : 0;

  assign used = !has_chroma_q[8] ? used8_q
      : used8_q + USED_BITS'(second_bits) + USED_BITS'(third_bits);

  always @(posedge clk) begin
    if (enable) begin
      has_luma_q <= {has_luma_q[5], !silent};
      has_chroma_q <= {has_chroma_q[7:5], !silent && !between};

      {window5_q, used5_q} <= {window, earlier};
      {luma_shift5_q, shifts5_q} <= {shifts[0], shifts[1], shifts[2]};
      pair_table5_q <= {1'b0, tables[1]} + {1'b0, tables[2]};

      window6_q <= (RAW + CHROMA_BITS)'(window5_q << token_bits >> CODE);
      used6_q <= used5_q + only_if(has_luma_q[5], token_bits);
      {shifts6_q, pair_table6_q} <= {shifts5_q, pair_table5_q};

      {window7_q, second_shift7_q, third_shift7_q} <= {behind_luma, shifts6_q};
      used7_q <= used6_q + only_if(has_luma_q[6], luma_bits);
      luma7_q <= has_luma_q[6] ? luma : 0;

      window8_q <= (2 * RAW)'(window7_q << pair_bits >> CODE);
      used8_q <= used7_q + only_if(has_chroma_q[7], pair_bits);
      luma8_q <= luma7_q;

      folded <= {chroma, luma8_q};
    end
  end
endmodule
