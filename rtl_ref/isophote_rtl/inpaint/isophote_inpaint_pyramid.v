// Every level of the multigrid. Even and odd levels have a RAM each, so that a level and the next
// coarser one can be read on the same clock. Read data comes a clock after its enable, and holds.
module isophote_inpaint_pyramid #(
    parameter WIDTH     = 33,  // bits of a pixel
    parameter SIZE_BITS = 6    // of a coordinate on the finest level, at least 2
) (
    input wire clk,

    input wire [$clog2(SIZE_BITS)-1:0] level,  // the fine one

    input  wire                 fine_en,
    input  wire [SIZE_BITS-1:0] fine_x,
    input  wire [SIZE_BITS-1:0] fine_y,
    output wire [    WIDTH-1:0] fine_pixel,

    // Coordinates are always the fine level's: a coarse pixel is named by any that it covers.
    input  wire                 coarse_en,
    input  wire [SIZE_BITS-1:0] coarse_x,
    input  wire [SIZE_BITS-1:0] coarse_y,
    output wire [    WIDTH-1:0] coarse_pixel,

    input wire                 wr_en,
    input wire                 wr_coarse,
    input wire [SIZE_BITS-1:0] wr_x,
    input wire [SIZE_BITS-1:0] wr_y,
    input wire [    WIDTH-1:0] wr_pixel
);
  // The words that a bank's levels above `limit` take.
  function integer words_above(input integer bank, input integer limit);
    integer each;
    begin
      words_above = 0;
      for (each = 0; each <= SIZE_BITS; each = each + 1) begin
        if (each % 2 == bank && each < limit) begin
          words_above = words_above + (1 << 2 * (SIZE_BITS - each));
        end
      end
    end
  endfunction

  genvar bank;
  generate
    for (bank = 0; bank < 2; bank = bank + 1) begin : g_bank
      localparam DEPTH = words_above(bank, SIZE_BITS + 1);
      localparam BITS = $clog2(DEPTH);

      wire coarse = level[0] != 1'(bank);
      wire [31:0] own_level = 32'(level) + 32'(coarse);
      wire [BITS-1:0] base = BITS'(words_above(bank, own_level));
      wire [$clog2(SIZE_BITS+1)-1:0] row_shift = $clog2(SIZE_BITS + 1)'(SIZE_BITS - own_level);
      wire [SIZE_BITS-1:0] rd_column = coarse ? coarse_x >> 1 : fine_x;
      wire [SIZE_BITS-1:0] rd_row = coarse ? coarse_y >> 1 : fine_y;
      wire [SIZE_BITS-1:0] wr_column = wr_x >> coarse, wr_row = wr_y >> coarse;
      wire [WIDTH-1:0] pixel;

      isophote_ram #(
          .WIDTH(WIDTH),
          .DEPTH(DEPTH)
      ) u_ram (
          .clk       (clk),
          .wr_en     (wr_en && wr_coarse == coarse),
          .wr_address(base | BITS'(wr_row) << row_shift | BITS'(wr_column)),
          .wr_data   (wr_pixel),
          .rd_en     (coarse ? coarse_en : fine_en),
          .rd_address(base | BITS'(rd_row) << row_shift | BITS'(rd_column)),
          .rd_data   (pixel)
      );
    end
  endgenerate

  assign fine_pixel   = level[0] ? g_bank[1].pixel : g_bank[0].pixel;
  assign coarse_pixel = level[0] ? g_bank[0].pixel : g_bank[1].pixel;
endmodule
