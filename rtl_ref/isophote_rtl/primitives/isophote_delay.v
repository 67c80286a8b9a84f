// A word, some enabled clocks later.
module isophote_delay #(
    parameter WIDTH  = 8,  // bits in the word
    parameter CLOCKS = 2   // at least 1
) (
    input wire clk,
    input wire enable,

    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
  reg [CLOCKS*WIDTH-1:0] words_q;

  always @(posedge clk) if (enable) words_q <= (CLOCKS * WIDTH)'({words_q, in});

  assign out = words_q[(CLOCKS-1)*WIDTH+:WIDTH];
endmodule
