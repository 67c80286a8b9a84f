`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Chooses each block's structures, and whether a macro-block lifts (display.md 11).
// A macro-block's positions come on consecutive clocks. Every result has the tag that came with it.
module isophote_encoder_analysis #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter TAG_BITS  = 3     // of the user's own
) (
    input wire clk,
    input wire rst,

    input wire                                  valid,
    input wire [`IPH_DISPLAY_POSITION_BITS-1:0] position,
    input wire [               3*BIT_DEPTH-1:0] samples,   // channel 0 lowest
    input wire [                  TAG_BITS-1:0] tag,

    output wire                                    m_valid,
    output wire [     `IPH_DISPLAY_BLOCK_BITS-1:0] m_block,
    output wire [`IPH_ENCODER_STRUCTURES_BITS-1:0] m_structures,  // as if it lifts
    output wire                                    m_unlifted,    // valid with the last block
    output wire [                    TAG_BITS-1:0] m_tag
);
  localparam D = BIT_DEPTH;
  localparam VALUE_BITS = D + 1;
  localparam STRUCTURES = 1 << `IPH_DISPLAY_STRUCTURE_BITS;
  localparam BLOCK_BITS = `IPH_DISPLAY_BLOCK_BITS;
  localparam LUMA_BITS = D + 4, CHROMA_BITS = D + 5, PAIR_BITS = D + 6;  // of a miss
  localparam SAVING_BITS = D + 11;
  localparam TO_SUMS = 5, TO_RESULT = 4;  // clocks from the neighbours, and from there

  // Clock 1: the source less its lifts.
  wire [D-1:0] first = samples[0+:D], second = samples[D+:D], third = samples[2*D+:D];
  wire [D+1:0] second_lift, third_lift;
  reg [3*VALUE_BITS-1:0] lifted_q, previous_q, sample_q;
  reg [2*D-1:0] plain_q, previous_plain_q, plain_sample_q;
  reg [`IPH_DISPLAY_POSITION_BITS-1:0] position_q;
  reg [TAG_BITS-1:0] tag_q;
  reg valid_q;

  isophote_display_lift #(
      .BIT_DEPTH(D),
      .CHANNEL  (1)
  ) u_second_lift (
      .lifting(CHROMA == 444),
      .first  (first),
      .second (second),
      .lift   (second_lift)
  );

  isophote_display_lift #(
      .BIT_DEPTH(D),
      .CHANNEL  (2)
  ) u_third_lift (
      .lifting(CHROMA == 444),
      .first  (first),
      .second (second),
      .lift   (third_lift)
  );

  always @(posedge clk) begin
    lifted_q <= {
      VALUE_BITS'(third) - VALUE_BITS'(third_lift >> `IPH_DISPLAY_LIFT_BITS),
      VALUE_BITS'(second) - VALUE_BITS'(second_lift >> `IPH_DISPLAY_LIFT_BITS),
      VALUE_BITS'(first)
    };
    {plain_q, position_q, tag_q} <= {third, second, position, tag};
    {previous_q, previous_plain_q} <= {lifted_q, plain_q};
    valid_q <= valid && !rst;
  end

  // Clock 2: its neighbours. On grid A, e is a, so it can carry the unlifted samples.
  wire [3*VALUE_BITS-1:0] a, b, c, d;
  wire [2*D-1:0] plain_a, unused_f;
  wire [BLOCK_BITS-1:0] block, sum_block;
  wire [15:0] unused_path;
  wire between, enters, leaves, sum_enters;
  reg [3*VALUE_BITS-1:0] a_q, b_q, c_q, d_q;
  reg [2*D-1:0] plain_a_q;

  isophote_display_neighbours #(
      .VALUE_BITS   (3 * VALUE_BITS),
      .ACTIVITY_BITS(2 * D),
      .LANES        (1),
      .CHROMA       (CHROMA)
  ) u_neighbours (
      .clk     (clk),
      .enable  (1'b1),
      .slot    (position_q),
      .value   (previous_q),
      .activity(previous_plain_q),
      .a       (a),
      .b       (b),
      .c       (c),
      .d       (d),
      .e       (plain_a),
      .f       (unused_f)
  );

  isophote_display_path #(
      .CHROMA(CHROMA)
  ) u_path (
      .position(position_q),
      .y       (unused_path[2:0]),
      .x       (unused_path[7:3]),
      .between (between),
      .block   (block),
      .enters  (enters),
      .leaves  (leaves),
      .place   (unused_path[9:8]),
      .run_ends(unused_path[10]),
      .dither  (unused_path[15:11])
  );

  // A position that does not count is flat, and so adds nothing to any sum.
  always @(posedge clk) begin
    {sample_q, a_q, b_q, c_q, d_q} <= {lifted_q, a, b, c, d};
    {plain_sample_q, plain_a_q} <= {plain_q, plain_a};
    if (position_q == 0 || between) {sample_q, a_q, b_q, c_q, d_q, plain_sample_q, plain_a_q} <= 0;
  end

  // Clocks 3 to 6: the misses, with those of channels 1 and 2 added.
  wire [STRUCTURES*LUMA_BITS-1:0] luma_misses;
  wire [2*STRUCTURES*CHROMA_BITS-1:0] chroma_misses;
  wire [3*STRUCTURES-1:0] carries;
  wire [2*D+3:0] savings;
  reg [2*STRUCTURES-1:0] carries_q;  // of channels 0 and 1; that of channel 2 goes into their sum
  reg [STRUCTURES*LUMA_BITS-1:0] luma_q;
  reg [STRUCTURES*PAIR_BITS-1:0] chroma_q;

  genvar channel, k;
  generate
    for (channel = 0; channel < 3; channel = channel + 1) begin : g_channel
      localparam BITS = channel == 0 ? LUMA_BITS : CHROMA_BITS;
      localparam AT = channel * VALUE_BITS;

      wire [STRUCTURES*BITS-1:0] misses;

      isophote_encoder_misses #(
          .BIT_DEPTH(D),
          .MISS_BITS(BITS)
      ) u_misses (
          .clk    (clk),
          .sample (sample_q[AT+:VALUE_BITS]),
          .a      (a_q[AT+:VALUE_BITS]),
          .b      (b_q[AT+:VALUE_BITS]),
          .c      (c_q[AT+:VALUE_BITS]),
          .d      (d_q[AT+:VALUE_BITS]),
          .misses (misses),
          .carries(carries[channel*STRUCTURES+:STRUCTURES])
      );

      if (channel == 0) begin : g_luma
        assign luma_misses = misses;
      end else begin : g_chroma
        localparam PLAIN_AT = (channel - 1) * D;

        wire [D+1:0] without =
            (D + 2)'(plain_sample_q[PLAIN_AT+:D]) - (D + 2)'(plain_a_q[PLAIN_AT+:D]);
        wire [D+1:0] lifted = (D + 2)'($signed(sample_q[AT+:VALUE_BITS]))
            - (D + 2)'($signed(a_q[AT+:VALUE_BITS]));
        reg [D+1:0] saving_q;

        always @(posedge clk) begin
          saving_q <= (without[D+1] ? -without : without) - (lifted[D+1] ? -lifted : lifted);
        end

        assign chroma_misses[(channel-1)*STRUCTURES*BITS+:STRUCTURES*BITS] = misses;
        assign savings[(channel-1)*(D+2)+:D+2] = saving_q;
      end
    end

    for (k = 0; k < STRUCTURES; k = k + 1) begin : g_pair
      wire carry = carries[2*STRUCTURES+k];
      wire [CHROMA_BITS:0] second_miss = {chroma_misses[k*CHROMA_BITS+:CHROMA_BITS], carry};
      wire [CHROMA_BITS:0] third_miss =
          {chroma_misses[(STRUCTURES+k)*CHROMA_BITS+:CHROMA_BITS], carry};

      always @(posedge clk) begin
        chroma_q[k*PAIR_BITS+:PAIR_BITS] <=
            PAIR_BITS'(((PAIR_BITS + 1)'(second_miss) + (PAIR_BITS + 1)'(third_miss)) >> 1);
      end
    end
  endgenerate

  reg [SAVING_BITS-1:0] saving_q;
  reg [1:0] first_q;
  reg [TO_SUMS+TO_RESULT-1:0] leaves_q;

  always @(posedge clk) begin
    {luma_q, carries_q} <= {luma_misses, carries[0+:2*STRUCTURES]};
    first_q <= {first_q[0], position_q == 0};
    saving_q <= first_q[1] ? 0 : saving_q + SAVING_BITS'($signed(savings[0+:D+2]))
        + SAVING_BITS'($signed(savings[D+2+:D+2]));
    leaves_q <= rst ? 0 : (TO_SUMS + TO_RESULT)'({leaves_q, valid_q && leaves});
  end

  isophote_delay #(
      .WIDTH (BLOCK_BITS + 1),
      .CLOCKS(TO_SUMS)
  ) u_to_sums (
      .clk   (clk),
      .enable(1'b1),
      .in    ({block, enters}),
      .out   ({sum_block, sum_enters})
  );

  // Clocks 7 to 10: the choices.
  isophote_encoder_choice #(
      .MISS_BITS(LUMA_BITS)
  ) u_luma (
      .clk      (clk),
      .misses   (luma_q),
      .carries  (carries_q[0+:STRUCTURES]),
      .block    (sum_block),
      .enters   (sum_enters),
      .leaves   (leaves_q[TO_SUMS-1]),
      .structure(m_structures[0+:`IPH_DISPLAY_STRUCTURE_BITS])
  );

  isophote_encoder_choice #(
      .MISS_BITS(PAIR_BITS)
  ) u_chroma (
      .clk      (clk),
      .misses   (chroma_q),
      .carries  (carries_q[STRUCTURES+:STRUCTURES]),
      .block    (sum_block),
      .enters   (sum_enters),
      .leaves   (leaves_q[TO_SUMS-1]),
      .structure(m_structures[`IPH_DISPLAY_STRUCTURE_BITS+:`IPH_DISPLAY_STRUCTURE_BITS])
  );

  isophote_delay #(
      .WIDTH (BLOCK_BITS + TAG_BITS),
      .CLOCKS(TO_SUMS + TO_RESULT)
  ) u_to_result (
      .clk   (clk),
      .enable(1'b1),
      .in    ({block, tag_q}),
      .out   ({m_block, m_tag})
  );

  isophote_delay #(
      .WIDTH (1),
      .CLOCKS(TO_SUMS + TO_RESULT - 3)
  ) u_unlifted (
      .clk   (clk),
      .enable(1'b1),
      .in    (saving_q[SAVING_BITS-1]),
      .out   (m_unlifted)
  );

  assign m_valid = leaves_q[TO_SUMS+TO_RESULT-1];
endmodule
