`include "isophote_scan.vh"

// Two stripes of eight lines: one is written while the other is read, each in any order.
// A read beyond a stripe's last column or row gives the pixel at the edge (scans.md 1).
module isophote_stripe_buffer #(
    parameter BIT_DEPTH = 8,     // bits in a component
    parameter CHROMA    = 444,   // 444 or 420
    parameter MAX_WIDTH = 1920,  // pixels in the longest line, a multiple of 32
    parameter TAG_BITS  = 1      // of the user's own that go with each stripe
) (
    input wire clk,
    input wire rst,

    // Write while wr_ready. wr_done hands the stripe over, and may come with its last write.
    output wire                                          wr_ready,
    input  wire                                          wr_en,
    input  wire [                 $clog2(MAX_WIDTH)-1:0] wr_x,
    input  wire [                     `IPH_ROW_BITS-1:0] wr_row,
    input  wire [`IPH_PIXEL_BITS(BIT_DEPTH, CHROMA)-1:0] wr_pixel,
    input  wire                                          wr_done,
    input  wire [                 $clog2(MAX_WIDTH)-1:0] wr_last_x,
    input  wire [                     `IPH_ROW_BITS-1:0] wr_last_row,
    input  wire [                          TAG_BITS-1:0] wr_tag,

    // Read while rd_valid. rd_pixel comes a clock after rd_en and holds until the next read.
    // rd_done frees the stripe, and may come with its last read.
    output wire                                          rd_valid,
    output wire [                 $clog2(MAX_WIDTH)-1:0] rd_last_x,
    output wire [                     `IPH_ROW_BITS-1:0] rd_last_row,
    output wire [                          TAG_BITS-1:0] rd_tag,
    input  wire                                          rd_en,
    input  wire [                 $clog2(MAX_WIDTH)-1:0] rd_x,
    input  wire [                     `IPH_ROW_BITS-1:0] rd_row,
    output wire [`IPH_PIXEL_BITS(BIT_DEPTH, CHROMA)-1:0] rd_pixel,
    input  wire                                          rd_done
);
  localparam X_BITS = $clog2(MAX_WIDTH);
  localparam ROW_BITS = `IPH_ROW_BITS;
  localparam LINES = 2 * `IPH_MACROBLOCK_HEIGHT;
  localparam EVERY_LINE_BITS = CHROMA == 420 ? BIT_DEPTH : `IPH_PIXEL_BITS(BIT_DEPTH, CHROMA);

  reg wr_bank_q, rd_bank_q;
  reg [1:0] full_q;
  reg [X_BITS+ROW_BITS+TAG_BITS-1:0] stripe_q[0:1];

  always @(posedge clk) begin
    if (wr_done) begin
      stripe_q[wr_bank_q] <= {wr_last_x, wr_last_row, wr_tag};
      full_q[wr_bank_q]   <= 1'b1;
      wr_bank_q           <= !wr_bank_q;
    end
    if (rd_done) begin
      full_q[rd_bank_q] <= 1'b0;
      rd_bank_q         <= !rd_bank_q;
    end
    if (rst) begin
      full_q    <= 0;
      wr_bank_q <= 1'b0;
      rd_bank_q <= 1'b0;
    end
  end

  assign wr_ready = !full_q[wr_bank_q];
  assign rd_valid = full_q[rd_bank_q];
  assign {rd_last_x, rd_last_row, rd_tag} = stripe_q[rd_bank_q];

  wire [  X_BITS-1:0] x = rd_x > rd_last_x ? rd_last_x : rd_x;
  wire [ROW_BITS-1:0] row = rd_row > rd_last_row ? rd_last_row : rd_row;

  // With x as the top of the address, any MAX_WIDTH fills the RAM without a multiplier.
  isophote_ram #(
      .WIDTH   (EVERY_LINE_BITS),
      .DEPTH   (MAX_WIDTH * LINES),
      .OLD_WORD(0)
  ) u_every_line (
      .clk       (clk),
      .wr_en     (wr_en),
      .wr_address({wr_x, wr_bank_q, wr_row}),
      .wr_data   (wr_pixel[EVERY_LINE_BITS-1:0]),
      .rd_en     (rd_en),
      .rd_address({x, rd_bank_q, row}),
      .rd_data   (rd_pixel[EVERY_LINE_BITS-1:0])
  );

  generate
    if (CHROMA == 420) begin : g_chroma
      wire [BIT_DEPTH-1:0] chroma;
      reg odd_row_q;

      // Past the edge a column keeps its parity, so that Cb repeats Cb and Cr repeats Cr.
      isophote_ram #(
          .WIDTH   (BIT_DEPTH),
          .DEPTH   (MAX_WIDTH * LINES / 2),
          .OLD_WORD(0)
      ) u_even_lines (
          .clk       (clk),
          .wr_en     (wr_en && !wr_row[0]),
          .wr_address({wr_x, wr_bank_q, wr_row[ROW_BITS-1:1]}),
          .wr_data   (wr_pixel[BIT_DEPTH+:BIT_DEPTH]),
          .rd_en     (rd_en),
          .rd_address({x[X_BITS-1:1], rd_x[0], rd_bank_q, row[ROW_BITS-1:1]}),
          .rd_data   (chroma)
      );

      always @(posedge clk) if (rd_en) odd_row_q <= rd_row[0];

      assign rd_pixel[BIT_DEPTH+:BIT_DEPTH] = odd_row_q ? 0 : chroma;
    end
  endgenerate
endmodule
