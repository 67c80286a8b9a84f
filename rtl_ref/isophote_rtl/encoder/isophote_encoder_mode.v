`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Picks the best packet that fits a macro-block's size (rate.choose_mode, display.md 12.5).
// The input holds until the output is taken.
module isophote_encoder_mode #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire rst,

    input  wire                                 s_valid,
    output wire                                 s_ready,
    input  wire [ `IPH_ENCODER_SEARCH_BITS-1:0] s_search,
    input  wire [3*`IPH_DISPLAY_COUNT_BITS-1:0] s_spans,
    input  wire                                 s_sized,

    output wire                                 m_valid,
    input  wire                                 m_ready,
    output reg  [   `IPH_DISPLAY_MODE_BITS-1:0] m_mode,
    output wire [  `IPH_DISPLAY_LEVEL_BITS-1:0] m_level,
    output wire [   `IPH_DISPLAY_SIZE_BITS-1:0] m_size,
    output reg  [3*`IPH_DISPLAY_COUNT_BITS-1:0] m_widths,
    output reg  [3*`IPH_DISPLAY_COUNT_BITS-1:0] m_shifts
);
  localparam COUNT_BITS = `IPH_DISPLAY_COUNT_BITS;
  localparam CUT_BITS = `IPH_DISPLAY_CUTS_WIDTH;
  localparam LEVELS = `IPH_DISPLAY_TOP(BIT_DEPTH, CHROMA) + 1;
  localparam TABLE_BITS = CUT_BITS * LEVELS;
  localparam [1:0] TAKE = 0, MEASURE = 1, CUT = 2, GIVE = 3;

  wire [`IPH_DISPLAY_MODE_BITS-1:0] exact_mode;
  wire [`IPH_DISPLAY_LEVEL_BITS-1:0] unused_too_fine, fit;
  wire [`IPH_DISPLAY_SIZE_BITS-1:0] exact, plain_size;
  wire [CUT_BITS-1:0] as_coarse;
  wire [`IPH_DISPLAY_COUNTED_WIDTH-1:0] unused_count;
  wire unused_close;

  assign {exact_mode, exact, m_size, unused_count, unused_close, unused_too_fine, fit} = s_search;

  isophote_encoder_plain_size #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_plain_size (
      .widths(m_widths),
      .sized (s_sized),
      .size  (plain_size)
  );

  isophote_rom #(
      .WIDTH   (CUT_BITS),
      .DEPTH   (LEVELS),
      .CONTENTS(`IPH_DISPLAY_CUTS(TABLE_BITS, BIT_DEPTH, CHROMA))
  ) u_cuts (
      .address(fit[$clog2(LEVELS)-1:0]),
      .data   (as_coarse)
  );

  reg [1:0] state_q;
  reg [2:0] turn_q;  // the channel to cut next: from the last to the first
  reg [CUT_BITS-1:0] cuts_q, as_coarse_q;
  reg too_large_q;
  integer channel;

  always @(posedge clk) begin
    as_coarse_q <= as_coarse;
    case (state_q)
      TAKE: begin
        {m_widths, m_shifts, cuts_q, turn_q} <= {s_spans, (3 * COUNT_BITS + CUT_BITS)'(0), 3'b100};
        m_mode <= exact_mode;
        if (s_valid) state_q <= exact <= m_size ? GIVE : MEASURE;
      end
      MEASURE: {state_q, too_large_q} <= {CUT, plain_size > m_size};
      CUT:
      if (too_large_q) begin
        for (channel = 0; channel < 3; channel = channel + 1) begin
          if (turn_q[channel] && m_widths[channel*COUNT_BITS+:COUNT_BITS] != 0) begin
            m_widths[channel*COUNT_BITS+:COUNT_BITS] <=
                m_widths[channel*COUNT_BITS+:COUNT_BITS] - 1'b1;
            m_shifts[channel*COUNT_BITS+:COUNT_BITS] <=
                m_shifts[channel*COUNT_BITS+:COUNT_BITS] + 1'b1;
          end
        end
        {state_q, turn_q, cuts_q} <= {MEASURE, turn_q[0], turn_q[2:1], cuts_q + 1'b1};
      end else begin
        m_mode  <= fit == 0 || cuts_q <= as_coarse_q ? `IPH_DISPLAY_PLAIN : `IPH_DISPLAY_QUANTISED;
        state_q <= GIVE;
      end
      default: if (m_ready) state_q <= TAKE;
    endcase
    if (rst) state_q <= TAKE;
  end

  assign m_valid = state_q == GIVE;
  assign s_ready = m_valid && m_ready;
  assign m_level = m_mode == `IPH_DISPLAY_QUANTISED ? fit : 0;
endmodule
