`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// The decoder of the display profile at a fixed rate: the model's payload in, video out.
//
//     slicer -> parser -> loop -> deinterleaver -> from_macroblocks
//
// Macro-blocks do not depend on each other, so groups of eight share the parser and the prediction
// loop, pixel by pixel. A group may span stripes and slices, and takes 257 clocks for each lane.
// Every frame that begins comes out whole, whatever its bytes.
module isophote_decoder #(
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

    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,
    input  wire [31:0] s_axis_tdata,   // the first byte lowest
    input  wire [ 3:0] s_axis_tkeep,
    input  wire        s_axis_tuser,   // a frame's first beat
    input  wire        s_axis_tlast,   // a slice's last beat

    output wire                                          m_axis_tvalid,
    input  wire                                          m_axis_tready,
    output wire [`IPH_TDATA_BITS(BIT_DEPTH, CHROMA)-1:0] m_axis_tdata,
    output wire                                          m_axis_tuser,
    output wire                                          m_axis_tlast,

    // Each is high for one clock for each fault.
    output wire slice_error,    // a slice fails its check, breaks the syntax or was misframed
    output wire framing_error,  // a slice has a wrong tlast, tkeep or tuser, or a beat has no frame
    output wire settings_error  // settings are not covered: that frame is dropped
);
  localparam D = BIT_DEPTH;
  localparam SIZE_BITS = `IPH_SIZE_BITS;
  localparam RATE_BITS = `IPH_DISPLAY_RATE_BITS;
  localparam SLOT_BITS = `IPH_DECODER_SLOT_BITS;

  generate
    if (BIT_DEPTH != 8 && BIT_DEPTH != 10 && BIT_DEPTH != 12) begin : g_bad_depth
      refuse_bit_depth_other_than_8_10_or_12 u_refuse ();
    end
  endgenerate

  wire [SIZE_BITS-1:0] in_width, in_height;
  wire [RATE_BITS-1:0] in_rate;
  wire [31:0] in_data;
  wire [3:0] in_keep;
  wire in_valid, in_ready, in_small, in_user, in_last;

  isophote_register_slice #(
      .WIDTH(2 * SIZE_BITS + RATE_BITS + 39)
  ) u_input (
      .clk(clk),
      .rst(rst),
      .s_axis_tvalid(s_axis_tvalid),
      .s_axis_tready(s_axis_tready),
      .s_axis_tdata({
        {width, height, macroblock_bytes, small_slices},
        {s_axis_tuser, s_axis_tlast, s_axis_tkeep, s_axis_tdata}
      }),
      .m_axis_tvalid(in_valid),
      .m_axis_tready(in_ready),
      .m_axis_tdata({in_width, in_height, in_rate, in_small, in_user, in_last, in_keep, in_data})
  );

  wire [`IPH_DECODER_COUNT_BITS(MAX_WIDTH)-1:0] macroblocks;
  wire [`IPH_DECODER_BYTES_BITS(MAX_WIDTH)-1:0] body;
  wire [31:0] data;
  wire frame_valid, frame_ready, valid, ready, close, damaged, sized, frame_end;

  isophote_decoder_slicer #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_slicer (
      .clk               (clk),
      .rst               (rst),
      .s_valid           (in_valid),
      .s_ready           (in_ready),
      .s_data            (in_data),
      .s_keep            (in_keep),
      .s_user            (in_user),
      .s_last            (in_last),
      .s_width           (in_width),
      .s_height          (in_height),
      .s_macroblock_bytes(in_rate),
      .s_small_slices    (in_small),
      .frame_valid       (frame_valid),
      .frame_ready       (frame_ready),
      .m_valid           (valid),
      .m_ready           (ready),
      .m_data            (data),
      .m_close           (close),
      .m_damaged         (damaged),
      .m_macroblocks     (macroblocks),
      .m_body            (body),
      .m_sized           (sized),
      .m_frame_end       (frame_end),
      .framing_error     (framing_error),
      .settings_error    (settings_error)
  );

  wire [SLOT_BITS-1:0] parsed_slot, pixel_slot;
  wire [3*D-1:0] given, samples;
  wire [3*`IPH_DECODER_MOVE_BITS(D)-1:0] moves;
  wire [`IPH_DECODER_STRUCTURES_BITS-1:0] structures;
  wire room, claim, parsed, parsed_end, as_is, lifting, verdict, spoilt, pixel_valid, pixel_end;

  isophote_decoder_parser #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_parser (
      .clk            (clk),
      .rst            (rst),
      .s_valid        (valid),
      .s_ready        (ready),
      .s_data         (data),
      .s_close        (close),
      .s_damaged      (damaged),
      .s_frame_end    (frame_end),
      .s_macroblocks  (macroblocks),
      .s_body         (body),
      .s_sized        (sized),
      .room           (room),
      .claim          (claim),
      .m_valid        (parsed),
      .m_slot         (parsed_slot),
      .m_frame_end    (parsed_end),
      .m_as_is        (as_is),
      .m_samples      (given),
      .m_moves        (moves),
      .m_lifting      (lifting),
      .m_structures   (structures),
      .verdict_valid  (verdict),
      .verdict_damaged(spoilt)
  );

  assign slice_error = verdict && spoilt;

  isophote_decoder_loop #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA)
  ) u_loop (
      .clk         (clk),
      .rst         (rst),
      .s_valid     (parsed),
      .s_slot      (parsed_slot),
      .s_frame_end (parsed_end),
      .s_as_is     (as_is),
      .s_samples   (given),
      .s_moves     (moves),
      .s_lifting   (lifting),
      .s_structures(structures),
      .m_valid     (pixel_valid),
      .m_slot      (pixel_slot),
      .m_frame_end (pixel_end),
      .m_samples   (samples)
  );

  wire [`IPH_TDATA_BITS(D, CHROMA)-1:0] tile_data;
  wire tile_valid, tile_ready, tile_user;

  isophote_decoder_deinterleaver #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA)
  ) u_deinterleaver (
      .clk          (clk),
      .rst          (rst),
      .room         (room),
      .claim        (claim),
      .s_valid      (pixel_valid),
      .s_slot       (pixel_slot),
      .s_frame_end  (pixel_end),
      .s_samples    (samples),
      .m_axis_tvalid(tile_valid),
      .m_axis_tready(tile_ready),
      .m_axis_tdata (tile_data),
      .m_axis_tuser (tile_user)
  );

  // A frame's size waits here for its first pixel.
  wire [SIZE_BITS-1:0] out_width, out_height;
  wire unused_valid;

  isophote_fifo #(
      .WIDTH(2 * SIZE_BITS),
      .DEPTH(2)
  ) u_sizes (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(frame_valid),
      .s_axis_tready(frame_ready),
      .s_axis_tdata ({in_width, in_height}),
      .m_axis_tvalid(unused_valid),
      .m_axis_tready(tile_valid && tile_ready && tile_user),
      .m_axis_tdata ({out_width, out_height})
  );

  isophote_from_macroblocks #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH),
      .SCAN     (`IPH_SCAN_RASTER)
  ) u_lines (
      .clk          (clk),
      .rst          (rst),
      .width        (out_width),
      .height       (out_height),
      .s_axis_tvalid(tile_valid),
      .s_axis_tready(tile_ready),
      .s_axis_tdata (tile_data),
      .s_axis_tuser (tile_user),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata (m_axis_tdata),
      .m_axis_tuser (m_axis_tuser),
      .m_axis_tlast (m_axis_tlast)
  );
endmodule
