`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// Turns any beats into whole frames of whole slices, and checks each slice (format.md 5.1).
//
// A slice that tlast or the next frame's tuser cuts short is filled with zeros, as is the rest of
// that frame. One that is too long loses its beats up to tlast. Beats outside a frame are dropped.
module isophote_decoder_slicer #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire clk,
    input wire rst,

    input  wire                              s_valid,
    output wire                              s_ready,
    input  wire [                      31:0] s_data,
    input  wire [                       3:0] s_keep,
    input  wire                              s_user,
    input  wire                              s_last,
    input  wire [        `IPH_SIZE_BITS-1:0] s_width,
    input  wire [        `IPH_SIZE_BITS-1:0] s_height,
    input  wire [`IPH_DISPLAY_RATE_BITS-1:0] s_macroblock_bytes,
    input  wire                              s_small_slices,

    // A frame begins, with the settings on the input, once frame_ready allows it.
    output wire frame_valid,
    input  wire frame_ready,

    // As `isophote_decoder_parser` takes them.
    output wire                                          m_valid,
    input  wire                                          m_ready,
    output wire [                                  31:0] m_data,
    output wire                                          m_close,
    output wire                                          m_damaged,
    output wire [`IPH_DECODER_COUNT_BITS(MAX_WIDTH)-1:0] m_macroblocks,
    output wire [`IPH_DECODER_BYTES_BITS(MAX_WIDTH)-1:0] m_body,
    output wire                                          m_sized,
    output wire                                          m_frame_end,

    output reg framing_error,
    output reg settings_error
);
  localparam BYTES_BITS = `IPH_DECODER_BYTES_BITS(MAX_WIDTH);
  localparam [2:0] IDLE = 0, COUNT = 1, MULTIPLY = 2, OPEN = 3, BEATS = 4, CLOSE = 5;

  reg [2:0] state_q;
  reg [BYTES_BITS-1:0] left_q;
  reg first_q;  // the beat on the input is the one that began this frame
  reg ended_q;  // tlast came early
  reg skipping_q;  // tlast is late
  reg refused_q;  // the beats that are coming belong to a frame that was refused
  reg misframed_q;

  wire [BYTES_BITS-1:0] bytes;
  wire covered, short_check;

  wire frame_start = s_valid && s_user;
  wire dropping = s_valid && state_q == IDLE && !(s_user && covered);
  wire skipped = skipping_q && !s_user;
  wire filling = ended_q || frame_start && !first_q;
  wire moving = state_q == BEATS && m_valid && m_ready;
  wire closing = m_close && m_ready;
  wire last = left_q <= 4;
  wire [3:0] keep = last && left_q[1] ? 4'b0011 : 4'b1111;  // every rate is even

  assign frame_valid = state_q == IDLE && frame_start && covered;
  assign s_ready = dropping || skipped || moving && !filling;
  assign m_valid = m_close || state_q == BEATS && (ended_q || s_valid && !skipped);
  assign m_close = state_q == CLOSE;
  assign m_data = m_close || filling ? 0
      : s_data & {{8{s_keep[3]}}, {8{s_keep[2]}}, {8{s_keep[1]}}, {8{s_keep[0]}}};
  assign m_body = bytes - (short_check ? `IPH_DISPLAY_SMALL_CHECK : `IPH_DISPLAY_LARGE_CHECK);

  isophote_decoder_grid #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_grid (
      .clk             (clk),
      .width           (s_width),
      .height          (s_height),
      .macroblock_bytes(s_macroblock_bytes),
      .small_slices    (s_small_slices),
      .covered         (covered),
      .start           (frame_valid),
      .advance         (closing),
      .macroblocks     (m_macroblocks),
      .bytes           (bytes),
      .short_check     (short_check),
      .sized           (m_sized),
      .frame_end       (m_frame_end)
  );

  // Run on over the check itself, a CRC always ends at the same value.
  wire [ 7:0] crc8;
  wire [31:0] crc32;

  isophote_slice_check u_check (
      .clk   (clk),
      .clear (state_q == OPEN),
      .enable(moving),
      .data  (m_data),
      .count (last ? left_q[2:0] : 3'd4),
      .crc8  (crc8),
      .crc32 (crc32)
  );

  assign m_damaged = misframed_q || (short_check ? crc8 != 0 : crc32 != `IPH_DECODER_CRC32_RESIDUE);

  always @(posedge clk) begin
    case (state_q)
      IDLE: if (frame_valid && frame_ready) {state_q, first_q} <= {COUNT, 1'b1};
      COUNT: state_q <= MULTIPLY;
      MULTIPLY: state_q <= OPEN;
      OPEN: {state_q, left_q, ended_q, misframed_q} <= {BEATS, bytes, 2'b00};
      BEATS: if (moving && last) state_q <= CLOSE;
      default: if (m_ready) state_q <= m_frame_end ? IDLE : COUNT;
    endcase

    if (s_valid && (s_user || s_last)) skipping_q <= 1'b0;
    if (moving) begin
      {left_q, first_q} <= {left_q - BYTES_BITS'(4), 1'b0};
      if (filling || s_last != last || s_keep != keep) misframed_q <= 1'b1;
      if (!filling) {ended_q, skipping_q} <= {s_last, last && !s_last};
    end

    if (state_q == IDLE && frame_start) refused_q <= !covered;
    settings_error <= dropping && s_user;
    framing_error  <= closing && misframed_q || dropping && !s_user && !refused_q && !skipping_q;

    if (rst) {state_q, skipping_q, refused_q, settings_error, framing_error} <= {IDLE, 4'b0000};
  end
endmodule
