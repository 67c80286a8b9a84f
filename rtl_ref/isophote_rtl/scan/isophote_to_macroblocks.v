`include "isophote_scan.vh"

// The line buffer from raster lines to macro-blocks, whose edges repeat the picture's (scans.md 1).
// On the output, tuser marks a frame's first beat and tlast each macro-block's last.
module isophote_to_macroblocks #(
    parameter BIT_DEPTH = 8,                    // bits in a component
    parameter CHROMA    = 444,                  // 444 or 420
    parameter MAX_WIDTH = 1920,                 // pixels in the longest line, a multiple of 32
    parameter SCAN      = `IPH_SCAN_MACROBLOCK  // order within a macro-block: an IPH_SCAN_ code
) (
    input wire clk,
    input wire rst,

    // Read with the first beat of each frame.
    input wire [`IPH_SIZE_BITS-1:0] width,
    input wire [`IPH_SIZE_BITS-1:0] height,

    input  wire                                          s_axis_tvalid,
    output wire                                          s_axis_tready,
    input  wire [`IPH_TDATA_BITS(BIT_DEPTH, CHROMA)-1:0] s_axis_tdata,
    input  wire                                          s_axis_tuser,
    input  wire                                          s_axis_tlast,

    output wire                                          m_axis_tvalid,
    input  wire                                          m_axis_tready,
    output wire [`IPH_TDATA_BITS(BIT_DEPTH, CHROMA)-1:0] m_axis_tdata,
    output wire                                          m_axis_tuser,
    output wire                                          m_axis_tlast,

    output wire framing_error  // high for a clock after any fault that isophote_video_in mends
);
  localparam PIXEL_BITS = `IPH_PIXEL_BITS(BIT_DEPTH, CHROMA);
  localparam X_BITS = $clog2(MAX_WIDTH);
  localparam ROW_BITS = `IPH_ROW_BITS;

  wire in_valid, in_ready, line_end, frame_end;
  wire [PIXEL_BITS-1:0] in_pixel;
  wire [X_BITS-1:0] in_x;
  wire [`IPH_SIZE_BITS-1:0] in_y;
  wire [4:0] faults;

  isophote_video_in #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_in (
      .clk              (clk),
      .rst              (rst),
      .width            (width),
      .height           (height),
      .s_axis_tvalid    (s_axis_tvalid),
      .s_axis_tready    (s_axis_tready),
      .s_axis_tdata     (s_axis_tdata),
      .s_axis_tuser     (s_axis_tuser),
      .s_axis_tlast     (s_axis_tlast),
      .m_valid          (in_valid),
      .m_ready          (in_ready),
      .m_pixel          (in_pixel),
      .m_x              (in_x),
      .m_y              (in_y),
      .m_line_end       (line_end),
      .m_frame_end      (frame_end),
      .early_line_end   (faults[0]),
      .late_line_end    (faults[1]),
      .early_frame_start(faults[2]),
      .late_frame_start (faults[3]),
      .bad_size         (faults[4])
  );

  assign framing_error = |faults;

  wire write = in_valid && in_ready;
  wire [ROW_BITS-1:0] in_row = in_y[ROW_BITS-1:0];

  wire stripe_valid, top_stripe, read, macroblock_end, stripe_end;
  wire [X_BITS-1:0] last_x, x;
  wire [ROW_BITS-1:0] unused_last_row, row;
  wire [PIXEL_BITS-1:0] pixel;

  isophote_stripe_buffer #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_stripes (
      .clk        (clk),
      .rst        (rst),
      .wr_ready   (in_ready),
      .wr_en      (write),
      .wr_x       (in_x),
      .wr_row     (in_row),
      .wr_pixel   (in_pixel),
      .wr_done    (write && (frame_end || line_end && &in_row)),
      .wr_last_x  (in_x),
      .wr_last_row(in_row),
      .wr_tag     (in_y < `IPH_MACROBLOCK_HEIGHT),
      .rd_valid   (stripe_valid),
      .rd_last_x  (last_x),
      .rd_last_row(unused_last_row),
      .rd_tag     (top_stripe),
      .rd_en      (read),
      .rd_x       (x),
      .rd_row     (row),
      .rd_pixel   (pixel),
      .rd_done    (read && stripe_end)
  );

  isophote_stripe_walk #(
      .MAX_WIDTH(MAX_WIDTH),
      .SCAN     (SCAN)
  ) u_walk (
      .clk           (clk),
      .rst           (rst),
      .advance       (read),
      .last_x        (last_x),
      .x             (x),
      .row           (row),
      .macroblock_end(macroblock_end),
      .stripe_end    (stripe_end)
  );

  reg stripe_start_q;

  always @(posedge clk) begin
    if (rst) stripe_start_q <= 1'b1;
    else if (read) stripe_start_q <= stripe_end;
  end

  isophote_read_stream #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_out (
      .clk          (clk),
      .rst          (rst),
      .request      (stripe_valid),
      .user         (top_stripe && stripe_start_q),
      .last         (macroblock_end),
      .rd_en        (read),
      .rd_pixel     (pixel),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata (m_axis_tdata),
      .m_axis_tuser (m_axis_tuser),
      .m_axis_tlast (m_axis_tlast)
  );
endmodule
