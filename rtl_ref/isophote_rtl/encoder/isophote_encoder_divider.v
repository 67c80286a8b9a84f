// Unsigned division, a bit a clock. Rate control needs a few for each macro-block, none for a
// pixel.
module isophote_encoder_divider #(
    parameter DIVIDEND_BITS = 20,  // and so the clocks that it takes
    parameter DIVISOR_BITS  = 12,  // the divisor is not zero, and holds while busy
    parameter QUOTIENT_BITS = 10   // fewer than the dividend's; a larger quotient saturates
) (
    input wire clk,

    input wire                     start,
    input wire [DIVIDEND_BITS-1:0] dividend,
    input wire [ DIVISOR_BITS-1:0] divisor,

    output wire                     busy,  // from the clock after `start`
    output wire [QUOTIENT_BITS-1:0] quotient
);
  localparam COUNT_BITS = $clog2(DIVIDEND_BITS + 1);

  // The quotient's bits move in as the dividend's move out.
  reg [DIVIDEND_BITS-1:0] bits_q;
  reg [DIVISOR_BITS-1:0] remainder_q;
  reg [COUNT_BITS-1:0] left_q;

  wire [DIVISOR_BITS:0] raised = {remainder_q, bits_q[DIVIDEND_BITS-1]};
  wire [DIVISOR_BITS:0] lowered = raised - (DIVISOR_BITS + 1)'(divisor);
  wire goes = !lowered[DIVISOR_BITS];

  always @(posedge clk) begin
    if (start) begin
      {bits_q, remainder_q, left_q} <= {dividend, DIVISOR_BITS'(0), COUNT_BITS'(DIVIDEND_BITS)};
    end else if (busy) begin
      bits_q      <= {bits_q[DIVIDEND_BITS-2:0], goes};
      remainder_q <= DIVISOR_BITS'(goes ? lowered : raised);
      left_q      <= left_q - 1'b1;
    end
  end

  assign busy = left_q != 0;
  assign quotient =
      bits_q[QUOTIENT_BITS-1:0] | {QUOTIENT_BITS{|bits_q[DIVIDEND_BITS-1:QUOTIENT_BITS]}};
endmodule
