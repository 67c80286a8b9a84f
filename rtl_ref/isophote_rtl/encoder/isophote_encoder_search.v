`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Takes in a probe's count, and gives the level of the next (rate.next_level, display.md 12.4).
// The input holds until the output is taken. A level of 0 means that the search is over.
module isophote_encoder_search #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter PROBE     = 1     // which it has been, from 1
) (
    input wire clk,
    input wire rst,

    input  wire                                  s_valid,
    output wire                                  s_ready,
    input  wire [   `IPH_DISPLAY_LEVEL_BITS-1:0] s_level,
    input  wire [`IPH_DISPLAY_COUNTED_WIDTH-1:0] s_counted,
    input  wire [  `IPH_ENCODER_SEARCH_BITS-1:0] s_search,

    output wire                                m_valid,
    input  wire                                m_ready,
    output wire [ `IPH_DISPLAY_LEVEL_BITS-1:0] m_level,
    output wire [`IPH_ENCODER_SEARCH_BITS-1:0] m_search
);
  localparam LEVEL_BITS = `IPH_DISPLAY_LEVEL_BITS;
  localparam BITS = `IPH_DISPLAY_COUNTED_WIDTH;
  localparam WIDE = LEVEL_BITS + 3;  // a signed sum of three levels
  localparam [LEVEL_BITS-1:0] TOP = `IPH_DISPLAY_TOP(BIT_DEPTH, CHROMA);
  localparam [BITS:0] MARGIN = PROBE == 1 ? `IPH_DISPLAY_SECOND_MARGIN : `IPH_DISPLAY_THIRD_MARGIN;
  localparam [BITS:0] FITTED_MARGIN = `IPH_DISPLAY_FITTED_MARGIN;
  localparam [2:0] TAKE = 0, JUDGE = 1, AIM = 2, START = 3, DIVIDE = 4, CLIP = 5, GIVE = 6;

  wire [`IPH_DISPLAY_MODE_BITS-1:0] exact_mode;
  wire [`IPH_DISPLAY_SIZE_BITS-1:0] exact, size;
  wire [LEVEL_BITS-1:0] too_fine, fit, levels;
  wire [BITS-1:0] first_count;
  wire close, busy;

  assign {exact_mode, exact, size, first_count, close, too_fine, fit} = s_search;

  reg [2:0] state_q;
  reg signed [BITS:0] spare_q, excess_q;
  reg [BITS-1:0] mean_q;
  reg signed [WIDE-1:0] level_q;
  reg [WIDE-1:0] extra_q;
  reg probed_q, plateau_q, over_q;

  wire fits = !spare_q[BITS];
  wire wastes_little = spare_q[BITS-1:0] <= BITS'(size) >> `IPH_DISPLAY_WASTE_SHIFT;
  wire [LEVEL_BITS-1:0] too_fine_d = probed_q && !fits ? s_level : too_fine;
  wire [LEVEL_BITS-1:0] fit_d = probed_q && fits ? s_level : fit;
  wire close_d = probed_q && fits ? wastes_little : close;
  wire [BITS-1:0] first_count_d = PROBE == 1 && probed_q ? s_counted : first_count;
  wire fitted = fit_d != 0;
  wire signed [WIDE-1:0] finest = WIDE'(too_fine_d) + 1'b1;
  wire signed [WIDE-1:0] coarsest = fitted ? WIDE'(fit_d) - 1'b1 : WIDE'(TOP);
  wire last_chance = PROBE == `IPH_DISPLAY_PROBES - 1 && !fitted;
  wire coarser = excess_q > 0;

  isophote_encoder_leap #(
      .CHROMA(CHROMA),
      .BITS  (BITS)
  ) u_leap (
      .clk   (clk),
      .start (state_q == START),
      .excess(BITS'(coarser ? excess_q : -excess_q)),
      .mean  (mean_q),
      .knee  (BITS'(`IPH_DISPLAY_KNEE(BIT_DEPTH, CHROMA))),
      .busy  (busy),
      .levels(levels)
  );

  always @(posedge clk) begin
    state_q <= state_q + 1'b1;
    case (state_q)
      TAKE: begin
        spare_q <= (BITS + 1)'(size) - (BITS + 1)'(s_counted);
        mean_q  <= BITS'(((BITS + 1)'(size) + (BITS + 1)'(s_counted)) >> 1);
        probed_q <= exact > size && (PROBE == 1 || s_level != 0);
        plateau_q <= (BITS + 1)'(first_count) < (BITS + 1)'(s_counted) + `IPH_DISPLAY_SLACK;
        if (!s_valid) state_q <= TAKE;
      end
      JUDGE:
      over_q <= !probed_q || PROBE == `IPH_DISPLAY_PROBES || fits && spare_q < `IPH_DISPLAY_SLACK
          || PROBE > 1 && close_d || finest > coarsest;
      AIM: begin
        excess_q <= (fitted ? FITTED_MARGIN : MARGIN) - spare_q;
        extra_q <= !last_chance ? 1
            : WIDE'(s_level) - WIDE'(too_fine) + (plateau_q ? `IPH_DISPLAY_PLATEAU_LEVELS + 1 : 1);
        if (over_q) state_q <= GIVE;
      end
      DIVIDE: begin
        level_q <= WIDE'(s_level) + (coarser ? WIDE'(levels) + extra_q : -WIDE'(levels));
        if (busy) state_q <= DIVIDE;
      end
      CLIP: level_q <= level_q < finest ? finest : level_q > coarsest ? coarsest : level_q;
      GIVE: state_q <= m_ready ? TAKE : GIVE;
      default: ;
    endcase
    if (rst) state_q <= TAKE;
  end

  assign m_valid  = state_q == GIVE;
  assign s_ready  = m_valid && m_ready;
  assign m_level  = over_q ? 0 : level_q[LEVEL_BITS-1:0];
  assign m_search = {exact_mode, exact, size, first_count_d, close_d, too_fine_d, fit_d};
endmodule
