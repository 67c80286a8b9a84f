`include "isophote_lifting.vh"

// A named transform or its inverse. The steps are constants, so synthesis keeps only their adders.
// The registers are wide enough for any input, so nothing can overflow.
module isophote_lifting #(
    parameter TRANSFORM = `IPH_LIFTING_YCOCG_R,  // or _RCT, _SATELLITE or _MULTIRESOLUTION
    parameter BIT_DEPTH = 8,                     // 8 to 16
    parameter INVERSE   = 0,                     // 1 takes planes to samples

    // Derived: leave these alone.
    parameter CHANNELS   = `IPH_LIFTING_CHANNELS(TRANSFORM),
    parameter PLANE_BITS = BIT_DEPTH + `IPH_LIFTING_PLANE_GROWTH(TRANSFORM),
    parameter IN_BITS    = (CHANNELS * (INVERSE != 0 ? PLANE_BITS : BIT_DEPTH) + 7) / 8 * 8,
    parameter OUT_BITS   = (CHANNELS * (INVERSE != 0 ? BIT_DEPTH : PLANE_BITS) + 7) / 8 * 8
) (
    input wire clk,
    input wire rst,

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
  localparam KNOWN = TRANSFORM >= `IPH_LIFTING_RCT && TRANSFORM <= `IPH_LIFTING_MULTIRESOLUTION;
  localparam STEPS = `IPH_LIFTING_STEPS(TRANSFORM);
  localparam WORDS = CHANNELS + STEPS * (2 + CHANNELS);
  localparam [32*`IPH_LIFTING_PROGRAMS_DEPTH-1:0] PROGRAMS = `IPH_LIFTING_PROGRAMS;
  localparam AFTER = `IPH_LIFTING_PROGRAMS_DEPTH - `IPH_LIFTING_START(TRANSFORM) - WORDS;

  generate
    if (!KNOWN) begin : g_bad_transform
      refuse_unknown_transform u_refuse ();
    end
    if (BIT_DEPTH < 8 || BIT_DEPTH > 16) begin : g_bad_depth
      refuse_bit_depth_outside_8_to_16 u_refuse ();
    end
  endgenerate

  wire unused_busy, unused_overflow;

  isophote_lifting_pipeline #(
      .CHANNELS     (CHANNELS),
      .STEPS        (STEPS),
      .BIT_DEPTH    (BIT_DEPTH),
      .PLANE_BITS   (PLANE_BITS),
      .REGISTER_BITS(BIT_DEPTH + `IPH_LIFTING_REGISTER_GROWTH(TRANSFORM)),
      .RGB          (CHANNELS == 3 ? 1 : 0),
      .INVERSE      (INVERSE)
  ) u_pipeline (
      .clk          (clk),
      .rst          (rst),
      .words        (PROGRAMS[32*AFTER+:32*WORDS]),
      .busy         (unused_busy),
      .overflow     (unused_overflow),
      .s_axis_tvalid(s_axis_tvalid),
      .s_axis_tready(s_axis_tready),
      .s_axis_tdata (s_axis_tdata),
      .s_axis_tuser (s_axis_tuser),
      .s_axis_tlast (s_axis_tlast),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata (m_axis_tdata),
      .m_axis_tuser (m_axis_tuser),
      .m_axis_tlast (m_axis_tlast)
  );
endmodule
