`include "isophote_inpaint.vh"

// One over-relaxed Gauss-Seidel step of a pixel (format/inpaint.md, clause 5).
module isophote_inpaint_smoother #(
    parameter WORD_BITS = 16  // of every signed value
) (
    input wire signed [WORD_BITS-1:0] value,
    input wire signed [WORD_BITS-1:0] residual,

    output wire signed [WORD_BITS-1:0] relaxed
);
  localparam SHIFT = `IPH_INPAINT_RELAXATION_SHIFT;
  localparam BITS = WORD_BITS + SHIFT;
  localparam signed [BITS-1:0] SHARE = `IPH_INPAINT_RELAXATION, HALF = 1 << (SHIFT - 1);

  wire signed [BITS-1:0] change = (SHARE * BITS'(residual) + HALF) >>> SHIFT;
  wire signed [BITS-1:0] sum = BITS'(value) + change;

  isophote_inpaint_saturate #(
      .WIDE_BITS(BITS),
      .WORD_BITS(WORD_BITS)
  ) u_saturate (
      .wide(sum),
      .word(relaxed)
  );
endmodule
