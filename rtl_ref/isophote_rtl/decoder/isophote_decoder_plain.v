`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// A position of a plain packet (display.md 10). The outputs come a clock after the inputs.
module isophote_decoder_plain #(
    parameter BIT_DEPTH = 8  // bits in a sample
) (
    input wire clk,
    input wire enable,

    input wire                                            between,  // channel 0 alone
    input wire [3*`IPH_DECODER_SCALE_BITS(BIT_DEPTH)-1:0] scales,   // channel 0 highest
    input wire [                         3*BIT_DEPTH-1:0] window,

    output wire [           3*BIT_DEPTH-1:0] samples,  // channel 0 highest
    output reg  [`IPH_DECODER_USED_BITS-1:0] used
);
  localparam D = BIT_DEPTH;
  localparam USED_BITS = `IPH_DECODER_USED_BITS;
  localparam SCALE_BITS = `IPH_DECODER_SCALE_BITS(D);

  genvar i;
  generate
    for (i = 0; i < 3; i = i + 1) begin : g_channel
      localparam LATER = 2 - i;  // channels behind this one

      wire [D-1:0] least, index;
      wire [`IPH_DISPLAY_COUNT_BITS-1:0] width, shift;
      wire [(LATER+1)*D:0] bits;  // with a spare one, so that the last field has a rest
      wire [LATER*D:0] rest;
      reg [D-1:0] least_q, index_q;
      reg [`IPH_DISPLAY_COUNT_BITS-1:0] shift_q;

      assign {least, width, shift} = scales[LATER*SCALE_BITS+:SCALE_BITS];

      if (i == 0) begin : g_first
        assign bits = {window, 1'b0};
      end else begin : g_later
        assign bits = g_channel[i-1].rest;
      end

      isophote_decoder_field #(
          .BITS(D),
          .REST(LATER * D + 1)
      ) u_index (
          .window(bits),
          .length(4'(width)),
          .value (index),
          .rest  (rest)
      );

      always @(posedge clk) if (enable) {least_q, index_q, shift_q} <= {least, index, shift};

      wire [D:0] doubled = {index_q, 1'b1} << shift_q;
      wire [D:0] sum = {1'b0, least_q} + (doubled >> 1);

      assign samples[LATER*D+:D] = sum[D] ? {D{1'b1}} : sum[D-1:0];
    end
  endgenerate

  wire [USED_BITS-1:0] chroma = USED_BITS'(g_channel[1].width) + USED_BITS'(g_channel[2].width);
  wire unused = g_channel[2].rest;

  always @(posedge clk) if (enable) used <= USED_BITS'(g_channel[0].width) + (between ? 0 : chroma);
endmodule
