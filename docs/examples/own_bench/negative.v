// Inverts 8-bit RGB video.
module negative (
    input wire clk,
    input wire rst,

    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,
    input  wire [23:0] s_axis_tdata,
    input  wire        s_axis_tuser,
    input  wire        s_axis_tlast,

    output reg         m_axis_tvalid,
    input  wire        m_axis_tready,
    output reg  [23:0] m_axis_tdata,
    output reg         m_axis_tuser,
    output reg         m_axis_tlast
);
  assign s_axis_tready = m_axis_tready || !m_axis_tvalid;

  always @(posedge clk) begin
    if (s_axis_tready) begin
      m_axis_tvalid <= s_axis_tvalid;
      m_axis_tdata  <= ~s_axis_tdata;
      m_axis_tuser  <= s_axis_tuser;
      m_axis_tlast  <= s_axis_tlast;
    end
    if (rst) m_axis_tvalid <= 1'b0;
  end
endmodule
