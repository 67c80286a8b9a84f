`include "isophote_scan.vh"

// The back end of a line buffer: reads each stripe in raster order and sends it as video.
module isophote_video_out #(
    parameter BIT_DEPTH = 8,    // bits in a component
    parameter CHROMA    = 444,  // 444 or 420
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire clk,
    input wire rst,

    // A stripe to send. s_ready comes with its last read.
    input  wire                         s_valid,
    output wire                         s_ready,
    input  wire [$clog2(MAX_WIDTH)-1:0] s_last_x,
    input  wire [    `IPH_ROW_BITS-1:0] s_last_row,
    input  wire                         s_frame_start,

    // rd_pixel must come a clock after rd_en, and hold until the next read.
    output wire                                          rd_en,
    output reg  [                 $clog2(MAX_WIDTH)-1:0] rd_x,
    output reg  [                     `IPH_ROW_BITS-1:0] rd_row,
    input  wire [`IPH_PIXEL_BITS(BIT_DEPTH, CHROMA)-1:0] rd_pixel,

    output wire                                          m_axis_tvalid,
    input  wire                                          m_axis_tready,
    output wire [`IPH_TDATA_BITS(BIT_DEPTH, CHROMA)-1:0] m_axis_tdata,
    output wire                                          m_axis_tuser,
    output wire                                          m_axis_tlast
);
  wire line_end = rd_x == s_last_x;
  wire stripe_end = line_end && rd_row == s_last_row;

  assign s_ready = rd_en && stripe_end;

  always @(posedge clk) begin
    if (rst || s_ready) begin
      rd_x   <= 0;
      rd_row <= 0;
    end else if (rd_en) begin
      rd_x <= line_end ? 0 : rd_x + 1'b1;
      if (line_end) rd_row <= rd_row + 1'b1;
    end
  end

  isophote_read_stream #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_stream (
      .clk          (clk),
      .rst          (rst),
      .request      (s_valid),
      .user         (s_frame_start && rd_x == 0 && rd_row == 0),
      .last         (line_end),
      .rd_en        (rd_en),
      .rd_pixel     (rd_pixel),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata (m_axis_tdata),
      .m_axis_tuser (m_axis_tuser),
      .m_axis_tlast (m_axis_tlast)
  );
endmodule
