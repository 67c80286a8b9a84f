`include "isophote_classic.vh"

// The classic profile's pixel coder: three planes of one position on every clock, to their
// structure, polarity, GPAC and reconstruction (classic.md 7). Fourteen stages.
//
// The caller supplies reconstructed neighbours, so it keeps the pipeline full by taking turns among
// slices, as the model does. A position with fewer than four neighbours repeats those that it has.
// Samples are signed, and plane 0 is least significant on every bus. The settings must hold while
// any beat is inside.
module isophote_classic_pixel_coder #(
    parameter BIT_DEPTH = 8,  // of the source: 8, 10 or 12
    parameter GROWTH = 2,  // bits of a plane over that: 1 serves rct and ycocg-r, 2 klt, 4 any
    localparam WIDTH = BIT_DEPTH + GROWTH,
    localparam DITHER_BITS = `IPH_CLASSIC_DITHER_BITS,
    localparam STEP_BITS = WIDTH + DITHER_BITS,
    localparam PAIR_BITS = 2 * (2 * WIDTH + 2)
) (
    input wire clk,
    input wire rst,

    input wire                                   shared,
    input wire [`IPH_CLASSIC_THRESHOLD_BITS-1:0] threshold,
    input wire [                            5:0] weight_shift,
    input wire [                3*STEP_BITS-1:0] mean_step,
    input wire [                    3*WIDTH-1:0] err,
    input wire [                    3*WIDTH-1:0] low,
    input wire [                    3*WIDTH-1:0] high,
    // For each plane 2 ** (2 * WIDTH + 1) / step, rounded up: {of the larger step, of the smaller}.
    input wire [                3*PAIR_BITS-1:0] reciprocals,

    input  wire                   s_valid,
    output wire                   s_ready,
    input  wire [    3*WIDTH-1:0] s_sample,
    input  wire [   12*WIDTH-1:0] s_neighbours,  // four a plane, by structure
    input  wire [DITHER_BITS-1:0] s_dither,
    input  wire                   s_luma_only,   // grey, or grid B or C: ignore the other planes

    output wire               m_valid,
    input  wire               m_ready,
    output wire [        5:0] m_structure,
    output wire [        2:0] m_polarity,
    output wire [3*WIDTH-1:0] m_gpac,
    output wire [3*WIDTH-1:0] m_recon
);
  localparam STRUCTURE_STAGES = 3, QUANTISER_STAGES = 6, RECONSTRUCTION_STAGES = 5;

  generate
    if (BIT_DEPTH != 8 && BIT_DEPTH != 10 && BIT_DEPTH != 12) begin : g_bad_bit_depth
      refuse_bit_depth_other_than_8_10_12 u_refuse ();
    end
    if (GROWTH < 1 || GROWTH > `IPH_CLASSIC_MAX_GROWTH) begin : g_bad_growth
      refuse_growth_outside_1_to_4 u_refuse ();
    end
  endgenerate

  wire advance;
  assign s_ready = advance;

  isophote_classic_flow #(
      .STAGES(STRUCTURE_STAGES + QUANTISER_STAGES + RECONSTRUCTION_STAGES)
  ) u_flow (
      .clk(clk),
      .rst(rst),
      .s_valid(s_valid),
      .m_valid(m_valid),
      .m_ready(m_ready),
      .advance(advance)
  );

  wire [5:0] structure;
  wire [3*WIDTH-1:0] sample;
  wire [12*WIDTH-1:0] neighbours;
  wire [DITHER_BITS-1:0] dither;

  isophote_classic_structure #(
      .WIDTH(WIDTH)
  ) u_structure (
      .clk(clk),
      .advance(advance),
      .shared(shared),
      .weight_shift(weight_shift),
      .sample(s_sample),
      .neighbours(s_neighbours),
      .luma_only(s_luma_only),
      .structure(structure)
  );

  isophote_delay #(
      .WIDTH (15 * WIDTH + DITHER_BITS),
      .CLOCKS(STRUCTURE_STAGES)
  ) u_beside_structure (
      .clk(clk),
      .enable(advance),
      .in({s_sample, s_neighbours, s_dither}),
      .out({sample, neighbours, dither})
  );

  genvar p;
  generate
    for (p = 0; p < 3; p = p + 1) begin : g_plane
      wire [WIDTH-1:0] near_sample, far_sample, late_near, late_far, gpac;
      wire [DITHER_BITS-1:0] late_dither;
      wire [1:0] late_structure;
      wire polarity;

      isophote_classic_branches #(
          .WIDTH(WIDTH)
      ) u_branches (
          .neighbours(neighbours[4*p*WIDTH+:4*WIDTH]),
          .structure(structure[2*p+:2]),
          .near_sample(near_sample),
          .far_sample(far_sample)
      );

      isophote_classic_quantiser #(
          .WIDTH(WIDTH)
      ) u_quantiser (
          .clk(clk),
          .advance(advance),
          .threshold(threshold),
          .mean_step(mean_step[p*STEP_BITS+:STEP_BITS]),
          .err(err[p*WIDTH+:WIDTH]),
          .reciprocals(reciprocals[p*PAIR_BITS+:PAIR_BITS]),
          .sample(sample[p*WIDTH+:WIDTH]),
          .near_sample(near_sample),
          .far_sample(far_sample),
          .dither(dither),
          .polarity(polarity),
          .gpac(gpac)
      );

      isophote_delay #(
          .WIDTH (2 * WIDTH + DITHER_BITS + 2),
          .CLOCKS(QUANTISER_STAGES)
      ) u_beside_quantiser (
          .clk(clk),
          .enable(advance),
          .in({near_sample, far_sample, dither, structure[2*p+:2]}),
          .out({late_near, late_far, late_dither, late_structure})
      );

      isophote_classic_reconstruction #(
          .WIDTH(WIDTH)
      ) u_reconstruction (
          .clk(clk),
          .advance(advance),
          .mean_step(mean_step[p*STEP_BITS+:STEP_BITS]),
          .low(low[p*WIDTH+:WIDTH]),
          .high(high[p*WIDTH+:WIDTH]),
          .near_sample(late_near),
          .far_sample(late_far),
          .dither(late_dither),
          .polarity(polarity),
          .gpac(gpac),
          .sample(m_recon[p*WIDTH+:WIDTH])
      );

      isophote_delay #(
          .WIDTH (WIDTH + 3),
          .CLOCKS(RECONSTRUCTION_STAGES)
      ) u_beside_reconstruction (
          .clk(clk),
          .enable(advance),
          .in({late_structure, polarity, gpac}),
          .out({m_structure[2*p+:2], m_polarity[p], m_gpac[p*WIDTH+:WIDTH]})
      );
    end
  endgenerate
endmodule
