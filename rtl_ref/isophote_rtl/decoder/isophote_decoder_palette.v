`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// A position of a palette packet (display.md 9). The outputs come a clock after the inputs.
module isophote_decoder_palette #(
    parameter BIT_DEPTH = 8  // bits in a sample
) (
    input wire clk,
    input wire enable,

    input wire [             `IPH_DECODER_LANE_BITS-1:0] lane,
    input wire                                           first,    // position 0
    input wire                                           between,  // channel 0 alone
    input wire [            `IPH_DISPLAY_WIDTH_BITS-1:0] width,
    input wire [`IPH_DISPLAY_INDEX_BITS+3*BIT_DEPTH-1:0] window,

    output wire [           3*BIT_DEPTH-1:0] samples,  // channel 0 highest
    output wire [`IPH_DECODER_USED_BITS-1:0] used,
    output wire                              invalid
);
  localparam INDEX_BITS = `IPH_DISPLAY_INDEX_BITS;
  localparam USED_BITS = `IPH_DECODER_USED_BITS;
  localparam LANES = `IPH_DECODER_LANES;

  wire [INDEX_BITS-1:0] index;
  wire [3*BIT_DEPTH-1:0] colour;

  isophote_decoder_field #(
      .BITS(INDEX_BITS),
      .REST(3 * BIT_DEPTH)
  ) u_index (
      .window(window),
      .length(4'(width)),
      .value (index),
      .rest  (colour)
  );

  reg [3*BIT_DEPTH-1:0] colours_q[0:(LANES<<INDEX_BITS)-1];
  reg [INDEX_BITS:0] counts_q[0:LANES-1];
  reg [INDEX_BITS:0] count_q;
  reg [INDEX_BITS-1:0] index_q;
  reg [3*BIT_DEPTH-1:0] colour_q;
  reg [`IPH_DECODER_LANE_BITS-1:0] lane_q;
  reg [`IPH_DISPLAY_WIDTH_BITS-1:0] width_q;
  reg between_q;

  // An invalid index makes a new entry too, so none is read before it is written.
  wire fresh = {1'b0, index_q} >= count_q;
  wire [USED_BITS-1:0] colour_bits = USED_BITS'(between_q ? BIT_DEPTH : 3 * BIT_DEPTH);

  assign samples = fresh ? colour_q : colours_q[{lane_q, index_q}];
  assign used = USED_BITS'(width_q) + (fresh ? colour_bits : 0);
  assign invalid = {1'b0, index_q} > count_q;

  always @(posedge clk) begin
    if (enable) begin
      {lane_q, between_q, width_q, index_q, colour_q} <= {lane, between, width, index, colour};
      count_q <= first ? 0 : counts_q[lane];
      counts_q[lane_q] <= count_q + (INDEX_BITS + 1)'(fresh);
      if (fresh) colours_q[{lane_q, count_q[INDEX_BITS-1:0]}] <= colour_q;
    end
  end
endmodule
