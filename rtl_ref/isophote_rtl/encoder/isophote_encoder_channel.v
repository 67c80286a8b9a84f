`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// The closed loop of one channel: predict, quantise, reconstruct (display.md 5 to 7).
// It is four clocks long, so a lane's sample comes out just as its next goes in.
module isophote_encoder_channel #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter CHANNEL   = 2,    // 0, 1 or 2
    parameter LOSSLESS  = 0     // 1 leaves out the quantiser, for a loop that stays on rung 0
) (
    input wire clk,
    input wire enable,

    input wire [          `IPH_ENCODER_SLOT_BITS-1:0] slot,
    input wire                                        as_is,      // give the source as the index
    input wire [                       BIT_DEPTH-1:0] source,
    input wire [BIT_DEPTH+`IPH_DISPLAY_LIFT_BITS-1:0] lift,
    input wire [       `IPH_DISPLAY_STRUCTURE_BITS:0] structure,
    input wire [          `IPH_DISPLAY_RUNG_BITS-1:0] rung,

    output reg [                             BIT_DEPTH-1:0] sample,
    output reg [                               BIT_DEPTH:0] folded,
    output reg [`IPH_DISPLAY_CONTRAST_WIDTH(BIT_DEPTH)-1:0] contrast
);
  localparam D = BIT_DEPTH;
  localparam LIFT_BITS = `IPH_DISPLAY_LIFT_BITS;
  localparam FRACTION = CHANNEL == 2 ? LIFT_BITS : 0;
  localparam VALUE_BITS = D + FRACTION + 1;
  localparam ACTIVITY_BITS = `IPH_DISPLAY_ACTIVITY_WIDTH(D);
  localparam CLASS_BITS = `IPH_DISPLAY_CONTRAST_WIDTH(D);
  localparam SHIFT = `IPH_DISPLAY_RECIPROCAL_SHIFT(D);

  // A register's digit is the clock, from 1 to 4, in which it is read.
  reg [VALUE_BITS-1:0] lifted_q;
  reg [ACTIVITY_BITS-1:0] left_activity_q, activity2_q, activity3_q, activity4_q;
  reg [D-1:0] source2_q, source3_q, source4_q, zone2_q, zone3_q, zone4_q;
  reg [`IPH_DISPLAY_RUNG_BITS-1:0] rung2_q, rung3_q;
  reg [D-1:0] pull4_q, prediction3_q, prediction4_q, magnitude4_q;
  reg [D+LIFT_BITS-1:0] lift2_q, lift3_q, lift4_q;
  reg [SHIFT:0] reciprocal2_q, reciprocal3_q;
  reg [CLASS_BITS-1:0] contrast3_q, contrast4_q;
  reg [D:0] reach3_q, distance4_q;
  reg [5:0] log_step2_q;
  reg as_is2_q, as_is3_q, as_is4_q, below3_q, below4_q, rounded_up3_q, likely4_q;

  // Clock 1: neighbours and rung.
  wire [VALUE_BITS-1:0] a, b, c, d;
  wire [ACTIVITY_BITS-1:0] e, f;
  wire [D-1:0] dead_zone;
  wire [SHIFT:0] reciprocal;
  wire [5:0] log_step;

  isophote_display_neighbours #(
      .VALUE_BITS   (VALUE_BITS),
      .ACTIVITY_BITS(ACTIVITY_BITS),
      .LANES        (`IPH_ENCODER_LANES),
      .CHROMA       (CHROMA)
  ) u_neighbours (
      .clk     (clk),
      .enable  (enable),
      .slot    (slot),
      .value   (lifted_q),
      .activity(left_activity_q),
      .a       (a),
      .b       (b),
      .c       (c),
      .d       (d),
      .e       (e),
      .f       (f)
  );

  isophote_display_rung #(
      .BIT_DEPTH(D)
  ) u_rung (
      .rung      (rung),
      .dead_zone (dead_zone),
      .log_step  (log_step),
      .reciprocal(reciprocal)
  );

  // Clock 2: prediction, gradient and contrast.
  wire [D-1:0] prediction;
  wire [CLASS_BITS-1:0] contrast2;
  wire rounded_up;

  isophote_display_predictor #(
      .BIT_DEPTH(D),
      .FRACTION (FRACTION)
  ) u_predictor (
      .clk       (clk),
      .enable    (enable),
      .structure (structure),
      .a         (a),
      .b         (b),
      .c         (c),
      .d         (d),
      .lift      (lift2_q),
      .prediction(prediction),
      .rounded_up(rounded_up)
  );

  isophote_display_contrast #(
      .BIT_DEPTH(D)
  ) u_contrast (
      .activity (activity2_q),
      .dead_zone(zone2_q),
      .log_step (log_step2_q),
      .contrast (contrast2)
  );

  wire [D:0] gradient = (D + 1)'(source2_q) - (D + 1)'(prediction);
  wire below = gradient[D];

  // Clock 3: magnitude and distance (display.md 6.3).
  wire [D+SHIFT-1:0] quotient = (D + SHIFT)'(reach3_q) * reciprocal3_q;
  wire [D-1:0] magnitude = LOSSLESS ? reach3_q[D-1:0] : quotient[SHIFT+:D];
  wire [D-1:0] pull;
  wire unused = &{1'b0, quotient[SHIFT-1:0]};

  isophote_display_pull #(
      .BIT_DEPTH(D)
  ) u_pull (
      .rung    (rung3_q),
      .contrast(contrast3_q),
      .pull    (pull)
  );

  // Clock 4: what the sample leaves for the next.
  wire [D-1:0] reconstructed;
  wire [ACTIVITY_BITS-1:0] next_activity;

  isophote_display_reconstruction #(
      .BIT_DEPTH(D)
  ) u_reconstruction (
      .prediction(prediction4_q),
      .distance  (distance4_q),
      .pull      (pull4_q),
      .below     (below4_q),
      .sample    (reconstructed)
  );

  isophote_display_activity #(
      .BIT_DEPTH(D),
      .CHANNEL  (CHANNEL)
  ) u_activity (
      .first        (as_is4_q),
      .dead_zone    (zone4_q),
      .activity     (activity4_q),
      .distance     (distance4_q),
      .next_activity(next_activity)
  );

  wire [D-1:0] sample_d = LOSSLESS || as_is4_q ? source4_q : reconstructed;

  always @(posedge clk) begin
    if (enable) begin
      {as_is2_q, source2_q, lift2_q} <= {as_is, source, lift};
      {zone2_q, log_step2_q} <= LOSSLESS ? 0 : {dead_zone, log_step};
      {rung2_q, reciprocal2_q} <= {rung, reciprocal};
      activity2_q <= ACTIVITY_BITS'(((ACTIVITY_BITS + 1)'(e) + f) >> 1);

      {as_is3_q, source3_q, lift3_q, zone3_q} <= {as_is2_q, source2_q, lift2_q, zone2_q};
      {rung3_q, reciprocal3_q, activity3_q} <= {rung2_q, reciprocal2_q, activity2_q};
      {prediction3_q, rounded_up3_q, below3_q} <= {prediction, rounded_up, below};
      // The dead zone plus |gradient|, on one adder.
      reach3_q <= (D + 1)'(({1'b0, zone2_q, below} + {gradient ^ {D + 1{below}}, below}) >> 1);
      contrast3_q <= contrast2;

      {as_is4_q, source4_q, lift4_q, zone4_q} <= {as_is3_q, source3_q, lift3_q, zone3_q};
      {activity4_q, prediction4_q, contrast4_q} <= {activity3_q, prediction3_q, contrast3_q};
      {magnitude4_q, pull4_q, below4_q} <= {magnitude, pull, below3_q};
      distance4_q <= LOSSLESS ? (D + 1)'(magnitude) : magnitude * {zone3_q, 1'b1};
      likely4_q <= below3_q == rounded_up3_q;

      {sample, contrast, left_activity_q} <= {sample_d, contrast4_q, next_activity};
      lifted_q <=
          (VALUE_BITS'(sample_d) << FRACTION) - VALUE_BITS'(lift4_q >> LIFT_BITS - FRACTION);
      folded <= as_is4_q ? (D + 1)'(source4_q)
          : {magnitude4_q, 1'b0} - (D + 1)'(likely4_q && magnitude4_q != 0);
    end
  end
endmodule
