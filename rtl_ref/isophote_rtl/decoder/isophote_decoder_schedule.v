`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_decoder.vh"

// Queues packets, and deals them to the lanes in groups of eight, or fewer at a frame's end.
//
// A group gives each lane a turn for its header and then one for each position, and never pauses.
// Header turns, and the clocks between groups, have the last position's slots.
module isophote_decoder_schedule #(
    parameter PACKET_BITS = 8,  // that go with each packet
    parameter PACKETS     = 32  // that can wait: a power of two, and more than a group
) (
    input wire clk,
    input wire rst,

    input  wire                   s_valid,
    output wire                   s_ready,
    input  wire [PACKET_BITS-1:0] s_packet,
    input  wire                   s_frame_end,

    input  wire room,   // for the pixels of one more group
    output wire claim,  // a group starts on the next clock
    output wire done,   // this is a group's last turn

    output wire                              valid,     // the lane has a macro-block
    output wire                              header,
    output wire [`IPH_DECODER_SLOT_BITS-1:0] slot,
    output wire [           PACKET_BITS-1:0] packet,    // in a header turn
    output wire                              frame_end  // likewise
);
  localparam LANE_BITS = `IPH_DECODER_LANE_BITS;
  localparam SLOT_BITS = `IPH_DECODER_SLOT_BITS;
  localparam GROUP_BITS = $clog2(PACKETS + 2);
  localparam [SLOT_BITS:0] HEADERS = -`IPH_DECODER_LANES;

  reg [SLOT_BITS:0] turn_q;
  reg [LANE_BITS-1:0] filled_q, last_lane_q;
  reg [GROUP_BITS-1:0] groups_q;  // that are wholly in the queue
  reg running_q;

  wire [LANE_BITS-1:0] lane = turn_q[LANE_BITS-1:0];
  wire push = s_valid && s_ready;
  wire completed = push && (s_frame_end || &filled_q);
  wire unused_valid;

  assign {header, slot} = turn_q;
  assign valid = running_q && lane <= last_lane_q;
  assign done = !header && &slot;
  assign claim = (done || !running_q) && groups_q != 0 && room;

  isophote_fifo #(
      .WIDTH(PACKET_BITS + 1),
      .DEPTH(PACKETS)
  ) u_packets (
      .clk          (clk),
      .rst          (rst),
      .s_axis_tvalid(s_valid),
      .s_axis_tready(s_ready),
      .s_axis_tdata ({s_frame_end, s_packet}),
      .m_axis_tvalid(unused_valid),
      .m_axis_tready(valid && header),
      .m_axis_tdata ({frame_end, packet})
  );

  always @(posedge clk) begin
    if (push) filled_q <= completed ? 0 : filled_q + 1'b1;
    if (completed != claim) groups_q <= completed ? groups_q + 1'b1 : groups_q - 1'b1;

    if (running_q) turn_q <= done ? HEADERS : turn_q + 1'b1;
    if (valid && header && frame_end) last_lane_q <= lane;
    if (done) running_q <= 1'b0;
    if (claim) {running_q, last_lane_q} <= {1 + LANE_BITS{1'b1}};

    if (rst) {turn_q, filled_q, groups_q, running_q} <= {HEADERS, (LANE_BITS + GROUP_BITS + 1)'(0)};
  end
endmodule
