// A first-in, first-out queue that holds DEPTH + 1 beats and moves one on every clock.
// A beat reaches the output two clocks after it is taken.
module isophote_fifo #(
    parameter WIDTH = 8,  // bits in a beat
    parameter DEPTH = 16  // words of RAM: a power of two, at least 2
) (
    input wire clk,
    input wire rst,

    input  wire             s_axis_tvalid,
    output wire             s_axis_tready,
    input  wire [WIDTH-1:0] s_axis_tdata,

    output wire             m_axis_tvalid,
    input  wire             m_axis_tready,
    output wire [WIDTH-1:0] m_axis_tdata
);
  localparam ADDRESS_BITS = $clog2(DEPTH);

  generate
    if (DEPTH < 2 || DEPTH != 1 << ADDRESS_BITS) begin : g_bad_depth
      refuse_depth_that_is_not_a_power_of_two u_refuse ();
    end
  endgenerate

  // The pointers have one more bit than an address, which tells full from empty.
  reg [ADDRESS_BITS:0] write_q, read_q;
  reg valid_q;

  wire empty = write_q == read_q;
  wire full = write_q == {~read_q[ADDRESS_BITS], read_q[ADDRESS_BITS-1:0]};
  wire push = s_axis_tvalid && !full;
  wire advance = m_axis_tready || !valid_q;
  wire pop = advance && !empty;

  always @(posedge clk) begin
    if (rst) begin
      write_q <= 0;
      read_q  <= 0;
      valid_q <= 1'b0;
    end else begin
      if (push) write_q <= write_q + 1'b1;
      if (pop) read_q <= read_q + 1'b1;
      if (advance) valid_q <= !empty;
    end
  end

  isophote_ram #(
      .WIDTH   (WIDTH),
      .DEPTH   (DEPTH),
      .OLD_WORD(0)
  ) u_ram (
      .clk       (clk),
      .wr_en     (push),
      .wr_address(write_q[ADDRESS_BITS-1:0]),
      .wr_data   (s_axis_tdata),
      .rd_en     (pop),
      .rd_address(read_q[ADDRESS_BITS-1:0]),
      .rd_data   (m_axis_tdata)
  );

  assign s_axis_tready = !full;
  assign m_axis_tvalid = valid_q;
endmodule
