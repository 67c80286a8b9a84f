// A word, some enabled clocks later.
module isophote_delay #(
    parameter WIDTH  = 8,  // bits in the word
    parameter CLOCKS = 2   // 0 makes it a wire
) (
    input wire clk,
    input wire enable,

    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
  generate
    if (CLOCKS == 0) begin : g_wire
      wire unused = &{1'b0, clk, enable};

      assign out = in;
    end else begin : g_registers
      reg [CLOCKS*WIDTH-1:0] words_q;

      always @(posedge clk) if (enable) words_q <= (CLOCKS * WIDTH)'({words_q, in});

      assign out = words_q[(CLOCKS-1)*WIDTH+:WIDTH];
    end
  endgenerate
endmodule
