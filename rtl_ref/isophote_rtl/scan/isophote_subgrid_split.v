`include "isophote_scan.vh"

// Splits 4:2:0 video into its sub-grids (scans.md 3), each a video stream of its own.
//
//     A B A B    A carries {Cr, Cb, Y}; B and C carry Y.
//     B C B C    Lines must have an even number of beats.
module isophote_subgrid_split #(
    parameter BIT_DEPTH = 8  // bits in a component
) (
    input wire clk,
    input wire rst,

    input  wire                                     s_axis_tvalid,
    output wire                                     s_axis_tready,
    input  wire [`IPH_WHOLE_BYTES(2*BIT_DEPTH)-1:0] s_axis_tdata,
    input  wire                                     s_axis_tuser,
    input  wire                                     s_axis_tlast,

    output wire                                     m_axis_a_tvalid,
    input  wire                                     m_axis_a_tready,
    output wire [`IPH_WHOLE_BYTES(3*BIT_DEPTH)-1:0] m_axis_a_tdata,
    output wire                                     m_axis_a_tuser,
    output wire                                     m_axis_a_tlast,

    output wire                                     m_axis_b_tvalid,
    input  wire                                     m_axis_b_tready,
    output wire [  `IPH_WHOLE_BYTES(BIT_DEPTH)-1:0] m_axis_b_tdata,
    output wire                                     m_axis_b_tuser,
    output wire                                     m_axis_b_tlast,

    output wire                                     m_axis_c_tvalid,
    input  wire                                     m_axis_c_tready,
    output wire [  `IPH_WHOLE_BYTES(BIT_DEPTH)-1:0] m_axis_c_tdata,
    output wire                                     m_axis_c_tuser,
    output wire                                     m_axis_c_tlast
);
  localparam A_BITS = `IPH_WHOLE_BYTES(3 * BIT_DEPTH);
  localparam Y_BITS = `IPH_WHOLE_BYTES(BIT_DEPTH);

  // The left beat of a pair waits here. Both leave, for two grids, when the right one comes.
  reg right_q, odd_line_q, first_pair_q, first_c_q;
  reg [BIT_DEPTH-1:0] left_y_q, cb_q;

  wire [BIT_DEPTH-1:0] y = s_axis_tdata[0+:BIT_DEPTH];
  wire [BIT_DEPTH-1:0] chroma = s_axis_tdata[BIT_DEPTH+:BIT_DEPTH];
  wire unused = &{1'b0, s_axis_tdata};  // the padding

  wire a_ready, b_ready, c_ready;
  wire take = s_axis_tvalid && s_axis_tready;
  wire pair = take && right_q && !s_axis_tuser;

  assign s_axis_tready = !right_q || b_ready && (odd_line_q ? c_ready : a_ready);

  always @(posedge clk) begin
    if (take) begin
      left_y_q     <= y;
      cb_q         <= chroma;
      first_pair_q <= s_axis_tuser;
      right_q      <= !pair && !s_axis_tlast;
      odd_line_q   <= (odd_line_q && !s_axis_tuser) ^ s_axis_tlast;
      first_c_q    <= s_axis_tuser || first_c_q && !(pair && odd_line_q);
    end
    if (rst) {right_q, odd_line_q, first_c_q} <= 0;
  end

  isophote_register_slice #(
      .WIDTH(A_BITS + 2)
  ) u_a (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(pair && !odd_line_q),
      .s_axis_tready(a_ready),
      .s_axis_tdata ({first_pair_q, s_axis_tlast, A_BITS'({chroma, cb_q, left_y_q})}),
      .m_axis_tvalid(m_axis_a_tvalid),
      .m_axis_tready(m_axis_a_tready),
      .m_axis_tdata ({m_axis_a_tuser, m_axis_a_tlast, m_axis_a_tdata})
  );

  isophote_register_slice #(
      .WIDTH(Y_BITS + 2)
  ) u_b (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(pair),
      .s_axis_tready(b_ready),
      .s_axis_tdata ({first_pair_q, s_axis_tlast, Y_BITS'(odd_line_q ? left_y_q : y)}),
      .m_axis_tvalid(m_axis_b_tvalid),
      .m_axis_tready(m_axis_b_tready),
      .m_axis_tdata ({m_axis_b_tuser, m_axis_b_tlast, m_axis_b_tdata})
  );

  isophote_register_slice #(
      .WIDTH(Y_BITS + 2)
  ) u_c (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(pair && odd_line_q),
      .s_axis_tready(c_ready),
      .s_axis_tdata ({first_c_q, s_axis_tlast, Y_BITS'(y)}),
      .m_axis_tvalid(m_axis_c_tvalid),
      .m_axis_tready(m_axis_c_tready),
      .m_axis_tdata ({m_axis_c_tuser, m_axis_c_tlast, m_axis_c_tdata})
  );
endmodule
