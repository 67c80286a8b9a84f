// Turns the pixels of a grid, in raster order, into those of the next coarser one. It sums
// residuals, or with `gather` takes the mean of the stored values (format/inpaint.md, clause 5).
// A coarse pixel comes out on the clock on which its last fine pixel goes in.
module isophote_inpaint_restriction #(
    parameter WORD_BITS = 16,  // of every signed value
    parameter SIZE_BITS = 6    // of a coordinate, at least 2
) (
    input wire clk,

    input wire                 gather,
    input wire [SIZE_BITS-1:0] last_x,
    input wire [SIZE_BITS-1:0] last_y,

    input wire                        fine_valid,
    input wire        [SIZE_BITS-1:0] fine_x,
    input wire        [SIZE_BITS-1:0] fine_y,
    input wire                        fine_stored,
    input wire signed [WORD_BITS-1:0] fine_word,

    output wire                        coarse_valid,
    output wire                        coarse_stored,
    output wire signed [WORD_BITS-1:0] coarse_word
);
  localparam BITS = WORD_BITS + 2;  // holds four words, or twice two

  // A part is {any pixel stored, their sum or mean}. Two parts make a larger one.
  function [BITS:0] merge(input mean, input [BITS:0] first, input [BITS:0] second);
    reg signed [BITS-1:0] sum;
    begin
      sum = first[BITS-1:0] + second[BITS-1:0];
      if (mean && first[BITS] && second[BITS]) sum = (sum + $signed(BITS'(1))) >>> 1;
      merge = {first[BITS] || second[BITS], sum};
    end
  endfunction

  reg [BITS:0] left_q;
  reg [BITS:0] above_q[0:(1<<(SIZE_BITS-1))-1];

  wire [SIZE_BITS-2:0] column = fine_x[SIZE_BITS-1:1];
  wire [BITS:0] pixel = {fine_stored, BITS'(fine_word)};
  wire [BITS:0] pair = fine_x[0] ? merge(gather, left_q, pixel) : pixel;
  wire [BITS:0] block = fine_y[0] ? merge(gather, above_q[column], pair) : pair;
  wire pair_ends = fine_valid && (fine_x[0] || fine_x == last_x);

  always @(posedge clk) begin
    if (fine_valid) left_q <= pixel;
    if (pair_ends) above_q[column] <= pair;
  end

  // A grid one pixel wide or high has only two residuals to sum.
  wire doubled = !gather && (last_x == 0 || last_y == 0);

  isophote_inpaint_saturate #(
      .WIDE_BITS(BITS),
      .WORD_BITS(WORD_BITS)
  ) u_saturate (
      .wide(block[BITS-1:0] << doubled),
      .word(coarse_word)
  );

  assign coarse_valid  = pair_ends && (fine_y[0] || fine_y == last_y);
  assign coarse_stored = block[BITS];
endmodule
