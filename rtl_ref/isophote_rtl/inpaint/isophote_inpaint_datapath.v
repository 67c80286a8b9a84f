`include "isophote_inpaint.vh"

// The arithmetic of every pass: from a window of pixels to the pixel to write back. A pixel is
// {stored, source, value}. The finest level's source is always 0, so the pull is kept there.
module isophote_inpaint_datapath #(
    parameter WORD_BITS = 16,  // of a signed value or source
    parameter SIZE_BITS = 6    // of a coordinate
) (
    input wire clk,
    input wire rst,

    input  wire                                   start,      // of an operation
    input  wire [`IPH_INPAINT_OPERATION_BITS-1:0] operation,
    input  wire                                   finest,
    input  wire                                   black,
    input  wire [                  SIZE_BITS-1:0] last_x,
    input  wire [                  SIZE_BITS-1:0] last_y,
    output wire                                   weighed,    // WEIGH is done

    input wire                 valid,
    input wire [SIZE_BITS-1:0] x,
    input wire [SIZE_BITS-1:0] y,
    input wire [2*WORD_BITS:0] centre,
    input wire [2*WORD_BITS:0] north,
    input wire [2*WORD_BITS:0] west,
    input wire [2*WORD_BITS:0] east,
    input wire [2*WORD_BITS:0] south,
    input wire [WORD_BITS-1:0] coarse_value,

    output wire                 wr_en,
    output wire                 wr_coarse,
    output reg  [2*WORD_BITS:0] wr_pixel
);
  localparam W = WORD_BITS, D = `IPH_INPAINT_DIRECTION_BITS;

  wire stored = centre[2*W];
  wire [W-1:0] source = centre[W+:W], value = centre[0+:W];
  wire gather = operation == `IPH_INPAINT_GATHER;
  wire projecting = operation == `IPH_INPAINT_PRODUCTS || operation == `IPH_INPAINT_CORRECT;

  wire [W+2:0] laplacian;
  wire [W-1:0] residual, relaxed, prolonged, restricted, projected;
  wire restricted_valid, restricted_stored;

  isophote_inpaint_laplacian #(
      .WORD_BITS(W)
  ) u_laplacian (
      .centre   (value),
      .north    (north[0+:W]),
      .west     (west[0+:W]),
      .east     (east[0+:W]),
      .south    (south[0+:W]),
      .laplacian(laplacian)
  );

  isophote_inpaint_residual #(
      .WORD_BITS(W)
  ) u_residual (
      .stored   (stored),
      .laplacian(laplacian),
      .source   (finest ? {W{1'b0}} : source),
      .residual (residual)
  );

  isophote_inpaint_smoother #(
      .WORD_BITS(W)
  ) u_smoother (
      .value   (value),
      .residual(residual),
      .relaxed (relaxed)
  );

  isophote_inpaint_prolongation #(
      .WORD_BITS(W)
  ) u_prolongation (
      .stored   (stored),
      .value    (value),
      .coarse   (coarse_value),
      .corrected(prolonged)
  );

  isophote_inpaint_restriction #(
      .WORD_BITS(W),
      .SIZE_BITS(SIZE_BITS)
  ) u_restriction (
      .clk          (clk),
      .gather       (gather),
      .last_x       (last_x),
      .last_y       (last_y),
      .fine_valid   (valid && wr_coarse),
      .fine_x       (x),
      .fine_y       (y),
      .fine_stored  (stored),
      .fine_word    (gather ? value : wr_coarse ? residual : {W{1'b0}}),
      .coarse_valid (restricted_valid),
      .coarse_stored(restricted_stored),
      .coarse_word  (restricted)
  );

  // The two directions over the window. They rest at 0 during the multigrid, to save power.
  wire [5*(2*W+1)-1:0] window = projecting ? {south, east, west, north, centre} : 0;
  wire [5*D-1:0] directions[0:1];  // the pull and the solution
  wire [D+2:0] curvatures[0:1];

  genvar index;
  generate
    for (index = 0; index < 5; index = index + 1) begin : g_tap
      localparam LOW = index * (2 * W + 1);
      assign directions[0][index*D+:D] = window[LOW+W+:D];
      assign directions[1][index*D+:D] = window[LOW+2*W] ? {D{1'b0}} : window[LOW+W-D+:D];
    end

    for (index = 0; index < 2; index = index + 1) begin : g_direction
      isophote_inpaint_laplacian #(
          .WORD_BITS(D)
      ) u_laplacian (
          .centre   (directions[index][0+:D]),
          .north    (directions[index][D+:D]),
          .west     (directions[index][2*D+:D]),
          .east     (directions[index][3*D+:D]),
          .south    (directions[index][4*D+:D]),
          .laplacian(curvatures[index])
      );
    end
  endgenerate

  isophote_inpaint_projection #(
      .WORD_BITS (W),
      .PIXEL_BITS(2 * SIZE_BITS)
  ) u_projection (
      .clk               (clk),
      .rst               (rst),
      .clear             (start && operation == `IPH_INPAINT_PRODUCTS),
      .accumulate        (valid && operation == `IPH_INPAINT_PRODUCTS),
      .weigh             (start && operation == `IPH_INPAINT_WEIGH),
      .weighed           (weighed),
      .pull              (directions[0][0+:D]),
      .solution          (directions[1][0+:D]),
      .pull_laplacian    (curvatures[0]),
      .solution_laplacian(curvatures[1]),
      .residual          (residual),
      .value             (window[0+:W]),
      .projected         (projected)
  );

  // Before the multigrid a free pixel is 0, so its Laplacian is the sum of its stored neighbours.
  wire [D-1:0] pull = stored ? {D{1'b0}} : laplacian[W+2-D+:D];
  wire turn = (x[0] ^ y[0]) == black;

  always @* begin
    case (operation)
      `IPH_INPAINT_PULL: wr_pixel = {stored, W'(pull), value};
      `IPH_INPAINT_GATHER: wr_pixel = {restricted_stored, {W{1'b0}}, restricted};
      `IPH_INPAINT_RESTRICT: wr_pixel = {restricted_stored, restricted, {W{1'b0}}};
      `IPH_INPAINT_SMOOTH: wr_pixel = {stored, source, turn ? relaxed : value};
      `IPH_INPAINT_PROLONG: wr_pixel = {stored, source, prolonged};
      `IPH_INPAINT_CORRECT: wr_pixel = {stored, source, projected};
      default: wr_pixel = centre;
    endcase
  end

  assign wr_coarse = gather || operation == `IPH_INPAINT_RESTRICT;
  assign wr_en = wr_coarse ? restricted_valid : valid;

  wire unused = &{1'b0, window};
endmodule
