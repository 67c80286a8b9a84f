`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// How far each structure's prediction is from a sample, in eighths, three clocks later
// (display.md 11). The weights are constants, so each product is a shift or two.
module isophote_encoder_misses #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter MISS_BITS = 13   // bits in a miss: BIT_DEPTH + 5 for a lifted sample, or one fewer
) (
    input wire clk,

    input wire signed [BIT_DEPTH:0] sample,
    input wire signed [BIT_DEPTH:0] a,
    input wire signed [BIT_DEPTH:0] b,
    input wire signed [BIT_DEPTH:0] c,
    input wire signed [BIT_DEPTH:0] d,

    output reg [(MISS_BITS<<`IPH_DISPLAY_STRUCTURE_BITS)-1:0] misses  // structure 0 lowest
);
  localparam BITS = MISS_BITS + 1;
  localparam ROW_BITS = `IPH_DISPLAY_WEIGHTS_BITS;
  localparam WEIGHT_WIDTH = ROW_BITS / 3;
  localparam [ROW_BITS*`IPH_DISPLAY_WEIGHTS_DEPTH-1:0] WEIGHTS = `IPH_DISPLAY_WEIGHTS;

  reg signed [BIT_DEPTH+1:0] from_a_q, from_c_q, from_d_q, from_sample_q;

  always @(posedge clk) begin
    {from_a_q, from_c_q} <= {(BIT_DEPTH + 2)'(a) - b, (BIT_DEPTH + 2)'(c) - b};
    {from_d_q, from_sample_q} <= {(BIT_DEPTH + 2)'(d) - b, (BIT_DEPTH + 2)'(sample) - b};
  end

  wire [3*BITS-1:0] differences = {BITS'(from_a_q), BITS'(from_c_q), BITS'(from_d_q)};
  wire [BITS-1:0] target = BITS'(from_sample_q) << `IPH_DISPLAY_WEIGHT_BITS;

  genvar structure, tap;
  generate
    for (structure = 0; structure < 1 << `IPH_DISPLAY_STRUCTURE_BITS; structure = structure + 1)
    begin : g_structure
      localparam ROW = (`IPH_DISPLAY_WEIGHTS_DEPTH - 1 - structure) * ROW_BITS;

      wire [3*BITS-1:0] parts;
      reg [BITS-1:0] error_q;

      for (tap = 0; tap < 3; tap = tap + 1) begin : g_tap
        // A weight is a power of two, and then perhaps one more or less.
        localparam integer WEIGHT = 32'($signed(WEIGHTS[ROW+tap*WEIGHT_WIDTH+:WEIGHT_WIDTH]));
        localparam SIZE = WEIGHT < 0 ? -WEIGHT : WEIGHT;
        localparam SHIFT = SIZE > 5 ? 3 : SIZE > 3 ? 2 : SIZE > 1 ? 1 : 0;
        localparam REST = SIZE - (1 << SHIFT);

        wire [BITS-1:0] one = differences[tap*BITS+:BITS];
        wire [BITS-1:0] times = REST > 0 ? (one << SHIFT) + one : REST < 0 ? (one << SHIFT) - one
            : one << SHIFT;

        assign parts[tap*BITS+:BITS] = WEIGHT > 0 ? times : WEIGHT < 0 ? -times : 0;
      end

      always @(posedge clk) begin
        error_q <= parts[0+:BITS] + parts[BITS+:BITS] + parts[2*BITS+:BITS] - target;
        misses[structure*MISS_BITS+:MISS_BITS] <= MISS_BITS'(error_q[BITS-1] ? -error_q : error_q);
      end
    end
  endgenerate
endmodule
