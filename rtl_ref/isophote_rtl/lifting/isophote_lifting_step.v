`include "isophote_lifting.vh"

// One lifting step, or its inverse (format/colour.md, clause 1), in three stages: multiply, add,
// then scale and update. A step whose words are all zero changes nothing.
module isophote_lifting_step #(
    parameter CHANNELS         = 3,   // registers
    parameter REGISTER_BITS    = 12,  // of each, signed
    parameter COEFFICIENT_BITS = 18,  // of each, signed
    parameter INVERSE          = 0    // 1 undoes the step
) (
    input wire clk,
    input wire advance,

    // The step's words in a transform file, the first most significant. Some bits mean nothing.
    input wire [32*(2+CHANNELS)-1:0] words,

    input  wire [CHANNELS*REGISTER_BITS-1:0] registers,  // register 0 is least significant
    output reg  [CHANNELS*REGISTER_BITS-1:0] lifted_q,
    output reg                               overflow_q  // the result has wrapped
);
  localparam OPERANDS = CHANNELS - 1;
  localparam INDEX_BITS = $clog2(CHANNELS);
  localparam PRODUCT_BITS = REGISTER_BITS + COEFFICIENT_BITS;
  localparam OFFSET_BITS = `IPH_LIFTING_MAX_SHIFT;
  localparam ADDEND_BITS = PRODUCT_BITS > OFFSET_BITS ? PRODUCT_BITS : OFFSET_BITS;
  localparam TOTAL_BITS = ADDEND_BITS + INDEX_BITS + 1;
  localparam SHIFT_BITS = $clog2(`IPH_LIFTING_MAX_SHIFT + 1);
  localparam CONTROL = 32 * (CHANNELS + 1);

  wire [ INDEX_BITS-1:0] target = words[CONTROL+:INDEX_BITS];
  wire [ SHIFT_BITS-1:0] shift = words[CONTROL+`IPH_LIFTING_SHIFT_AT+:SHIFT_BITS];
  wire                   negate = words[CONTROL+`IPH_LIFTING_NEGATE_AT];
  wire                   ties_to_even = words[CONTROL+`IPH_LIFTING_TIES_TO_EVEN_AT];
  wire [OFFSET_BITS-1:0] offset = words[32*CHANNELS+:OFFSET_BITS];
  wire                   unused = &{1'b0, words};

  reg [CHANNELS*REGISTER_BITS-1:0] multiplied_q, added_q;  // the registers, beside each stage
  reg [OPERANDS*TOTAL_BITS-1:0] products_q;
  reg signed [TOTAL_BITS-1:0] total_d, total_q;

  // The target is no operand, which saves a multiplier.
  wire [OPERANDS*TOTAL_BITS-1:0] products_d;
  genvar k;
  generate
    for (k = 0; k < OPERANDS; k = k + 1) begin : g_operand
      wire below = k < target;
      wire signed [REGISTER_BITS-1:0] operand =
          below ? registers[k*REGISTER_BITS+:REGISTER_BITS]
                : registers[(k+1)*REGISTER_BITS+:REGISTER_BITS];
      wire signed [COEFFICIENT_BITS-1:0] coefficient =
          below ? words[32*(OPERANDS-k)+:COEFFICIENT_BITS]
                : words[32*(OPERANDS-k-1)+:COEFFICIENT_BITS];
      assign products_d[k*TOTAL_BITS+:TOTAL_BITS] = operand * coefficient;
    end
  endgenerate

  integer i;
  always @* begin
    total_d = TOTAL_BITS'(offset);
    for (i = 0; i < OPERANDS; i = i + 1) total_d = total_d + products_q[i*TOTAL_BITS+:TOTAL_BITS];
  end

  wire signed [TOTAL_BITS-1:0] scaled = total_q >>> shift;
  wire tie = (total_q & ~({TOTAL_BITS{1'b1}} << shift)) == 0;
  wire [TOTAL_BITS-1:0] term = {scaled[TOTAL_BITS-1:1], scaled[0] && !(ties_to_even && tie)};

  wire signed [REGISTER_BITS-1:0] old = added_q[target*REGISTER_BITS+:REGISTER_BITS];
  wire [TOTAL_BITS-1:0] wide = TOTAL_BITS'(old);
  wire [TOTAL_BITS-1:0] result = negate ? term - wide : INVERSE != 0 ? wide - term : wide + term;
  wire [TOTAL_BITS-REGISTER_BITS:0] sign_bits = result[TOTAL_BITS-1:REGISTER_BITS-1];

  wire [CHANNELS*REGISTER_BITS-1:0] lifted_d;
  generate
    for (k = 0; k < CHANNELS; k = k + 1) begin : g_register
      assign lifted_d[k*REGISTER_BITS+:REGISTER_BITS] =
          target == k ? result[REGISTER_BITS-1:0] : added_q[k*REGISTER_BITS+:REGISTER_BITS];
    end
  endgenerate

  always @(posedge clk) begin
    if (advance) begin
      products_q   <= products_d;
      multiplied_q <= registers;
      total_q      <= total_d;
      added_q      <= multiplied_q;
      lifted_q     <= lifted_d;
      overflow_q   <= |sign_bits && !(&sign_bits);
    end
  end
endmodule
