`include "isophote_scan.vh"

// Walks the 256 positions of one macro-block after another (scans.md 2). The helix turns by a
// quarter from each macro-block to the next, and starts afresh with each row of a slice.
module isophote_scan_address (
    input wire clk,
    input wire rst,

    input wire [`IPH_SCAN_CODE_BITS-1:0] scan,     // read in reset, and on leaving a macro-block
    input wire                           advance,  // go to the next position
    input wire                           row_end,  // this macro-block ends its row of the slice

    output wire [`IPH_COLUMN_BITS-1:0] x,
    output wire [   `IPH_ROW_BITS-1:0] y,
    output wire                        last  // of the macro-block's positions
);
  localparam INDEX_BITS = `IPH_COLUMN_BITS + `IPH_ROW_BITS;
  localparam PATH_BITS = $clog2(`IPH_SCAN_PATHS_DEPTH) - INDEX_BITS;

  reg [INDEX_BITS-1:0] index_q, index_d, position_q;
  reg [`IPH_SCAN_CODE_BITS-1:0] scan_q, scan_d;
  reg [`IPH_TURN_BITS-1:0] turn_q, turn_d;

  always @* begin
    index_d = advance ? index_q + 1'b1 : index_q;
    scan_d  = scan_q;
    turn_d  = turn_q;
    if (rst) begin
      index_d = 0;
      scan_d  = scan;
      turn_d  = 0;
    end else if (advance && last) begin
      scan_d = scan;
      turn_d = row_end ? 0 : turn_q + 1'b1;
    end
  end

  // The table is read one position ahead, so that the outputs come from a register.
  wire [PATH_BITS-1:0] path =
      PATH_BITS'(scan_d) + (scan_d == `IPH_SCAN_HELIX ? PATH_BITS'(turn_d) : 0);
  wire [INDEX_BITS-1:0] position_d;

  isophote_rom #(
      .WIDTH   (`IPH_SCAN_PATHS_BITS),
      .DEPTH   (`IPH_SCAN_PATHS_DEPTH),
      .CONTENTS(`IPH_SCAN_PATHS)
  ) u_paths (
      .address({path, index_d}),
      .data   (position_d)
  );

  always @(posedge clk) begin
    index_q    <= index_d;
    scan_q     <= scan_d;
    turn_q     <= turn_d;
    position_q <= position_d;
  end

  assign {y, x} = position_q;
  assign last   = &index_q;
endmodule
