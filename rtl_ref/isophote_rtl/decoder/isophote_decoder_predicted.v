`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// A position of a lossless or quantised packet (display.md 8). Clocks are those of a turn: see
// `isophote_decoder_parser`.
module isophote_decoder_predicted #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire enable,

    input wire [             `IPH_DECODER_SLOT_BITS-1:0] slot,    // clock 0
    input wire [            `IPH_DISPLAY_LEVEL_BITS-1:0] level,   // clock 0
    input wire [`IPH_DECODER_WINDOW_BITS(BIT_DEPTH)-1:0] window,  // clock 3

    output wire [       `IPH_DECODER_STRUCTURES_BITS-1:0] structures,  // clock 4
    output wire [                        3*BIT_DEPTH-1:0] amplitudes,  // clock 4 of position 0
    output wire [             `IPH_DECODER_USED_BITS-1:0] used,        // clock 8
    output wire [3*`IPH_DECODER_MOVE_BITS(BIT_DEPTH)-1:0] moves,       // clock 10, channel 0 lowest
    output wire                                           invalid      // clock 10
);
  localparam D = BIT_DEPTH;
  localparam LANE_BITS = `IPH_DECODER_LANE_BITS;
  localparam SLOT_BITS = `IPH_DECODER_SLOT_BITS;
  localparam USED_BITS = `IPH_DECODER_USED_BITS;
  localparam RUNG_BITS = `IPH_DISPLAY_RUNG_BITS;
  localparam CLASS_BITS = `IPH_DISPLAY_CONTRAST_WIDTH(D);
  localparam FOLDED_BITS = `IPH_DECODER_FOLDED_BITS(D);
  localparam MOVE_BITS = `IPH_DECODER_MOVE_BITS(D);
  localparam RUN_WINDOW_BITS = `IPH_DECODER_RUN_WINDOW_BITS(D);

  // Clocks 0 and 1: what the scan says of the position, and its rungs.
  wire [`IPH_DISPLAY_BLOCK_BITS-1:0] block, block3;
  wire [`IPH_DISPLAY_RUN_BITS-1:0] place, place3;
  wire [`IPH_DISPLAY_DITHER_BITS-1:0] dither;
  wire [`IPH_ROW_BITS-1:0] unused_y;
  wire [`IPH_COLUMN_BITS-1:0] unused_x;
  wire [3*RUNG_BITS-1:0] rungs;
  wire between, between3, enters, enters3, unused_leaves, unused_run_ends;
  reg [SLOT_BITS-1:0] slot1_q, slot2_q, slot3_q;
  reg [LANE_BITS-1:0] lane4_q;
  reg [`IPH_DISPLAY_RUN_BITS-1:0] place4_q;
  reg first4_q, between4_q;

  isophote_display_path #(
      .CHROMA(CHROMA)
  ) u_path (
      .position(slot[SLOT_BITS-1:LANE_BITS]),
      .y       (unused_y),
      .x       (unused_x),
      .between (between),
      .block   (block),
      .enters  (enters),
      .leaves  (unused_leaves),
      .place   (place),
      .run_ends(unused_run_ends),
      .dither  (dither)
  );

  isophote_delay #(
      .WIDTH (2 + `IPH_DISPLAY_BLOCK_BITS + `IPH_DISPLAY_RUN_BITS),
      .CLOCKS(3)
  ) u_path_delay (
      .clk   (clk),
      .enable(enable),
      .in    ({between, enters, block, place}),
      .out   ({between3, enters3, block3, place3})
  );

  isophote_display_ladder #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA)
  ) u_ladder (
      .clk   (clk),
      .enable(enable),
      .level (level),
      .dither(dither),
      .rungs (rungs)
  );

  always @(posedge clk) begin
    if (enable) begin
      {slot1_q, slot2_q, slot3_q} <= {slot, slot1_q, slot2_q};
      {lane4_q, place4_q, between4_q} <= {slot3_q[LANE_BITS-1:0], place3, between3};
      first4_q <= slot3_q < `IPH_DECODER_LANES;
    end
  end

  // Clocks 3 to 8: the fields, in their order.
  wire [RUN_WINDOW_BITS-1:0] behind_structures;
  wire [`IPH_DECODER_INDICES_BITS(D)-1:0] behind_run;
  wire [3*CLASS_BITS-1:0] contrasts;
  wire [3*FOLDED_BITS-1:0] folded;
  wire [3:0] structure_bits, run_bits;
  wire silent;

  isophote_decoder_structures #(
      .REST(RUN_WINDOW_BITS)
  ) u_structures (
      .clk       (clk),
      .enable    (enable),
      .lane      (slot3_q[LANE_BITS-1:0]),
      .block     (block3),
      .enters    (enters3),
      .between   (between3),
      .window    (window),
      .structures(structures),
      .rest      (behind_structures),
      .used      (structure_bits)
  );

  assign amplitudes = behind_structures[RUN_WINDOW_BITS-1-:3*D];

  isophote_decoder_run #(
      .BIT_DEPTH(D)
  ) u_run (
      .clk      (clk),
      .enable   (enable),
      .lane     (lane4_q),
      .place    (place4_q),
      .first    (first4_q),
      .between  (between4_q),
      .contrasts(contrasts),
      .window   (behind_structures),
      .silent   (silent),
      .rest     (behind_run),
      .used     (run_bits)
  );

  wire [USED_BITS-1:0] leading_bits = first4_q ? USED_BITS'(3 * D) : USED_BITS'(run_bits);

  isophote_decoder_indices #(
      .BIT_DEPTH(D)
  ) u_indices (
      .clk      (clk),
      .enable   (enable),
      .silent   (silent),
      .between  (between4_q),
      .contrasts(contrasts),
      .window   (behind_run),
      .earlier  (USED_BITS'(structure_bits) + leading_bits),
      .used     (used),
      .folded   (folded)
  );

  // Clocks 2 to 4, 9 and 10: each channel's loop.
  wire [2:0] too_far;

  genvar i;
  generate
    for (i = 0; i < 3; i = i + 1) begin : g_channel
      isophote_decoder_context #(
          .BIT_DEPTH(D),
          .CHROMA   (CHROMA),
          .CHANNEL  (i)
      ) u_context (
          .clk     (clk),
          .enable  (enable),
          .slot    (slot2_q),
          .rung    (rungs[i*RUNG_BITS+:RUNG_BITS]),
          .contrast(contrasts[i*CLASS_BITS+:CLASS_BITS]),
          .folded  (folded[i*FOLDED_BITS+:FOLDED_BITS]),
          .move    (moves[i*MOVE_BITS+:MOVE_BITS]),
          .too_far (too_far[i])
      );
    end
  endgenerate

  assign invalid = |too_far;
endmodule
