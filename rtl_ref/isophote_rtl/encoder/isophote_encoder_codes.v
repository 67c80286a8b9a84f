`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// The fields of a position in a predicted packet, four enabled clocks later (display.md 8).
// LANES macro-blocks take turns, with no gap inside a macro-block. A field's bits above its length
// mean nothing.
module isophote_encoder_codes #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter LANES     = 4     // at least 1
) (
    input wire clk,
    input wire enable,

    input wire [         `IPH_DISPLAY_POSITION_BITS-1:0] position,
    input wire [`IPH_ENCODER_SYMBOL_BITS(BIT_DEPTH)-1:0] symbol,

    output reg [`IPH_ENCODER_FIELDS_BITS(BIT_DEPTH)-1:0] fields,
    output reg [          `IPH_ENCODER_LENGTHS_BITS-1:0] lengths
);
  localparam D = BIT_DEPTH;
  localparam CLASS_BITS = `IPH_DISPLAY_CONTRAST_WIDTH(D);
  localparam LENGTH_BITS = `IPH_DISPLAY_LENGTH_BITS;
  localparam CODE_BITS = `IPH_DISPLAY_LONG_BITS;
  localparam STRUCTURE_BITS = `IPH_DISPLAY_STRUCTURE_BITS;
  localparam RUN_BITS = `IPH_DISPLAY_RUN_BITS;
  localparam SIDE_BITS = `IPH_ENCODER_SIDE_BITS;

  wire lifting, between, enters, run_ends;
  wire [STRUCTURE_BITS-1:0] luma, chroma;
  wire [3*CLASS_BITS-1:0] contrasts;
  wire [3*(D+1)-1:0] indices;
  wire [RUN_BITS-1:0] place;
  wire [17:0] unused_path;
  wire first = position == 0;

  assign {lifting, chroma, luma, contrasts, indices} = symbol;

  isophote_display_path #(
      .CHROMA(CHROMA)
  ) u_path (
      .position(position),
      .y       (unused_path[2:0]),
      .x       (unused_path[7:3]),
      .between (between),
      .block   (unused_path[11:8]),
      .enters  (enters),
      .leaves  (unused_path[12]),
      .place   (place),
      .run_ends(run_ends),
      .dither  (unused_path[17:13])
  );

  // Clocks 1 and 2: tokens. Clock 3: their codes.
  wire [11:0] tables;
  wire [10:0] tokens;
  wire [3*(D+1)-1:0] raws;
  wire [3*LENGTH_BITS-1:0] raw_bits;
  wire [2:0] calm, zeros;

  genvar channel;
  generate
    for (channel = 0; channel < 3; channel = channel + 1) begin : g_channel
      wire [CLASS_BITS-1:0] contrast = contrasts[channel*CLASS_BITS+:CLASS_BITS];
      wire [D:0] folded = indices[channel*(D+1)+:D+1];
      wire absent = channel != 0 && between;

      assign calm[channel]  = absent || contrast <= `IPH_DISPLAY_QUIET;
      assign zeros[channel] = absent || folded == 0;

      isophote_encoder_token #(
          .BIT_DEPTH(D),
          .CHANNEL  (channel)
      ) u_token (
          .clk     (clk),
          .enable  (enable),
          .as_is   (first),
          .folded  (folded),
          .contrast(contrast),
          .number  (tables[4*channel+:4]),
          .token   (tokens[3*(2-channel)+:(channel == 0 ? 5 : 3)]),
          .raw     (raws[(2-channel)*(D+1)+:D+1]),
          .raw_bits(raw_bits[(2-channel)*LENGTH_BITS+:LENGTH_BITS])
      );
    end
  endgenerate

  wire [CODE_BITS+LENGTH_BITS-1:0] luma_entry, pair_entry;
  reg [CODE_BITS+LENGTH_BITS-1:0] luma_entry_q, pair_entry_q;
  reg [3*(D+1)-1:0] raws_q;
  reg [3*LENGTH_BITS-1:0] raw_bits_q;

  isophote_rom #(
      .WIDTH   (`IPH_DISPLAY_LUMA_CODES_BITS),
      .DEPTH   (`IPH_DISPLAY_LUMA_CODES_DEPTH),
      .CONTENTS(`IPH_DISPLAY_LUMA_CODES)
  ) u_luma_codes (
      .address({tables[3:0], tokens[10:6]}),
      .data   (luma_entry)
  );

  isophote_rom #(
      .WIDTH   (`IPH_DISPLAY_PAIR_CODES_BITS),
      .DEPTH   (`IPH_DISPLAY_PAIR_CODES_DEPTH),
      .CONTENTS(`IPH_DISPLAY_PAIR_CODES)
  ) u_pair_codes (
      .address({5'(tables[7:4]) + tables[11:8], tokens[5:0]}),
      .data   (pair_entry)
  );

  // Clock 1, beside them: each lane's structures and run (display.md 8.2 and 8.3).
  wire [2*STRUCTURE_BITS-1:0] held;
  wire was_running;
  wire [2*STRUCTURE_BITS-1:0] previous = first ? 0 : held;
  wire running = !first && (place == 0 ? &calm : was_running);
  wire silent = running && &zeros;

  isophote_delay #(
      .WIDTH (2 * STRUCTURE_BITS + 1),
      .CLOCKS(LANES)
  ) u_lanes (
      .clk   (clk),
      .enable(enable),
      .in    ({enters ? {chroma, luma} : previous, silent}),
      .out   ({held, was_running})
  );

  reg [STRUCTURE_BITS:0] luma_code_q, chroma_code_q;  // zero where the structure is kept
  reg [RUN_BITS-1:0] place_q;
  reg lifting_q, enters_q, whole_q, broken_q;
  reg [SIDE_BITS-1:0] side, side2_q, side3_q;
  reg [LENGTH_BITS-1:0] side_bits, side_bits2_q, side_bits3_q;
  reg [2:0] first_q, silent_q, between_q;

  // Clock 2: the same as one field, behind the lifting flag at position 0.
  task append(input [STRUCTURE_BITS:0] code, input [2:0] bits);
    {side, side_bits} = {side << bits | SIDE_BITS'(code), side_bits + LENGTH_BITS'(bits)};
  endtask

  always @* begin
    {side, side_bits} = 0;
    if (first_q[0] && CHROMA == 444) append((STRUCTURE_BITS + 1)'(lifting_q), 1);
    if (enters_q) begin
      if (luma_code_q[STRUCTURE_BITS]) append(luma_code_q, STRUCTURE_BITS + 1);
      else append(0, 1);
      if (chroma_code_q[STRUCTURE_BITS]) append(chroma_code_q, STRUCTURE_BITS + 1);
      else append(0, 1);
    end
    if (whole_q) append(1, 1);
    else if (broken_q) append((STRUCTURE_BITS + 1)'(place_q), RUN_BITS + 1);
  end

  // Clock 4: leave out what the position does not have.
  wire no_luma = silent_q[2], no_chroma = silent_q[2] || between_q[2];

  always @(posedge clk) begin
    if (enable) begin
      luma_code_q <= luma == previous[0+:STRUCTURE_BITS] ? 0 : {1'b1, luma};
      chroma_code_q <= chroma == previous[STRUCTURE_BITS+:STRUCTURE_BITS] ? 0 : {1'b1, chroma};
      {lifting_q, enters_q, place_q} <= {lifting, enters, place};
      {whole_q, broken_q} <= {silent && run_ends, running && !silent};
      first_q <= {first_q[1:0], first};
      silent_q <= {silent_q[1:0], silent};
      between_q <= {between_q[1:0], between};

      {side2_q, side_bits2_q} <= {side, side_bits};

      {side3_q, side_bits3_q} <= {side2_q, side_bits2_q};
      {luma_entry_q, pair_entry_q, raws_q, raw_bits_q} <= {luma_entry, pair_entry, raws, raw_bits};

      fields <= {
        side3_q,
        luma_entry_q[LENGTH_BITS+:CODE_BITS],
        raws_q[2*(D+1)+:D+1],
        pair_entry_q[LENGTH_BITS+:CODE_BITS],
        raws_q[0+:2*(D+1)]
      };
      lengths <= {
        side_bits3_q,
        no_luma || first_q[2] ? LENGTH_BITS'(0) : luma_entry_q[0+:LENGTH_BITS],
        no_luma ? LENGTH_BITS'(0) : raw_bits_q[2*LENGTH_BITS+:LENGTH_BITS],
        no_chroma || first_q[2] ? LENGTH_BITS'(0) : pair_entry_q[0+:LENGTH_BITS],
        no_chroma ? (2 * LENGTH_BITS)'(0) : raw_bits_q[0+:2*LENGTH_BITS]
      };
    end
  end
endmodule
