`include "isophote_display.vh"

// A sample's prediction from its lifted neighbours (display.md 5.2). The outputs follow one
// register, and so does `lift`, which comes a clock after the other inputs.
module isophote_display_predictor #(
    parameter BIT_DEPTH = 8,  // bits in a sample
    parameter FRACTION  = 2   // bits that the neighbours keep of their two: channel 2 needs them
) (
    input wire clk,
    input wire enable,

    input wire        [`IPH_DISPLAY_STRUCTURE_BITS:0] structure,  // or IPH_DISPLAY_MEAN
    input wire signed [         BIT_DEPTH+FRACTION:0] a,
    input wire signed [         BIT_DEPTH+FRACTION:0] b,
    input wire signed [         BIT_DEPTH+FRACTION:0] c,
    input wire signed [         BIT_DEPTH+FRACTION:0] d,

    input wire [BIT_DEPTH+`IPH_DISPLAY_LIFT_BITS-1:0] lift,

    output wire [BIT_DEPTH-1:0] prediction,
    output wire                 rounded_up
);
  localparam VALUE_BITS = BIT_DEPTH + FRACTION + 1;
  localparam WEIGHT_WIDTH = `IPH_DISPLAY_WEIGHTS_BITS / 4;
  localparam SUM_BITS = VALUE_BITS + `IPH_DISPLAY_WEIGHT_BITS + 2;
  localparam POINT = `IPH_DISPLAY_LIFT_BITS;
  localparam BITS = BIT_DEPTH + POINT + 3;

  wire signed [WEIGHT_WIDTH-1:0] weight_a, weight_b, weight_c, weight_d;

  isophote_rom #(
      .WIDTH   (`IPH_DISPLAY_WEIGHTS_BITS),
      .DEPTH   (`IPH_DISPLAY_WEIGHTS_DEPTH),
      .CONTENTS(`IPH_DISPLAY_WEIGHTS)
  ) u_weights (
      .address(structure),
      .data   ({weight_a, weight_b, weight_c, weight_d})
  );

  reg signed [SUM_BITS-1:0] near_q, far_q;

  always @(posedge clk) begin
    if (enable) begin
      near_q <= weight_a * a + weight_b * b;
      far_q  <= weight_c * c + weight_d * d;
    end
  end

  // `raised` counts quarters, and has half a code value added. Lower bits cannot change it.
  wire [SUM_BITS-1:0] eighths = near_q + far_q;
  wire [BITS-1:0] quarters = eighths[SUM_BITS-1-:BITS];
  wire [BIT_DEPTH+POINT:0] half = 1 << POINT - 1;
  wire [BIT_DEPTH+POINT:0] offset = FRACTION == 0 ? {1'b0, lift} | half : lift + half;
  wire [BITS-1:0] raised = quarters + BITS'(offset);
  wire negative = raised[BITS-1];
  wire too_large = |raised[BITS-2:POINT+BIT_DEPTH];
  wire unused = &{1'b0, eighths, raised[POINT-2:0]};

  assign prediction = negative ? 0 : too_large ? {BIT_DEPTH{1'b1}} : raised[POINT+:BIT_DEPTH];
  assign rounded_up = negative || !too_large && !raised[POINT-1];
endmodule
