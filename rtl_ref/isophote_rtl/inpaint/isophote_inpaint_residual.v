// What a free pixel lacks of its equation (format/inpaint.md, clause 5). A stored one lacks
// nothing.
module isophote_inpaint_residual #(
    parameter WORD_BITS = 16  // of every signed value
) (
    input wire                        stored,
    input wire signed [WORD_BITS+2:0] laplacian,
    input wire signed [WORD_BITS-1:0] source,

    output wire signed [WORD_BITS-1:0] residual
);
  localparam BITS = WORD_BITS + 4;

  wire signed [BITS-1:0] sum = BITS'(laplacian) + BITS'(source);

  isophote_inpaint_saturate #(
      .WIDE_BITS(BITS),
      .WORD_BITS(WORD_BITS)
  ) u_saturate (
      .wide(stored ? {BITS{1'b0}} : sum),
      .word(residual)
  );
endmodule
