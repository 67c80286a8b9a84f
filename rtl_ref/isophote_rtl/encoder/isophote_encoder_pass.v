`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// One pass of the coder that only counts: each macro-block's bytes at its level (display.md 12).
// The pixels go on to the next pass through a queue of GROUPS groups.
module isophote_encoder_pass #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter LOSSLESS  = 0,    // 1 leaves out the quantisers, for a pass that stays at level 0
    parameter GROUPS    = 2,    // a power of two, at least 2
    parameter TAG_BITS  = 8     // of the user's own that go with each macro-block
) (
    input wire clk,
    input wire rst,

    // Once a group's first pixel is valid, the others must be able to follow without a gap.
    input  wire                                          s_pixel_valid,
    output wire                                          s_pixel_ready,
    input  wire [`IPH_ENCODER_PIXEL_BITS(BIT_DEPTH)-1:0] s_pixel,
    output wire                                          m_pixel_valid,
    input  wire                                          m_pixel_ready,
    output wire [`IPH_ENCODER_PIXEL_BITS(BIT_DEPTH)-1:0] m_pixel,

    input  wire                               s_valid,
    output wire                               s_ready,
    input  wire [`IPH_DISPLAY_LEVEL_BITS-1:0] s_level,
    input  wire                               s_sized,  // the packet has a size field
    input  wire                               s_group_end,
    input  wire [               TAG_BITS-1:0] s_tag,

    output wire                                  m_valid,
    input  wire                                  m_ready,
    output wire [`IPH_DISPLAY_COUNTED_WIDTH-1:0] m_counted,
    output wire [   `IPH_DISPLAY_LEVEL_BITS-1:0] m_level,
    output wire                                  m_sized,
    output wire                                  m_group_end,
    output wire [                  TAG_BITS-1:0] m_tag
);
  localparam D = BIT_DEPTH;
  localparam LANES = `IPH_ENCODER_LANES;
  localparam SLOT_BITS = `IPH_ENCODER_SLOT_BITS;
  localparam LEVEL_BITS = `IPH_DISPLAY_LEVEL_BITS;
  localparam LENGTH_BITS = `IPH_DISPLAY_LENGTH_BITS;
  localparam TOTAL_BITS = `IPH_DISPLAY_COUNTED_WIDTH + 3;
  localparam PIXEL_BITS = `IPH_ENCODER_PIXEL_BITS(D);
  localparam IN_FLIGHT = 4 * LANES;  // macro-blocks: gathering, running, and waiting to leave
  localparam TO_SUM = 5;  // clocks from the loop: four of codes, and one to add their lengths

  // A group's place in the queue is free once the next pass has begun on it, since that never
  // stalls.
  reg [$clog2(GROUPS):0] queued_q;
  reg [SLOT_BITS-1:0] taken_q;
  wire walk_ready, tags_ready, start, used, unused_room, unused_count_room, unused_tag_valid;
  wire [SLOT_BITS-1:0] slot;
  wire [LEVEL_BITS-1:0] level;
  wire taking = m_pixel_valid && m_pixel_ready;

  always @(posedge clk) begin
    if (taking) taken_q <= taken_q + 1'b1;
    if (start != (taking && taken_q == 0)) queued_q <= start ? queued_q + 1'b1 : queued_q - 1'b1;
    if (rst) {queued_q, taken_q} <= 0;
  end

  assign s_ready = walk_ready && tags_ready;

  isophote_encoder_walk #(
      .WIDTH(LEVEL_BITS)
  ) u_walk (
      .clk        (clk),
      .rst        (rst),
      .s_valid    (s_valid && tags_ready),
      .s_ready    (walk_ready),
      .s_word     (s_level),
      .s_group_end(s_group_end),
      .may_start  (s_pixel_valid && !queued_q[$clog2(GROUPS)]),
      .start      (start),
      .valid      (s_pixel_ready),
      .slot       (slot),
      .used       (used),
      .word       (level)
  );

  isophote_fifo #(
      .WIDTH(PIXEL_BITS),
      .DEPTH(GROUPS << SLOT_BITS)
  ) u_pixels (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(s_pixel_ready),
      .s_axis_tready(unused_room),
      .s_axis_tdata (s_pixel),
      .m_axis_tvalid(m_pixel_valid),
      .m_axis_tready(m_pixel_ready),
      .m_axis_tdata (m_pixel)
  );

  wire loop_valid, loop_used;
  wire [SLOT_BITS-1:0] loop_slot;
  wire [`IPH_ENCODER_SYMBOL_BITS(D)-1:0] symbol;
  wire [`IPH_ENCODER_FIELDS_BITS(D)-1:0] unused_fields;
  wire [`IPH_ENCODER_LENGTHS_BITS-1:0] lengths;
  wire [`IPH_DISPLAY_POSITION_BITS-1:0] position = loop_slot[SLOT_BITS-1:`IPH_ENCODER_LANE_BITS];
  wire unused = &{1'b0, loop_slot};

  isophote_encoder_loop #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA),
      .LOSSLESS (LOSSLESS)
  ) u_loop (
      .clk       (clk),
      .rst       (rst),
      .valid     (s_pixel_ready),
      .slot      (slot),
      .used      (used),
      .level     (level),
      .as_is     (1'b0),
      .lifting   (s_pixel[3*D+`IPH_ENCODER_STRUCTURES_BITS]),
      .structures(s_pixel[3*D+:`IPH_ENCODER_STRUCTURES_BITS]),
      .samples   (s_pixel[0+:3*D]),
      .m_valid   (loop_valid),
      .m_slot    (loop_slot),
      .m_used    (loop_used),
      .m_symbol  (symbol)
  );

  reg [TO_SUM-1:0] valid_q, first_q, last_q;
  reg [LENGTH_BITS+2:0] sum_q;
  wire [TOTAL_BITS-1:0] so_far, bits;
  wire [TOTAL_BITS-1:0] total = (first_q[TO_SUM-1] ? 0 : so_far) + TOTAL_BITS'(sum_q);
  wire enable = loop_valid || valid_q != 0;

  isophote_encoder_codes #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA),
      .LANES    (LANES)
  ) u_codes (
      .clk     (clk),
      .enable  (enable),
      .position(position),
      .symbol  (symbol),
      .fields  (unused_fields),
      .lengths (lengths)
  );

  function [LENGTH_BITS+2:0] length(input integer field);
    length = (LENGTH_BITS + 3)'(lengths[field*LENGTH_BITS+:LENGTH_BITS]);
  endfunction

  always @(posedge clk) begin
    if (enable) sum_q <= length(0) + length(1) + length(2) + length(3) + length(4) + length(5);
    first_q <= {first_q[TO_SUM-2:0], position == 0};
    valid_q <= rst ? 0 : {valid_q[TO_SUM-2:0], loop_valid};
    last_q  <= rst ? 0 : {last_q[TO_SUM-2:0], loop_valid && loop_used && &position};
  end

  isophote_delay #(
      .WIDTH (TOTAL_BITS),
      .CLOCKS(LANES)
  ) u_totals (
      .clk   (clk),
      .enable(enable),
      .in    (total),
      .out   (so_far)
  );

  isophote_fifo #(
      .WIDTH(TOTAL_BITS),
      .DEPTH(IN_FLIGHT)
  ) u_counts (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(last_q[TO_SUM-1]),
      .s_axis_tready(unused_count_room),
      .s_axis_tdata (total),
      .m_axis_tvalid(m_valid),
      .m_axis_tready(m_ready),
      .m_axis_tdata (bits)
  );

  isophote_fifo #(
      .WIDTH(LEVEL_BITS + 2 + TAG_BITS),
      .DEPTH(IN_FLIGHT)
  ) u_tags (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(s_valid && walk_ready),
      .s_axis_tready(tags_ready),
      .s_axis_tdata ({s_level, s_sized, s_group_end, s_tag}),
      .m_axis_tvalid(unused_tag_valid),
      .m_axis_tready(m_valid && m_ready),
      .m_axis_tdata ({m_level, m_sized, m_group_end, m_tag})
  );

  wire [4:0] header = 5'(`IPH_DISPLAY_MODE_BITS + 7) + (m_sized ? 5'(`IPH_DISPLAY_SIZE_BITS) : 0)
      + (m_level != 0 ? 5'(LEVEL_BITS) : 0);

  assign m_counted = `IPH_DISPLAY_COUNTED_WIDTH'((bits + TOTAL_BITS'(header)) >> 3);
endmodule
