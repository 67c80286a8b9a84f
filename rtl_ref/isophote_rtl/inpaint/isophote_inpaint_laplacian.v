// The five-point stencil, exact. A neighbour outside the grid is given as the centre itself.
module isophote_inpaint_laplacian #(
    parameter WORD_BITS = 16  // of each signed input
) (
    input wire signed [WORD_BITS-1:0] centre,
    input wire signed [WORD_BITS-1:0] north,
    input wire signed [WORD_BITS-1:0] west,
    input wire signed [WORD_BITS-1:0] east,
    input wire signed [WORD_BITS-1:0] south,

    output reg signed [WORD_BITS+2:0] laplacian
);
  localparam BITS = WORD_BITS + 3;

  always @* begin
    laplacian = BITS'(north) + BITS'(west) + BITS'(east) + BITS'(south) - (BITS'(centre) <<< 2);
  end
endmodule
