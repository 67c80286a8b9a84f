// Adds a coarse pixel's value to one of its fine pixels, if that is free.
module isophote_inpaint_prolongation #(
    parameter WORD_BITS = 16  // of every signed value
) (
    input wire                        stored,
    input wire signed [WORD_BITS-1:0] value,
    input wire signed [WORD_BITS-1:0] coarse,

    output wire signed [WORD_BITS-1:0] corrected
);
  localparam BITS = WORD_BITS + 1;

  wire signed [BITS-1:0] sum = stored ? BITS'(value) : BITS'(value) + BITS'(coarse);

  isophote_inpaint_saturate #(
      .WIDE_BITS(BITS),
      .WORD_BITS(WORD_BITS)
  ) u_saturate (
      .wide(sum),
      .word(corrected)
  );
endmodule
