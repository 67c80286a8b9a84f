`include "isophote_classic.vh"

// Finds the branch with the least gradient, for each plane or for all three (classic.md 7.1).
// Three stages. Plane 0 is least significant on every bus.
module isophote_classic_structure #(
    parameter WIDTH = 10  // bits in a sample
) (
    input wire clk,
    input wire advance,

    input wire       shared,
    input wire [5:0] weight_shift,  // two bits a plane

    input  wire [ 3*WIDTH-1:0] sample,
    input  wire [12*WIDTH-1:0] neighbours,  // four a plane
    input  wire                luma_only,
    output wire [         5:0] structure
);
  localparam COST_BITS = WIDTH + `IPH_CLASSIC_MAX_WEIGHT_SHIFT + 2;

  // Stage 1: the twelve gradients.
  wire [12*WIDTH-1:0] gradients_d;
  wire [11:0] below;
  reg [12*WIDTH-1:0] gradients_q;
  reg pool_q;

  // Stage 2: the costs. Those of plane 0 take in the other planes' where the structure is shared.
  wire [12*COST_BITS-1:0] weighted, costs_d;
  reg [12*COST_BITS-1:0] costs_q;

  // Stage 3: the least cost; of equal ones, the first.
  wire [5:0] least;
  reg [5:0] structure_q;

  genvar i;
  generate
    for (i = 0; i < 12; i = i + 1) begin : g_branch
      isophote_classic_distance #(
          .WIDTH(WIDTH)
      ) u_gradient (
          .a(sample[i/4*WIDTH+:WIDTH]),
          .b(neighbours[i*WIDTH+:WIDTH]),
          .distance(gradients_d[i*WIDTH+:WIDTH]),
          .a_below(below[i])
      );

      wire [COST_BITS-1:0] own = COST_BITS'(gradients_q[i*WIDTH+:WIDTH]);
      assign weighted[i*COST_BITS+:COST_BITS] = own << weight_shift[i/4*2+:2];
      if (i < 4) begin : g_pooled
        wire [COST_BITS-1:0] sum = weighted[i*COST_BITS+:COST_BITS]
            + weighted[(i+4)*COST_BITS+:COST_BITS] + weighted[(i+8)*COST_BITS+:COST_BITS];
        assign costs_d[i*COST_BITS+:COST_BITS] = pool_q ? sum : own;
      end else begin : g_own
        assign costs_d[i*COST_BITS+:COST_BITS] = own;
      end
    end

    for (i = 0; i < 3; i = i + 1) begin : g_plane
      wire [COST_BITS-1:0] cost0, cost1, cost2, cost3;
      assign {cost3, cost2, cost1, cost0} = costs_q[4*i*COST_BITS+:4*COST_BITS];
      wire first_branch = cost1 < cost0;
      wire second_branch = cost3 < cost2;
      wire basis = (second_branch ? cost3 : cost2) < (first_branch ? cost1 : cost0);
      assign least[2*i+:2] = {basis, basis ? second_branch : first_branch};
    end
  endgenerate

  always @(posedge clk) begin
    if (advance) begin
      gradients_q <= gradients_d;
      pool_q <= shared && !luma_only;
      costs_q <= costs_d;
      structure_q <= shared ? {3{least[1:0]}} : least;
    end
  end

  assign structure = structure_q;

  wire unused = &{1'b0, below};
endmodule
