`include "isophote_display.vh"

// Both checks of a slice's body, over up to four bytes a clock (format.md 5.1).
module isophote_slice_check (
    input wire clk,

    input wire        clear,   // begin a slice; wins over `enable`
    input wire        enable,
    input wire [31:0] data,    // the first byte lowest
    input wire [ 2:0] count,   // 1 to 4

    output wire [ 7:0] crc8,
    output wire [31:0] crc32
);
  reg [7:0] crc8_q, crc8_d, short_d;
  reg [31:0] crc32_q, crc32_d, long_d;
  integer lane, step;

  always @* begin
    {short_d, long_d} = {crc8_q, crc32_q};
    {crc8_d, crc32_d} = {crc8_q, crc32_q};
    for (lane = 0; lane < 4; lane = lane + 1) begin
      short_d = short_d ^ data[8*lane+:8];
      long_d  = long_d ^ 32'(data[8*lane+:8]);
      for (step = 0; step < 8; step = step + 1) begin
        short_d = short_d << 1 ^ {8{short_d[7]}} & 8'(`IPH_DISPLAY_CRC8);
        long_d  = long_d >> 1 ^ {32{long_d[0]}} & 32'(`IPH_DISPLAY_CRC32);
      end
      if (count == 3'(lane + 1)) {crc8_d, crc32_d} = {short_d, long_d};
    end
  end

  always @(posedge clk) begin
    if (clear) {crc8_q, crc32_q} <= {40{1'b1}};
    else if (enable) {crc8_q, crc32_q} <= {crc8_d, crc32_d};
  end

  assign crc8  = crc8_q;
  assign crc32 = ~crc32_q;
endmodule
