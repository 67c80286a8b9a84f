`include "isophote_inpaint.vh"

// The Krylov step (format/inpaint.md, clause 7). One pass sums the dot products, `weigh` solves for
// the two weights, and another pass moves each pixel.
module isophote_inpaint_projection #(
    parameter WORD_BITS  = 16,  // of a signed value or residual
    parameter PIXEL_BITS = 12   // log2 of the most pixels in a plane
) (
    input wire clk,
    input wire rst,

    input  wire clear,       // the sums
    input  wire accumulate,  // the pixel below
    input  wire weigh,
    output wire weighed,

    // A pixel: its two directions, which are 0 if it is stored, and their Laplacians.
    input wire signed [`IPH_INPAINT_DIRECTION_BITS-1:0] pull,
    input wire signed [`IPH_INPAINT_DIRECTION_BITS-1:0] solution,
    input wire signed [`IPH_INPAINT_DIRECTION_BITS+2:0] pull_laplacian,
    input wire signed [`IPH_INPAINT_DIRECTION_BITS+2:0] solution_laplacian,
    input wire signed [                  WORD_BITS-1:0] residual,
    input wire signed [                  WORD_BITS-1:0] value,

    output wire signed [WORD_BITS-1:0] projected
);
  localparam MATRIX_BITS = 2 * `IPH_INPAINT_DIRECTION_BITS + 2 + PIXEL_BITS;
  localparam SLOPE_BITS = `IPH_INPAINT_DIRECTION_BITS + WORD_BITS + PIXEL_BITS;
  localparam MOVE_BITS = `IPH_INPAINT_DIRECTION_BITS + `IPH_INPAINT_WEIGHT_BITS + 1;
  localparam FRACTION = `IPH_INPAINT_WEIGHT_FRACTION;
  localparam signed [MOVE_BITS-1:0] HALF = 1 << (FRACTION - 1);

  reg signed [MATRIX_BITS-1:0] pap_q, pas_q, sas_q;
  reg signed [SLOPE_BITS-1:0] pr_q, sr_q;

  always @(posedge clk) begin
    if (clear) begin
      {pap_q, pas_q, sas_q, pr_q, sr_q} <= 0;
    end else if (accumulate) begin
      pap_q <= pap_q - pull * pull_laplacian;
      pas_q <= pas_q - pull * solution_laplacian;
      sas_q <= sas_q - solution * solution_laplacian;
      pr_q  <= pr_q + pull * residual;
      sr_q  <= sr_q + solution * residual;
    end
  end

  wire signed [`IPH_INPAINT_WEIGHT_BITS-1:0] pull_weight, solution_weight;

  isophote_inpaint_cramer #(
      .MATRIX_BITS(MATRIX_BITS),
      .SLOPE_BITS (SLOPE_BITS)
  ) u_cramer (
      .clk            (clk),
      .rst            (rst),
      .start          (weigh),
      .done           (weighed),
      .pap            (pap_q),
      .pas            (pas_q),
      .sas            (sas_q),
      .pr             (pr_q),
      .sr             (sr_q),
      .pull_weight    (pull_weight),
      .solution_weight(solution_weight)
  );

  wire signed [MOVE_BITS-1:0] move = pull_weight * pull + solution_weight * solution + HALF;
  wire signed [MOVE_BITS-1:0] sum = MOVE_BITS'(value) + (move >>> FRACTION);

  isophote_inpaint_saturate #(
      .WIDE_BITS(MOVE_BITS),
      .WORD_BITS(WORD_BITS)
  ) u_saturate (
      .wide(sum),
      .word(projected)
  );
endmodule
