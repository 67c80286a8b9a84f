// A table from a generated header. The read is combinational; with a register straight after it,
// tools may use block RAM.
module isophote_rom #(
    parameter                   WIDTH    = 4,        // bits in an entry
    parameter                   DEPTH    = 4,        // entries, at least 2
    parameter [WIDTH*DEPTH-1:0] CONTENTS = 16'h1248, // entry 0 is the most significant
    parameter                   STYLE    = "auto"    // "block" insists on block RAM
) (
    input  wire [$clog2(DEPTH)-1:0] address,
    output wire [        WIDTH-1:0] data
);
  (* rom_style = STYLE *) reg [WIDTH-1:0] entries[0:DEPTH-1];
  wire unused = &{1'b0, STYLE};

  genvar i;
  generate
    for (i = 0; i < DEPTH; i = i + 1) begin : g_entry
      initial entries[i] = CONTENTS[(DEPTH-1-i)*WIDTH+:WIDTH];
    end
  endgenerate

  assign data = entries[address];
endmodule
