`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// The loop of one channel from a distance, through activity, to the next contrast (display.md 6 and
// 7.1). A register's digit is the clock of the turn in which it is read; clock 10 is the lane's
// next clock 2.
module isophote_decoder_context #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter CHANNEL   = 0     // 0, 1 or 2
) (
    input wire clk,
    input wire enable,

    input wire [`IPH_DECODER_SLOT_BITS-1:0] slot,  // clock 2
    input wire [`IPH_DISPLAY_RUNG_BITS-1:0] rung,  // clock 2

    output reg  [`IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH)-1:0] contrast,  // clock 4
    input  wire [   `IPH_DECODER_FOLDED_BITS(BIT_DEPTH)-1:0] folded,    // clock 9

    output wire [`IPH_DECODER_MOVE_BITS(BIT_DEPTH)-1:0] move,    // clock 10
    output reg                                          too_far  // clock 10; the distance is then 0
);
  localparam D = BIT_DEPTH;
  localparam ACTIVITY_BITS = `IPH_DISPLAY_ACTIVITY_WIDTH(D);
  localparam FOLDED_BITS = `IPH_DECODER_FOLDED_BITS(D);
  localparam PRODUCT_BITS = FOLDED_BITS + D + 1;

  reg [ACTIVITY_BITS-1:0] activity3_q, activity10_q;
  reg [D-1:0] zone3_q, zone4_q, zone10_q, pull10_q;
  reg [`IPH_DISPLAY_RUNG_BITS-1:0] rung3_q, rung4_q;
  reg [D:0] distance10_q;
  reg [5:0] log_step3_q;
  reg first3_q, first10_q, likely10_q;

  // Clock 2: neighbours and rung.
  wire [ACTIVITY_BITS-1:0] next_activity, e, f;
  wire [D-1:0] dead_zone;
  wire [5:0] log_step;
  wire [`IPH_DISPLAY_RECIPROCAL_SHIFT(D):0] unused_reciprocal;
  wire [3:0] unused_values;
  wire first = slot < `IPH_DECODER_LANES;

  isophote_display_neighbours #(
      .VALUE_BITS   (1),
      .ACTIVITY_BITS(ACTIVITY_BITS),
      .LANES        (`IPH_DECODER_LANES),
      .CHROMA       (CHROMA)
  ) u_neighbours (
      .clk     (clk),
      .enable  (enable),
      .slot    (slot),
      .value   (1'b0),
      .activity(next_activity),
      .a       (unused_values[0]),
      .b       (unused_values[1]),
      .c       (unused_values[2]),
      .d       (unused_values[3]),
      .e       (e),
      .f       (f)
  );

  isophote_display_rung #(
      .BIT_DEPTH(D)
  ) u_rung (
      .rung      (rung),
      .dead_zone (dead_zone),
      .log_step  (log_step),
      .reciprocal(unused_reciprocal)
  );

  // Clocks 3 and 4: contrast and pull, which then wait for the index.
  wire [`IPH_DISPLAY_CONTRAST_WIDTH(D)-1:0] contrast3;
  wire [ACTIVITY_BITS-1:0] activity9;
  wire [D-1:0] pull4, pull9, zone9;
  wire first9;

  isophote_display_contrast #(
      .BIT_DEPTH(D)
  ) u_contrast (
      .activity (activity3_q),
      .dead_zone(zone3_q),
      .log_step (log_step3_q),
      .contrast (contrast3)
  );

  isophote_display_pull #(
      .BIT_DEPTH(D)
  ) u_pull (
      .rung    (rung4_q),
      .contrast(contrast),
      .pull    (pull4)
  );

  reg [ACTIVITY_BITS-1:0] activity4_q;
  reg first4_q;

  isophote_delay #(
      .WIDTH (1 + ACTIVITY_BITS + 2 * D),
      .CLOCKS(5)
  ) u_wait (
      .clk   (clk),
      .enable(enable),
      .in    ({first4_q, activity4_q, zone4_q, pull4}),
      .out   ({first9, activity9, zone9, pull9})
  );

  // Clock 9: the distance.
  wire [FOLDED_BITS-1:0] magnitude = (folded >> 1) + FOLDED_BITS'(folded[0]);
  wire [PRODUCT_BITS-1:0] distance = magnitude * {zone9, 1'b1};
  wire [D:0] furthest = {1'b0, zone9} + {1'b0, {D{1'b1}}};
  wire beyond = distance[PRODUCT_BITS-1:D+1] != 0 || distance[D:0] > furthest;

  // Clock 10: what the sample leaves for the next.
  isophote_display_activity #(
      .BIT_DEPTH(D),
      .CHANNEL  (CHANNEL)
  ) u_activity (
      .first        (first10_q),
      .dead_zone    (zone10_q),
      .activity     (activity10_q),
      .distance     (distance10_q),
      .next_activity(next_activity)
  );

  assign move = {likely10_q, pull10_q, distance10_q};

  always @(posedge clk) begin
    if (enable) begin
      {first3_q, zone3_q, rung3_q, log_step3_q} <= {first, dead_zone, rung, log_step};
      activity3_q <= first ? 0 : ACTIVITY_BITS'(((ACTIVITY_BITS + 1)'(e) + f) >> 1);

      {first4_q, zone4_q, rung4_q} <= {first3_q, zone3_q, rung3_q};
      {activity4_q, contrast} <= {activity3_q, contrast3};

      {first10_q, zone10_q, activity10_q, pull10_q} <= {first9, zone9, activity9, pull9};
      {too_far, likely10_q} <= {beyond, folded[0]};
      distance10_q <= beyond ? 0 : distance[D:0];
    end
  end
endmodule
