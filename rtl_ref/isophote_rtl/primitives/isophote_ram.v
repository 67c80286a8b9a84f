// A RAM with one write port and one read port, in the form that tools map to block RAM.
// Read data comes a clock after rd_en and holds until the next read. A read of the address that is
// being written gives the old word, or else X, which spares the logic that block RAM needs for it.
module isophote_ram #(
    parameter WIDTH    = 8,    // bits in a word
    parameter DEPTH    = 256,  // words, at least 2
    parameter OLD_WORD = 1     // 0 if no such read is ever used
) (
    input wire clk,

    input wire                     wr_en,
    input wire [$clog2(DEPTH)-1:0] wr_address,
    input wire [        WIDTH-1:0] wr_data,

    input  wire                     rd_en,
    input  wire [$clog2(DEPTH)-1:0] rd_address,
    output wire [        WIDTH-1:0] rd_data
);
  reg [WIDTH-1:0] words[0:DEPTH-1];
  reg [WIDTH-1:0] data_q;

  always @(posedge clk) begin
    if (wr_en) words[wr_address] <= wr_data;
    if (rd_en) begin
      data_q <= !OLD_WORD && wr_en && wr_address == rd_address ? {WIDTH{1'bx}} : words[rd_address];
    end
  end

  assign rd_data = data_q;
endmodule
