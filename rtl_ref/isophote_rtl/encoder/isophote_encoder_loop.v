`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// The closed loop of all three channels, over a group whose slots come on consecutive clocks.
// Each channel runs a loop's length behind the one before, whose reconstruction lifts it.
module isophote_encoder_loop #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter LOSSLESS  = 0     // 1 leaves out the quantisers, for a loop that stays at level 0
) (
    input wire clk,
    input wire rst,

    input wire                                    valid,
    input wire [      `IPH_ENCODER_SLOT_BITS-1:0] slot,
    input wire                                    used,        // the lane has a macro-block
    input wire [     `IPH_DISPLAY_LEVEL_BITS-1:0] level,
    input wire                                    as_is,       // give the samples as the indices
    input wire                                    lifting,
    input wire [`IPH_ENCODER_STRUCTURES_BITS-1:0] structures,
    input wire [                 3*BIT_DEPTH-1:0] samples,     // channel 0 lowest

    output wire                                           m_valid,
    output wire [             `IPH_ENCODER_SLOT_BITS-1:0] m_slot,
    output wire                                           m_used,
    output wire [`IPH_ENCODER_SYMBOL_BITS(BIT_DEPTH)-1:0] m_symbol
);
  localparam D = BIT_DEPTH;
  localparam SLOT_BITS = `IPH_ENCODER_SLOT_BITS;
  localparam STRUCTURE_BITS = `IPH_DISPLAY_STRUCTURE_BITS;
  localparam [STRUCTURE_BITS:0] MEAN = `IPH_DISPLAY_MEAN;
  localparam RUNG_BITS = `IPH_DISPLAY_RUNG_BITS;
  localparam CLASS_BITS = `IPH_DISPLAY_CONTRAST_WIDTH(D);
  localparam LADDER = 2, LOOP = `IPH_ENCODER_LANES, LATENCY = LADDER + 3 * LOOP;  // clocks
  localparam SHARED_BITS = SLOT_BITS + 4 + 2 * STRUCTURE_BITS;

  reg [LATENCY-1:0] valid_q;

  always @(posedge clk) valid_q <= rst ? 0 : {valid_q[LATENCY-2:0], valid};

  wire enable = valid || valid_q != 0;
  wire [`IPH_DISPLAY_POSITION_BITS-1:0] position = slot[SLOT_BITS-1:`IPH_ENCODER_LANE_BITS];
  wire [`IPH_DISPLAY_DITHER_BITS-1:0] dither;
  wire [16:0] unused_path;
  wire between;

  isophote_display_path #(
      .CHROMA(CHROMA)
  ) u_path (
      .position(position),
      .y       (unused_path[2:0]),
      .x       (unused_path[7:3]),
      .between (between),
      .block   (unused_path[11:8]),
      .enters  (unused_path[12]),
      .leaves  (unused_path[13]),
      .place   (unused_path[15:14]),
      .run_ends(unused_path[16]),
      .dither  (dither)
  );

  wire [3*RUNG_BITS-1:0] rungs;

  isophote_display_ladder #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA)
  ) u_ladder (
      .clk   (clk),
      .enable(enable),
      .level (level),
      .dither(dither),
      .rungs (rungs)
  );

  // What every channel needs of a pixel, as it reaches each channel and then the output.
  // No port connects to the array itself: Yosys cannot set parameters on such a top.
  wire [SHARED_BITS-1:0] shared[0:3], entering;
  wire [D-1:0] first, late_first, second, unused_third;
  wire [3*CLASS_BITS-1:0] contrasts;
  wire [3*(D+1)-1:0] indices;

  isophote_delay #(
      .WIDTH (SHARED_BITS),
      .CLOCKS(LADDER)
  ) u_shared (
      .clk   (clk),
      .enable(enable),
      .in    ({slot, used, as_is || position == 0, between, lifting, structures}),
      .out   (entering)
  );

  assign shared[0] = entering;

  isophote_delay #(
      .WIDTH (D),
      .CLOCKS(LOOP)
  ) u_first (
      .clk   (clk),
      .enable(enable),
      .in    (first),
      .out   (late_first)
  );

  genvar channel;
  generate
    for (channel = 0; channel < 3; channel = channel + 1) begin : g_channel
      wire [SLOT_BITS-1:0] own_slot;
      wire [STRUCTURE_BITS-1:0] luma, chroma;
      wire [D+`IPH_DISPLAY_LIFT_BITS-1:0] lift;
      wire [RUNG_BITS-1:0] rung;
      wire [CLASS_BITS-1:0] contrast;
      wire [D-1:0] source, sample;
      wire [D:0] folded;
      wire [SHARED_BITS-1:0] arriving = shared[channel];
      wire [SHARED_BITS-1:0] leaving;
      wire unused_used, own_as_is, own_between, own_lifting;

      assign {own_slot, unused_used, own_as_is, own_between, own_lifting, chroma, luma} =
          arriving;
      assign shared[channel+1] = leaving;

      isophote_delay #(
          .WIDTH (D),
          .CLOCKS(LADDER + channel * LOOP)
      ) u_source (
          .clk   (clk),
          .enable(enable),
          .in    (samples[channel*D+:D]),
          .out   (source)
      );

      isophote_delay #(
          .WIDTH (RUNG_BITS),
          .CLOCKS(channel * LOOP)
      ) u_rung (
          .clk   (clk),
          .enable(enable),
          .in    (rungs[channel*RUNG_BITS+:RUNG_BITS]),
          .out   (rung)
      );

      isophote_display_lift #(
          .BIT_DEPTH(D),
          .CHANNEL  (channel)
      ) u_lift (
          .lifting(channel != 0 && own_lifting),
          .first  (channel == 1 ? first : late_first),
          .second (second),
          .lift   (lift)
      );

      isophote_encoder_channel #(
          .BIT_DEPTH(D),
          .CHROMA   (CHROMA),
          .CHANNEL  (channel),
          .LOSSLESS (LOSSLESS)
      ) u_channel (
          .clk      (clk),
          .enable   (enable),
          .slot     (own_slot),
          .as_is    (own_as_is),
          .source   (source),
          .lift     (lift),
          .structure(own_between ? MEAN : {1'b0, channel == 0 ? luma : chroma}),
          .rung     (rung),
          .sample   (sample),
          .folded   (folded),
          .contrast (contrast)
      );

      isophote_delay #(
          .WIDTH (SHARED_BITS),
          .CLOCKS(LOOP)
      ) u_onward (
          .clk   (clk),
          .enable(enable),
          .in    (arriving),
          .out   (leaving)
      );

      isophote_delay #(
          .WIDTH (CLASS_BITS + D + 1),
          .CLOCKS((2 - channel) * LOOP)
      ) u_result (
          .clk   (clk),
          .enable(enable),
          .in    ({contrast, folded}),
          .out   ({contrasts[channel*CLASS_BITS+:CLASS_BITS], indices[channel*(D+1)+:D+1]})
      );
    end
  endgenerate

  wire [2*STRUCTURE_BITS:0] choices;
  wire [1:0] unused_flags;

  assign {unused_third, second, first} =
      {g_channel[2].sample, g_channel[1].sample, g_channel[0].sample};
  assign {m_slot, m_used, unused_flags, choices} = shared[3];
  assign m_valid = valid_q[LATENCY-1];
  assign m_symbol = {choices, contrasts, indices};
endmodule
