// The nearest signed value that fits a shorter word.
module isophote_inpaint_saturate #(
    parameter WIDE_BITS = 17,  // of the input
    parameter WORD_BITS = 16   // of the output, fewer
) (
    input  wire [WIDE_BITS-1:0] wide,
    output wire [WORD_BITS-1:0] word
);
  wire [WIDE_BITS-WORD_BITS:0] top = wide[WIDE_BITS-1:WORD_BITS-1];
  wire negative = wide[WIDE_BITS-1];

  assign word = &top || ~|top ? wide[WORD_BITS-1:0] : {negative, {(WORD_BITS - 1) {!negative}}};
endmodule
