// Closes the gaps in a stream of one to four bytes a beat, so that only a slice's last beat is
// short.
module isophote_encoder_aligner (
    input wire clk,
    input wire rst,

    input  wire        s_valid,
    output wire        s_ready,
    input  wire [31:0] s_bytes,        // the first lowest, and zeros above
    input  wire [ 2:0] s_count,
    input  wire        s_frame_start,  // with four bytes
    input  wire        s_last,

    output reg         m_axis_tvalid,
    input  wire        m_axis_tready,
    output reg  [31:0] m_axis_tdata,
    output reg  [ 3:0] m_axis_tkeep,
    output reg         m_axis_tuser,
    output reg         m_axis_tlast
);
  reg [23:0] held_q;
  reg [1:0] count_q;
  reg spill_q;  // what is held is the end of a slice

  wire advance = m_axis_tready || !m_axis_tvalid;
  wire [55:0] joined = 56'(held_q) | (spill_q ? 0 : 56'(s_bytes) << {count_q, 3'b000});
  wire [2:0] total = 3'(count_q) + (spill_q ? 0 : s_count);
  wire ends = spill_q || s_last && total <= 4;
  wire full = ends || total[2];

  assign s_ready = advance && !spill_q;

  always @(posedge clk) begin
    if (advance) m_axis_tvalid <= (s_valid || spill_q) && full;
    if (advance && (s_valid || spill_q)) begin
      {m_axis_tdata, m_axis_tkeep} <= {joined[31:0], ~(4'b1111 << total)};
      {m_axis_tuser, m_axis_tlast} <= {s_frame_start && !spill_q, ends};
      held_q <= full ? joined[55:32] : joined[23:0];
      count_q <= ends ? 0 : total[1:0];
      spill_q <= s_last && !ends;
    end
    if (rst) {m_axis_tvalid, held_q, count_q, spill_q} <= 0;
  end
endmodule
