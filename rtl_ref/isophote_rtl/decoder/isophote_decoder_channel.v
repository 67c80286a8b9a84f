`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// The prediction loop of one channel (display.md 5 and 6.4). A register's digit is the clock in
// which it is read; the inputs are clock 1, and clock 9 is the lane's next clock 1.
module isophote_decoder_channel #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter CHANNEL   = 2     // 0, 1 or 2
) (
    input wire clk,
    input wire enable,

    input wire [           `IPH_DECODER_SLOT_BITS-1:0] slot,
    input wire                                         as_is,      // the sample is `given`
    input wire [                        BIT_DEPTH-1:0] given,
    input wire [`IPH_DECODER_MOVE_BITS(BIT_DEPTH)-1:0] move,
    input wire [        `IPH_DISPLAY_STRUCTURE_BITS:0] structure,

    input  wire [BIT_DEPTH+`IPH_DISPLAY_LIFT_BITS-1:0] lift,   // clock 2
    output reg  [                       BIT_DEPTH-1:0] sample  // clock 5
);
  localparam D = BIT_DEPTH;
  localparam LIFT_BITS = `IPH_DISPLAY_LIFT_BITS;
  localparam FRACTION = CHANNEL == 2 ? LIFT_BITS : 0;
  localparam VALUE_BITS = D + FRACTION + 1;

  reg [VALUE_BITS-1:0] a2_q, b2_q, c2_q, d2_q;
  reg [`IPH_DISPLAY_STRUCTURE_BITS:0] structure2_q;
  reg [D+LIFT_BITS-1:0] lift3_q, lift4_q, lift5_q;
  reg [D-1:0] prediction4_q;
  reg rounded_up4_q;

  wire [VALUE_BITS-1:0] latest, a, b, c, d;
  wire [D-1:0] prediction, given4, pull4, reconstructed;
  wire [D:0] distance4;
  wire rounded_up, as_is4, likely4, unused_e, unused_f;

  isophote_display_neighbours #(
      .VALUE_BITS   (VALUE_BITS),
      .ACTIVITY_BITS(1),
      .LANES        (`IPH_DECODER_LANES),
      .CHROMA       (CHROMA)
  ) u_neighbours (
      .clk     (clk),
      .enable  (enable),
      .slot    (slot),
      .value   (latest),
      .activity(1'b0),
      .a       (a),
      .b       (b),
      .c       (c),
      .d       (d),
      .e       (unused_e),
      .f       (unused_f)
  );

  isophote_display_predictor #(
      .BIT_DEPTH(D),
      .FRACTION (FRACTION)
  ) u_predictor (
      .clk       (clk),
      .enable    (enable),
      .structure (structure2_q),
      .a         (a2_q),
      .b         (b2_q),
      .c         (c2_q),
      .d         (d2_q),
      .lift      (lift3_q),
      .prediction(prediction),
      .rounded_up(rounded_up)
  );

  isophote_delay #(
      .WIDTH (1 + D + `IPH_DECODER_MOVE_BITS(D)),
      .CLOCKS(3)
  ) u_move (
      .clk   (clk),
      .enable(enable),
      .in    ({as_is, given, move}),
      .out   ({as_is4, given4, likely4, pull4, distance4})
  );

  isophote_display_reconstruction #(
      .BIT_DEPTH(D)
  ) u_reconstruction (
      .prediction(prediction4_q),
      .distance  (distance4),
      .pull      (pull4),
      .below     (likely4 == rounded_up4_q),
      .sample    (reconstructed)
  );

  isophote_delay #(
      .WIDTH (VALUE_BITS),
      .CLOCKS(`IPH_DECODER_LANES - 4)
  ) u_lifted (
      .clk   (clk),
      .enable(enable),
      .in    ((VALUE_BITS'(sample) << FRACTION) - VALUE_BITS'(lift5_q >> LIFT_BITS - FRACTION)),
      .out   (latest)
  );

  always @(posedge clk) begin
    if (enable) begin
      {a2_q, b2_q, c2_q, d2_q, structure2_q} <= {a, b, c, d, structure};
      {lift3_q, lift4_q, lift5_q} <= {lift, lift3_q, lift4_q};
      {prediction4_q, rounded_up4_q} <= {prediction, rounded_up};
      sample <= as_is4 ? given4 : reconstructed;
    end
  end
endmodule
