`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// Reconstructs the parser's pixels. Each channel runs three clocks behind the one before, whose
// samples lift it (display.md 5.1).
module isophote_decoder_loop #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire rst,

    // As `isophote_decoder_parser` gives them.
    input wire                                           s_valid,
    input wire [             `IPH_DECODER_SLOT_BITS-1:0] s_slot,
    input wire                                           s_frame_end,
    input wire                                           s_as_is,
    input wire [                        3*BIT_DEPTH-1:0] s_samples,
    input wire [3*`IPH_DECODER_MOVE_BITS(BIT_DEPTH)-1:0] s_moves,
    input wire                                           s_lifting,
    input wire [       `IPH_DECODER_STRUCTURES_BITS-1:0] s_structures,

    output wire                              m_valid,
    output wire [`IPH_DECODER_SLOT_BITS-1:0] m_slot,
    output wire                              m_frame_end,
    output wire [           3*BIT_DEPTH-1:0] m_samples     // channel 0 lowest
);
  localparam D = BIT_DEPTH;
  localparam SLOT_BITS = `IPH_DECODER_SLOT_BITS;
  localparam MOVE_BITS = `IPH_DECODER_MOVE_BITS(D);
  localparam STRUCTURE_BITS = `IPH_DISPLAY_STRUCTURE_BITS;
  localparam SKEW = 3;
  localparam CLOCKS = 2 * SKEW + 4;  // more than a group's empty lanes, so it never rests in one

  reg [CLOCKS:1] valid_q;
  wire enable = s_valid || valid_q != 0;

  always @(posedge clk) valid_q <= rst ? 0 : {valid_q[CLOCKS-1:1], s_valid};

  wire [STRUCTURE_BITS-1:0] chroma;
  wire [STRUCTURE_BITS:0] luma;
  wire [D-1:0] samples[0:2];
  wire [D-1:0] first_late;  // channel 0's sample, when channel 1's comes

  assign {chroma, luma} = s_structures;

  genvar i;
  generate
    for (i = 0; i < 3; i = i + 1) begin : g_channel
      wire [STRUCTURE_BITS:0] chosen = i == 0 ? luma : {1'b0, chroma};
      wire [STRUCTURE_BITS:0] structure;
      wire [SLOT_BITS-1:0] slot;
      wire [MOVE_BITS-1:0] move;
      wire [D-1:0] given;
      wire [D+`IPH_DISPLAY_LIFT_BITS-1:0] lift;
      wire as_is;

      isophote_delay #(
          .WIDTH (SLOT_BITS + 2 + STRUCTURE_BITS + D + MOVE_BITS),
          .CLOCKS(i * SKEW)
      ) u_skew (
          .clk   (clk),
          .enable(enable),
          .in    ({s_slot, s_as_is, chosen, s_samples[i*D+:D], s_moves[i*MOVE_BITS+:MOVE_BITS]}),
          .out   ({slot, as_is, structure, given, move})
      );

      if (i == 0) begin : g_unlifted
        assign lift = 0;
      end else begin : g_lifted
        wire lifting;

        isophote_delay #(
            .WIDTH (1),
            .CLOCKS(i * SKEW + 1)
        ) u_flag (
            .clk   (clk),
            .enable(enable),
            .in    (s_lifting),
            .out   (lifting)
        );

        isophote_display_lift #(
            .BIT_DEPTH(D),
            .CHANNEL  (i)
        ) u_lift (
            .lifting(lifting),
            .first  (i == 1 ? samples[0] : first_late),
            .second (samples[1]),
            .lift   (lift)
        );
      end

      isophote_decoder_channel #(
          .BIT_DEPTH(D),
          .CHROMA   (CHROMA),
          .CHANNEL  (i)
      ) u_channel (
          .clk      (clk),
          .enable   (enable),
          .slot     (slot),
          .as_is    (as_is),
          .given    (given),
          .move     (move),
          .structure(structure),
          .lift     (lift),
          .sample   (samples[i])
      );
    end
  endgenerate

  isophote_delay #(
      .WIDTH (3 * D),
      .CLOCKS(SKEW)
  ) u_align (
      .clk   (clk),
      .enable(enable),
      .in    ({samples[0], samples[1], first_late}),
      .out   ({first_late, m_samples[0+:2*D]})
  );

  isophote_delay #(
      .WIDTH (1 + SLOT_BITS),
      .CLOCKS(CLOCKS)
  ) u_turn (
      .clk   (clk),
      .enable(enable),
      .in    ({s_frame_end, s_slot}),
      .out   ({m_frame_end, m_slot})
  );

  assign m_samples[2*D+:D] = samples[2];
  assign m_valid = valid_q[CLOCKS];
endmodule
