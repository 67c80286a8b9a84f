`include "isophote_lifting.vh"

// Runs the transform in `words` on a video stream, a pixel a clock, with a latency of
// 3 * STEPS + 1 clocks. Samples are unsigned and planes signed; both lie tight from the least
// significant bit, padded with zeros to whole bytes. The inverse clips its samples.
module isophote_lifting_pipeline #(
    parameter CHANNELS         = 3,
    parameter STEPS            = 4,
    parameter BIT_DEPTH        = 8,   // of a sample
    parameter PLANE_BITS       = 12,  // more than BIT_DEPTH
    parameter REGISTER_BITS    = 16,  // at least PLANE_BITS, at most 32
    parameter COEFFICIENT_BITS = 18,  // 2 to 32
    parameter RGB              = 1,   // samples lie as G, B, R; with 0, in channel order
    parameter INVERSE          = 0,   // 0 takes samples to planes, 1 planes to samples

    // Derived: leave these alone.
    parameter WORDS    = CHANNELS + STEPS * (2 + CHANNELS),
    parameter IN_BITS  = (CHANNELS * (INVERSE != 0 ? PLANE_BITS : BIT_DEPTH) + 7) / 8 * 8,
    parameter OUT_BITS = (CHANNELS * (INVERSE != 0 ? BIT_DEPTH : PLANE_BITS) + 7) / 8 * 8
) (
    input wire clk,
    input wire rst,

    // A transform file after its header, the first word most significant. Hold it while `busy`.
    input  wire [32*WORDS-1:0] words,
    output wire                busy,
    output reg                 overflow,  // a register or a plane has wrapped since reset

    input  wire               s_axis_tvalid,
    output wire               s_axis_tready,
    input  wire [IN_BITS-1:0] s_axis_tdata,
    input  wire               s_axis_tuser,
    input  wire               s_axis_tlast,

    output wire                m_axis_tvalid,
    input  wire                m_axis_tready,
    output wire [OUT_BITS-1:0] m_axis_tdata,
    output wire                m_axis_tuser,
    output wire                m_axis_tlast
);
  localparam STEP_CLOCKS = 3;
  localparam LATENCY = STEP_CLOCKS * STEPS;
  localparam STEP_BITS = 32 * (2 + CHANNELS);
  localparam INDEX_BITS = $clog2(CHANNELS);
  localparam BANK_BITS = CHANNELS * REGISTER_BITS;

  generate
    if (CHANNELS < 2 || STEPS < 1) begin : g_bad_size
      refuse_fewer_than_two_channels_or_no_steps u_refuse ();
    end
    if (PLANE_BITS <= BIT_DEPTH) begin : g_bad_planes
      refuse_planes_no_wider_than_samples u_refuse ();
    end
    if (REGISTER_BITS < PLANE_BITS || REGISTER_BITS > 32) begin : g_bad_registers
      refuse_register_bits_outside_plane_bits_to_32 u_refuse ();
    end
    if (COEFFICIENT_BITS < 2 || COEFFICIENT_BITS > 32) begin : g_bad_coefficients
      refuse_coefficient_bits_outside_2_to_32 u_refuse ();
    end
    if (RGB != 0 && CHANNELS != 3) begin : g_bad_rgb
      refuse_rgb_without_three_channels u_refuse ();
    end
  endgenerate

  // Where a channel's sample lies on the bus.
  function integer sample_at(input integer channel);
    sample_at = BIT_DEPTH * (RGB != 0 ? (channel + 2) % 3 : channel);
  endfunction

  // Every stage moves together. The register slice keeps m_axis_tready off this wide enable.
  wire advance;
  reg [LATENCY-1:0] valid_q, user_q, last_q;

  wire [BANK_BITS-1:0] registers[0:STEPS];
  wire [CHANNELS*INDEX_BITS-1:0] order;
  wire [STEPS-1:0] step_overflow;
  wire [CHANNELS-1:0] plane_overflow;
  wire [CHANNELS*(INVERSE != 0 ? BIT_DEPTH : PLANE_BITS)-1:0] out;
  wire unused = &{1'b0, words, s_axis_tdata};

  genvar s, c;
  generate
    for (s = 0; s < STEPS; s = s + 1) begin : g_step
      localparam FROM_END = INVERSE != 0 ? s : STEPS - 1 - s;
      wire wrapped;
      isophote_lifting_step #(
          .CHANNELS        (CHANNELS),
          .REGISTER_BITS   (REGISTER_BITS),
          .COEFFICIENT_BITS(COEFFICIENT_BITS),
          .INVERSE         (INVERSE)
      ) u_step (
          .clk       (clk),
          .advance   (advance),
          .words     (words[FROM_END*STEP_BITS+:STEP_BITS]),
          .registers (registers[s]),
          .lifted_q  (registers[s+1]),
          .overflow_q(wrapped)
      );
      assign step_overflow[s] = valid_q[STEP_CLOCKS*(s+1)-1] && wrapped;
    end

    for (c = 0; c < CHANNELS; c = c + 1) begin : g_channel
      assign order[c*INDEX_BITS+:INDEX_BITS] = words[32*(WORDS-1-c)+:INDEX_BITS];

      if (INVERSE == 0) begin : g_forward
        wire [BIT_DEPTH-1:0] sample = s_axis_tdata[sample_at(c)+:BIT_DEPTH];
        assign registers[0][c*REGISTER_BITS+:REGISTER_BITS] = REGISTER_BITS'(sample);

        wire [INDEX_BITS-1:0] source = order[c*INDEX_BITS+:INDEX_BITS];
        wire [REGISTER_BITS-1:0] plane = registers[STEPS][source*REGISTER_BITS+:REGISTER_BITS];
        wire [REGISTER_BITS-PLANE_BITS:0] sign_bits = plane[REGISTER_BITS-1:PLANE_BITS-1];
        assign out[c*PLANE_BITS+:PLANE_BITS] = plane[PLANE_BITS-1:0];
        assign plane_overflow[c] = valid_q[LATENCY-1] && |sign_bits && !(&sign_bits);
      end else begin : g_inverse
        reg signed [PLANE_BITS-1:0] plane;
        integer p;
        always @* begin
          plane = s_axis_tdata[PLANE_BITS-1:0];
          for (p = 1; p < CHANNELS; p = p + 1) begin
            if (order[p*INDEX_BITS+:INDEX_BITS] == c) begin
              plane = s_axis_tdata[p*PLANE_BITS+:PLANE_BITS];
            end
          end
        end
        assign registers[0][c*REGISTER_BITS+:REGISTER_BITS] = REGISTER_BITS'(plane);

        wire [REGISTER_BITS-1:0] value = registers[STEPS][c*REGISTER_BITS+:REGISTER_BITS];
        wire outside = |value[REGISTER_BITS-1:BIT_DEPTH];
        assign out[sample_at(c)+:BIT_DEPTH] =
            outside ? {BIT_DEPTH{!value[REGISTER_BITS-1]}} : value[BIT_DEPTH-1:0];
        assign plane_overflow[c] = 1'b0;
      end
    end
  endgenerate

  always @(posedge clk) begin
    if (advance) begin
      user_q <= {user_q[LATENCY-2:0], s_axis_tuser};
      last_q <= {last_q[LATENCY-2:0], s_axis_tlast};
    end

    if (rst) begin
      valid_q  <= 0;
      overflow <= 1'b0;
    end else begin
      if (advance) valid_q <= {valid_q[LATENCY-2:0], s_axis_tvalid};
      if (|step_overflow || |plane_overflow) overflow <= 1'b1;
    end
  end

  isophote_register_slice #(
      .WIDTH(OUT_BITS + 2)
  ) u_slice (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(valid_q[LATENCY-1]),
      .s_axis_tready(advance),
      .s_axis_tdata ({user_q[LATENCY-1], last_q[LATENCY-1], OUT_BITS'(out)}),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata ({m_axis_tuser, m_axis_tlast, m_axis_tdata})
  );

  assign s_axis_tready = advance;
  assign busy = |valid_q;
endmodule
