`include "isophote_classic.vh"

// One sample to its polarity and GPAC (classic.md 7.2 to 7.4). Six stages.
module isophote_classic_quantiser #(
    parameter WIDTH = 10  // bits in a sample
) (
    input wire clk,
    input wire advance,

    input wire [    `IPH_CLASSIC_THRESHOLD_BITS-1:0] threshold,
    input wire [WIDTH+`IPH_CLASSIC_DITHER_BITS-1:0] mean_step,
    input wire [                         WIDTH-1:0] err,
    input wire [                 2*(2*WIDTH+2)-1:0] reciprocals,

    input wire [                   WIDTH-1:0] sample,
    input wire [                   WIDTH-1:0] near_sample,
    input wire [                   WIDTH-1:0] far_sample,
    input wire [`IPH_CLASSIC_DITHER_BITS-1:0] dither,

    output reg             polarity,
    output reg [WIDTH-1:0] gpac
);
  localparam DITHER_BITS = `IPH_CLASSIC_DITHER_BITS;
  localparam RUNG_BITS = `IPH_CLASSIC_RUNG_BITS;
  localparam MARGIN_BITS = `IPH_CLASSIC_THRESHOLD_BITS + DITHER_BITS;
  localparam LIMIT_BITS = MARGIN_BITS + WIDTH + 1;
  localparam REST_BITS = WIDTH + RUNG_BITS + 3;
  localparam RECIPROCAL_FRACTION = 2 * WIDTH + 1;
  localparam RECIPROCAL_BITS = RECIPROCAL_FRACTION + 1;
  localparam QUOTIENT_BITS = RECIPROCAL_FRACTION + WIDTH;

  // One step of the restoring division that rounds GPAN: {quotient bit, remainder}.
  function automatic [REST_BITS:0] restore(input [REST_BITS-1:0] rest, input [WIDTH:0] span,
                                           input integer place);
    reg [REST_BITS-1:0] divisor;
    begin
      divisor = REST_BITS'(span) << place;
      restore = rest >= divisor ? {1'b1, rest - divisor} : {1'b0, rest};
    end
  endfunction

  // Stage 1: the gradients, the polarity, and what the dither makes of the step and of TTP.
  wire [WIDTH-1:0] gpa_d, gpb_d, contrast_d, step_d;
  wire sample_below, far_below, below_far;
  isophote_classic_distance #(
      .WIDTH(WIDTH)
  ) u_gpa (
      .a(sample),
      .b(near_sample),
      .distance(gpa_d),
      .a_below(sample_below)
  );
  isophote_classic_distance #(
      .WIDTH(WIDTH)
  ) u_gpb (
      .a(sample),
      .b(far_sample),
      .distance(gpb_d),
      .a_below(below_far)
  );
  isophote_classic_distance #(
      .WIDTH(WIDTH)
  ) u_contrast (
      .a(far_sample),
      .b(near_sample),
      .distance(contrast_d),
      .a_below(far_below)
  );
  assign step_d = WIDTH'((mean_step + (WIDTH + DITHER_BITS)'(dither)) >> DITHER_BITS);
  wire [DITHER_BITS:0] undithered = {1'b1, DITHER_BITS'(0)} - {1'b0, dither};

  reg [WIDTH-1:0] gpa1_q, gpb1_q, contrast1_q, step1_q;
  reg [MARGIN_BITS-1:0] margin1_q;
  reg polarity1_q;

  // Stage 2: the ladder, and the sum that normalises GPA.
  wire [RUNG_BITS:0] rungs_d;
  isophote_classic_rungs #(
      .WIDTH(WIDTH)
  ) u_rungs (
      .contrast(contrast1_q),
      .polarity(polarity1_q),
      .step(step1_q),
      .rungs(rungs_d)
  );

  reg [WIDTH-1:0] gpa2_q, half2_q, step2_q;
  reg [WIDTH:0] span2_q;
  reg [MARGIN_BITS-1:0] margin2_q;
  reg [RUNG_BITS:0] rungs2_q;
  reg polarity2_q;

  // Stage 3: the threshold's limit, and the dividends on the ladder and beyond it.
  wire [WIDTH-1:0] top = rungs2_q != 0 ? half2_q : '0;
  wire [REST_BITS-1:0] scaled = REST_BITS'(gpa2_q) * REST_BITS'(rungs2_q) << (polarity2_q ? 2 : 1);
  wire [WIDTH-1:0] rounding = (step2_q - 1'b1) >> 1;

  reg [LIMIT_BITS-1:0] limit3_q;
  reg [REST_BITS-1:0] rest3_q;
  reg [WIDTH:0] span3_q, dividend3_q;
  reg [WIDTH-1:0] gpa3_q;
  reg [RUNG_BITS:0] rungs3_q;
  reg polarity3_q, capped3_q, on_ladder3_q, larger3_q;

  // Stages 4 and 5: two bits of the rung each, and the division by the step.
  wire [REST_BITS:0] bit3 = restore(rest3_q, span3_q, 3);
  wire [REST_BITS:0] bit2 = restore(bit3[REST_BITS-1:0], span3_q, 2);
  wire [RECIPROCAL_BITS-1:0] reciprocal =
      larger3_q ? reciprocals[RECIPROCAL_BITS+:RECIPROCAL_BITS] : reciprocals[0+:RECIPROCAL_BITS];

  reg [QUOTIENT_BITS-1:0] quotient4_q;
  reg [REST_BITS-1:0] rest4_q;
  reg [WIDTH:0] span4_q;
  reg [RUNG_BITS:0] rungs4_q;
  reg [1:0] rung4_q;
  reg polarity4_q, pruned4_q, on_ladder4_q;

  wire [REST_BITS:0] bit1 = restore(rest4_q, span4_q, 1);
  wire [REST_BITS:0] bit0 = restore(bit1[REST_BITS-1:0], span4_q, 0);

  reg [WIDTH-1:0] escaped5_q;
  reg [RUNG_BITS:0] rung5_q;
  reg polarity5_q, pruned5_q, on_ladder5_q;

  // Stage 6: the choice among them.
  wire [WIDTH-1:0] gpac_d = pruned5_q ? '0 : on_ladder5_q ? WIDTH'(rung5_q) : escaped5_q;

  always @(posedge clk) begin
    if (advance) begin
      gpa1_q <= gpa_d;
      gpb1_q <= gpb_d;
      contrast1_q <= contrast_d;
      step1_q <= step_d;
      margin1_q <= MARGIN_BITS'(threshold) * MARGIN_BITS'(undithered);
      polarity1_q <= sample_below ^ far_below;

      half2_q <= (contrast1_q >> 1) + WIDTH'(contrast1_q[0]);
      span2_q <= {1'b0, gpa1_q} + {1'b0, gpb1_q};
      rungs2_q <= rungs_d;
      {gpa2_q, step2_q, margin2_q, polarity2_q} <= {gpa1_q, step1_q, margin1_q, polarity1_q};

      limit3_q <= LIMIT_BITS'(margin2_q) * LIMIT_BITS'(span2_q);
      capped3_q <= gpa2_q <= step2_q && gpa2_q <= err;
      on_ladder3_q <= gpa2_q < top;
      rest3_q <= scaled + REST_BITS'(span2_q[WIDTH:1]);
      dividend3_q <= {1'b0, gpa2_q - top} + {1'b0, rounding};
      larger3_q <= step2_q[0] != mean_step[DITHER_BITS];
      {gpa3_q, span3_q, rungs3_q, polarity3_q} <= {gpa2_q, span2_q, rungs2_q, polarity2_q};

      pruned4_q <= capped3_q && LIMIT_BITS'(gpa3_q) <= limit3_q >> `IPH_CLASSIC_MARGIN_FRACTION;
      quotient4_q <= QUOTIENT_BITS'(dividend3_q) * QUOTIENT_BITS'(reciprocal);
      rest4_q <= bit2[REST_BITS-1:0];
      rung4_q <= {bit3[REST_BITS], bit2[REST_BITS]};
      {span4_q, rungs4_q} <= {span3_q, rungs3_q};
      {polarity4_q, on_ladder4_q} <= {polarity3_q, on_ladder3_q};

      escaped5_q <= quotient4_q[RECIPROCAL_FRACTION+:WIDTH] + WIDTH'(rungs4_q);
      rung5_q <= {rung4_q, bit1[REST_BITS], bit0[REST_BITS]};
      {polarity5_q, pruned5_q, on_ladder5_q} <= {polarity4_q, pruned4_q, on_ladder4_q};

      gpac <= gpac_d;
      polarity <= polarity5_q && gpac_d != 0;
    end
  end

  wire unused = &{1'b0, below_far, bit0[REST_BITS-1:0], quotient4_q[RECIPROCAL_FRACTION-1:0]};
endmodule
