`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// How far each structure's prediction is from a sample, in eighths, three clocks later
// (display.md 11). The weights are constants, so each product is a shift or two.
module isophote_encoder_misses #(
    parameter BIT_DEPTH = 8,  // bits in a sample
    parameter MISS_BITS = 13  // bits in a miss: BIT_DEPTH + 5 for a lifted sample, or one fewer
) (
    input wire clk,

    input wire signed [BIT_DEPTH:0] sample,
    input wire signed [BIT_DEPTH:0] a,
    input wire signed [BIT_DEPTH:0] b,
    input wire signed [BIT_DEPTH:0] c,
    input wire signed [BIT_DEPTH:0] d,

    // Structure 0 lowest. A miss is its part of `misses` plus its bit of `carries`.
    output wire [(MISS_BITS<<`IPH_DISPLAY_STRUCTURE_BITS)-1:0] misses,
    output wire [        (1<<`IPH_DISPLAY_STRUCTURE_BITS)-1:0] carries
);
  localparam BITS = MISS_BITS + 1;
  localparam ROW_BITS = `IPH_DISPLAY_WEIGHTS_BITS;
  localparam WEIGHT_WIDTH = ROW_BITS / 4;
  localparam [ROW_BITS*`IPH_DISPLAY_WEIGHTS_DEPTH-1:0] WEIGHTS = `IPH_DISPLAY_WEIGHTS;

  // The weights add up to eight, so everything is measured from b.
  reg signed [BIT_DEPTH+1:0] from_a_q, from_c_q, from_d_q, to_sample_q;

  always @(posedge clk) begin
    {from_a_q, from_c_q} <= {(BIT_DEPTH + 2)'(a) - b, (BIT_DEPTH + 2)'(c) - b};
    {from_d_q, to_sample_q} <= {(BIT_DEPTH + 2)'(d) - b, (BIT_DEPTH + 2)'(b) - sample};
  end

  wire [BITS-1:0] base = BITS'(to_sample_q) << `IPH_DISPLAY_WEIGHT_BITS;

  genvar structure, tap;
  generate
    for (structure = 0; structure < 1 << `IPH_DISPLAY_STRUCTURE_BITS; structure = structure + 1)
    begin : g_structure
      localparam ROW = (`IPH_DISPLAY_WEIGHTS_DEPTH - 1 - structure) * ROW_BITS;

      for (tap = 0; tap < 3; tap = tap + 1) begin : g_tap  // d, c and a
        // A weight is a power of two, and then perhaps one more or less.
        localparam FIELD = ROW + (tap + tap / 2) * WEIGHT_WIDTH;
        localparam integer WEIGHT = 32'($signed(WEIGHTS[FIELD+:WEIGHT_WIDTH]));
        localparam SIZE = WEIGHT < 0 ? -WEIGHT : WEIGHT;
        localparam SHIFT = SIZE > 5 ? 3 : SIZE > 3 ? 2 : SIZE > 1 ? 1 : 0;
        localparam REST = SIZE - (1 << SHIFT);

        wire [BITS-1:0] one =
            tap == 0 ? BITS'(from_d_q) : tap == 1 ? BITS'(from_c_q) : BITS'(from_a_q);
        wire [BITS-1:0] times = SIZE == 0 ? 0
            : REST > 0 ? (one << SHIFT) + one : REST < 0 ? (one << SHIFT) - one : one << SHIFT;
        wire [BITS-1:0] part = WEIGHT < 0 ? -times : times;
      end

      reg [BITS-1:0] near_q, far_q, error_q;

      always @(posedge clk) begin
        near_q  <= g_tap[2].part + base;
        far_q   <= g_tap[1].part + g_tap[0].part;
        error_q <= near_q + far_q;
      end

      assign carries[structure] = error_q[BITS-1];
      assign misses[structure*MISS_BITS+:MISS_BITS] =
          error_q[MISS_BITS-1:0] ^ {MISS_BITS{error_q[BITS-1]}};
    end
  endgenerate
endmodule
