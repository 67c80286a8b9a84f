`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// Reads and keeps what a packet has before its positions (display.md 3, 8.1, 9 and 10).
// Clocks are those of a turn: see `isophote_decoder_parser`.
module isophote_decoder_header #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire enable,

    // Clock 0. The level is on the ladder, whatever the packet says.
    input  wire [ `IPH_DECODER_LANE_BITS-1:0] next_lane,
    output wire [`IPH_DISPLAY_LEVEL_BITS-1:0] level,

    // Clock 3.
    input wire                                                                   header,
    input wire [                                     `IPH_DECODER_LANE_BITS-1:0] lane,
    input wire [`IPH_DISPLAY_MODE_BITS+3*`IPH_DECODER_SCALE_BITS(BIT_DEPTH)-1:0] window,

    // Clock 4, of every turn.
    output wire [              `IPH_DISPLAY_MODE_BITS-1:0] mode,
    output wire                                            lifting,
    output wire [             `IPH_DISPLAY_WIDTH_BITS-1:0] index_width,
    output wire [3*`IPH_DECODER_SCALE_BITS(BIT_DEPTH)-1:0] scales,       // channel 0 highest
    output reg  [              `IPH_DECODER_USED_BITS-1:0] used,
    output reg                                             invalid
);
  localparam MODE_BITS = `IPH_DISPLAY_MODE_BITS;
  localparam LEVEL_BITS = `IPH_DISPLAY_LEVEL_BITS;
  localparam COUNT_BITS = `IPH_DISPLAY_COUNT_BITS;
  localparam USED_BITS = `IPH_DECODER_USED_BITS;
  localparam SCALE_BITS = `IPH_DECODER_SCALE_BITS(BIT_DEPTH);
  localparam BITS = 3 * SCALE_BITS;
  localparam LIFTING_BITS = CHROMA == 444 ? 1 : 0;

  reg [MODE_BITS+BITS-1:0] headers_q[0:`IPH_DECODER_LANES-1];
  reg [LEVEL_BITS-1:0] levels_q[0:`IPH_DECODER_LANES-1];
  reg [MODE_BITS+BITS-1:0] header4_q;
  reg [`IPH_DECODER_LANE_BITS-1:0] lane4_q;

  wire quantised = mode == `IPH_DISPLAY_QUANTISED;
  wire [LEVEL_BITS-1:0] level_field = scales[BITS-1-:LEVEL_BITS];
  wire too_high = level_field > `IPH_DISPLAY_TOP(BIT_DEPTH, CHROMA);
  wire [2:0] too_wide;

  assign {mode, scales} = header4_q;
  assign lifting = LIFTING_BITS != 0 && (quantised ? scales[BITS-1-LEVEL_BITS] : scales[BITS-1]);
  assign index_width = scales[BITS-1-:`IPH_DISPLAY_WIDTH_BITS];
  assign level = levels_q[next_lane];

  genvar i;
  generate
    for (i = 0; i < 3; i = i + 1) begin : g_scale
      wire [COUNT_BITS-1:0] width, shift;

      assign {width, shift} = scales[i*SCALE_BITS+:2*COUNT_BITS];
      assign too_wide[i] = {1'b0, width} + {1'b0, shift} > (COUNT_BITS + 1)'(BIT_DEPTH);
    end
  endgenerate

  always @* begin
    case (mode)
      `IPH_DISPLAY_LOSSLESS: {used, invalid} = {USED_BITS'(MODE_BITS + LIFTING_BITS), 1'b0};
      `IPH_DISPLAY_QUANTISED:
      {used, invalid} = {USED_BITS'(MODE_BITS + LEVEL_BITS + LIFTING_BITS), too_high};
      `IPH_DISPLAY_PALETTE: begin
        used = MODE_BITS + `IPH_DISPLAY_WIDTH_BITS;
        invalid = index_width > `IPH_DISPLAY_INDEX_BITS;
      end
      default: {used, invalid} = {USED_BITS'(MODE_BITS + BITS), |too_wide};
    endcase
  end

  always @(posedge clk) begin
    if (enable) begin
      if (header) headers_q[lane] <= window;
      {header4_q, lane4_q} <= {header ? window : headers_q[lane], lane};
      levels_q[lane4_q] <= quantised && !too_high ? level_field : 0;
    end
  end
endmodule
