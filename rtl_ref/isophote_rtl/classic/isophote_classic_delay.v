// Carries a word alongside a pipeline that moves only while `advance` is high.
module isophote_classic_delay #(
    parameter WIDTH  = 8,  // bits in the word
    parameter STAGES = 2   // at least 1
) (
    input wire clk,
    input wire advance,

    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
  reg  [    WIDTH*STAGES-1:0] words_q;
  wire [WIDTH*(STAGES+1)-1:0] chain = {words_q, in};

  always @(posedge clk) begin
    if (advance) words_q <= chain[WIDTH*STAGES-1:0];
  end

  assign out = chain[WIDTH*STAGES+:WIDTH];
endmodule
