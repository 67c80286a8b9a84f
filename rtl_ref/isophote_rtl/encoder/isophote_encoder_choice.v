`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Adds up a block's misses and picks its structure, four clocks after its last (display.md 11).
module isophote_encoder_choice #(
    parameter MISS_BITS = 12  // bits in a pixel's miss
) (
    input wire clk,

    input wire [(MISS_BITS<<`IPH_DISPLAY_STRUCTURE_BITS)-1:0] misses,  // zero off grid A
    input wire [        (1<<`IPH_DISPLAY_STRUCTURE_BITS)-1:0] carries,  // which add one to each
    input wire [                 `IPH_DISPLAY_BLOCK_BITS-1:0] block,
    input wire                                                enters,
    input wire                                                leaves,

    output reg [`IPH_DISPLAY_STRUCTURE_BITS-1:0] structure
);
  localparam INDEX_BITS = `IPH_DISPLAY_STRUCTURE_BITS;
  localparam STRUCTURES = 1 << INDEX_BITS;
  localparam BITS = MISS_BITS + 4;  // sixteen pixels
  localparam COLUMN_BITS = `IPH_DISPLAY_BLOCK_BITS - 1;  // upper and lower blocks take turns
  localparam ENTRY_BITS = BITS + INDEX_BITS;

  reg [STRUCTURES*BITS-1:0] sums_q[0:(1<<COLUMN_BITS)-1];
  reg [STRUCTURES*BITS-1:0] sums_d, totals_q, kept_totals_q, late_totals_q;
  wire [STRUCTURES*BITS-1:0] so_far = enters ? 0 : sums_q[block[COLUMN_BITS-1:0]];
  integer k;

  always @* begin
    for (k = 0; k < STRUCTURES; k = k + 1) begin
      sums_d[k*BITS+:BITS] = BITS'(({so_far[k*BITS+:BITS], carries[k]}
          + (BITS + 1)'({misses[k*MISS_BITS+:MISS_BITS], carries[k]})) >> 1);
    end
  end

  // An entry is {total, structure}. Of equal totals the first wins.
  function [ENTRY_BITS-1:0] lesser(input [ENTRY_BITS-1:0] one, input [ENTRY_BITS-1:0] other);
    lesser = other[INDEX_BITS+:BITS] < one[INDEX_BITS+:BITS] ? other : one;
  endfunction

  function [ENTRY_BITS-1:0] entry(input integer index);
    entry = {totals_q[index*BITS+:BITS], INDEX_BITS'(index)};
  endfunction

  reg [ENTRY_BITS-1:0] lower_q, upper_q;
  reg [INDEX_BITS-1:0] best_q;
  reg [BITS:0] threshold_q;
  reg [2:0] leaves_q, first_q;

  wire [ENTRY_BITS-1:0] best = lesser(lower_q, upper_q);
  wire [BITS:0] least = (BITS + 1)'(best[INDEX_BITS+:BITS]);
  wire [INDEX_BITS-1:0] previous = first_q[2] ? 0 : structure;
  reg [BITS-1:0] kept;

  always @* begin
    kept = late_totals_q[0+:BITS];
    for (k = 1; k < STRUCTURES; k = k + 1) begin
      if (previous == INDEX_BITS'(k)) kept = late_totals_q[k*BITS+:BITS];
    end
  end

  always @(posedge clk) begin
    sums_q[block[COLUMN_BITS-1:0]] <= sums_d;
    leaves_q <= {leaves_q[1:0], leaves};
    first_q <= {first_q[1:0], block == 0};
    if (leaves) totals_q <= sums_d;
    if (leaves_q[0]) begin
      lower_q <= lesser(lesser(entry(0), entry(1)), lesser(entry(2), entry(3)));
      upper_q <= lesser(lesser(entry(4), entry(5)), lesser(entry(6), entry(7)));
      kept_totals_q <= totals_q;
    end
    if (leaves_q[1]) begin
      best_q <= best[INDEX_BITS-1:0];
      threshold_q <= least + (least >> `IPH_DISPLAY_STICKINESS) + (1 << `IPH_DISPLAY_WEIGHT_BITS);
      late_totals_q <= kept_totals_q;
    end
    if (leaves_q[2]) structure <= (BITS + 1)'(kept) > threshold_q ? best_q : previous;
  end
endmodule
