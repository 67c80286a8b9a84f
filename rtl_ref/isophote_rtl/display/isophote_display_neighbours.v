`include "isophote_scan.vh"
`include "isophote_display.vh"

// The neighbours of a position in raster order (display.md 4.2 and 4.3).
//
// LANES macro-blocks take turns, so `slot` is {position, lane}, and goes up by one on each enabled
// clock of a macro-block. The inputs are what the same lane's previous position left. They reach
// the outputs in the same clock, which closes the prediction loop. Position 0 has no neighbours.
// With one lane, e and f are valid on grid A only.
module isophote_display_neighbours #(
    parameter VALUE_BITS    = 9,   // of a, b, c and d
    parameter ACTIVITY_BITS = 13,  // of e and f
    parameter LANES         = 4,   // a power of two
    parameter CHROMA        = 444  // 444 or 420
) (
    input wire clk,
    input wire enable,

    input wire [`IPH_DISPLAY_POSITION_BITS+$clog2(LANES)-1:0] slot,
    input wire [                              VALUE_BITS-1:0] value,
    input wire [                           ACTIVITY_BITS-1:0] activity,

    output wire [   VALUE_BITS-1:0] a,
    output wire [   VALUE_BITS-1:0] b,
    output wire [   VALUE_BITS-1:0] c,
    output wire [   VALUE_BITS-1:0] d,
    output wire [ACTIVITY_BITS-1:0] e,
    output wire [ACTIVITY_BITS-1:0] f
);
  localparam POSITION_BITS = `IPH_DISPLAY_POSITION_BITS;
  localparam LANE_BITS = $clog2(LANES);
  localparam SLOT_BITS = POSITION_BITS + LANE_BITS;
  localparam WORD_BITS = ACTIVITY_BITS + VALUE_BITS;

  wire [WORD_BITS-1:0] latest = {activity, value};

  genvar i;
  generate
    if (CHROMA == 444) begin : g_line
      // One line of delay gives north-east, and two more pixels of it north and north-west.
      localparam LINE_BITS = `IPH_COLUMN_BITS + LANE_BITS;
      localparam AHEAD = 2 * LANES + 2;  // north-east is 2 pixels short of a line behind `latest`

      wire [`IPH_ROW_BITS-1:0] y;
      wire [`IPH_COLUMN_BITS-1:0] x;
      wire [WORD_BITS-1:0] stored, north;
      wire [VALUE_BITS-1:0] north_west;
      reg [WORD_BITS-1:0] north_east_q;

      assign {y, x} = slot[SLOT_BITS-1:LANE_BITS];

      isophote_ram #(
          .WIDTH   (WORD_BITS),
          .DEPTH   (1 << LINE_BITS),
          .OLD_WORD(0)
      ) u_line (
          .clk       (clk),
          .wr_en     (enable),
          .wr_address(slot[LINE_BITS-1:0]),
          .wr_data   (latest),
          .rd_en     (enable),
          .rd_address(slot[LINE_BITS-1:0] + LINE_BITS'(AHEAD)),
          .rd_data   (stored)
      );

      always @(posedge clk) if (enable) north_east_q <= stored;

      isophote_delay #(
          .WIDTH (VALUE_BITS + WORD_BITS),
          .CLOCKS(LANES)
      ) u_pixels (
          .clk   (clk),
          .enable(enable),
          .in    ({north[VALUE_BITS-1:0], north_east_q}),
          .out   ({north_west, north})
      );

      assign {e, a} = y != 0 && x == 0 ? north : latest;
      assign b = y == 0 ? value : north[VALUE_BITS-1:0];
      assign c = y == 0 || x == 0 ? b : north_west;
      assign {f, d} = y == 0 ? latest : &x ? north : north_east_q;
    end else begin : g_table
      // A copy of the macro-block for each neighbour, read a clock ahead by the scan's table.
      wire [SLOT_BITS-1:0] next_slot = slot + 1'b1;
      wire [POSITION_BITS-1:0] next_position = next_slot[SLOT_BITS-1:LANE_BITS];
      wire [6*POSITION_BITS-1:0] positions;
      wire [4*VALUE_BITS+2*ACTIVITY_BITS-1:0] found;

      isophote_rom #(
          .WIDTH   (`IPH_DISPLAY_NEIGHBOURS_420_BITS),
          .DEPTH   (`IPH_DISPLAY_NEIGHBOURS_420_DEPTH),
          .CONTENTS(`IPH_DISPLAY_NEIGHBOURS_420)
      ) u_table (
          .address(next_position),
          .data   (positions)
      );

      for (i = 0; i < 6; i = i + 1) begin : g_copy  // from f to a
        localparam BITS = i < 2 ? ACTIVITY_BITS : VALUE_BITS;
        localparam OFFSET = i < 2 ? i * BITS : 2 * ACTIVITY_BITS + (i - 2) * BITS;

        wire [POSITION_BITS-1:0] position = positions[i*POSITION_BITS+:POSITION_BITS];
        wire [BITS-1:0] own = latest[(i < 2 ? VALUE_BITS : 0)+:BITS];
        wire [BITS-1:0] stored;
        reg is_latest_q;

        isophote_ram #(
            .WIDTH   (BITS),
            .DEPTH   (1 << SLOT_BITS),
            .OLD_WORD(0)
        ) u_copy (
            .clk       (clk),
            .wr_en     (enable),
            .wr_address(slot - SLOT_BITS'(LANES)),
            .wr_data   (own),
            .rd_en     (enable),
            .rd_address(SLOT_BITS'(position) << LANE_BITS | next_slot & SLOT_BITS'(LANES - 1)),
            .rd_data   (stored)
        );

        always @(posedge clk) if (enable) is_latest_q <= position + 1'b1 == next_position;

        assign found[OFFSET+:BITS] = is_latest_q ? own : stored;
      end

      assign {a, b, c, d, e, f} = found;
    end
  endgenerate
endmodule
