`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Sums a stripe's lossless sizes, and chooses its goal and the level of its first probe (rate.plan,
// display.md 12.2). The macro-blocks wait here until their stripe is planned.
module isophote_encoder_plan #(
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

    output wire                                         plan_valid,
    input  wire                                         plan_ready,
    output wire [`IPH_ENCODER_PLAN_BITS(MAX_WIDTH)-1:0] plan,

    // The ledger takes a plan when it has finished with it. These are its state.
    input wire signed [`IPH_ENCODER_STRIPE_BITS(MAX_WIDTH)-1:0] ledger_credit,
    input wire signed [`IPH_ENCODER_STRIPE_BITS(MAX_WIDTH)-1:0] ledger_bias
);
  localparam BITS = `IPH_ENCODER_STRIPE_BITS(MAX_WIDTH);
  localparam SIZE_BITS = `IPH_DISPLAY_SIZE_BITS;
  localparam LEVEL_BITS = `IPH_DISPLAY_LEVEL_BITS;
  localparam SHARE_BITS = `IPH_DISPLAY_SHARE_BITS;
  localparam [LEVEL_BITS-1:0] TOP = `IPH_DISPLAY_TOP(BIT_DEPTH, CHROMA);
  localparam PLANS = 4 * `IPH_ENCODER_LANES;  // where each macro-block is a stripe, groups of them
  localparam [3:0] TAKE = 0, ADD = 1, AWAIT = 2, BOUND = 3, GOAL = 4, EXCESS = 5, AIM = 6,
      START = 7, DIVIDE = 8, GIVE = 9;

  function signed [BITS-1:0] lesser(input signed [BITS-1:0] one, input signed [BITS-1:0] other);
    lesser = one < other ? one : other;
  endfunction

  function signed [BITS-1:0] greater(input signed [BITS-1:0] one, input signed [BITS-1:0] other);
    greater = one > other ? one : other;
  endfunction

  reg [3:0] state_q, after_q;
  reg [$clog2(PLANS)+1:0] unsettled_q;
  reg [SIZE_BITS-1:0] size_q;
  reg [`IPH_DISPLAY_RATE_BITS-1:0] rate_q;
  reg sized_q, weighted_q, stripe_end_q, opens_q, short_check_q, lossy_q;
  reg signed [BITS-1:0] exact_q, weight_q, floor_q, paid_q, knee_q;
  reg signed [BITS+1:0] owed_q;
  reg signed [BITS-1:0] credit_q, bias_q, debt_q, most_q, burst_q, goal_q, excess_q, aim_q;

  wire [SIZE_BITS-1:0] least;
  wire [SHARE_BITS-1:0] share;
  wire [LEVEL_BITS-1:0] levels;
  wire blocks_ready, levels_ready, plans_ready, share_busy, leap_busy;
  wire weighted = {s_exact, 1'b0} > (SIZE_BITS + 1)'(s_rate);
  wire give = state_q == GIVE && levels_ready && plans_ready;
  wire signed [BITS-1:0] half = paid_q >>> 1;

  assign s_ready = state_q == TAKE && blocks_ready;

  isophote_encoder_least #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_least (
      .exact(size_q),
      .sized(sized_q),
      .least(least)
  );

  always @(posedge clk) begin
    case (state_q)
      TAKE:
      if (s_valid && s_ready) begin
        {size_q, rate_q, sized_q, after_q} <= {s_exact, s_rate, s_sized, s_stripes_after};
        {weighted_q, stripe_end_q, short_check_q} <= {weighted, s_stripe_end, s_short_check};
        opens_q <= opens_q || s_slice_start;
        state_q <= ADD;
      end
      ADD: begin
        exact_q <= exact_q + BITS'(size_q);
        if (weighted_q) weight_q <= weight_q + BITS'(size_q);
        floor_q <= floor_q + BITS'(least);
        paid_q  <= paid_q + BITS'(rate_q);
        knee_q  <= knee_q + BITS'(`IPH_DISPLAY_KNEE(BIT_DEPTH, CHROMA));
        owed_q  <= owed_q + (BITS + 2)'(after_q) * (BITS + 2)'(rate_q >> `IPH_DISPLAY_DEBT_SHIFT);
        state_q <= stripe_end_q ? AWAIT : TAKE;
      end
      AWAIT: begin  // a slice's first stripe does not wait for the ledger
        credit_q <= !opens_q ? ledger_credit
            : short_check_q ? -BITS'(`IPH_DISPLAY_SMALL_CHECK) : -BITS'(`IPH_DISPLAY_LARGE_CHECK);
        bias_q <= opens_q ? 0 : ledger_bias;
        debt_q <= owed_q < (BITS + 2)'(half) ? BITS'(owed_q) : half;
        if (opens_q || unsettled_q == 0) state_q <= BOUND;
      end
      BOUND: begin
        most_q <= credit_q + paid_q + debt_q;
        burst_q <= paid_q + (paid_q >>> `IPH_DISPLAY_BURST_SHIFT)
            + (credit_q < 0 ? credit_q : credit_q <<< 1);
        goal_q <= paid_q + (credit_q >>> `IPH_DISPLAY_CREDIT_SHIFT);
        state_q <= GOAL;
      end
      GOAL: begin
        lossy_q <= exact_q > most_q || exact_q > burst_q;
        goal_q  <=
            after_q == 0 ? most_q - (most_q >>> `IPH_DISPLAY_LAST_SHIFT) : lesser(goal_q, most_q);
        state_q <= EXCESS;
      end
      EXCESS: begin
        excess_q <= lesser(greater(exact_q - goal_q, 0), weight_q);
        state_q  <= AIM;
      end
      AIM: begin
        aim_q   <= lesser(greater(excess_q + bias_q, excess_q >>> 1), weight_q);
        state_q <= START;
      end
      START: state_q <= DIVIDE;
      DIVIDE: if (!share_busy && !leap_busy) state_q <= GIVE;
      default: if (give) state_q <= TAKE;
    endcase
    if (give != plan_ready) unsettled_q <= give ? unsettled_q + 1'b1 : unsettled_q - 1'b1;
    if (give || rst) {exact_q, weight_q, floor_q, paid_q, knee_q, owed_q, opens_q} <= 0;
    if (rst) {state_q, unsettled_q} <= 0;
  end

  isophote_encoder_divider #(
      .DIVIDEND_BITS(BITS + SHARE_BITS),
      .DIVISOR_BITS (BITS),
      .QUOTIENT_BITS(SHARE_BITS)
  ) u_share (
      .clk     (clk),
      .start   (state_q == START),
      .dividend({excess_q, SHARE_BITS'(0)}),
      .divisor (weight_q + 1'b1),
      .busy    (share_busy),
      .quotient(share)
  );

  isophote_encoder_leap #(
      .CHROMA(CHROMA),
      .BITS  (BITS)
  ) u_leap (
      .clk   (clk),
      .start (state_q == START),
      .excess(aim_q),
      .mean  (weight_q - (aim_q >>> 1)),
      .knee  (knee_q),
      .busy  (leap_busy),
      .levels(levels)
  );

  isophote_fifo #(
      .WIDTH(`IPH_ENCODER_PLAN_BITS(MAX_WIDTH)),
      .DEPTH(PLANS)
  ) u_plans (
      .clk(clk),
      .rst(rst),
      .s_axis_tvalid(give),
      .s_axis_tready(plans_ready),
      .s_axis_tdata({
        lossy_q, opens_q, short_check_q, after_q == 0, rate_q, lossy_q ? share : SHARE_BITS'(0),
        goal_q, most_q, half, exact_q, weight_q, floor_q
      }),
      .m_axis_tvalid(plan_valid),
      .m_axis_tready(plan_ready),
      .m_axis_tdata(plan)
  );

  wire [LEVEL_BITS-1:0] level;
  wire block_valid, level_valid;

  isophote_fifo #(
      .WIDTH(LEVEL_BITS),
      .DEPTH(PLANS)
  ) u_levels (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(give),
      .s_axis_tready(levels_ready),
      .s_axis_tdata (!lossy_q ? LEVEL_BITS'(0) : levels < TOP ? levels + 1'b1 : TOP),
      .m_axis_tvalid(level_valid),
      .m_axis_tready(m_valid && m_ready && m_stripe_end),
      .m_axis_tdata (level)
  );

  isophote_fifo #(
      .WIDTH(SIZE_BITS + 3 + TAG_BITS),
      .DEPTH(2 << $clog2(MAX_WIDTH / `IPH_MACROBLOCK_WIDTH + `IPH_ENCODER_LANES))
  ) u_blocks (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(s_valid && s_ready),
      .s_axis_tready(blocks_ready),
      .s_axis_tdata ({s_exact, weighted, s_sized, s_stripe_end, s_tag}),
      .m_axis_tvalid(block_valid),
      .m_axis_tready(m_ready && level_valid),
      .m_axis_tdata ({m_exact, m_weighted, m_sized, m_stripe_end, m_tag})
  );

  assign m_valid = block_valid && level_valid;
  assign m_level = m_weighted ? level : 0;
endmodule
