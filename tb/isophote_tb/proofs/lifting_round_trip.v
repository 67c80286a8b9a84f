`include "isophote_lifting.vh"

// A forward and an inverse transform back to back. The proof turns their flip-flops into wires.
module lifting_round_trip #(
    parameter TRANSFORM = `IPH_LIFTING_YCOCG_R,
    parameter BIT_DEPTH = 8,

    // Derived: leave these alone.
    parameter CHANNELS    = `IPH_LIFTING_CHANNELS(TRANSFORM),
    parameter SAMPLE_BITS = CHANNELS * BIT_DEPTH
) (
    input  wire                   clk,
    input  wire [SAMPLE_BITS-1:0] pixel,
    output wire                   returned
);
  localparam SAMPLE_BUS = (SAMPLE_BITS + 7) / 8 * 8;
  localparam PLANE_BITS = BIT_DEPTH + `IPH_LIFTING_PLANE_GROWTH(TRANSFORM);
  localparam PLANE_BUS = (CHANNELS * PLANE_BITS + 7) / 8 * 8;

  wire planes_valid, planes_ready, out_valid;
  wire [PLANE_BUS-1:0] planes;
  wire [SAMPLE_BUS-1:0] out;

  isophote_lifting #(
      .TRANSFORM(TRANSFORM),
      .BIT_DEPTH(BIT_DEPTH)
  ) u_forward (
      .clk          (clk),
      .rst          (1'b0),
      .s_axis_tvalid(1'b1),
      .s_axis_tdata (SAMPLE_BUS'(pixel)),
      .s_axis_tuser (1'b0),
      .s_axis_tlast (1'b0),
      .m_axis_tvalid(planes_valid),
      .m_axis_tready(planes_ready),
      .m_axis_tdata (planes)
  );

  isophote_lifting #(
      .TRANSFORM(TRANSFORM),
      .BIT_DEPTH(BIT_DEPTH),
      .INVERSE  (1)
  ) u_inverse (
      .clk          (clk),
      .rst          (1'b0),
      .s_axis_tvalid(planes_valid),
      .s_axis_tready(planes_ready),
      .s_axis_tdata (planes),
      .s_axis_tuser (1'b0),
      .s_axis_tlast (1'b0),
      .m_axis_tvalid(out_valid),
      .m_axis_tready(1'b1),
      .m_axis_tdata (out)
  );

  assign returned = out_valid && out == SAMPLE_BUS'(pixel);
endmodule
