`include "isophote_inpaint.vh"

// Solves the projection's 2x2 system by Cramer's rule, a bit on each clock (format/inpaint.md,
// clause 7). The sums must hold still from `start` to `done`, which come a fixed time apart.
module isophote_inpaint_cramer #(
    parameter MATRIX_BITS = 34,  // of the signed entries of the matrix, which is semi-definite
    parameter SLOPE_BITS  = 38   // of the signed right-hand sides
) (
    input wire clk,
    input wire rst,

    input  wire start,
    output wire done,

    input wire signed [MATRIX_BITS-1:0] pap,
    input wire signed [MATRIX_BITS-1:0] pas,
    input wire signed [MATRIX_BITS-1:0] sas,
    input wire signed [ SLOPE_BITS-1:0] pr,
    input wire signed [ SLOPE_BITS-1:0] sr,

    output wire signed [`IPH_INPAINT_WEIGHT_BITS-1:0] pull_weight,
    output wire signed [`IPH_INPAINT_WEIGHT_BITS-1:0] solution_weight
);
  localparam QUOTIENT_BITS = `IPH_INPAINT_WEIGHT_BITS - 1;
  localparam INTEGER_BITS = QUOTIENT_BITS - `IPH_INPAINT_WEIGHT_FRACTION;
  localparam DIVISOR_BITS = 2 * MATRIX_BITS + INTEGER_BITS;
  localparam PRODUCT_BITS = MATRIX_BITS + SLOPE_BITS;
  localparam BITS = DIVISOR_BITS > PRODUCT_BITS ? DIVISOR_BITS : PRODUCT_BITS;
  localparam COUNT_BITS = $clog2(MATRIX_BITS > QUOTIENT_BITS ? MATRIX_BITS : QUOTIENT_BITS);
  localparam [2:0] IDLE = 0, MULTIPLY = 1, RECTIFY = 2, DIVIDE = 3, DONE = 4;

  reg [2:0] state_q;
  reg [COUNT_BITS-1:0] count_q;  // the bit in hand, from the highest down

  always @(posedge clk) begin
    count_q <= count_q - 1'b1;
    case (state_q)
      IDLE: begin
        count_q <= COUNT_BITS'(MATRIX_BITS - 1);
        if (start) state_q <= MULTIPLY;
      end
      MULTIPLY: if (count_q == 0) state_q <= RECTIFY;
      RECTIFY: begin
        count_q <= COUNT_BITS'(QUOTIENT_BITS - 1);
        state_q <= DIVIDE;
      end
      DIVIDE: if (count_q == 0) state_q <= DONE;
      default: state_q <= IDLE;
    endcase
    if (rst) state_q <= IDLE;
  end

  // One step of a * b - pas * c by Horner's rule. The sign bits of a and pas weigh negatively.
  function [BITS-1:0] horner(input [BITS-1:0] sum, input [MATRIX_BITS-1:0] a, input [BITS-1:0] b,
                             input [BITS-1:0] c);
    reg [BITS-1:0] term;
    begin
      term   = ({BITS{|(a >> count_q & 1)}} & b) - ({BITS{|(pas >> count_q & 1)}} & c);
      horner = count_q == COUNT_BITS'(MATRIX_BITS - 1) ? -term : (sum << 1) + term;
    end
  endfunction

  reg [BITS-1:0] determinant_q;
  wire [BITS-1:0] divisor = determinant_q << INTEGER_BITS;
  wire [1:0] fits;

  always @(posedge clk) begin
    if (state_q == MULTIPLY) determinant_q <= horner(determinant_q, pap, BITS'(sas), BITS'(pas));
  end

  genvar index;
  generate
    for (index = 0; index < 2; index = index + 1) begin : g_weight
      reg [BITS-1:0] rest_q;  // the numerator, then what the division has left of it
      reg [QUOTIENT_BITS-1:0] quotient_q;
      reg negative_q, fits_q;

      wire signed [SLOPE_BITS-1:0] own = index == 0 ? pr : sr, other = index == 0 ? sr : pr;
      wire [BITS-1:0] magnitude = rest_q[BITS-1] ? -rest_q : rest_q;
      wire goes = rest_q << 1 >= divisor;

      always @(posedge clk) begin
        if (state_q == MULTIPLY) begin
          rest_q <= horner(rest_q, index == 0 ? sas : pap, BITS'(own), BITS'(other));
        end else if (state_q == RECTIFY) begin
          rest_q     <= magnitude;
          negative_q <= rest_q[BITS-1];
          fits_q     <= magnitude < divisor;
        end else if (state_q == DIVIDE) begin
          rest_q     <= goes ? (rest_q << 1) - divisor : rest_q << 1;
          quotient_q <= {quotient_q[QUOTIENT_BITS-2:0], goes};
        end
      end

      wire [QUOTIENT_BITS:0] size = &fits ? {1'b0, quotient_q} : 0;
      wire [QUOTIENT_BITS:0] weight = negative_q ? -size : size;
      assign fits[index] = fits_q;
    end
  endgenerate

  assign pull_weight = g_weight[0].weight;
  assign solution_weight = g_weight[1].weight;
  assign done = state_q == DONE;
endmodule
