`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Each packet as fields: its header, then a position a clock (display.md 3 and 8 to 10).
// The input holds until its last position is on its way.
module isophote_encoder_writer #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire rst,

    input  wire                                           s_valid,
    output wire                                           s_ready,
    input  wire [             `IPH_DISPLAY_MODE_BITS-1:0] s_mode,
    input  wire [            `IPH_DISPLAY_LEVEL_BITS-1:0] s_level,
    input  wire [             `IPH_DISPLAY_SIZE_BITS-1:0] s_size,
    input  wire                                           s_sized,
    input  wire [            `IPH_DISPLAY_WIDTH_BITS-1:0] s_index_width,
    input  wire [`IPH_ENCODER_SCALES_BITS(BIT_DEPTH)-1:0] s_scales,
    input  wire                                           s_group_end,

    // To isophote_encoder_coder.
    input  wire                                           filled,
    output wire                                           rd_en,
    output wire                                           rd_last,
    output wire [             `IPH_ENCODER_SLOT_BITS-1:0] rd_slot,
    input  wire [`IPH_ENCODER_SYMBOL_BITS(BIT_DEPTH)-1:0] rd_symbol,

    output wire                                           m_valid,
    input  wire                                           m_ready,
    output wire [`IPH_ENCODER_FIELDS_BITS(BIT_DEPTH)-1:0] m_fields,
    output wire [          `IPH_ENCODER_LENGTHS_BITS-1:0] m_lengths,
    output wire                                           m_last
);
  localparam D = BIT_DEPTH;
  localparam POSITION_BITS = `IPH_DISPLAY_POSITION_BITS;
  localparam COUNT_BITS = `IPH_DISPLAY_COUNT_BITS;
  localparam CODE_BITS = `IPH_DISPLAY_LONG_BITS;
  localparam SIDE_BITS = `IPH_ENCODER_SIDE_BITS;
  localparam LENGTH_BITS = `IPH_DISPLAY_LENGTH_BITS;
  localparam BEAT_BITS = `IPH_ENCODER_FIELDS_BITS(D) + `IPH_ENCODER_LENGTHS_BITS;
  localparam LATENCY = 4;  // of isophote_encoder_codes

  localparam [2:0] HEADER = 0, BODY = 4;  // with a plain packet's three scales between them

  reg [2:0] part_q;
  reg [POSITION_BITS-1:0] position_q;
  reg [`IPH_ENCODER_LANE_BITS-1:0] lane_q;
  reg [LATENCY-1:0] valid_q;

  wire is_plain = s_mode == `IPH_DISPLAY_PLAIN, is_palette = s_mode == `IPH_DISPLAY_PALETTE;
  wire in_body = part_q == BODY;
  wire working = s_valid && (filled || part_q != HEADER);
  wire enable = (m_ready || !m_valid) && (working || valid_q != 0);
  wire step = enable && working;
  wire [POSITION_BITS-1:0] next_position = in_body ? position_q + 1'b1 : 0;

  assign s_ready = step && &position_q;
  assign rd_en   = step && !(&position_q);
  assign rd_last = s_group_end && &next_position;
  assign rd_slot = {next_position, lane_q};

  always @(posedge clk) begin
    if (enable) valid_q <= {valid_q[LATENCY-2:0], working};
    if (step) position_q <= next_position;
    if (step && !in_body) part_q <= is_plain ? part_q + 1'b1 : BODY;
    if (s_ready)
      {part_q, lane_q} <= {HEADER, s_group_end ? `IPH_ENCODER_LANE_BITS'(0) : lane_q + 1'b1};
    if (rst) {part_q, position_q, lane_q, valid_q} <= 0;
  end

  wire [BEAT_BITS-1:0] predicted;

  isophote_encoder_codes #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA),
      .LANES    (1)
  ) u_codes (
      .clk     (clk),
      .enable  (enable),
      .position(position_q),
      .symbol  (rd_symbol),
      .fields  (predicted[BEAT_BITS-1:`IPH_ENCODER_LENGTHS_BITS]),
      .lengths (predicted[`IPH_ENCODER_LENGTHS_BITS-1:0])
  );

  // Headers, palette and plain packets borrow the same six fields.
  localparam ENTRY_AT = 3 * (`IPH_DISPLAY_CONTRAST_WIDTH(D) + D + 1);

  wire [3*D-1:0] leasts;
  wire [3*COUNT_BITS-1:0] widths, shifts;
  wire [`IPH_DISPLAY_INDEX_BITS-1:0] index;
  wire [3*(D+1)-1:0] raws;
  wire [3*LENGTH_BITS-1:0] raw_bits;
  wire is_new;

  assign {leasts, widths, shifts} = s_scales;
  assign {is_new, index} = rd_symbol[ENTRY_AT+:`IPH_ENCODER_ENTRY_BITS];

  genvar channel;
  generate
    for (channel = 0; channel < 3; channel = channel + 1) begin : g_channel
      wire present =
          in_body && (channel == 0 || CHROMA == 444 || position_q < `IPH_DISPLAY_GRID_A_420);
      wire [LENGTH_BITS-1:0] width = widths[channel*COUNT_BITS+:LENGTH_BITS];
      reg [D-1:0] above_q;
      reg [LENGTH_BITS-1:0] shift_q, bits_q;

      always @(posedge clk) begin
        if (enable) begin
          above_q <= rd_symbol[channel*(D+1)+:D] - (is_plain ? leasts[channel*D+:D] : 0);
          shift_q <= is_plain ? shifts[channel*COUNT_BITS+:LENGTH_BITS] : 0;
          bits_q  <= !present ? 0 : is_plain ? width : is_new ? LENGTH_BITS'(D) : 0;
        end
      end

      assign raws[(2-channel)*(D+1)+:D+1] = {1'b0, above_q >> shift_q};
      assign raw_bits[(2-channel)*LENGTH_BITS+:LENGTH_BITS] = bits_q;
    end
  endgenerate

  reg [SIDE_BITS-1:0] side_q;
  reg [CODE_BITS-1:0] first_q, second_q;
  reg [LENGTH_BITS-1:0] side_bits_q, first_bits_q, second_bits_q;
  reg is_predicted_q, last_q;
  integer k;

  always @(posedge clk) begin
    if (enable) begin
      {is_predicted_q, last_q} <= {in_body && !is_plain && !is_palette, &position_q};
      {side_q, first_q} <= {SIDE_BITS'(s_size), CODE_BITS'(s_mode)};
      second_q <= is_palette ? CODE_BITS'(s_index_width) : CODE_BITS'(s_level);
      {side_bits_q, first_bits_q, second_bits_q} <= 0;
      if (part_q == HEADER) begin
        side_bits_q <= s_sized ? `IPH_DISPLAY_SIZE_BITS : 0;
        first_bits_q <= `IPH_DISPLAY_MODE_BITS;
        second_bits_q <= is_palette ? `IPH_DISPLAY_WIDTH_BITS
            : s_mode == `IPH_DISPLAY_QUANTISED ? `IPH_DISPLAY_LEVEL_BITS : 0;
      end
      for (k = 0; k < 3; k = k + 1) begin
        if (part_q == 3'(k + 1)) begin
          {first_q, first_bits_q} <= {CODE_BITS'(leasts[k*D+:D]), LENGTH_BITS'(D)};
          second_q <=
              CODE_BITS'({widths[k*COUNT_BITS+:COUNT_BITS], shifts[k*COUNT_BITS+:COUNT_BITS]});
          second_bits_q <= 2 * COUNT_BITS;
        end
      end
      if (in_body && is_palette)
        {first_q, first_bits_q} <= {CODE_BITS'(index), LENGTH_BITS'(s_index_width)};
    end
  end

  wire [BEAT_BITS-1:0] other;
  wire is_predicted;

  isophote_delay #(
      .WIDTH (BEAT_BITS + 2),
      .CLOCKS(LATENCY - 1)
  ) u_other (
      .clk(clk),
      .enable(enable),
      .in({
        is_predicted_q, last_q, side_q, first_q, raws[2*(D+1)+:D+1], second_q, raws[0+:2*(D+1)],
        side_bits_q, first_bits_q, raw_bits[2*LENGTH_BITS+:LENGTH_BITS], second_bits_q,
        raw_bits[0+:2*LENGTH_BITS]
      }),
      .out({is_predicted, m_last, other})
  );

  assign m_valid = valid_q[LATENCY-1];
  assign {m_fields, m_lengths} = is_predicted ? predicted : other;
endmodule
