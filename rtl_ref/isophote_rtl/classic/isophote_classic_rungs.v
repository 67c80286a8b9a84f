`include "isophote_classic.vh"

// The shortest ladder of GPAN values that errs by less than half a step (classic.md 4.2).
module isophote_classic_rungs #(
    parameter WIDTH = 10  // bits in a sample
) (
    input  wire [               WIDTH-1:0] contrast,
    input  wire                            polarity,
    input  wire [               WIDTH-1:0] step,
    output reg  [`IPH_CLASSIC_RUNG_BITS:0] rungs      // 1, 2, 4, 8, or 0 for no ladder
);
  localparam RUNG_BITS = `IPH_CLASSIC_RUNG_BITS;
  localparam REACH_BITS = WIDTH + 2 + RUNG_BITS;

  // The demand wraps only where the contrast is below the step, which has no ladder anyway.
  wire [WIDTH:0] demand = {contrast, 1'b0} - (polarity ? {1'b0, step} : '0);
  wire [REACH_BITS-1:0] reach = REACH_BITS'(step) << (polarity ? 1 : 2);

  integer level;
  always @* begin
    rungs = '0;
    for (level = RUNG_BITS; level >= 0; level = level - 1) begin
      if (REACH_BITS'(demand) < reach << level) rungs = (RUNG_BITS + 1)'(1) << level;
    end
    if (contrast <= step || step == 1) rungs = '0;
  end
endmodule
