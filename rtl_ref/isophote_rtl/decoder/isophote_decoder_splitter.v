`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// Follows the size fields of a slice as its beats go into the ring, and gives a cursor for each of
// its packets (display.md 3). A packet is held until the next size field, or the slice's close,
// shows that all of it is stored.
//
// A size that is wrong makes this packet and the slice's later ones empty, so they overrun.
module isophote_decoder_splitter #(
    parameter MAX_WIDTH = 1920,  // pixels in the longest line, a multiple of 32
    parameter RING_BITS = 15     // of a byte's address in the ring
) (
    input wire clk,
    input wire rst,

    input  wire                                          s_valid,
    output wire                                          s_ready,
    input  wire [                                  31:0] s_data,
    input  wire                                          s_close,
    input  wire [`IPH_DECODER_COUNT_BITS(MAX_WIDTH)-1:0] s_macroblocks,
    input  wire [`IPH_DECODER_BYTES_BITS(MAX_WIDTH)-1:0] s_body,
    input  wire                                          s_sized,

    output reg  [RING_BITS-3:0] word,    // where the beat on the input belongs; never in use
    input  wire [RING_BITS-3:0] oldest,  // the first word that is still in use

    output wire                                           m_valid,
    input  wire                                           m_ready,
    output reg  [`IPH_DECODER_CURSOR_BITS(RING_BITS)-1:0] m_cursor,    // behind the size field
    output wire                                           m_slice_end
);
  localparam SIZE_BITS = `IPH_DISPLAY_SIZE_BITS;
  localparam LEFT_BITS = `IPH_DECODER_LEFT_BITS;
  localparam BYTES_BITS = `IPH_DECODER_BYTES_BITS(MAX_WIDTH);

  reg open_q, holding_q;
  reg [`IPH_DECODER_COUNT_BITS(MAX_WIDTH)-1:0] packets_q;  // whose size has yet to come
  reg [BYTES_BITS-1:0] body_q;  // bytes that are left for them
  reg [RING_BITS-1:0] next_q;  // the address of the first of them
  reg [7:0] previous_q;  // the byte before this beat

  // A size field lies in two bytes, and is read from the beat that has the second.
  wire [RING_BITS-1:0] second = next_q + 1'b1;
  wire [15:0] two_bytes = 16'({s_data, previous_q} >> {second[1:0], 3'd0});
  wire [SIZE_BITS-1:0] field = SIZE_BITS'({two_bytes[7:0], two_bytes[15:8]} >> 16 - SIZE_BITS);
  wire [SIZE_BITS-1:0] size = s_sized ? field : SIZE_BITS'(body_q);
  wire fits = size > 1 && BYTES_BITS'(size) <= body_q;
  wire [LEFT_BITS-1:0] skip = s_sized ? SIZE_BITS : 0;
  wire [LEFT_BITS-1:0] left = fits ? {size, 3'd0} - skip : 0;

  // Bytes behind the last packet are not stored.
  wire due = packets_q != 0 && (s_close || second[RING_BITS-1:2] == word);
  wire wanted = packets_q != 0 || (RING_BITS - 2)'((next_q + RING_BITS'(3)) >> 2) != word;
  wire full = word + 1'b1 == oldest;

  assign m_valid = s_valid && open_q && (due ? holding_q : s_close);
  assign m_slice_end = !due;
  assign s_ready = open_q && !due && (s_close ? m_ready : !(wanted && full));

  always @(posedge clk) begin
    if (!open_q) begin
      {open_q, holding_q} <= {s_valid, 1'b0};
      {packets_q, body_q, next_q} <= {s_macroblocks, s_body, word, 2'b00};
    end else if (s_valid && due && m_ready) begin
      {packets_q, holding_q} <= {packets_q - 1'b1, 1'b1};
      m_cursor <= {{next_q, 3'd0} + (RING_BITS + 3)'(skip), left};
      if (fits) {next_q, body_q} <= {next_q + RING_BITS'(size), body_q - BYTES_BITS'(size)};
    end else if (s_valid && s_ready) begin
      {open_q, previous_q} <= {!s_close, s_data[31:24]};
      if (wanted && !s_close) word <= word + 1'b1;
    end
    if (rst) {open_q, word} <= 0;
  end
endmodule
