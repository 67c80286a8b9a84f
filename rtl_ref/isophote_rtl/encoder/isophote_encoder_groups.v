// A queue of whole groups, each written in one order and read in another.
module isophote_encoder_groups #(
    parameter WIDTH        = 8,  // bits in a word
    parameter ADDRESS_BITS = 4   // within a group
) (
    input wire clk,
    input wire rst,

    // Claim a group while there is room, some clocks before its first write if need be.
    output wire                    room,
    input  wire                    claim,
    input  wire                    wr_en,
    input  wire                    wr_last,
    input  wire [ADDRESS_BITS-1:0] wr_address,
    input  wire [       WIDTH-1:0] wr_data,

    // Read while filled. rd_data comes a clock after rd_en and holds until the next read.
    output wire                    filled,
    input  wire                    rd_en,
    input  wire                    rd_last,
    input  wire [ADDRESS_BITS-1:0] rd_address,
    output wire [       WIDTH-1:0] rd_data
);
  localparam GROUPS = 3;  // one on each side, and one that hides the clocks between them

  reg [1:0] claimed_q, filled_q, wr_group_q, rd_group_q;

  wire written = wr_en && wr_last, freed = rd_en && rd_last;

  always @(posedge clk) begin
    claimed_q <= claimed_q + 2'(claim) - 2'(freed);
    filled_q  <= filled_q + 2'(written) - 2'(freed);
    if (written) wr_group_q <= wr_group_q == GROUPS - 1 ? 0 : wr_group_q + 1'b1;
    if (freed) rd_group_q <= rd_group_q == GROUPS - 1 ? 0 : rd_group_q + 1'b1;
    if (rst) {claimed_q, filled_q, wr_group_q, rd_group_q} <= 0;
  end

  assign room   = claimed_q != GROUPS;
  assign filled = filled_q != 0;

  isophote_ram #(
      .WIDTH   (WIDTH),
      .DEPTH   (GROUPS << ADDRESS_BITS),
      .OLD_WORD(0)
  ) u_ram (
      .clk       (clk),
      .wr_en     (wr_en),
      .wr_address({wr_group_q, wr_address}),
      .wr_data   (wr_data),
      .rd_en     (rd_en),
      .rd_address({rd_group_q, rd_address}),
      .rd_data   (rd_data)
  );
endmodule
