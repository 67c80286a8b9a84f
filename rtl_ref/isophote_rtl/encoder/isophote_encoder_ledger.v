`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Settles each macro-block's size after its first probe, and so keeps the rate buffer in bounds
// (rate.allot, display.md 12.3 and 13). The input holds until the output is taken.
module isophote_encoder_ledger #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire clk,
    input wire rst,

    input  wire                                         plan_valid,
    output wire                                         plan_ready,
    input  wire [`IPH_ENCODER_PLAN_BITS(MAX_WIDTH)-1:0] plan,

    input  wire                                  s_valid,
    output wire                                  s_ready,
    input  wire [`IPH_DISPLAY_COUNTED_WIDTH-1:0] s_counted,
    input  wire [    `IPH_DISPLAY_SIZE_BITS-1:0] s_exact,
    input  wire                                  s_weighted,
    input  wire                                  s_sized,
    input  wire                                  s_stripe_end,

    output wire                              m_valid,
    input  wire                              m_ready,
    output wire [`IPH_DISPLAY_SIZE_BITS-1:0] m_size,

    // Both stand when a plan is finished, from the clock after plan_ready.
    output reg signed [`IPH_ENCODER_STRIPE_BITS(MAX_WIDTH)-1:0] credit,
    output reg signed [`IPH_ENCODER_STRIPE_BITS(MAX_WIDTH)-1:0] bias
);
  localparam BITS = `IPH_ENCODER_STRIPE_BITS(MAX_WIDTH);
  localparam SIZE_BITS = `IPH_DISPLAY_SIZE_BITS;
  localparam SHARE_BITS = `IPH_DISPLAY_SHARE_BITS;
  localparam [3:0] OPEN = 0, TAKE = 1, SUBTRACT = 2, SHARE = 3, RESERVE = 4, MOST = 5, PAD = 6,
      CAP = 7, GIVE = 8, CORRECT = 9, CLOSE = 10;

  function signed [BITS-1:0] lesser(input signed [BITS-1:0] one, input signed [BITS-1:0] other);
    lesser = one < other ? one : other;
  endfunction

  function signed [BITS-1:0] greater(input signed [BITS-1:0] one, input signed [BITS-1:0] other);
    greater = one > other ? one : other;
  endfunction

  wire lossy, opens, short_check, closes;
  wire [`IPH_DISPLAY_RATE_BITS-1:0] rate;
  wire [SHARE_BITS-1:0] share;
  wire signed [BITS-1:0] goal, most, half, exact, weight, floor;

  assign {lossy, opens, short_check, closes, rate, share, goal, most, half, exact, weight, floor} =
      plan;

  reg [3:0] state_q;
  reg [SIZE_BITS-1:0] wanted_q, least_q;
  reg signed [BITS-1:0] exact_q, weight_q, floor_q;  // of the macro-blocks still to come
  reg signed [BITS-1:0] spendable_q, miss_q;
  reg signed [BITS-1:0] size_q;  // on the way it holds the saving, the reserve and the most
  reg signed [BITS-1:0] room_q;

  wire [SIZE_BITS-1:0] least;
  wire [BITS+SHARE_BITS-1:0] saving = $unsigned(weight_q) * share;
  wire unused = &{1'b0, saving[SHARE_BITS-1:0]};

  isophote_encoder_least #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_least (
      .exact(s_exact),
      .sized(s_sized),
      .least(least)
  );

  always @(posedge clk) begin
    state_q <= state_q + 1'b1;
    case (state_q)
      OPEN:
      if (plan_valid) begin
        {spendable_q, exact_q, weight_q, floor_q, miss_q} <= {most, exact, weight, floor, -goal};
        if (opens) begin
          credit <=
              short_check ? -BITS'(`IPH_DISPLAY_SMALL_CHECK) : -BITS'(`IPH_DISPLAY_LARGE_CHECK);
          bias   <= 0;
        end
      end else state_q <= OPEN;
      TAKE: begin
        wanted_q <=
            s_counted < `IPH_DISPLAY_COUNTED_WIDTH'(s_exact) ? SIZE_BITS'(s_counted) : s_exact;
        least_q  <= least;
        room_q   <= closes && s_stripe_end ? 0 : half;
        if (!s_valid) state_q <= TAKE;
      end
      SUBTRACT: begin
        exact_q <= exact_q - BITS'(s_exact);
        if (s_weighted) weight_q <= weight_q - BITS'(s_exact);
        floor_q <= floor_q - BITS'(least_q);
        miss_q  <= miss_q + BITS'(wanted_q);
        credit  <= credit + BITS'(rate);
      end
      SHARE: size_q <= saving[SHARE_BITS+:BITS];
      RESERVE: size_q <= greater(exact_q - size_q, floor_q);
      MOST: size_q <= greater(spendable_q - size_q, BITS'(least_q));
      PAD: size_q <= greater(lesser(size_q, BITS'(wanted_q)), credit - room_q);
      CAP: size_q <= lesser(lesser(size_q, `IPH_DISPLAY_MAX_PACKET), credit + room_q);
      GIVE:
      if (m_ready) begin
        {credit, spendable_q} <= {credit - size_q, spendable_q - size_q};
        state_q <= s_stripe_end ? CORRECT : TAKE;
      end else state_q <= GIVE;
      CORRECT: if (lossy) bias <= bias + (miss_q >>> 1);
      default: begin
        bias <= greater(lesser(bias, half), -half);
        state_q <= OPEN;
      end
    endcase
    if (rst) state_q <= OPEN;
  end

  assign plan_ready = state_q == CLOSE;
  assign m_valid = state_q == GIVE;
  assign s_ready = m_valid && m_ready;
  assign m_size = size_q[SIZE_BITS-1:0];
endmodule
