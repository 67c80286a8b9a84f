`include "isophote_scan.vh"

// Merges the streams of isophote_subgrid_split back into 4:2:0 video (scans.md 3).
module isophote_subgrid_merge #(
    parameter BIT_DEPTH = 8  // bits in a component
) (
    input wire clk,
    input wire rst,

    input  wire                                     s_axis_a_tvalid,
    output wire                                     s_axis_a_tready,
    input  wire [`IPH_WHOLE_BYTES(3*BIT_DEPTH)-1:0] s_axis_a_tdata,
    input  wire                                     s_axis_a_tuser,
    input  wire                                     s_axis_a_tlast,

    input  wire                                     s_axis_b_tvalid,
    output wire                                     s_axis_b_tready,
    input  wire [  `IPH_WHOLE_BYTES(BIT_DEPTH)-1:0] s_axis_b_tdata,
    input  wire                                     s_axis_b_tuser,
    input  wire                                     s_axis_b_tlast,

    input  wire                                     s_axis_c_tvalid,
    output wire                                     s_axis_c_tready,
    input  wire [  `IPH_WHOLE_BYTES(BIT_DEPTH)-1:0] s_axis_c_tdata,
    input  wire                                     s_axis_c_tuser,
    input  wire                                     s_axis_c_tlast,

    output wire                                     m_axis_tvalid,
    input  wire                                     m_axis_tready,
    output wire [`IPH_WHOLE_BYTES(2*BIT_DEPTH)-1:0] m_axis_tdata,
    output wire                                     m_axis_tuser,
    output wire                                     m_axis_tlast
);
  localparam TDATA_BITS = `IPH_WHOLE_BYTES(2 * BIT_DEPTH);

  reg right_q, odd_line_q;
  reg [BIT_DEPTH-1:0] cr_q;

  wire from_a = !odd_line_q && !right_q;
  wire from_b = odd_line_q != right_q;
  wire from_c = odd_line_q && right_q;

  // A frame of odd height is over when B starts the next where an odd line would begin.
  wire frame_over = odd_line_q && !right_q && s_axis_b_tvalid && s_axis_b_tuser;

  reg valid, user, last;
  reg [BIT_DEPTH-1:0] y, chroma;
  wire ready;
  // The padding, and framing that the other grids repeat.
  wire unused = &{
    1'b0, s_axis_a_tdata, s_axis_b_tdata, s_axis_c_tdata, s_axis_a_tlast, s_axis_c_tuser
  };

  always @* begin
    if (from_a) begin
      {valid, user, last} = {s_axis_a_tvalid, s_axis_a_tuser, 1'b0};
      {chroma, y} = s_axis_a_tdata[2*BIT_DEPTH-1:0];
    end else if (from_b) begin
      {valid, user, last} = {s_axis_b_tvalid && !frame_over, 1'b0, s_axis_b_tlast && right_q};
      y = s_axis_b_tdata[BIT_DEPTH-1:0];
      chroma = odd_line_q ? 0 : cr_q;
    end else begin
      {valid, user, last} = {s_axis_c_tvalid, 1'b0, s_axis_c_tlast};
      y = s_axis_c_tdata[BIT_DEPTH-1:0];
      chroma = 0;
    end
  end

  assign s_axis_a_tready = ready && from_a;
  assign s_axis_b_tready = ready && from_b && !frame_over;
  assign s_axis_c_tready = ready && from_c;

  always @(posedge clk) begin
    if (from_a) cr_q <= s_axis_a_tdata[2*BIT_DEPTH+:BIT_DEPTH];
    if (valid && ready) begin
      right_q    <= !right_q;
      odd_line_q <= odd_line_q ^ last;
    end
    if (rst || frame_over) {right_q, odd_line_q} <= 0;
  end

  isophote_register_slice #(
      .WIDTH(TDATA_BITS + 2)
  ) u_output (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(valid),
      .s_axis_tready(ready),
      .s_axis_tdata ({user, last, TDATA_BITS'({chroma, y})}),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata ({m_axis_tuser, m_axis_tlast, m_axis_tdata})
  );
endmodule
