// Cuts every combinational path of a stream, and still moves a beat on every clock.
module isophote_register_slice #(
    parameter WIDTH = 8  // bits in a beat
) (
    input wire clk,
    input wire rst,

    input  wire             s_axis_tvalid,
    output wire             s_axis_tready,
    input  wire [WIDTH-1:0] s_axis_tdata,

    output wire             m_axis_tvalid,
    input  wire             m_axis_tready,
    output wire [WIDTH-1:0] m_axis_tdata
);
  // The spare register catches the beat that was on its way when the output stalled.
  reg out_valid_q, spare_valid_q;
  reg [WIDTH-1:0] out_q, spare_q;

  wire advance = m_axis_tready || !out_valid_q;
  wire waiting = spare_valid_q || s_axis_tvalid;

  always @(posedge clk) begin
    if (advance) out_q <= spare_valid_q ? spare_q : s_axis_tdata;
    if (!spare_valid_q) spare_q <= s_axis_tdata;

    if (rst) begin
      out_valid_q   <= 1'b0;
      spare_valid_q <= 1'b0;
    end else begin
      out_valid_q   <= waiting || !advance;
      spare_valid_q <= waiting && !advance;
    end
  end

  assign s_axis_tready = !spare_valid_q;
  assign m_axis_tvalid = out_valid_q;
  assign m_axis_tdata  = out_q;
endmodule
