`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Six fields a clock into 32-bit words, most significant bit first. A packet's last word is padded
// with zeros. It stalls its input only while more than a word is waiting.
module isophote_encoder_packer #(
    parameter BIT_DEPTH = 8  // bits in a sample
) (
    input wire clk,
    input wire rst,

    input  wire                                           s_valid,
    output wire                                           s_ready,
    input  wire [`IPH_ENCODER_FIELDS_BITS(BIT_DEPTH)-1:0] s_fields,
    input  wire [          `IPH_ENCODER_LENGTHS_BITS-1:0] s_lengths,
    input  wire                                           s_last,  // a packet is never empty

    output wire        m_valid,
    input  wire        m_ready,
    output wire [31:0] m_word,
    output wire        m_last
);
  localparam WORD = 32;
  localparam SIDE = `IPH_ENCODER_SIDE_BITS, CODE = `IPH_DISPLAY_LONG_BITS, RAW = BIT_DEPTH + 1;
  localparam LUMA = SIDE + CODE + RAW, CHROMA = CODE + 2 * RAW, ALL = LUMA + CHROMA;
  localparam LENGTH_BITS = `IPH_DISPLAY_LENGTH_BITS;
  localparam HELD = WORD + ALL;
  localparam COUNT_BITS = $clog2(HELD + 1);
  localparam LATENCY = 4;

  // Clock 1 clears each field's stray bits; clocks 2 to 4 join them in a tree.
  reg [LATENCY-1:0] valid_q, last_q;
  reg [ALL-1:0] fields_q;
  reg [6*LENGTH_BITS-1:0] lengths_q;
  wire [ALL-1:0] masks;

  genvar field;
  generate
    for (field = 0; field < 6; field = field + 1) begin : g_mask  // from the last field
      localparam BITS = field == 5 ? SIDE : field == 4 || field == 2 ? CODE : RAW;
      localparam AT =
          field < 3 ? field * RAW : field == 3 ? CHROMA : field == 4 ? CHROMA + RAW : ALL - SIDE;

      assign masks[AT+:BITS] = ~({BITS{1'b1}} << s_lengths[field*LENGTH_BITS+:LENGTH_BITS]);
    end
  endgenerate

  wire [SIDE-1:0] side, late_side;
  wire [CODE-1:0] token, pair, late_pair;
  wire [RAW-1:0] raw0, raw1, raw2;
  wire [LENGTH_BITS-1:0] side_bits, token_bits, raw0_bits, pair_bits, raw1_bits, raw2_bits;
  wire [LENGTH_BITS-1:0] late_side_bits, late_pair_bits;
  wire [CODE+RAW-1:0] first;
  wire [2*RAW-1:0] raws;
  wire [LUMA-1:0] luma;
  wire [CHROMA-1:0] chroma;
  wire [ALL-1:0] all;
  wire [$clog2(CODE+RAW+1)-1:0] first_bits;
  wire [$clog2(2*RAW+1)-1:0] raws_bits;
  wire [$clog2(LUMA+1)-1:0] luma_bits;
  wire [$clog2(CHROMA+1)-1:0] chroma_bits;
  wire [$clog2(ALL+1)-1:0] all_bits;

  assign {side, token, raw0, pair, raw1, raw2} = fields_q;
  assign {side_bits, token_bits, raw0_bits, pair_bits, raw1_bits, raw2_bits} = lengths_q;

  isophote_delay #(
      .WIDTH (SIDE + CODE + 2 * LENGTH_BITS),
      .CLOCKS(1)
  ) u_late (
      .clk   (clk),
      .enable(s_ready),
      .in    ({side, pair, side_bits, pair_bits}),
      .out   ({late_side, late_pair, late_side_bits, late_pair_bits})
  );

  isophote_encoder_join #(
      .HEAD_BITS(CODE),
      .TAIL_BITS(RAW)
  ) u_first (
      .clk        (clk),
      .enable     (s_ready),
      .head       (token),
      .head_length(token_bits),
      .tail       (raw0),
      .tail_length(raw0_bits),
      .both       (first),
      .length     (first_bits)
  );

  isophote_encoder_join #(
      .HEAD_BITS(RAW),
      .TAIL_BITS(RAW)
  ) u_raws (
      .clk        (clk),
      .enable     (s_ready),
      .head       (raw1),
      .head_length(raw1_bits),
      .tail       (raw2),
      .tail_length(raw2_bits),
      .both       (raws),
      .length     (raws_bits)
  );

  isophote_encoder_join #(
      .HEAD_BITS(SIDE),
      .TAIL_BITS(CODE + RAW)
  ) u_luma (
      .clk        (clk),
      .enable     (s_ready),
      .head       (late_side),
      .head_length(late_side_bits),
      .tail       (first),
      .tail_length(first_bits),
      .both       (luma),
      .length     (luma_bits)
  );

  isophote_encoder_join #(
      .HEAD_BITS(CODE),
      .TAIL_BITS(2 * RAW)
  ) u_chroma (
      .clk        (clk),
      .enable     (s_ready),
      .head       (late_pair),
      .head_length(late_pair_bits),
      .tail       (raws),
      .tail_length(raws_bits),
      .both       (chroma),
      .length     (chroma_bits)
  );

  isophote_encoder_join #(
      .HEAD_BITS(LUMA),
      .TAIL_BITS(CHROMA)
  ) u_all (
      .clk        (clk),
      .enable     (s_ready),
      .head       (luma),
      .head_length(luma_bits),
      .tail       (chroma),
      .tail_length(chroma_bits),
      .both       (all),
      .length     (all_bits)
  );

  // The waiting bits stand at the top of `held_q`. One always stays, to carry the mark of the end.
  reg [HELD-1:0] held_q;
  reg [COUNT_BITS-1:0] count_q;
  reg ending_q;

  wire overfull = count_q > WORD;
  wire leaves = m_valid && m_ready;
  wire [COUNT_BITS-1:0] staying = overfull ? count_q - WORD : ending_q ? 0 : count_q;
  wire has_room = !m_valid || m_ready && count_q <= (ending_q ? WORD : 2 * WORD);
  wire takes = valid_q[LATENCY-1] && has_room;
  wire [COUNT_BITS-1:0] total = staying + COUNT_BITS'(all_bits);
  wire [HELD-1:0] placed = HELD'({all, HELD'(0)} >> total);

  assign m_valid = overfull || ending_q;
  assign m_word  = held_q[HELD-1-:WORD];
  assign m_last  = !overfull;
  assign s_ready = has_room || !valid_q[LATENCY-1];

  always @(posedge clk) begin
    if (s_ready) begin
      {fields_q, lengths_q} <= {s_fields & masks, s_lengths};
      {valid_q, last_q} <= {valid_q[LATENCY-2:0], s_valid, last_q[LATENCY-2:0], s_last};
    end
    held_q <= (leaves ? held_q << WORD : held_q) | (takes ? placed : 0);
    if (takes) {count_q, ending_q} <= {total, last_q[LATENCY-1]};
    else if (leaves) {count_q, ending_q} <= {staying, ending_q && overfull};
    if (rst) {valid_q, held_q, count_q, ending_q} <= 0;
  end
endmodule
