// |a - b| of two signed samples, and which is the lower.
module isophote_classic_distance #(
    parameter WIDTH = 10  // bits in a sample
) (
    input  wire signed [WIDTH-1:0] a,
    input  wire signed [WIDTH-1:0] b,
    output wire        [WIDTH-1:0] distance,
    output wire                    a_below
);
  assign a_below  = a < b;
  assign distance = a_below ? b - a : a - b;
endmodule
