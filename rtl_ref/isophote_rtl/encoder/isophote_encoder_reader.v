`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Raster video in; out come the macro-blocks in coding order, each without a gap, with where each
// stands in its group, stripe, slice and frame.
module isophote_encoder_reader #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire clk,
    input wire rst,

    // Read with the first beat of each frame.
    input wire [        `IPH_SIZE_BITS-1:0] width,
    input wire [        `IPH_SIZE_BITS-1:0] height,
    input wire [`IPH_DISPLAY_RATE_BITS-1:0] macroblock_bytes,
    input wire                              small_slices,

    input  wire                                          s_axis_tvalid,
    output wire                                          s_axis_tready,
    input  wire [`IPH_TDATA_BITS(BIT_DEPTH, CHROMA)-1:0] s_axis_tdata,
    input  wire                                          s_axis_tuser,
    input  wire                                          s_axis_tlast,

    input  wire room,  // for another group
    output wire claim,

    output wire                                  valid,
    output wire [`IPH_DISPLAY_POSITION_BITS-1:0] position,
    output wire [    `IPH_ENCODER_LANE_BITS-1:0] lane,
    output reg  [               3*BIT_DEPTH-1:0] samples,  // channel 0 lowest
    output wire                                  group_end,
    output wire                                  frame_start,
    output wire                                  slice_start,
    output wire                                  stripe_end,
    output wire [                           3:0] stripes_after,  // in the slice
    output wire                                  short_check,
    output wire                                  sized,          // packets have a size field
    output wire [    `IPH_DISPLAY_RATE_BITS-1:0] rate,

    output wire framing_error,
    output wire settings_error
);
  localparam X_BITS = $clog2(MAX_WIDTH);
  localparam Y_BITS = `IPH_SIZE_BITS;
  localparam ROW_BITS = `IPH_ROW_BITS;
  localparam RATE_BITS = `IPH_DISPLAY_RATE_BITS;
  localparam POSITION_BITS = `IPH_DISPLAY_POSITION_BITS;
  localparam BEAT_BITS = `IPH_PIXEL_BITS(BIT_DEPTH, CHROMA);
  localparam STRIPE_BITS = $clog2(`IPH_DISPLAY_SLICE_STRIPES);
  localparam TAG_BITS = 2 + 2 * STRIPE_BITS + RATE_BITS;
  localparam COPIES = CHROMA == 420 ? 2 : 1;  // the second gives the Cr beside a position's Cb

  // The settings wait in a queue while their frame passes the video input.
  wire [X_BITS-1:0] unused_last_x, in_x;
  wire [Y_BITS-1:0] last_y, frame_last_y, in_y;
  wire [RATE_BITS-1:0] frame_rate;
  wire [BEAT_BITS-1:0] in_pixel;
  wire [3:0] faults;
  wire [COPIES-1:0] in_ready;
  wire size_legal, frame_small, in_valid, line_end, frame_end, unused_room, unused_valid;

  wire rate_legal = !macroblock_bytes[0]
      && macroblock_bytes >= RATE_BITS'(`IPH_DISPLAY_LOWEST_RATE(BIT_DEPTH, CHROMA))
      && macroblock_bytes <= RATE_BITS'(`IPH_DISPLAY_HIGHEST_RATE(BIT_DEPTH, CHROMA));
  wire write = in_valid && &in_ready;

  isophote_frame_size #(
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_size (
      .width (width),
      .height(height),
      .last_x(unused_last_x),
      .last_y(last_y),
      .legal (size_legal)
  );

  isophote_fifo #(
      .WIDTH(Y_BITS + RATE_BITS + 1),
      .DEPTH(4)
  ) u_settings (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(s_axis_tvalid && s_axis_tready && s_axis_tuser && size_legal && rate_legal),
      .s_axis_tready(unused_room),
      .s_axis_tdata ({last_y, macroblock_bytes, small_slices}),
      .m_axis_tvalid(unused_valid),
      .m_axis_tready(write && frame_end),
      .m_axis_tdata ({frame_last_y, frame_rate, frame_small})
  );

  isophote_video_in #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_in (
      .clk              (clk),
      .rst              (rst),
      .width            (rate_legal ? width : Y_BITS'(0)),
      .height           (height),
      .s_axis_tvalid    (s_axis_tvalid),
      .s_axis_tready    (s_axis_tready),
      .s_axis_tdata     (s_axis_tdata),
      .s_axis_tuser     (s_axis_tuser),
      .s_axis_tlast     (s_axis_tlast),
      .m_valid          (in_valid),
      .m_ready          (&in_ready),
      .m_pixel          (in_pixel),
      .m_x              (in_x),
      .m_y              (in_y),
      .m_line_end       (line_end),
      .m_frame_end      (frame_end),
      .early_line_end   (faults[0]),
      .late_line_end    (faults[1]),
      .early_frame_start(faults[2]),
      .late_frame_start (faults[3]),
      .bad_size         (settings_error)
  );

  assign framing_error = |faults;

  // A line's number is {slice, stripe, row}.
  wire [ROW_BITS-1:0] in_row = in_y[ROW_BITS-1:0];
  wire [STRIPE_BITS-1:0] in_stripe = in_y[ROW_BITS+:STRIPE_BITS];
  wire last_slice = in_y >> ROW_BITS + STRIPE_BITS == frame_last_y >> ROW_BITS + STRIPE_BITS;
  wire [STRIPE_BITS-1:0] in_last_stripe = last_slice ? frame_last_y[ROW_BITS+:STRIPE_BITS] : ~0;

  reg [POSITION_BITS-1:0] position_q;
  reg [X_BITS-1:0] left_q;  // of the macro-block
  reg [`IPH_ENCODER_LANE_BITS-1:0] lane_q;

  wire [COPIES-1:0] stripe_valid;
  wire [COPIES*X_BITS-1:0] last_xs;
  wire [COPIES*TAG_BITS-1:0] tags;
  wire [COPIES*BEAT_BITS-1:0] beats;
  wire [ROW_BITS-1:0] row;
  wire [`IPH_COLUMN_BITS-1:0] x;
  wire [14:0] unused_path;
  wire [STRIPE_BITS-1:0] stripe, last_stripe;
  wire [RATE_BITS-1:0] stripe_rate;
  wire top, single;
  wire unused = &{1'b0, last_xs, tags, beats};

  assign {top, stripe, last_stripe, single, stripe_rate} = tags[TAG_BITS-1:0];

  wire [X_BITS-1:0] last_column = last_xs[X_BITS-1:0] >> `IPH_COLUMN_BITS;
  wire line_done = left_q >> `IPH_COLUMN_BITS == last_column;
  wire group_start = position_q == 0 && lane_q == 0;
  wire read = &stripe_valid && (room || !group_start);

  assign claim = read && group_start;

  always @(posedge clk) begin
    if (rst) begin
      {position_q, left_q, lane_q} <= 0;
    end else if (read) begin
      position_q <= position_q + 1'b1;
      if (&position_q) begin
        left_q <= line_done ? 0 : left_q + X_BITS'(`IPH_MACROBLOCK_WIDTH);
        lane_q <= line_done ? 0 : lane_q + 1'b1;
      end
    end
  end

  isophote_display_path #(
      .CHROMA(CHROMA)
  ) u_path (
      .position(position_q),
      .y       (row),
      .x       (x),
      .between (unused_path[0]),
      .block   (unused_path[4:1]),
      .enters  (unused_path[5]),
      .leaves  (unused_path[6]),
      .place   (unused_path[8:7]),
      .run_ends(unused_path[9]),
      .dither  (unused_path[14:10])
  );

  genvar copy;
  generate
    for (copy = 0; copy < COPIES; copy = copy + 1) begin : g_copy
      wire [ROW_BITS-1:0] unused_last_row;

      isophote_stripe_buffer #(
          .BIT_DEPTH(BIT_DEPTH),
          .CHROMA   (CHROMA),
          .MAX_WIDTH(MAX_WIDTH),
          .TAG_BITS (TAG_BITS)
      ) u_stripes (
          .clk        (clk),
          .rst        (rst),
          .wr_ready   (in_ready[copy]),
          .wr_en      (write),
          .wr_x       (in_x),
          .wr_row     (in_row),
          .wr_pixel   (in_pixel),
          .wr_done    (write && (frame_end || line_end && &in_row)),
          .wr_last_x  (in_x),
          .wr_last_row(in_row),
          .wr_tag     ({in_y >> ROW_BITS == 0, in_stripe, in_last_stripe, frame_small, frame_rate}),
          .rd_valid   (stripe_valid[copy]),
          .rd_last_x  (last_xs[copy*X_BITS+:X_BITS]),
          .rd_last_row(unused_last_row),
          .rd_tag     (tags[copy*TAG_BITS+:TAG_BITS]),
          .rd_en      (read),
          .rd_x       (left_q | X_BITS'(x) | X_BITS'(copy)),
          .rd_row     (row),
          .rd_pixel   (beats[copy*BEAT_BITS+:BEAT_BITS]),
          .rd_done    (read && &position_q && line_done)
      );
    end

    if (CHROMA == 420) begin : g_ycbcr
      always @(posedge clk) samples <= {beats[3*BIT_DEPTH+:BIT_DEPTH], beats[0+:2*BIT_DEPTH]};
    end else begin : g_rgb  // a beat is {R, B, G}
      always @(posedge clk) begin
        samples <=
            {beats[BIT_DEPTH+:BIT_DEPTH], beats[2*BIT_DEPTH+:BIT_DEPTH], beats[0+:BIT_DEPTH]};
      end
    end
  endgenerate

  // Whether (last_column + 1) x (last_stripe + 1) macro-blocks make a small slice.
  reg is_small;
  integer stripes;

  always @* begin
    is_small = 1'b0;
    for (stripes = 1; stripes <= `IPH_DISPLAY_SMALL_SLICE; stripes = stripes + 1) begin
      if (last_stripe == STRIPE_BITS'(stripes - 1)) begin
        is_small = last_column < X_BITS'(`IPH_DISPLAY_SMALL_SLICE / stripes);
      end
    end
  end

  reg [1:0] valid_q;

  always @(posedge clk) valid_q <= rst ? 0 : {valid_q[0], read};

  assign valid = valid_q[1];

  isophote_delay #(
      .WIDTH (POSITION_BITS + `IPH_ENCODER_LANE_BITS + 6 + STRIPE_BITS + RATE_BITS),
      .CLOCKS(2)
  ) u_place (
      .clk(clk),
      .enable(1'b1),
      .in({
        position_q,
        lane_q,
        line_done || &lane_q,
        top && left_q == 0,
        single || stripe == 0 && left_q == 0,
        single || line_done,
        single ? STRIPE_BITS'(0) : last_stripe - stripe,
        single || is_small,
        !single,
        stripe_rate
      }),
      .out({
        position, lane, group_end, frame_start, slice_start, stripe_end, stripes_after, short_check,
        sized, rate
      })
  );
endmodule
