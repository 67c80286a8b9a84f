`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// The fields of one turn, in any mode (display.md 8 to 10). Each mode reads every window, and the
// lane's header picks the result. A digit is a clock of the turn: see `isophote_decoder_parser`.
module isophote_decoder_syntax #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire enable,

    input  wire                                           header,  // clock 0
    input  wire [             `IPH_DECODER_SLOT_BITS-1:0] slot,    // clock 0
    input  wire [`IPH_DECODER_WINDOW_BITS(BIT_DEPTH)-1:0] window,  // clock 3
    output wire [             `IPH_DECODER_USED_BITS-1:0] used,    // clock 8

    // Clock 10. Channel 0 is lowest, and channels that the position lacks are zero.
    output wire                                           as_is,
    output wire [                        3*BIT_DEPTH-1:0] samples,
    output wire                                           lifting,
    output wire [       `IPH_DECODER_STRUCTURES_BITS-1:0] structures,
    output wire [3*`IPH_DECODER_MOVE_BITS(BIT_DEPTH)-1:0] moves,
    output wire                                           invalid
);
  localparam D = BIT_DEPTH;
  localparam LANE_BITS = `IPH_DECODER_LANE_BITS;
  localparam SLOT_BITS = `IPH_DECODER_SLOT_BITS;
  localparam USED_BITS = `IPH_DECODER_USED_BITS;
  localparam WINDOW_BITS = `IPH_DECODER_WINDOW_BITS(D);
  localparam SCALES_BITS = 3 * `IPH_DECODER_SCALE_BITS(D);
  localparam STRUCTURES_BITS = `IPH_DECODER_STRUCTURES_BITS;
  localparam MOVE_BITS = `IPH_DECODER_MOVE_BITS(D);
  localparam PALETTE_BITS = `IPH_DISPLAY_INDEX_BITS + 3 * D;

  wire [SLOT_BITS-1:0] slot3;
  wire header3;
  reg [PALETTE_BITS-1:0] window4_q;
  reg [LANE_BITS-1:0] lane4_q;
  reg header4_q, first4_q, between4_q;

  isophote_delay #(
      .WIDTH (1 + SLOT_BITS),
      .CLOCKS(3)
  ) u_turn (
      .clk   (clk),
      .enable(enable),
      .in    ({header, slot}),
      .out   ({header3, slot3})
  );

  wire [`IPH_DISPLAY_MODE_BITS-1:0] mode4;
  wire [`IPH_DISPLAY_LEVEL_BITS-1:0] level;
  wire [`IPH_DISPLAY_WIDTH_BITS-1:0] index_width;
  wire [SCALES_BITS-1:0] scales;
  wire [STRUCTURES_BITS-1:0] structures4;
  wire [3*D-1:0] amplitudes4, palette_samples, plain_samples;
  wire [USED_BITS-1:0] header_bits4, palette_bits, plain_bits, predicted_bits;
  wire [3*MOVE_BITS-1:0] all_moves;
  wire lifting4, bad_header4, bad_index, bad_distance;

  isophote_decoder_header #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA)
  ) u_header (
      .clk        (clk),
      .enable     (enable),
      .next_lane  (slot[LANE_BITS-1:0]),
      .level      (level),
      .header     (header3),
      .lane       (slot3[LANE_BITS-1:0]),
      .window     (window[WINDOW_BITS-1-:`IPH_DISPLAY_MODE_BITS+SCALES_BITS]),
      .mode       (mode4),
      .lifting    (lifting4),
      .index_width(index_width),
      .scales     (scales),
      .used       (header_bits4),
      .invalid    (bad_header4)
  );

  isophote_decoder_predicted #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA)
  ) u_predicted (
      .clk       (clk),
      .enable    (enable),
      .slot      (slot),
      .level     (level),
      .window    (window),
      .structures(structures4),
      .amplitudes(amplitudes4),
      .used      (predicted_bits),
      .moves     (all_moves),
      .invalid   (bad_distance)
  );

  isophote_decoder_palette #(
      .BIT_DEPTH(D)
  ) u_palette (
      .clk    (clk),
      .enable (enable),
      .lane   (lane4_q),
      .first  (first4_q),
      .between(between4_q),
      .width  (index_width),
      .window (window4_q),
      .samples(palette_samples),
      .used   (palette_bits),
      .invalid(bad_index)
  );

  isophote_decoder_plain #(
      .BIT_DEPTH(D)
  ) u_plain (
      .clk    (clk),
      .enable (enable),
      .between(between4_q),
      .scales (scales),
      .window (window4_q[PALETTE_BITS-1-:3*D]),
      .samples(plain_samples),
      .used   (plain_bits)
  );

  // Clock 5 has the results of all but a predicted position, for which they wait.
  reg [3*D-1:0] amplitudes5_q;
  reg [STRUCTURES_BITS-1:0] structures5_q;
  reg [USED_BITS-1:0] header_bits5_q;
  reg header5_q, first5_q, between5_q, palette5_q, plain5_q, lifting5_q, bad_header5_q;

  always @(posedge clk) begin
    if (enable) begin
      window4_q <= window[WINDOW_BITS-1-:PALETTE_BITS];
      {header4_q, lane4_q, first4_q} <= {header3, slot3[LANE_BITS-1:0], slot3 < `IPH_DECODER_LANES};
      between4_q <= CHROMA == 420 && slot3[SLOT_BITS-1:LANE_BITS] >= `IPH_DISPLAY_GRID_A_420;

      {header5_q, first5_q, between5_q} <= {header4_q, first4_q, between4_q};
      header_bits5_q <= header_bits4;
      {palette5_q, plain5_q} <= {mode4 == `IPH_DISPLAY_PALETTE, mode4 == `IPH_DISPLAY_PLAIN};
      {amplitudes5_q, structures5_q} <= {amplitudes4, structures4};
      {lifting5_q, bad_header5_q} <= {lifting4, bad_header4};
    end
  end

  wire predicted5 = !(header5_q || palette5_q || plain5_q);
  wire invalid5 = header5_q ? bad_header5_q : palette5_q && bad_index;
  wire [3*D-1:0] samples5 = palette5_q ? palette_samples : plain5_q ? plain_samples : amplitudes5_q;
  wire [USED_BITS-1:0] other_bits;
  wire [D-1:0] first, second, third;
  wire predicted8, between, other_invalid;

  isophote_delay #(
      .WIDTH (1 + USED_BITS),
      .CLOCKS(3)
  ) u_length (
      .clk   (clk),
      .enable(enable),
      .in    ({predicted5, header5_q ? header_bits5_q : palette5_q ? palette_bits : plain_bits}),
      .out   ({predicted8, other_bits})
  );

  isophote_delay #(
      .WIDTH (4 + STRUCTURES_BITS + 3 * D),
      .CLOCKS(5)
  ) u_results (
      .clk   (clk),
      .enable(enable),
      .in    ({first5_q || !predicted5, invalid5, between5_q, lifting5_q, structures5_q, samples5}),
      .out   ({as_is, other_invalid, between, lifting, structures, first, second, third})
  );

  assign used = predicted8 ? predicted_bits : other_bits;
  assign samples = between ? (3 * D)'(first) : {third, second, first};
  assign moves = between ? (3 * MOVE_BITS)'(all_moves[0+:MOVE_BITS]) : all_moves;
  assign invalid = as_is ? other_invalid : bad_distance;
endmodule
