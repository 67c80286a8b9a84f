`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// The structures of a position (display.md 8.2). The outputs come a clock after the inputs.
module isophote_decoder_structures #(
    parameter REST = 8  // bits that are wanted behind them
) (
    input wire clk,
    input wire enable,

    input wire [                `IPH_DECODER_LANE_BITS-1:0] lane,
    input wire [               `IPH_DISPLAY_BLOCK_BITS-1:0] block,
    input wire                                              enters,
    input wire                                              between,
    input wire [2*(1+`IPH_DISPLAY_STRUCTURE_BITS)+REST-1:0] window,

    output reg [`IPH_DECODER_STRUCTURES_BITS-1:0] structures,
    output reg [                        REST-1:0] rest,
    output reg [                             3:0] used
);
  localparam BITS = `IPH_DISPLAY_STRUCTURE_BITS;
  localparam BLOCK_BITS = `IPH_DISPLAY_BLOCK_BITS;
  localparam FIELD = 1 + BITS;

  reg [2*BITS-1:0] blocks_q[0:(`IPH_DECODER_LANES<<BLOCK_BITS)-1];

  // Blocks are numbered in the order that they are entered.
  wire [BLOCK_BITS-1:0] known_block = block - BLOCK_BITS'(enters);
  wire [BITS-1:0] kept_luma, kept_chroma, sent_luma, sent_chroma;
  wire luma_flag, chroma_flag;

  assign {kept_chroma, kept_luma} = enters && block == 0 ? 0 : blocks_q[{lane, known_block}];
  assign {luma_flag, sent_luma} = window[REST+FIELD+:FIELD];
  assign {chroma_flag, sent_chroma} = luma_flag ? window[REST+:FIELD] : window[REST+BITS+:FIELD];

  wire new_luma = enters && luma_flag;
  wire new_chroma = enters && chroma_flag;
  wire [BITS-1:0] luma = new_luma ? sent_luma : kept_luma;
  wire [BITS-1:0] chroma = new_chroma ? sent_chroma : kept_chroma;

  always @(posedge clk) begin
    if (enable) begin
      if (enters) blocks_q[{lane, block}] <= {chroma, luma};
      structures <= between ? `IPH_DISPLAY_MEAN : {chroma, 1'b0, luma};
      if (!enters) {used, rest} <= {4'd0, window[2*FIELD+:REST]};
      else if (new_luma && new_chroma) {used, rest} <= {4'(2 * FIELD), window[0+:REST]};
      else if (new_luma || new_chroma) {used, rest} <= {4'(1 + FIELD), window[BITS+:REST]};
      else {used, rest} <= {4'd2, window[2*BITS+:REST]};
    end
  end
endmodule
