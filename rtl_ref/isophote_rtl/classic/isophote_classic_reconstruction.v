`include "isophote_classic.vh"

// A polarity and a GPAC to one sample, in the coder and the decoder alike (classic.md 4).
// Five stages.
module isophote_classic_reconstruction #(
    parameter WIDTH = 10  // bits in a sample
) (
    input wire clk,
    input wire advance,

    input wire        [WIDTH+`IPH_CLASSIC_DITHER_BITS-1:0] mean_step,
    input wire signed [                         WIDTH-1:0] low,
    input wire signed [                         WIDTH-1:0] high,

    input wire [                   WIDTH-1:0] near_sample,
    input wire [                   WIDTH-1:0] far_sample,
    input wire [`IPH_CLASSIC_DITHER_BITS-1:0] dither,
    input wire                                polarity,
    input wire [                   WIDTH-1:0] gpac,

    output reg [WIDTH-1:0] sample
);
  localparam DITHER_BITS = `IPH_CLASSIC_DITHER_BITS;
  localparam RUNG_BITS = `IPH_CLASSIC_RUNG_BITS;
  localparam FRACTION = `IPH_CLASSIC_HEIGHT_FRACTION;
  localparam HEIGHT_BITS = `IPH_CLASSIC_HEIGHTS_BITS;
  localparam ADDRESS_BITS = $clog2(`IPH_CLASSIC_HEIGHTS_DEPTH);
  localparam SUM_BITS = 2 * WIDTH + 2;  // holds any GPAC times any step, so nothing wraps

  // Stage 1: the contrast, the direction and the dithered step.
  wire [WIDTH-1:0] contrast_d;
  wire far_below;
  isophote_classic_distance #(
      .WIDTH(WIDTH)
  ) u_contrast (
      .a(far_sample),
      .b(near_sample),
      .distance(contrast_d),
      .a_below(far_below)
  );

  reg [WIDTH-1:0] contrast1_q, step1_q, gpac1_q;
  reg polarity1_q;

  // Stage 2: the ladder.
  wire [RUNG_BITS:0] rungs_d;
  isophote_classic_rungs #(
      .WIDTH(WIDTH)
  ) u_rungs (
      .contrast(contrast1_q),
      .polarity(polarity1_q),
      .step(step1_q),
      .rungs(rungs_d)
  );

  reg [WIDTH-1:0] contrast2_q, step2_q, gpac2_q;
  reg [RUNG_BITS:0] rungs2_q;
  reg polarity2_q;

  // Stage 3: how far up the ladder GPAC goes, and how many steps beyond it.
  wire [RUNG_BITS:0] climbed = gpac2_q < WIDTH'(rungs2_q) ? gpac2_q[RUNG_BITS:0] : rungs2_q;
  wire [RUNG_BITS:0] rung = climbed << (rungs2_q[0] ? 3 : rungs2_q[1] ? 2 : rungs2_q[2] ? 1 : 0);
  wire [ADDRESS_BITS-1:0] ladder = polarity2_q ? `IPH_CLASSIC_HEIGHTS_DEPTH / 2 : 0;
  wire [HEIGHT_BITS-1:0] height_d;
  isophote_rom #(
      .WIDTH(HEIGHT_BITS),
      .DEPTH(`IPH_CLASSIC_HEIGHTS_DEPTH),
      .CONTENTS(`IPH_CLASSIC_HEIGHTS)
  ) u_heights (
      .address(ladder + ADDRESS_BITS'(rung)),
      .data(height_d)
  );

  reg [WIDTH-1:0] contrast3_q, step3_q, steps3_q;
  reg [HEIGHT_BITS-1:0] height3_q;

  // Stage 4: GPA.
  wire [WIDTH+FRACTION-1:0] on_ladder =
      (WIDTH + FRACTION)'(contrast3_q) * (WIDTH + FRACTION)'(height3_q) + (1 << FRACTION - 1);

  reg signed [SUM_BITS-1:0] gpa4_q;

  // Stage 5: the sample, within the plane's range.
  wire signed [WIDTH-1:0] near4;
  wire downward4;
  isophote_delay #(
      .WIDTH (WIDTH + 1),
      .CLOCKS(4)
  ) u_near (
      .clk(clk),
      .enable(advance),
      .in({near_sample, far_below ^ polarity}),
      .out({near4, downward4})
  );
  wire signed [SUM_BITS-1:0] sum = SUM_BITS'(near4) + (downward4 ? -gpa4_q : gpa4_q);

  always @(posedge clk) begin
    if (advance) begin
      step1_q <= WIDTH'((mean_step + (WIDTH + DITHER_BITS)'(dither)) >> DITHER_BITS);
      {contrast1_q, gpac1_q, polarity1_q} <= {contrast_d, gpac, polarity};

      rungs2_q <= rungs_d;
      {contrast2_q, step2_q, gpac2_q, polarity2_q} <= {contrast1_q, step1_q, gpac1_q, polarity1_q};

      height3_q <= height_d;
      steps3_q <= gpac2_q - WIDTH'(climbed);
      {contrast3_q, step3_q} <= {contrast2_q, step2_q};

      gpa4_q <= SUM_BITS'(steps3_q) * SUM_BITS'(step3_q) + SUM_BITS'(on_ladder[FRACTION+:WIDTH]);

      sample <= sum < SUM_BITS'(low) ? low : sum > SUM_BITS'(high) ? high : sum[WIDTH-1:0];
    end
  end

  wire unused = &{1'b0, on_ladder[FRACTION-1:0]};
endmodule
