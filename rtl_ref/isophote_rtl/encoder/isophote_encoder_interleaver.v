`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Joins each pixel to its block's structures, and deals a group's macro-blocks out pixel by pixel.
// Once a group's first pixel is out, the others can follow on consecutive clocks.
module isophote_encoder_interleaver #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire rst,

    output wire room,
    input  wire claim,

    input wire                                  pixel_valid,
    input wire [`IPH_DISPLAY_POSITION_BITS-1:0] pixel_position,
    input wire [    `IPH_ENCODER_LANE_BITS-1:0] pixel_lane,
    input wire                                  pixel_group_end,
    input wire [               3*BIT_DEPTH-1:0] pixel_samples,
    input wire [   `IPH_ENCODER_ENTRY_BITS-1:0] pixel_entry,

    input wire                                    block_valid,
    input wire [     `IPH_DISPLAY_BLOCK_BITS-1:0] block_number,
    input wire [      `IPH_ENCODER_LANE_BITS-1:0] block_lane,
    input wire                                    block_group_end,
    input wire [`IPH_ENCODER_STRUCTURES_BITS-1:0] block_structures,
    input wire                                    block_unlifted,

    output reg                                           m_valid,
    input  wire                                          m_ready,
    output wire [`IPH_ENCODER_PIXEL_BITS(BIT_DEPTH)-1:0] m_pixel
);
  localparam LANE_BITS = `IPH_ENCODER_LANE_BITS;
  localparam SLOT_BITS = `IPH_ENCODER_SLOT_BITS;
  localparam STRUCTURE_BITS = `IPH_DISPLAY_STRUCTURE_BITS;

  reg [SLOT_BITS-1:0] slot_q;
  wire [2:0] filled;
  wire [1:0] unused_room;
  wire [18:0] unused_path;
  wire [`IPH_DISPLAY_BLOCK_BITS-1:0] block;
  wire [`IPH_ENCODER_ENTRY_BITS-1:0] entry;
  wire [3*BIT_DEPTH-1:0] samples;
  wire [STRUCTURE_BITS-1:0] luma, chroma;
  wire unlifted;

  wire advance = m_ready || !m_valid;
  wire read = advance && &filled;

  always @(posedge clk) begin
    if (read) slot_q <= slot_q + 1'b1;
    if (advance) m_valid <= read;
    if (rst) {slot_q, m_valid} <= 0;
  end

  isophote_display_path #(
      .CHROMA(CHROMA)
  ) u_path (
      .position(slot_q[SLOT_BITS-1:LANE_BITS]),
      .y       (unused_path[2:0]),
      .x       (unused_path[7:3]),
      .between (unused_path[8]),
      .block   (block),
      .enters  (unused_path[9]),
      .leaves  (unused_path[10]),
      .place   (unused_path[12:11]),
      .run_ends(unused_path[13]),
      .dither  (unused_path[18:14])
  );

  isophote_encoder_groups #(
      .WIDTH       (`IPH_ENCODER_ENTRY_BITS + 3 * BIT_DEPTH),
      .ADDRESS_BITS(SLOT_BITS)
  ) u_pixels (
      .clk       (clk),
      .rst       (rst),
      .room      (room),
      .claim     (claim),
      .wr_en     (pixel_valid),
      .wr_last   (pixel_group_end && &pixel_position),
      .wr_address({pixel_position, pixel_lane}),
      .wr_data   ({pixel_entry, pixel_samples}),
      .filled    (filled[0]),
      .rd_en     (read),
      .rd_last   (&slot_q),
      .rd_address(slot_q),
      .rd_data   ({entry, samples})
  );

  isophote_encoder_groups #(
      .WIDTH       (`IPH_ENCODER_STRUCTURES_BITS),
      .ADDRESS_BITS(`IPH_DISPLAY_BLOCK_BITS + LANE_BITS)
  ) u_blocks (
      .clk       (clk),
      .rst       (rst),
      .room      (unused_room[0]),
      .claim     (claim),
      .wr_en     (block_valid),
      .wr_last   (block_group_end && &block_number),
      .wr_address({block_number, block_lane}),
      .wr_data   (block_structures),
      .filled    (filled[1]),
      .rd_en     (read),
      .rd_last   (&slot_q),
      .rd_address({block, slot_q[LANE_BITS-1:0]}),
      .rd_data   ({chroma, luma})
  );

  isophote_encoder_groups #(
      .WIDTH       (1),
      .ADDRESS_BITS(LANE_BITS)
  ) u_macroblocks (
      .clk       (clk),
      .rst       (rst),
      .room      (unused_room[1]),
      .claim     (claim),
      .wr_en     (block_valid && &block_number),
      .wr_last   (block_group_end),
      .wr_address(block_lane),
      .wr_data   (block_unlifted),
      .filled    (filled[2]),
      .rd_en     (read),
      .rd_last   (&slot_q),
      .rd_address(slot_q[LANE_BITS-1:0]),
      .rd_data   (unlifted)
  );

  assign m_pixel = {entry, CHROMA == 444 && !unlifted, unlifted ? luma : chroma, luma, samples};
endmodule
