`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// The encoder of the display profile at a fixed rate: video in, the model's payload out.
//
//     reader -> survey, analysis -> interleaver -> control -> mode -> output
//
// Macro-blocks do not depend on each other, so groups of four share each closed loop, pixel by
// pixel. Every pass of rate control has a loop of its own, and a pixel enters on every clock.
module isophote_encoder #(
    parameter BIT_DEPTH = 8,    // bits in a sample: 8, 10 or 12
    parameter CHROMA    = 444,  // 444 is RGB, 420 is YCbCr
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire clk,
    input wire rst,

    // Read with the first beat of each frame.
    input wire [        `IPH_SIZE_BITS-1:0] width,
    input wire [        `IPH_SIZE_BITS-1:0] height,
    input wire [`IPH_DISPLAY_RATE_BITS-1:0] macroblock_bytes,  // 32 times the bits per pixel
    input wire                              small_slices,      // 32x8, or else the default

    input  wire                                          s_axis_tvalid,
    output wire                                          s_axis_tready,
    input  wire [`IPH_TDATA_BITS(BIT_DEPTH, CHROMA)-1:0] s_axis_tdata,
    input  wire                                          s_axis_tuser,
    input  wire                                          s_axis_tlast,

    output wire        m_axis_tvalid,
    input  wire        m_axis_tready,
    output wire [31:0] m_axis_tdata,   // the first byte lowest
    output wire [ 3:0] m_axis_tkeep,
    output wire        m_axis_tuser,   // a frame's first beat
    output wire        m_axis_tlast,   // a slice's last beat

    output wire framing_error,  // high for a clock after a line or frame that had to be mended
    output wire settings_error  // and after settings that are not covered: that frame is dropped
);
  localparam D = BIT_DEPTH;
  localparam POSITION_BITS = `IPH_DISPLAY_POSITION_BITS;
  localparam LANE_BITS = `IPH_ENCODER_LANE_BITS;
  localparam MODE_BITS = `IPH_DISPLAY_MODE_BITS;
  localparam SIZE_BITS = `IPH_DISPLAY_SIZE_BITS;
  localparam RATE_BITS = `IPH_DISPLAY_RATE_BITS;
  localparam SPANS_BITS = 3 * `IPH_DISPLAY_COUNT_BITS;
  localparam WIDTH_BITS = `IPH_DISPLAY_WIDTH_BITS;
  localparam PLACE_BITS = RATE_BITS + 10;
  localparam SURVEY_CLOCKS = 3;

  // The queues of pixels hold up to two stripes and some twenty groups, and so bound the queues of
  // macro-blocks beside them.
  localparam IN_FLIGHT = 2 * MAX_WIDTH / `IPH_MACROBLOCK_WIDTH + 24 * `IPH_ENCODER_LANES;

  generate
    if (BIT_DEPTH != 8 && BIT_DEPTH != 10 && BIT_DEPTH != 12) begin : g_bad_depth
      refuse_bit_depth_other_than_8_10_or_12 u_refuse ();
    end
  endgenerate

  wire [POSITION_BITS-1:0] position;
  wire [LANE_BITS-1:0] lane;
  wire [3*D-1:0] samples;
  wire [RATE_BITS-1:0] rate;
  wire [3:0] stripes_after;
  wire room, claim, valid, group_end, frame_start, slice_start, stripe_end, short_check, sized;

  isophote_encoder_reader #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_reader (
      .clk             (clk),
      .rst             (rst),
      .width           (width),
      .height          (height),
      .macroblock_bytes(macroblock_bytes),
      .small_slices    (small_slices),
      .s_axis_tvalid   (s_axis_tvalid),
      .s_axis_tready   (s_axis_tready),
      .s_axis_tdata    (s_axis_tdata),
      .s_axis_tuser    (s_axis_tuser),
      .s_axis_tlast    (s_axis_tlast),
      .room            (room),
      .claim           (claim),
      .valid           (valid),
      .position        (position),
      .lane            (lane),
      .samples         (samples),
      .group_end       (group_end),
      .frame_start     (frame_start),
      .slice_start     (slice_start),
      .stripe_end      (stripe_end),
      .stripes_after   (stripes_after),
      .short_check     (short_check),
      .sized           (sized),
      .rate            (rate),
      .framing_error   (framing_error),
      .settings_error  (settings_error)
  );

  wire [`IPH_ENCODER_ENTRY_BITS-1:0] entry;
  wire [3*D-1:0] leasts;
  wire [SPANS_BITS-1:0] spans;
  wire [WIDTH_BITS-1:0] index_width;
  wire [MODE_BITS-1:0] other_mode;
  wire [SIZE_BITS-1:0] other_size;
  wire surveyed;

  isophote_encoder_survey #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_survey (
      .clk        (clk),
      .rst        (rst),
      .valid      (valid),
      .position   (position),
      .samples    (samples),
      .sized      (sized),
      .entry      (entry),
      .done       (surveyed),
      .leasts     (leasts),
      .spans      (spans),
      .index_width(index_width),
      .mode       (other_mode),
      .size       (other_size)
  );

  wire [`IPH_DISPLAY_BLOCK_BITS-1:0] block;
  wire [`IPH_ENCODER_STRUCTURES_BITS-1:0] structures;
  wire [LANE_BITS-1:0] block_lane;
  wire block_valid, unlifted, block_group_end;

  isophote_encoder_analysis #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .TAG_BITS (LANE_BITS + 1)
  ) u_analysis (
      .clk         (clk),
      .rst         (rst),
      .valid       (valid),
      .position    (position),
      .samples     (samples),
      .tag         ({lane, group_end}),
      .m_valid     (block_valid),
      .m_block     (block),
      .m_structures(structures),
      .m_unlifted  (unlifted),
      .m_tag       ({block_lane, block_group_end})
  );

  // Each pixel waits a clock for its palette entry.
  reg [POSITION_BITS-1:0] position_q;
  reg [LANE_BITS-1:0] lane_q;
  reg [3*D-1:0] samples_q;
  reg valid_q, group_end_q;
  wire [`IPH_ENCODER_PIXEL_BITS(D)-1:0] analysed, pixel;
  wire analysed_valid, analysed_ready, pixel_valid, pixel_ready;

  always @(posedge clk) begin
    {position_q, lane_q, samples_q, group_end_q} <= {position, lane, samples, group_end};
    valid_q <= valid && !rst;
  end

  isophote_encoder_interleaver #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_interleaver (
      .clk             (clk),
      .rst             (rst),
      .room            (room),
      .claim           (claim),
      .pixel_valid     (valid_q),
      .pixel_position  (position_q),
      .pixel_lane      (lane_q),
      .pixel_group_end (group_end_q),
      .pixel_samples   (samples_q),
      .pixel_entry     (entry),
      .block_valid     (block_valid),
      .block_number    (block),
      .block_lane      (block_lane),
      .block_group_end (block_group_end),
      .block_structures(structures),
      .block_unlifted  (unlifted),
      .m_valid         (analysed_valid),
      .m_ready         (analysed_ready),
      .m_pixel         (analysed)
  );

  // Where a macro-block stands goes with its survey, both to rate control and round it.
  wire [PLACE_BITS-1:0] place;
  wire [MODE_BITS-1:0] in_mode;
  wire [SIZE_BITS-1:0] in_size;
  wire [RATE_BITS-1:0] in_rate;
  wire [3:0] in_after;
  wire [`IPH_ENCODER_SEARCH_BITS-1:0] search;
  wire in_valid, in_ready, in_sized, in_group_end, in_slice_start, in_stripe_end, in_short_check;
  wire search_valid, search_ready, unused_frame_start, unused_room;

  isophote_delay #(
      .WIDTH (PLACE_BITS),
      .CLOCKS(SURVEY_CLOCKS)
  ) u_place (
      .clk   (clk),
      .enable(1'b1),
      .in    ({
        rate, stripes_after, sized, group_end, frame_start, slice_start, stripe_end, short_check
      }),
      .out   (place)
  );

  isophote_fifo #(
      .WIDTH(MODE_BITS + SIZE_BITS + PLACE_BITS),
      .DEPTH(4 * `IPH_ENCODER_LANES)
  ) u_surveys (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(surveyed),
      .s_axis_tready(unused_room),
      .s_axis_tdata ({other_mode, other_size, place}),
      .m_axis_tvalid(in_valid),
      .m_axis_tready(in_ready),
      .m_axis_tdata ({
        in_mode, in_size, in_rate, in_after, in_sized, in_group_end, unused_frame_start,
        in_slice_start, in_stripe_end, in_short_check
      })
  );

  isophote_encoder_control #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_control (
      .clk            (clk),
      .rst            (rst),
      .s_pixel_valid  (analysed_valid),
      .s_pixel_ready  (analysed_ready),
      .s_pixel        (analysed),
      .m_pixel_valid  (pixel_valid),
      .m_pixel_ready  (pixel_ready),
      .m_pixel        (pixel),
      .s_valid        (in_valid),
      .s_ready        (in_ready),
      .s_mode         (in_mode),
      .s_size         (in_size),
      .s_rate         (in_rate),
      .s_sized        (in_sized),
      .s_group_end    (in_group_end),
      .s_slice_start  (in_slice_start),
      .s_stripe_end   (in_stripe_end),
      .s_stripes_after(in_after),
      .s_short_check  (in_short_check),
      .m_valid        (search_valid),
      .m_ready        (search_ready),
      .m_search       (search)
  );

  wire [3*D-1:0] out_leasts;
  wire [SPANS_BITS-1:0] out_spans, widths, shifts;
  wire [WIDTH_BITS-1:0] out_index_width;
  wire [RATE_BITS-1:0] out_rate;
  wire [3:0] out_after;
  wire [MODE_BITS-1:0] mode;
  wire [`IPH_DISPLAY_LEVEL_BITS-1:0] level;
  wire [SIZE_BITS-1:0] size;
  wire out_valid, out_ready, out_sized, out_group_end, out_frame_start, out_stripe_end;
  wire out_short_check, unused_slice_start, unused_traits_room, unused_traits_valid;

  isophote_fifo #(
      .WIDTH(3 * D + SPANS_BITS + WIDTH_BITS + PLACE_BITS),
      .DEPTH(1 << $clog2(IN_FLIGHT))
  ) u_traits (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(surveyed),
      .s_axis_tready(unused_traits_room),
      .s_axis_tdata ({leasts, spans, index_width, place}),
      .m_axis_tvalid(unused_traits_valid),
      .m_axis_tready(search_ready),
      .m_axis_tdata ({
        out_leasts, out_spans, out_index_width, out_rate, out_after, out_sized, out_group_end,
        out_frame_start, unused_slice_start, out_stripe_end, out_short_check
      })
  );

  isophote_encoder_mode #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_mode (
      .clk     (clk),
      .rst     (rst),
      .s_valid (search_valid),
      .s_ready (search_ready),
      .s_search(search),
      .s_spans (out_spans),
      .s_sized (out_sized),
      .m_valid (out_valid),
      .m_ready (out_ready),
      .m_mode  (mode),
      .m_level (level),
      .m_size  (size),
      .m_widths(widths),
      .m_shifts(shifts)
  );

  isophote_encoder_output #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_output (
      .clk          (clk),
      .rst          (rst),
      .s_pixel_valid(pixel_valid),
      .s_pixel_ready(pixel_ready),
      .s_pixel      (pixel),
      .s_valid      (out_valid),
      .s_ready      (out_ready),
      .s_mode       (mode),
      .s_level      (level),
      .s_size       (size),
      .s_index_width(out_index_width),
      .s_scales     ({out_leasts, widths, shifts}),
      .s_rate       (out_rate),
      .s_sized      (out_sized),
      .s_group_end  (out_group_end),
      .s_frame_start(out_frame_start),
      .s_slice_end  (out_stripe_end && out_after == 0),
      .s_short_check(out_short_check),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata (m_axis_tdata),
      .m_axis_tkeep (m_axis_tkeep),
      .m_axis_tuser (m_axis_tuser),
      .m_axis_tlast (m_axis_tlast)
  );
endmodule
