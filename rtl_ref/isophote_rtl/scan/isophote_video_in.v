`include "isophote_scan.vh"

// The front end of a line buffer: AXI4-Stream video in, whole frames of numbered pixels out.
// A line or frame that ends early is filled with its last beat. Beats past the end of a line are
// dropped up to tlast, and beats outside a frame up to tuser.
module isophote_video_in #(
    parameter BIT_DEPTH = 8,    // bits in a component
    parameter CHROMA    = 444,  // 444 or 420
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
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

    output reg                                           m_valid,
    input  wire                                          m_ready,
    output reg  [`IPH_PIXEL_BITS(BIT_DEPTH, CHROMA)-1:0] m_pixel,
    output reg  [                 $clog2(MAX_WIDTH)-1:0] m_x,
    output reg  [                    `IPH_SIZE_BITS-1:0] m_y,
    output reg                                           m_line_end,
    output reg                                           m_frame_end,

    // One clock high for each fault.
    output reg early_line_end,
    output reg late_line_end,
    output reg early_frame_start,
    output reg late_frame_start,   // for each beat outside a frame
    output reg bad_size            // the frame is dropped
);
  localparam PIXEL_BITS = `IPH_PIXEL_BITS(BIT_DEPTH, CHROMA);
  localparam X_BITS = $clog2(MAX_WIDTH);
  localparam Y_BITS = `IPH_SIZE_BITS;

  wire [X_BITS-1:0] size_last_x, in_last_x;
  wire [Y_BITS-1:0] size_last_y, in_last_y;
  wire [PIXEL_BITS-1:0] in_pixel;
  wire size_legal, in_legal, in_valid, in_ready, in_user, in_last;
  wire unused = &{1'b0, s_axis_tdata};  // the padding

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

  isophote_register_slice #(
      .WIDTH(X_BITS + Y_BITS + 3 + PIXEL_BITS)
  ) u_input (
      .clk(clk),
      .rst(rst),
      .s_axis_tvalid(s_axis_tvalid),
      .s_axis_tready(s_axis_tready),
      .s_axis_tdata({
        size_last_x, size_last_y, size_legal, s_axis_tuser, s_axis_tlast, PIXEL_BITS'(s_axis_tdata)
      }),
      .m_axis_tvalid(in_valid),
      .m_axis_tready(in_ready),
      .m_axis_tdata({in_last_x, in_last_y, in_legal, in_user, in_last, in_pixel})
  );

  reg in_frame_q, short_line_q, long_line_q;
  reg [X_BITS-1:0] x_q, last_x_q;
  reg [Y_BITS-1:0] y_q, last_y_q;

  wire [X_BITS-1:0] last_x = in_frame_q ? last_x_q : in_last_x;
  wire [Y_BITS-1:0] last_y = in_frame_q ? last_y_q : in_last_y;
  wire line_end = x_q == last_x;
  wire frame_end = line_end && y_q == last_y;

  // On each clock the waiting beat is taken or dropped, or it waits while a gap is filled.
  wire advance = m_ready || !m_valid;
  wire wanted = in_frame_q ? !in_user && !short_line_q && !long_line_q : in_user && in_legal;
  wire take = advance && in_valid && wanted;
  wire drop = in_valid && (in_frame_q ? !in_user && long_line_q : !wanted);
  wire fill = advance && in_frame_q && (short_line_q || in_valid && in_user);

  assign in_ready = take || drop;

  always @(posedge clk) begin
    if (take) m_pixel <= in_pixel;
    if (advance) m_valid <= take || fill;
    if (take || fill) begin
      m_x          <= x_q;
      m_y          <= y_q;
      m_line_end   <= line_end;
      m_frame_end  <= frame_end;
      last_x_q     <= last_x;
      last_y_q     <= last_y;
      in_frame_q   <= !frame_end;
      short_line_q <= !line_end && (take ? in_last : short_line_q);
      x_q          <= line_end ? 0 : x_q + 1'b1;
      if (line_end) y_q <= frame_end ? 0 : y_q + 1'b1;
    end
    if (take) long_line_q <= line_end && !in_last;
    if (drop && (in_last || in_user)) long_line_q <= 1'b0;

    early_line_end    <= take && in_last && !line_end;
    late_line_end     <= take && !in_last && line_end;
    early_frame_start <= fill && frame_end && !short_line_q;
    late_frame_start  <= drop && !in_user && !long_line_q;
    bad_size          <= drop && in_user;

    if (rst) begin
      {m_valid, in_frame_q, short_line_q, long_line_q} <= 0;
      {early_line_end, late_line_end, early_frame_start, late_frame_start, bad_size} <= 0;
      x_q <= 0;
      y_q <= 0;
    end
  end
endmodule
