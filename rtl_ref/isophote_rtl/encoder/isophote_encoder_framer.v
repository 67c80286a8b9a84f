`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Packets into slices: pads each packet to its size and the body to the slice's, and appends the
// check (format.md 4.2 and 5.1). Each output has one to four bytes, the first lowest, and zeros
// above.
module isophote_encoder_framer #(
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire clk,
    input wire rst,

    // The input holds until its packet, and any slice that this ends, is out.
    input  wire                              s_valid,
    output wire                              s_ready,
    input  wire [`IPH_DISPLAY_SIZE_BITS-1:0] s_size,
    input  wire [`IPH_DISPLAY_RATE_BITS-1:0] s_rate,
    input  wire                              s_frame_start,
    input  wire                              s_slice_end,
    input  wire                              s_short_check,

    input  wire        word_valid,
    output wire        word_ready,
    input  wire [31:0] word,  // the first byte highest
    input  wire        word_last,

    output reg         m_valid,
    input  wire        m_ready,
    output reg  [31:0] m_bytes,
    output reg  [ 2:0] m_count,
    output reg         m_frame_start,
    output reg         m_last
);
  localparam BITS = `IPH_ENCODER_STRIPE_BITS(MAX_WIDTH);
  localparam [2:0] TAKE = 0, PACKET = 1, PAD = 2, TAIL = 3, DRAIN = 4, CHECK = 5;

  reg [2:0] state_q;
  reg [BITS-1:0] left_q, credit_q;
  reg first_q;

  wire [7:0] crc8;
  wire [31:0] crc32;
  wire [2:0] check = s_short_check ? `IPH_DISPLAY_SMALL_CHECK : `IPH_DISPLAY_LARGE_CHECK;
  wire advance = m_ready || !m_valid;
  wire zeros = state_q == PAD || state_q == TAIL;
  wire body = state_q == PACKET && word_valid || zeros && left_q != 0;
  wire [2:0] count = left_q < 4 ? left_q[2:0] : 4;
  wire packet_done = state_q == PAD && left_q == 0;

  assign word_ready = advance && state_q == PACKET;
  assign s_ready = packet_done && !s_slice_end || advance && state_q == CHECK;

  always @(posedge clk) begin
    if (advance) begin
      m_valid <= body || state_q == CHECK;
      {m_frame_start, m_last} <= {first_q, state_q == CHECK};
      m_count <= state_q == CHECK ? check : count;
      m_bytes <= state_q == CHECK ? (s_short_check ? 32'(crc8) : crc32)
          : zeros ? 0 : {word[7:0], word[15:8], word[23:16], word[31:24]};
      if (body) {left_q, first_q} <= {left_q - BITS'(count), 1'b0};
    end
    case (state_q)
      TAKE:
      if (s_valid) begin
        {left_q, first_q} <= {BITS'(s_size), s_frame_start};
        credit_q <= credit_q + BITS'(s_rate) - BITS'(s_size);
        state_q <= PACKET;
      end
      PACKET: if (word_valid && word_ready && word_last) state_q <= PAD;
      PAD:
      if (packet_done) begin
        state_q <= s_slice_end ? TAIL : TAKE;
        if (s_slice_end) {left_q, credit_q} <= {credit_q - BITS'(check), BITS'(0)};
      end
      TAIL: if (left_q == 0) state_q <= DRAIN;
      DRAIN: if (!m_valid) state_q <= CHECK;  // the checks take in each output as it leaves
      default: if (advance) state_q <= TAKE;
    endcase
    if (rst) {state_q, credit_q, m_valid} <= 0;
  end

  isophote_slice_check u_check (
      .clk   (clk),
      .clear (rst || m_valid && m_last),
      .enable(m_valid && m_ready),
      .data  (m_bytes),
      .count (m_count),
      .crc8  (crc8),
      .crc32 (crc32)
  );
endmodule
