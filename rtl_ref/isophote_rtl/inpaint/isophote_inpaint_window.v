// Reads a grid once, a pixel a clock, and shows each pixel with its four neighbours. A neighbour
// outside the grid is the pixel itself. The window runs a row and three clocks behind the reads.
module isophote_inpaint_window #(
    parameter WIDTH     = 33,  // bits of a pixel
    parameter SIZE_BITS = 6    // of a coordinate
) (
    input wire clk,
    input wire rst,

    input wire                 start,
    input wire [SIZE_BITS-1:0] last_x,
    input wire [SIZE_BITS-1:0] last_y,

    output wire                 rd_en,
    output reg  [SIZE_BITS-1:0] rd_x,
    output wire [SIZE_BITS-1:0] rd_y,
    input  wire [    WIDTH-1:0] rd_pixel,

    output reg [SIZE_BITS-1:0] next_x,  // where the window will be on the next clock
    output reg [SIZE_BITS-1:0] next_y,

    output reg                 valid,
    output reg [SIZE_BITS-1:0] x,
    output reg [SIZE_BITS-1:0] y,
    output reg [    WIDTH-1:0] centre,
    output reg [    WIDTH-1:0] north,
    output reg [    WIDTH-1:0] west,
    output reg [    WIDTH-1:0] east,
    output reg [    WIDTH-1:0] south
);
  // The scan goes one row past the grid, to bring the last row out of the line buffer.
  reg scanning_q;
  reg [SIZE_BITS:0] row_q;
  wire past = row_q > {1'b0, last_y};

  assign rd_en = scanning_q && !past;
  assign rd_y  = row_q[SIZE_BITS-1:0];

  always @(posedge clk) begin
    if (start) begin
      {scanning_q, rd_x, row_q} <= {1'b1, {(2 * SIZE_BITS + 1) {1'b0}}};
    end else if (scanning_q) begin
      rd_x <= rd_x == last_x ? 0 : rd_x + 1'b1;
      if (rd_x == last_x) {scanning_q, row_q} <= {!past, row_q + 1'b1};
    end
    if (rst) scanning_q <= 1'b0;
  end

  // A pixel arrives, and completes the column of the one above it.
  reg arrived_q, column_valid_q, next_valid_q;
  reg [SIZE_BITS-1:0] column_x_q, column_y_q;
  reg [WIDTH-1:0] upper_q[0:(1<<SIZE_BITS)-1], middle_q[0:(1<<SIZE_BITS)-1];
  reg [WIDTH-1:0] next_north_q, next_centre_q, next_south_q;
  wire [WIDTH-1:0] middle = middle_q[column_x_q];

  always @(posedge clk) begin
    {column_x_q, column_y_q} <= {rd_x, rd_y - 1'b1};
    if (arrived_q) begin
      upper_q[column_x_q]  <= middle;
      middle_q[column_x_q] <= rd_pixel;
    end

    if (column_valid_q) begin
      {next_x, next_y} <= {column_x_q, column_y_q};
      next_north_q <= column_y_q == 0 ? middle : upper_q[column_x_q];
      next_centre_q <= middle;
      next_south_q <= column_y_q == last_y ? middle : rd_pixel;
    end

    if (next_valid_q) begin
      {x, y, north, centre, south} <= {next_x, next_y, next_north_q, next_centre_q, next_south_q};
      west <= next_x == 0 ? next_centre_q : centre;
      east <= next_x == last_x ? next_centre_q : middle;
    end

    arrived_q <= rd_en;
    column_valid_q <= scanning_q && row_q != 0;
    {next_valid_q, valid} <= {column_valid_q, next_valid_q};
    if (rst) {column_valid_q, next_valid_q, valid} <= 0;
  end
endmodule
