// The handshake of a pipeline whose stages all move together, and stop while the last is refused.
module isophote_classic_flow #(
    parameter STAGES = 2  // at least 2
) (
    input wire clk,
    input wire rst,

    input  wire s_valid,
    output wire m_valid,
    input  wire m_ready,
    output wire advance   // also the input's ready
);
  reg [STAGES-1:0] valid_q;

  always @(posedge clk) begin
    if (rst) valid_q <= '0;
    else if (advance) valid_q <= {valid_q[STAGES-2:0], s_valid};
  end

  assign m_valid = valid_q[STAGES-1];
  assign advance = m_ready || !m_valid;
endmodule
