`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// Two groups of pixels: one is written in the lanes' turns while the other is sent as video, a
// macro-block at a time and each in raster order. tuser marks a frame's first pixel.
module isophote_decoder_deinterleaver #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire rst,

    output wire room,   // for one more group
    input  wire claim,  // a group takes that room

    input wire                              s_valid,
    input wire [`IPH_DECODER_SLOT_BITS-1:0] s_slot,
    input wire                              s_frame_end,  // of the macro-block
    input wire [           3*BIT_DEPTH-1:0] s_samples,    // channel 0 lowest

    output wire                                          m_axis_tvalid,
    input  wire                                          m_axis_tready,
    output wire [`IPH_TDATA_BITS(BIT_DEPTH, CHROMA)-1:0] m_axis_tdata,
    output wire                                          m_axis_tuser
);
  localparam D = BIT_DEPTH;
  localparam LANE_BITS = `IPH_DECODER_LANE_BITS;
  localparam SLOT_BITS = `IPH_DECODER_SLOT_BITS;
  localparam ROW_BITS = `IPH_ROW_BITS;
  localparam COLUMN_BITS = `IPH_COLUMN_BITS;
  localparam HALVED = CHROMA == 420 ? 1 : 0;

  wire [`IPH_DISPLAY_POSITION_BITS-1:0] position;
  wire [LANE_BITS-1:0] lane, read_lane;
  wire [ROW_BITS-1:0] y, read_y;
  wire [COLUMN_BITS-1:0] x, read_x;
  wire [`IPH_DISPLAY_BLOCK_BITS-1:0] unused_block;
  wire [`IPH_DISPLAY_RUN_BITS-1:0] unused_place;
  wire [`IPH_DISPLAY_DITHER_BITS-1:0] unused_dither;
  wire between, read, unused_enters, unused_leaves, unused_run_ends, unused_last;

  isophote_display_path #(
      .CHROMA(CHROMA)
  ) u_path (
      .position(position),
      .y       (y),
      .x       (x),
      .between (between),
      .block   (unused_block),
      .enters  (unused_enters),
      .leaves  (unused_leaves),
      .place   (unused_place),
      .run_ends(unused_run_ends),
      .dither  (unused_dither)
  );

  // These count groups, and their low bit is the bank.
  reg [1:0] claimed_q, written_q, sent_q;
  reg [LANE_BITS:0] ends_q[0:1];  // {whether the group ends a frame, its last lane}
  reg [SLOT_BITS-1:0] pixel_q;
  reg frame_start_q;

  wire [LANE_BITS-1:0] last_lane;
  wire frame_end;

  assign {position, lane} = s_slot;
  assign {read_lane, read_y, read_x} = pixel_q;
  assign {frame_end, last_lane} = ends_q[sent_q[0]];
  assign room = claimed_q - sent_q != 2'd2;

  always @(posedge clk) begin
    if (claim) claimed_q <= claimed_q + 1'b1;
    if (s_valid && &position && (s_frame_end || &lane)) begin
      ends_q[written_q[0]] <= {s_frame_end, lane};
      written_q <= written_q + 1'b1;
    end
    if (read) begin
      {pixel_q, frame_start_q} <= {pixel_q + 1'b1, 1'b0};
      if (read_lane == last_lane && &{read_y, read_x}) begin
        {pixel_q, frame_start_q, sent_q} <= {SLOT_BITS'(0), frame_end, sent_q + 1'b1};
      end
    end
    if (rst) {claimed_q, written_q, sent_q, pixel_q, frame_start_q} <= 1;
  end

  wire [D-1:0] luma, second, third;
  wire [`IPH_PIXEL_BITS(D, CHROMA)-1:0] pixel;

  isophote_ram #(
      .WIDTH(D),
      .DEPTH(2 << SLOT_BITS)
  ) u_luma (
      .clk       (clk),
      .wr_en     (s_valid),
      .wr_address({written_q[0], lane, y, x}),
      .wr_data   (s_samples[0+:D]),
      .rd_en     (read),
      .rd_address({sent_q[0], pixel_q}),
      .rd_data   (luma)
  );

  isophote_ram #(
      .WIDTH(2 * D),
      .DEPTH(2 << SLOT_BITS - 2 * HALVED)
  ) u_chroma (
      .clk       (clk),
      .wr_en     (s_valid && !between),
      .wr_address({written_q[0], lane, y[ROW_BITS-1:HALVED], x[COLUMN_BITS-1:HALVED]}),
      .wr_data   (s_samples[D+:2*D]),
      .rd_en     (read),
      .rd_address({sent_q[0], read_lane, read_y[ROW_BITS-1:HALVED], read_x[COLUMN_BITS-1:HALVED]}),
      .rd_data   ({third, second})
  );

  generate
    if (CHROMA == 420) begin : g_pairs
      reg odd_q;

      always @(posedge clk) if (read) odd_q <= read_x[0];

      assign pixel = {odd_q ? third : second, luma};
    end else begin : g_rgb
      assign pixel = {second, third, luma};
    end
  endgenerate

  isophote_read_stream #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA)
  ) u_stream (
      .clk          (clk),
      .rst          (rst),
      .request      (written_q != sent_q),
      .user         (frame_start_q),
      .last         (1'b0),
      .rd_en        (read),
      .rd_pixel     (pixel),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata (m_axis_tdata),
      .m_axis_tuser (m_axis_tuser),
      .m_axis_tlast (unused_last)
  );
endmodule
