`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// A folded index as a token and raw bits, two clocks later (display.md 7.2 and 7.3).
module isophote_encoder_token #(
    parameter BIT_DEPTH = 8,  // bits in a sample
    parameter CHANNEL   = 0   // 0, 1 or 2
) (
    input wire clk,
    input wire enable,

    input wire                                              as_is,  // an amplitude: all raw
    input wire [                               BIT_DEPTH:0] folded,
    input wire [`IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH)-1:0] contrast,

    output reg [                         3:0] number,  // of the table
    output reg [  (CHANNEL == 0 ? 5 : 3)-1:0] token,
    output reg [                 BIT_DEPTH:0] raw,     // with stray bits above raw_bits
    output reg [`IPH_DISPLAY_LENGTH_BITS-1:0] raw_bits
);
  localparam D = BIT_DEPTH;
  localparam LENGTH_BITS = `IPH_DISPLAY_LENGTH_BITS;
  localparam MANTISSA =
      CHANNEL == 0 ? `IPH_DISPLAY_LUMA_MANTISSA_BITS : `IPH_DISPLAY_CHROMA_MANTISSA_BITS;
  localparam ESCAPE = CHANNEL == 0 ? `IPH_DISPLAY_LUMA_ESCAPE : `IPH_DISPLAY_CHROMA_ESCAPE;
  localparam TOKEN_BITS = $clog2(ESCAPE + 1);
  localparam OCTAVES = ((ESCAPE + 1) >> MANTISSA) - 1;  // that have tokens
  localparam HIGH_BITS = MANTISSA + OCTAVES;  // a high part of all ones, or more, escapes

  wire [3:0] table_number, shift;

  isophote_display_table #(
      .BIT_DEPTH(D),
      .CHANNEL  (CHANNEL)
  ) u_table (
      .contrast(contrast),
      .number  (table_number),
      .shift   (shift)
  );

  reg [D:0] folded_q, high_q;
  reg [3:0] number_q, shift_q;
  reg as_is_q;

  wire [HIGH_BITS-1:0] count = high_q[HIGH_BITS-1:0] + 1'b1;
  wire escaped = &high_q[HIGH_BITS-1:0] || high_q[D:HIGH_BITS] != 0;
  reg [TOKEN_BITS-1:0] token_d;
  reg [LENGTH_BITS-1:0] octave;
  integer k;

  always @* begin
    {token_d, octave} = {TOKEN_BITS'(high_q[MANTISSA:0]), LENGTH_BITS'(0)};
    for (k = 1; k < OCTAVES; k = k + 1) begin
      if (count[k+MANTISSA]) begin
        token_d = TOKEN_BITS'(((k + 1) << MANTISSA) - 1) + TOKEN_BITS'(count[k+:MANTISSA]);
        octave  = LENGTH_BITS'(k);
      end
    end
  end

  always @(posedge clk) begin
    if (enable) begin
      {as_is_q, folded_q, high_q} <= {as_is, folded, folded >> shift};
      {number_q, shift_q} <= {table_number, shift};
      number <= number_q;
      if (as_is_q) {token, raw, raw_bits} <= {TOKEN_BITS'(0), folded_q, LENGTH_BITS'(D)};
      else if (escaped)
        {token, raw, raw_bits} <= {TOKEN_BITS'(ESCAPE), folded_q, LENGTH_BITS'(D + 1)};
      else
        {token, raw, raw_bits} <= {token_d, folded_q + ((D + 1)'(1) << shift_q), shift_q + octave};
    end
  end
endmodule
