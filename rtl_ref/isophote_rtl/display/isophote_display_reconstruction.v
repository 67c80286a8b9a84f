// The sample that lies a distance, less its pull, from the prediction (display.md 6.4).
module isophote_display_reconstruction #(
    parameter BIT_DEPTH = 8  // bits in a sample
) (
    input wire [BIT_DEPTH-1:0] prediction,
    input wire [  BIT_DEPTH:0] distance,    // 0, or at least a step, which is more than the pull
    input wire [BIT_DEPTH-1:0] pull,
    input wire                 below,

    output wire [BIT_DEPTH-1:0] sample
);
  localparam BITS = BIT_DEPTH + 2;

  // One adder serves both directions: the lowest bit carries in the one of a two's complement.
  wire [BITS-1:0] move = BITS'(distance) - BITS'(pull);
  wire [BITS-1:0] moved = BITS'(({2'b00, prediction, below} + {move ^ {BITS{below}}, below}) >> 1);
  wire outside = |moved[BITS-1:BIT_DEPTH];

  assign sample = distance == 0 ? prediction : outside ? {BIT_DEPTH{!below}} : moved[BIT_DEPTH-1:0];
endmodule
