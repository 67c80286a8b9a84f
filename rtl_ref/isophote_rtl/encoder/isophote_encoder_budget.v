`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// The plan and the ledger, which together share out a slice's bytes (display.md 12.2 and 12.3).
// Macro-blocks come in with their lossless sizes, leave for the first probe, and return for a size.
module isophote_encoder_budget #(
    parameter BIT_DEPTH = 8,     // bits in a sample
    parameter CHROMA    = 444,   // 444 or 420
    parameter MAX_WIDTH = 1920,  // pixels in the longest line, a multiple of 32
    parameter TAG_BITS  = 3      // of the user's own that go with each macro-block
) (
    input wire clk,
    input wire rst,

    input  wire                              s_valid,
    output wire                              s_ready,
    input  wire [`IPH_DISPLAY_SIZE_BITS-1:0] s_exact,  // its smallest lossless size
    input  wire [`IPH_DISPLAY_RATE_BITS-1:0] s_rate,
    input  wire                              s_sized,
    input  wire                              s_slice_start,
    input  wire                              s_stripe_end,
    input  wire [                       3:0] s_stripes_after,
    input  wire                              s_short_check,
    input  wire [              TAG_BITS-1:0] s_tag,

    output wire                               m_valid,
    input  wire                               m_ready,
    output wire [`IPH_DISPLAY_LEVEL_BITS-1:0] m_level,
    output wire [ `IPH_DISPLAY_SIZE_BITS-1:0] m_exact,
    output wire                               m_weighted,  // it may be quantised
    output wire                               m_sized,
    output wire                               m_stripe_end,
    output wire [               TAG_BITS-1:0] m_tag,

    // This input holds until its size is taken.
    input  wire                                  probed_valid,
    output wire                                  probed_ready,
    input  wire [`IPH_DISPLAY_COUNTED_WIDTH-1:0] probed_counted,
    input  wire [    `IPH_DISPLAY_SIZE_BITS-1:0] probed_exact,
    input  wire                                  probed_weighted,
    input  wire                                  probed_sized,
    input  wire                                  probed_stripe_end,

    output wire                              settled_valid,
    input  wire                              settled_ready,
    output wire [`IPH_DISPLAY_SIZE_BITS-1:0] settled_size
);
  wire plan_valid, plan_ready;
  wire [`IPH_ENCODER_PLAN_BITS(MAX_WIDTH)-1:0] plan;
  wire [`IPH_ENCODER_STRIPE_BITS(MAX_WIDTH)-1:0] credit, bias;

  isophote_encoder_plan #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH),
      .TAG_BITS (TAG_BITS)
  ) u_plan (
      .clk            (clk),
      .rst            (rst),
      .s_valid        (s_valid),
      .s_ready        (s_ready),
      .s_exact        (s_exact),
      .s_rate         (s_rate),
      .s_sized        (s_sized),
      .s_slice_start  (s_slice_start),
      .s_stripe_end   (s_stripe_end),
      .s_stripes_after(s_stripes_after),
      .s_short_check  (s_short_check),
      .s_tag          (s_tag),
      .m_valid        (m_valid),
      .m_ready        (m_ready),
      .m_level        (m_level),
      .m_exact        (m_exact),
      .m_weighted     (m_weighted),
      .m_sized        (m_sized),
      .m_stripe_end   (m_stripe_end),
      .m_tag          (m_tag),
      .plan_valid     (plan_valid),
      .plan_ready     (plan_ready),
      .plan           (plan),
      .ledger_credit  (credit),
      .ledger_bias    (bias)
  );

  isophote_encoder_ledger #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_ledger (
      .clk         (clk),
      .rst         (rst),
      .plan_valid  (plan_valid),
      .plan_ready  (plan_ready),
      .plan        (plan),
      .s_valid     (probed_valid),
      .s_ready     (probed_ready),
      .s_counted   (probed_counted),
      .s_exact     (probed_exact),
      .s_weighted  (probed_weighted),
      .s_sized     (probed_sized),
      .s_stripe_end(probed_stripe_end),
      .m_valid     (settled_valid),
      .m_ready     (settled_ready),
      .m_size      (settled_size),
      .credit      (credit),
      .bias        (bias)
  );
endmodule
