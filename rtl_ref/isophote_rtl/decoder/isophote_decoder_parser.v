`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// The parser of the display profile: slices in, and for each pixel its samples or their moves from
// the prediction out (display.md 3 and 6 to 10). It needs no reconstructed sample.
//
// Eight macro-blocks, one in each lane, take turns in one pipeline. A lane's next turn starts eight
// clocks after this one, which is the time that its two loops have: cursor and activity.
//
//   clock  cursor                              activity
//   0, 1   address the ring                    ladder
//   2      align the window                    mean of the neighbours
//   3      header, structures                  contrast
//   4      run, look up the token              tables
//   5, 6   raw field, look up the pair
//   7, 8   raw fields, advance                 folded indices
//   9, 10                                      distance, activity, and the outputs
module isophote_decoder_parser #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire clk,
    input wire rst,

    // A slice is the beats of at least its body, and then one without data that closes it.
    input  wire                                          s_valid,
    output wire                                          s_ready,
    input  wire [                                  31:0] s_data,         // the first byte lowest
    input  wire                                          s_close,
    input  wire                                          s_damaged,      // read with s_close
    input  wire                                          s_frame_end,    // likewise
    input  wire [`IPH_DECODER_COUNT_BITS(MAX_WIDTH)-1:0] s_macroblocks,  // the same on every beat
    input  wire [`IPH_DECODER_BYTES_BITS(MAX_WIDTH)-1:0] s_body,         // its bytes, likewise
    input  wire                                          s_sized,        // packets have sizes

    input  wire room,   // for the pixels of one more group, which cannot be stalled
    output wire claim,  // a group takes that room

    // m_slot counts on through the lanes that a frame's last group leaves empty.
    output wire                                           m_valid,
    output wire [             `IPH_DECODER_SLOT_BITS-1:0] m_slot,
    output wire                                           m_frame_end,   // of the macro-block
    output wire                                           m_as_is,       // samples, or else moves
    output wire [                        3*BIT_DEPTH-1:0] m_samples,     // channel 0 lowest
    output wire [3*`IPH_DECODER_MOVE_BITS(BIT_DEPTH)-1:0] m_moves,       // channel 0 lowest
    output wire                                           m_lifting,
    output wire [       `IPH_DECODER_STRUCTURES_BITS-1:0] m_structures,

    // One for each slice, a clock after its last pixel.
    output wire verdict_valid,
    output wire verdict_damaged
);
  localparam LANES = `IPH_DECODER_LANES;
  localparam LANE_BITS = `IPH_DECODER_LANE_BITS;
  localparam SLOT_BITS = `IPH_DECODER_SLOT_BITS;
  localparam WINDOW_BITS = `IPH_DECODER_WINDOW_BITS(BIT_DEPTH);
  localparam CLOCKS = 10;

  // The ring holds two groups of the longest packets, or the rate buffer if that is more.
  localparam COLUMNS = MAX_WIDTH / `IPH_MACROBLOCK_WIDTH;
  localparam GROUPS_BYTES = 2 * LANES * `IPH_DISPLAY_MAX_PACKET;
  localparam STRIPE_BYTES = COLUMNS * `IPH_DISPLAY_HIGHEST_RATE(BIT_DEPTH, CHROMA);
  localparam RING_BITS = $clog2(STRIPE_BYTES > GROUPS_BYTES ? STRIPE_BYTES : GROUPS_BYTES);
  localparam WORD_BITS = RING_BITS - 2;
  localparam CURSOR_BITS = `IPH_DECODER_CURSOR_BITS(RING_BITS);

  wire [WORD_BITS-1:0] word;
  wire [CURSOR_BITS-1:0] found, start, cursor;
  wire found_valid, found_ready, found_last;
  reg [WORD_BITS-1:0] oldest_q, newest_q;

  isophote_decoder_splitter #(
      .MAX_WIDTH(MAX_WIDTH),
      .RING_BITS(RING_BITS)
  ) u_splitter (
      .clk          (clk),
      .rst          (rst),
      .s_valid      (s_valid),
      .s_ready      (s_ready),
      .s_data       (s_data),
      .s_close      (s_close),
      .s_macroblocks(s_macroblocks),
      .s_body       (s_body),
      .s_sized      (s_sized),
      .word         (word),
      .oldest       (oldest_q),
      .m_valid      (found_valid),
      .m_ready      (found_ready),
      .m_cursor     (found),
      .m_slice_end  (found_last)
  );

  wire [SLOT_BITS-1:0] slot;
  wire done, valid, header, damaged, slice_end, frame_end;

  isophote_decoder_schedule #(
      .PACKET_BITS(2 + CURSOR_BITS),
      .PACKETS    (1 << $clog2(COLUMNS + 2 * LANES))
  ) u_schedule (
      .clk        (clk),
      .rst        (rst),
      .s_valid    (found_valid),
      .s_ready    (found_ready),
      .s_packet   ({found_last && s_damaged, found_last, found}),
      .s_frame_end(found_last && s_frame_end),
      .room       (room),
      .claim      (claim),
      .done       (done),
      .valid      (valid),
      .header     (header),
      .slot       (slot),
      .packet     ({damaged, slice_end, start}),
      .frame_end  (frame_end)
  );

  // The pipeline rests when no turn in it is valid. A group frees the ring up to its last packet.
  reg [CLOCKS:1] valid_q;
  wire enable = valid || valid_q != 0;

  always @(posedge clk) begin
    valid_q <= {valid_q[CLOCKS-1:1], valid};
    if (valid && header) newest_q <= start[CURSOR_BITS-1-:WORD_BITS];
    if (done) oldest_q <= newest_q;
    if (rst) {valid_q, oldest_q} <= 0;
  end

  wire [WINDOW_BITS-1:0] window;
  wire [`IPH_DECODER_USED_BITS-1:0] used;
  wire overrun, invalid;

  isophote_decoder_cursor #(
      .RING_BITS(RING_BITS)
  ) u_cursor (
      .clk    (clk),
      .enable (enable),
      .load   (header),
      .start  (valid ? start : CURSOR_BITS'(0)),
      .cursor (cursor),
      .used   (used),
      .overrun(overrun)
  );

  isophote_decoder_ring #(
      .WINDOW_BITS(WINDOW_BITS),
      .RING_BITS  (RING_BITS)
  ) u_ring (
      .clk    (clk),
      .wr_en  (s_valid),
      .wr_word(word),
      .wr_data(s_data),
      .enable (enable),
      .cursor (cursor),
      .window (window)
  );

  isophote_decoder_syntax #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA)
  ) u_syntax (
      .clk       (clk),
      .enable    (enable),
      .header    (header),
      .slot      (slot),
      .window    (window),
      .used      (used),
      .as_is     (m_as_is),
      .samples   (m_samples),
      .lifting   (m_lifting),
      .structures(m_structures),
      .moves     (m_moves),
      .invalid   (invalid)
  );

  wire header10, damaged10, slice_end10, frame_end10;
  reg [LANES-1:0] frame_ends_q;

  isophote_delay #(
      .WIDTH (4 + SLOT_BITS),
      .CLOCKS(CLOCKS)
  ) u_turn (
      .clk   (clk),
      .enable(enable),
      .in    ({header, damaged, slice_end, frame_end, slot}),
      .out   ({header10, damaged10, slice_end10, frame_end10, m_slot})
  );

  always @(posedge clk) if (header10) frame_ends_q[m_slot[LANE_BITS-1:0]] <= frame_end10;

  assign m_valid = valid_q[CLOCKS] && !header10;
  assign m_frame_end = frame_ends_q[m_slot[LANE_BITS-1:0]];

  isophote_decoder_verdict u_verdict (
      .clk      (clk),
      .rst      (rst),
      .valid    (valid_q[CLOCKS]),
      .header   (header10),
      .slot     (m_slot),
      .fault    (overrun || invalid || header10 && damaged10),
      .slice_end(slice_end10),
      .m_valid  (verdict_valid),
      .m_damaged(verdict_damaged)
  );
endmodule
