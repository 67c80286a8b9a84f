`include "isophote_classic.vh"

// The classic profile's pixel decoder: three planes of one position on every clock, from their
// symbols and neighbours (classic.md 4). Five stages.
//
// Samples are signed, and plane 0 is least significant on every bus. Where the structure is shared,
// only plane 0's is read. The settings must hold while any beat is inside.
module isophote_classic_pixel_decoder #(
    parameter BIT_DEPTH = 8,  // of the source: 8, 10 or 12
    parameter GROWTH = 2,  // bits of a plane over that: 1 serves rct and ycocg-r, 2 klt, 4 any
    localparam WIDTH = BIT_DEPTH + GROWTH,
    localparam STEP_BITS = WIDTH + `IPH_CLASSIC_DITHER_BITS
) (
    input wire clk,
    input wire rst,

    input wire                   shared,
    input wire [3*STEP_BITS-1:0] mean_step,
    input wire [    3*WIDTH-1:0] low,
    input wire [    3*WIDTH-1:0] high,

    input  wire                                s_valid,
    output wire                                s_ready,
    input  wire [                12*WIDTH-1:0] s_neighbours,  // four a plane, by structure
    input  wire [`IPH_CLASSIC_DITHER_BITS-1:0] s_dither,
    input  wire [                         5:0] s_structure,
    input  wire [                         2:0] s_polarity,
    input  wire [                 3*WIDTH-1:0] s_gpac,

    output wire               m_valid,
    input  wire               m_ready,
    output wire [3*WIDTH-1:0] m_recon
);
  generate
    if (BIT_DEPTH != 8 && BIT_DEPTH != 10 && BIT_DEPTH != 12) begin : g_bad_bit_depth
      refuse_bit_depth_other_than_8_10_12 u_refuse ();
    end
    if (GROWTH < 1 || GROWTH > `IPH_CLASSIC_MAX_GROWTH) begin : g_bad_growth
      refuse_growth_outside_1_to_4 u_refuse ();
    end
  endgenerate

  isophote_classic_flow #(
      .STAGES(5)
  ) u_flow (
      .clk(clk),
      .rst(rst),
      .s_valid(s_valid),
      .m_valid(m_valid),
      .m_ready(m_ready),
      .advance(s_ready)
  );

  genvar p;
  generate
    for (p = 0; p < 3; p = p + 1) begin : g_plane
      wire [WIDTH-1:0] near_sample, far_sample;

      isophote_classic_branches #(
          .WIDTH(WIDTH)
      ) u_branches (
          .neighbours(s_neighbours[4*p*WIDTH+:4*WIDTH]),
          .structure(shared ? s_structure[1:0] : s_structure[2*p+:2]),
          .near_sample(near_sample),
          .far_sample(far_sample)
      );

      isophote_classic_reconstruction #(
          .WIDTH(WIDTH)
      ) u_reconstruction (
          .clk(clk),
          .advance(s_ready),
          .mean_step(mean_step[p*STEP_BITS+:STEP_BITS]),
          .low(low[p*WIDTH+:WIDTH]),
          .high(high[p*WIDTH+:WIDTH]),
          .near_sample(near_sample),
          .far_sample(far_sample),
          .dither(s_dither),
          .polarity(s_polarity[p]),
          .gpac(s_gpac[p*WIDTH+:WIDTH]),
          .sample(m_recon[p*WIDTH+:WIDTH])
      );
    end
  endgenerate
endmodule
