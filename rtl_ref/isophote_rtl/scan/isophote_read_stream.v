`include "isophote_scan.vh"

// Turns reads of a RAM into an AXI4-Stream of pixels. The RAM holds its output between reads.
module isophote_read_stream #(
    parameter BIT_DEPTH = 8,   // bits in a component
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire rst,

    input  wire                                          request,  // there is a pixel to read
    input  wire                                          user,     // its tuser
    input  wire                                          last,     // its tlast
    output wire                                          rd_en,    // it is read on this clock
    input  wire [`IPH_PIXEL_BITS(BIT_DEPTH, CHROMA)-1:0] rd_pixel,

    output wire                                          m_axis_tvalid,
    input  wire                                          m_axis_tready,
    output wire [`IPH_TDATA_BITS(BIT_DEPTH, CHROMA)-1:0] m_axis_tdata,
    output wire                                          m_axis_tuser,
    output wire                                          m_axis_tlast
);
  localparam TDATA_BITS = `IPH_TDATA_BITS(BIT_DEPTH, CHROMA);

  reg valid_q, user_q, last_q;
  wire ready;

  assign rd_en = request && ready;

  always @(posedge clk) begin
    if (ready) {valid_q, user_q, last_q} <= {request, user, last};
    if (rst) valid_q <= 1'b0;
  end

  isophote_register_slice #(
      .WIDTH(TDATA_BITS + 2)
  ) u_output (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(valid_q),
      .s_axis_tready(ready),
      .s_axis_tdata ({user_q, last_q, TDATA_BITS'(rd_pixel)}),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata ({m_axis_tuser, m_axis_tlast, m_axis_tdata})
  );
endmodule
