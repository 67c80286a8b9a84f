`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// A token and its raw field to a folded index (display.md 7.3). `window`, which starts at the raw
// field, and the outputs come a clock after the token.
module isophote_decoder_index #(
    parameter BIT_DEPTH = 8,  // bits in a sample
    parameter CHANNEL   = 0,  // 0, 1 or 2
    parameter REST      = 8   // bits that are wanted behind the raw field
) (
    input wire clk,
    input wire enable,

    input wire [4:0] token,
    input wire [3:0] shift,

    input  wire [                       BIT_DEPTH+REST:0] window,
    output wire [`IPH_DECODER_FOLDED_BITS(BIT_DEPTH)-1:0] folded,
    output wire [                               REST-1:0] rest,
    output reg  [                                    3:0] used
);
  localparam BITS = `IPH_DECODER_FOLDED_BITS(BIT_DEPTH);
  localparam M = CHANNEL == 0 ? `IPH_DISPLAY_LUMA_MANTISSA_BITS : `IPH_DISPLAY_CHROMA_MANTISSA_BITS;
  localparam [4:0] ESCAPE = CHANNEL == 0 ? `IPH_DISPLAY_LUMA_ESCAPE : `IPH_DISPLAY_CHROMA_ESCAPE;

  wire [4:0] successor = token + 1'b1;
  wire [3:0] group = 4'(successor >> M);  // the octave plus one, except in the first
  reg [M:0] mantissa_q;
  reg [BITS-1:0] bias_q;
  wire [BIT_DEPTH:0] raw;

  always @(posedge clk) begin
    if (enable) begin
      mantissa_q <= {group != 0, successor[M-1:0]};
      used <= shift + (group == 0 ? 4'd0 : group - 1'b1);
      bias_q <= BITS'(1) << shift;
      if (token == ESCAPE) {used, mantissa_q, bias_q} <= {4'(BIT_DEPTH + 1), (M + 1 + BITS)'(0)};
    end
  end

  // No contrast is so high that a raw field is longer than the escape's.
  isophote_decoder_field #(
      .BITS(BIT_DEPTH + 1),
      .REST(REST)
  ) u_raw (
      .window(window),
      .length(used),
      .value (raw),
      .rest  (rest)
  );

  assign folded = (BITS'(mantissa_q) << used | BITS'(raw)) - bias_q;
endmodule
