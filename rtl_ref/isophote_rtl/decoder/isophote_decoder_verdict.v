`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// Gathers the faults of each lane, and gives one verdict for each slice, in order.
module isophote_decoder_verdict (
    input wire clk,
    input wire rst,

    input wire                              valid,
    input wire                              header,
    input wire [`IPH_DECODER_SLOT_BITS-1:0] slot,
    input wire                              fault,      // in this turn
    input wire                              slice_end,  // in a header turn: a slice's last packet

    output reg m_valid,
    output reg m_damaged
);
  localparam LANE_BITS = `IPH_DECODER_LANE_BITS;

  reg [`IPH_DECODER_LANES-1:0] faults_q, ends_q;
  reg slice_q;

  wire [LANE_BITS-1:0] lane = slot[LANE_BITS-1:0];
  wire finished = valid && !header && &slot[`IPH_DECODER_SLOT_BITS-1:LANE_BITS];
  wire lane_damaged = fault || !header && faults_q[lane];
  wire slice_damaged = slice_q || lane_damaged;

  always @(posedge clk) begin
    if (valid) faults_q[lane] <= lane_damaged;
    if (header) ends_q[lane] <= slice_end;
    if (finished) {slice_q, m_damaged} <= {slice_damaged && !ends_q[lane], slice_damaged};
    m_valid <= finished && ends_q[lane];
    if (rst) {slice_q, m_valid} <= 2'b00;
  end
endmodule
