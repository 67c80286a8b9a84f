// A and B, of a sample's four neighbours (classic.md 3.3).
module isophote_classic_branches #(
    parameter WIDTH = 10  // bits in a sample
) (
    input  wire [4*WIDTH-1:0] neighbours,  // that of structure 0 is least significant
    input  wire [        1:0] structure,   // {basis, branch}
    output wire [  WIDTH-1:0] near_sample,
    output wire [  WIDTH-1:0] far_sample
);
  wire [2*WIDTH-1:0] basis = structure[1] ? neighbours[2*WIDTH+:2*WIDTH] : neighbours[0+:2*WIDTH];

  assign near_sample = structure[0] ? basis[WIDTH+:WIDTH] : basis[0+:WIDTH];
  assign far_sample  = structure[0] ? basis[0+:WIDTH] : basis[WIDTH+:WIDTH];
endmodule
