`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// The last pass: codes each macro-block as rate control chose, and hands on its symbols one
// macro-block after another. For a palette or plain packet a symbol holds the samples themselves,
// and in place of the structures the pixel's palette entry.
module isophote_encoder_coder #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire rst,

    // Once a group's first pixel is valid, the others must be able to follow without a gap.
    input  wire                                          s_pixel_valid,
    output wire                                          s_pixel_ready,
    input  wire [`IPH_ENCODER_PIXEL_BITS(BIT_DEPTH)-1:0] s_pixel,

    input  wire                               s_valid,
    output wire                               s_ready,
    input  wire [`IPH_DISPLAY_LEVEL_BITS-1:0] s_level,
    input  wire                               s_as_is,
    input  wire                               s_group_end,

    // The oldest group, as isophote_encoder_groups gives it.
    output wire                                           filled,
    input  wire                                           rd_en,
    input  wire                                           rd_last,
    input  wire [             `IPH_ENCODER_SLOT_BITS-1:0] rd_slot,
    output wire [`IPH_ENCODER_SYMBOL_BITS(BIT_DEPTH)-1:0] rd_symbol
);
  localparam STRUCTURES_BITS = `IPH_ENCODER_STRUCTURES_BITS;

  wire [`IPH_ENCODER_ENTRY_BITS-1:0] entry;
  wire [STRUCTURES_BITS-1:0] structures;
  wire [3*BIT_DEPTH-1:0] samples;
  wire [`IPH_DISPLAY_LEVEL_BITS-1:0] level;
  wire [`IPH_ENCODER_SLOT_BITS-1:0] slot, loop_slot;
  wire [`IPH_ENCODER_SYMBOL_BITS(BIT_DEPTH)-1:0] symbol;
  wire lifting, room, start, used, as_is, loop_valid, unused_used;

  assign {entry, lifting, structures, samples} = s_pixel;

  isophote_encoder_walk #(
      .WIDTH(`IPH_DISPLAY_LEVEL_BITS + 1)
  ) u_walk (
      .clk        (clk),
      .rst        (rst),
      .s_valid    (s_valid),
      .s_ready    (s_ready),
      .s_word     ({s_as_is, s_level}),
      .s_group_end(s_group_end),
      .may_start  (s_pixel_valid && room),
      .start      (start),
      .valid      (s_pixel_ready),
      .slot       (slot),
      .used       (used),
      .word       ({as_is, level})
  );

  isophote_encoder_loop #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_loop (
      .clk       (clk),
      .rst       (rst),
      .valid     (s_pixel_ready),
      .slot      (slot),
      .used      (used),
      .level     (level),
      .as_is     (as_is),
      .lifting   (lifting),
      .structures(as_is ? STRUCTURES_BITS'(entry) : structures),
      .samples   (samples),
      .m_valid   (loop_valid),
      .m_slot    (loop_slot),
      .m_used    (unused_used),
      .m_symbol  (symbol)
  );

  isophote_encoder_groups #(
      .WIDTH       (`IPH_ENCODER_SYMBOL_BITS(BIT_DEPTH)),
      .ADDRESS_BITS(`IPH_ENCODER_SLOT_BITS)
  ) u_symbols (
      .clk       (clk),
      .rst       (rst),
      .room      (room),
      .claim     (start),
      .wr_en     (loop_valid),
      .wr_last   (&loop_slot),
      .wr_address(loop_slot),
      .wr_data   (symbol),
      .filled    (filled),
      .rd_en     (rd_en),
      .rd_last   (rd_last),
      .rd_address(rd_slot),
      .rd_data   (rd_symbol)
  );
endmodule
