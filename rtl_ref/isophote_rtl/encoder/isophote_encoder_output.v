`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// From rate control's choices and the pixels to the payload: the last pass, packets and slices.
module isophote_encoder_output #(
    parameter BIT_DEPTH = 8,    // bits in a sample: 8, 10 or 12
    parameter CHROMA    = 444,  // 444 is RGB, 420 is YCbCr
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire clk,
    input wire rst,

    input  wire                                          s_pixel_valid,
    output wire                                          s_pixel_ready,
    input  wire [`IPH_ENCODER_PIXEL_BITS(BIT_DEPTH)-1:0] s_pixel,

    input  wire                                           s_valid,
    output wire                                           s_ready,
    input  wire [             `IPH_DISPLAY_MODE_BITS-1:0] s_mode,
    input  wire [            `IPH_DISPLAY_LEVEL_BITS-1:0] s_level,
    input  wire [             `IPH_DISPLAY_SIZE_BITS-1:0] s_size,
    input  wire [            `IPH_DISPLAY_WIDTH_BITS-1:0] s_index_width,
    input  wire [`IPH_ENCODER_SCALES_BITS(BIT_DEPTH)-1:0] s_scales,
    input  wire [             `IPH_DISPLAY_RATE_BITS-1:0] s_rate,
    input  wire                                           s_sized,
    input  wire                                           s_group_end,
    input  wire                                           s_frame_start,
    input  wire                                           s_slice_end,
    input  wire                                           s_short_check,

    output wire        m_axis_tvalid,
    input  wire        m_axis_tready,
    output wire [31:0] m_axis_tdata,   // the first byte lowest
    output wire [ 3:0] m_axis_tkeep,
    output wire        m_axis_tuser,   // a frame's first beat
    output wire        m_axis_tlast
);
  localparam MODE_BITS = `IPH_DISPLAY_MODE_BITS;
  localparam LEVEL_BITS = `IPH_DISPLAY_LEVEL_BITS;
  localparam SIZE_BITS = `IPH_DISPLAY_SIZE_BITS;
  localparam WIDTH_BITS = `IPH_DISPLAY_WIDTH_BITS;
  localparam SCALES_BITS = `IPH_ENCODER_SCALES_BITS(BIT_DEPTH);
  localparam IN_FLIGHT = 8 * `IPH_ENCODER_LANES;  // macro-blocks from here to the payload
  localparam WORDS = 512;  // let the writer go on while the framer pads

  // A macro-block goes to coder, writer and framer at once. The last two keep it until its turn.
  wire coder_ready, packets_ready, sizes_ready, filled, rd_en, rd_last;
  wire [`IPH_ENCODER_SLOT_BITS-1:0] rd_slot;
  wire [`IPH_ENCODER_SYMBOL_BITS(BIT_DEPTH)-1:0] rd_symbol;

  assign s_ready = coder_ready && packets_ready && sizes_ready;

  isophote_encoder_coder #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_coder (
      .clk          (clk),
      .rst          (rst),
      .s_pixel_valid(s_pixel_valid),
      .s_pixel_ready(s_pixel_ready),
      .s_pixel      (s_pixel),
      .s_valid      (s_valid && s_ready),
      .s_ready      (coder_ready),
      .s_level      (s_level),
      .s_as_is      (s_mode == `IPH_DISPLAY_PALETTE || s_mode == `IPH_DISPLAY_PLAIN),
      .s_group_end  (s_group_end),
      .filled       (filled),
      .rd_en        (rd_en),
      .rd_last      (rd_last),
      .rd_slot      (rd_slot),
      .rd_symbol    (rd_symbol)
  );

  wire [MODE_BITS-1:0] mode;
  wire [LEVEL_BITS-1:0] level;
  wire [SIZE_BITS-1:0] packet_size;
  wire [WIDTH_BITS-1:0] index_width;
  wire [SCALES_BITS-1:0] scales;
  wire [`IPH_ENCODER_FIELDS_BITS(BIT_DEPTH)-1:0] fields;
  wire [`IPH_ENCODER_LENGTHS_BITS-1:0] lengths;
  wire packet_valid, packet_ready, sized, group_end, fields_valid, fields_ready, fields_last;

  isophote_fifo #(
      .WIDTH(MODE_BITS + LEVEL_BITS + SIZE_BITS + WIDTH_BITS + SCALES_BITS + 2),
      .DEPTH(IN_FLIGHT)
  ) u_packets (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(s_valid && s_ready),
      .s_axis_tready(packets_ready),
      .s_axis_tdata ({s_mode, s_level, s_size, s_index_width, s_scales, s_sized, s_group_end}),
      .m_axis_tvalid(packet_valid),
      .m_axis_tready(packet_ready),
      .m_axis_tdata ({mode, level, packet_size, index_width, scales, sized, group_end})
  );

  isophote_encoder_writer #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_writer (
      .clk          (clk),
      .rst          (rst),
      .s_valid      (packet_valid),
      .s_ready      (packet_ready),
      .s_mode       (mode),
      .s_level      (level),
      .s_size       (packet_size),
      .s_sized      (sized),
      .s_index_width(index_width),
      .s_scales     (scales),
      .s_group_end  (group_end),
      .filled       (filled),
      .rd_en        (rd_en),
      .rd_last      (rd_last),
      .rd_slot      (rd_slot),
      .rd_symbol    (rd_symbol),
      .m_valid      (fields_valid),
      .m_ready      (fields_ready),
      .m_fields     (fields),
      .m_lengths    (lengths),
      .m_last       (fields_last)
  );

  wire [31:0] packed_word, word;
  wire packed_valid, packed_ready, packed_last, word_valid, word_ready, word_last;

  isophote_encoder_packer #(
      .BIT_DEPTH(BIT_DEPTH)
  ) u_packer (
      .clk      (clk),
      .rst      (rst),
      .s_valid  (fields_valid),
      .s_ready  (fields_ready),
      .s_fields (fields),
      .s_lengths(lengths),
      .s_last   (fields_last),
      .m_valid  (packed_valid),
      .m_ready  (packed_ready),
      .m_word   (packed_word),
      .m_last   (packed_last)
  );

  isophote_fifo #(
      .WIDTH(33),
      .DEPTH(WORDS)
  ) u_words (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(packed_valid),
      .s_axis_tready(packed_ready),
      .s_axis_tdata ({packed_last, packed_word}),
      .m_axis_tvalid(word_valid),
      .m_axis_tready(word_ready),
      .m_axis_tdata ({word_last, word})
  );

  wire [SIZE_BITS-1:0] size;
  wire [`IPH_DISPLAY_RATE_BITS-1:0] rate;
  wire [31:0] bytes;
  wire [2:0] count;
  wire size_valid, size_ready, frame_start, slice_end, short_check;
  wire bytes_valid, bytes_ready, bytes_frame_start, bytes_last;

  isophote_fifo #(
      .WIDTH(SIZE_BITS + `IPH_DISPLAY_RATE_BITS + 3),
      .DEPTH(IN_FLIGHT)
  ) u_sizes (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(s_valid && s_ready),
      .s_axis_tready(sizes_ready),
      .s_axis_tdata ({s_size, s_rate, s_frame_start, s_slice_end, s_short_check}),
      .m_axis_tvalid(size_valid),
      .m_axis_tready(size_ready),
      .m_axis_tdata ({size, rate, frame_start, slice_end, short_check})
  );

  isophote_encoder_framer #(
      .MAX_WIDTH(MAX_WIDTH)
  ) u_framer (
      .clk          (clk),
      .rst          (rst),
      .s_valid      (size_valid),
      .s_ready      (size_ready),
      .s_size       (size),
      .s_rate       (rate),
      .s_frame_start(frame_start),
      .s_slice_end  (slice_end),
      .s_short_check(short_check),
      .word_valid   (word_valid),
      .word_ready   (word_ready),
      .word         (word),
      .word_last    (word_last),
      .m_valid      (bytes_valid),
      .m_ready      (bytes_ready),
      .m_bytes      (bytes),
      .m_count      (count),
      .m_frame_start(bytes_frame_start),
      .m_last       (bytes_last)
  );

  isophote_encoder_aligner u_aligner (
      .clk          (clk),
      .rst          (rst),
      .s_valid      (bytes_valid),
      .s_ready      (bytes_ready),
      .s_bytes      (bytes),
      .s_count      (count),
      .s_frame_start(bytes_frame_start),
      .s_last       (bytes_last),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata (m_axis_tdata),
      .m_axis_tkeep (m_axis_tkeep),
      .m_axis_tuser (m_axis_tuser),
      .m_axis_tlast (m_axis_tlast)
  );
endmodule
