`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// The levels that save `excess` bytes, of packets that take about `mean` (rate.leap).
module isophote_encoder_leap #(
    parameter CHROMA = 444,  // 444 or 420
    parameter BITS   = 12    // in a count of bytes
) (
    input wire clk,

    input wire            start,
    input wire [BITS-1:0] excess,
    input wire [BITS-1:0] mean,
    input wire [BITS-1:0] knee,

    output wire                               busy,   // from the clock after `start`
    output wire [`IPH_DISPLAY_LEVEL_BITS-1:0] levels  // saturated, which is beyond any ladder
);
  localparam GAIN = `IPH_DISPLAY_GAIN(8, CHROMA);
  localparam PRODUCT_BITS = BITS + $clog2(GAIN + 1);

  reg [BITS-1:0] divisor_q;

  always @(posedge clk) if (start) divisor_q <= (mean < knee ? mean : knee) + 1'b1;

  isophote_encoder_divider #(
      .DIVIDEND_BITS(PRODUCT_BITS),
      .DIVISOR_BITS (BITS),
      .QUOTIENT_BITS(`IPH_DISPLAY_LEVEL_BITS)
  ) u_divider (
      .clk     (clk),
      .start   (start),
      .dividend(PRODUCT_BITS'(excess) * PRODUCT_BITS'(GAIN)),
      .divisor (divisor_q),
      .busy    (busy),
      .quotient(levels)
  );
endmodule
