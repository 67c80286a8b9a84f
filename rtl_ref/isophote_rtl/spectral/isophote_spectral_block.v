// Reconstructs a block of the spectral codec from its factors, for all four methods
// (format/spectral.md 6 and 8).
//
// s_dyad takes the factors as isophote_spectral_dyads describes. s_exact has a beat for each sample
// in raster order: its role, and the exact sample that is its own or its mirror's. For methods both
// and svd, hold s_exact_valid high and s_exact_role at `IPH_SPECTRAL_ROLE_SUMMED.
`include "isophote_spectral.vh"

module isophote_spectral_block #(
    parameter BLOCK = 16,  // side of a block: 8, 16 or 32
    parameter SAMPLE_BITS = 9  // sample_bits of the stream header: 9 to 20
) (
    input wire clk,
    input wire rst,

    input  wire                                              s_dyad_valid,
    output wire                                              s_dyad_ready,
    input  wire [`IPH_SPECTRAL_WEIGHT_BITS(SAMPLE_BITS)-1:0] s_dyad_weight,
    input  wire [ `IPH_SPECTRAL_ENTRY_BITS(SAMPLE_BITS)-1:0] s_dyad_left,
    input  wire [ `IPH_SPECTRAL_ENTRY_BITS(SAMPLE_BITS)-1:0] s_dyad_right,
    input  wire                                              s_dyad_last,

    input  wire                               s_exact_valid,
    output wire                               s_exact_ready,
    input  wire [`IPH_SPECTRAL_ROLE_BITS-1:0] s_exact_role,
    input  wire [            SAMPLE_BITS-1:0] s_exact_value,

    output wire                   m_sample_valid,
    input  wire                   m_sample_ready,
    output wire [SAMPLE_BITS-1:0] m_sample_value,  // signed
    output wire                   m_sample_last    // of the block
);
  localparam SUM = `IPH_SPECTRAL_SUM_BITS(SAMPLE_BITS, BLOCK);
  localparam FRACTION = `IPH_SPECTRAL_SUM_FRACTION;
  localparam signed [SUM-1:0] HALF = SUM'(1) <<< (FRACTION - 1);
  localparam signed [SUM-1:0] HIGH = (SUM'(1) <<< (SAMPLE_BITS - 1)) - SUM'(1);
  localparam signed [SUM-1:0] LOW = ~HIGH;

  wire sum_valid, sum_last, out_ready;
  wire signed [SUM-1:0] sum;

  isophote_spectral_dyads #(
      .BLOCK(BLOCK),
      .SAMPLE_BITS(SAMPLE_BITS)
  ) u_dyads (
      .clk(clk),
      .rst(rst),
      .s_dyad_valid(s_dyad_valid),
      .s_dyad_ready(s_dyad_ready),
      .s_dyad_weight(s_dyad_weight),
      .s_dyad_left(s_dyad_left),
      .s_dyad_right(s_dyad_right),
      .s_dyad_last(s_dyad_last),
      .m_sum_valid(sum_valid),
      .m_sum_ready(out_ready && s_exact_valid),
      .m_sum_value(sum),
      .m_sum_last(sum_last)
  );

  wire signed [SUM-1:0] exact = SUM'($signed(s_exact_value));
  wire signed [SUM-1:0] pair_sum = (sum + (HALF >>> 1)) >>> (FRACTION - 1);
  reg signed [SUM-1:0] value;

  always @* begin
    case (s_exact_role)
      `IPH_SPECTRAL_ROLE_SUMMED: value = (sum + HALF) >>> FRACTION;
      `IPH_SPECTRAL_ROLE_KEPT: value = exact;
      `IPH_SPECTRAL_ROLE_SYMMETRIC: value = pair_sum - exact;
      `IPH_SPECTRAL_ROLE_SKEW: value = pair_sum + exact;
    endcase
  end

  wire [SAMPLE_BITS-1:0] sample = SAMPLE_BITS'(value > HIGH ? HIGH : value < LOW ? LOW : value);

  assign s_exact_ready = out_ready && sum_valid;

  isophote_register_slice #(
      .WIDTH(1 + SAMPLE_BITS)
  ) u_output (
      .clk(clk),
      .rst(rst),
      .s_axis_tvalid(sum_valid && s_exact_valid),
      .s_axis_tready(out_ready),
      .s_axis_tdata({sum_last, sample}),
      .m_axis_tvalid(m_sample_valid),
      .m_axis_tready(m_sample_ready),
      .m_axis_tdata({m_sample_last, m_sample_value})
  );
endmodule
