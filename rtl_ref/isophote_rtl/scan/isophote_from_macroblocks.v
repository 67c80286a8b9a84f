`include "isophote_scan.vh"

// The line buffer from macro-blocks back to raster lines, less the padding (scans.md 1).
// A frame starts at tuser and its beats are counted from there. Beats outside a frame are dropped,
// as is a frame whose size is not legal.
module isophote_from_macroblocks #(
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

    output wire                                          m_axis_tvalid,
    input  wire                                          m_axis_tready,
    output wire [`IPH_TDATA_BITS(BIT_DEPTH, CHROMA)-1:0] m_axis_tdata,
    output wire                                          m_axis_tuser,
    output wire                                          m_axis_tlast
);
  localparam PIXEL_BITS = `IPH_PIXEL_BITS(BIT_DEPTH, CHROMA);
  localparam X_BITS = $clog2(MAX_WIDTH);
  localparam ROW_BITS = `IPH_ROW_BITS;

  wire [X_BITS-1:0] size_last_x;
  wire [`IPH_SIZE_BITS-1:0] size_last_y;
  wire size_legal;

  isophote_frame_size #(
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_size (
      .width (width),
      .height(height),
      .last_x(size_last_x),
      .last_y(size_last_y),
      .legal (size_legal)
  );

  reg in_frame_q, top_stripe_q;
  reg [X_BITS-1:0] last_x_q;
  reg [`IPH_SIZE_BITS-1:0] last_y_q;  // counted from the top of the stripe being written

  wire [X_BITS-1:0] x;
  wire [ROW_BITS-1:0] row;
  wire unused_macroblock_end, stripe_end;
  wire unused = &{1'b0, s_axis_tdata};  // the padding

  wire write = s_axis_tvalid && s_axis_tready && (in_frame_q || s_axis_tuser && size_legal);
  wire bottom_stripe = last_y_q < `IPH_MACROBLOCK_HEIGHT;

  always @(posedge clk) begin
    if (!in_frame_q) begin
      in_frame_q   <= write;
      top_stripe_q <= 1'b1;
      last_x_q     <= size_last_x;
      last_y_q     <= size_last_y;
    end else if (write && stripe_end) begin
      in_frame_q   <= !bottom_stripe;
      top_stripe_q <= 1'b0;
      last_y_q     <= last_y_q - `IPH_MACROBLOCK_HEIGHT;
    end
    if (rst) in_frame_q <= 1'b0;
  end

  isophote_stripe_walk #(
      .MAX_WIDTH(MAX_WIDTH),
      .SCAN     (SCAN)
  ) u_walk (
      .clk           (clk),
      .rst           (rst),
      .advance       (write),
      .last_x        (last_x_q),
      .x             (x),
      .row           (row),
      .macroblock_end(unused_macroblock_end),
      .stripe_end    (stripe_end)
  );

  wire stripe_valid, stripe_sent, frame_start, read;
  wire [X_BITS-1:0] last_x, read_x;
  wire [ROW_BITS-1:0] last_row, read_row;
  wire [PIXEL_BITS-1:0] pixel;

  isophote_stripe_buffer #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_stripes (
      .clk        (clk),
      .rst        (rst),
      .wr_ready   (s_axis_tready),
      .wr_en      (write),
      .wr_x       (x),
      .wr_row     (row),
      .wr_pixel   (s_axis_tdata[PIXEL_BITS-1:0]),
      .wr_done    (write && stripe_end),
      .wr_last_x  (last_x_q),
      .wr_last_row(bottom_stripe ? last_y_q[ROW_BITS-1:0] : {ROW_BITS{1'b1}}),
      .wr_tag     (top_stripe_q),
      .rd_valid   (stripe_valid),
      .rd_last_x  (last_x),
      .rd_last_row(last_row),
      .rd_tag     (frame_start),
      .rd_en      (read),
      .rd_x       (read_x),
      .rd_row     (read_row),
      .rd_pixel   (pixel),
      .rd_done    (stripe_sent)
  );

  isophote_video_out #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_out (
      .clk          (clk),
      .rst          (rst),
      .s_valid      (stripe_valid),
      .s_ready      (stripe_sent),
      .s_last_x     (last_x),
      .s_last_row   (last_row),
      .s_frame_start(frame_start),
      .rd_en        (read),
      .rd_x         (read_x),
      .rd_row       (read_row),
      .rd_pixel     (pixel),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata (m_axis_tdata),
      .m_axis_tuser (m_axis_tuser),
      .m_axis_tlast (m_axis_tlast)
  );
endmodule
