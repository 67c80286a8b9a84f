// Two fields as one, an enabled clock later. A field's bits above its length are zero.
module isophote_encoder_join #(
    parameter HEAD_BITS = 12,  // in the longest first field
    parameter TAIL_BITS = 9    // and second
) (
    input wire clk,
    input wire enable,

    input wire [          HEAD_BITS-1:0] head,
    input wire [$clog2(HEAD_BITS+1)-1:0] head_length,
    input wire [          TAIL_BITS-1:0] tail,
    input wire [$clog2(TAIL_BITS+1)-1:0] tail_length,

    output reg [          HEAD_BITS+TAIL_BITS-1:0] both,
    output reg [$clog2(HEAD_BITS+TAIL_BITS+1)-1:0] length
);
  localparam BITS = HEAD_BITS + TAIL_BITS;
  localparam LENGTH_BITS = $clog2(BITS + 1);

  always @(posedge clk) begin
    if (enable) begin
      both   <= BITS'(head) << tail_length | BITS'(tail);
      length <= LENGTH_BITS'(head_length) + LENGTH_BITS'(tail_length);
    end
  end
endmodule
