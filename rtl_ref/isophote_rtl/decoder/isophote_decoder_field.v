// Takes a field of variable length from the top of a window of bits.
module isophote_decoder_field #(
    parameter BITS = 4,  // in the longest field
    parameter REST = 8   // bits that are wanted behind it
) (
    input wire [BITS+REST-1:0] window,
    input wire [          3:0] length,

    output wire [BITS-1:0] value,
    output wire [REST-1:0] rest
);
  wire [BITS-1:0] unused_bits;

  assign {value, rest, unused_bits} = (2 * BITS + REST)'(window) << length;
endmodule
