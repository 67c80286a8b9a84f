`include "isophote_display.vh"

// A level and a dither to each channel's rung, two clocks later (display.md 6.1 and 6.2).
module isophote_display_ladder #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire enable,

    input wire [ `IPH_DISPLAY_LEVEL_BITS-1:0] level,  // at most the ladder's last
    input wire [`IPH_DISPLAY_DITHER_BITS-1:0] dither,

    output reg [3*`IPH_DISPLAY_RUNG_BITS-1:0] rungs  // channel 0 lowest
);
  localparam RUNG_BITS = `IPH_DISPLAY_RUNG_BITS;
  localparam DITHER_BITS = `IPH_DISPLAY_DITHER_BITS;
  localparam TTP_BITS = RUNG_BITS + DITHER_BITS;
  localparam LEVELS = `IPH_DISPLAY_TOP(BIT_DEPTH, CHROMA) + 1;
  localparam TABLE_BITS = 3 * TTP_BITS * LEVELS;

  wire [3*TTP_BITS-1:0] ttps;
  reg [3*TTP_BITS-1:0] ttps_q;
  reg [DITHER_BITS-1:0] dither_q;
  wire unused = &{1'b0, level};

  isophote_rom #(
      .WIDTH   (3 * TTP_BITS),
      .DEPTH   (LEVELS),
      .CONTENTS(`IPH_DISPLAY_LADDER(TABLE_BITS, BIT_DEPTH, CHROMA))
  ) u_table (
      .address(level[$clog2(LEVELS)-1:0]),
      .data   (ttps)
  );

  function [RUNG_BITS-1:0] rung(input [TTP_BITS-1:0] ttp);
    rung = RUNG_BITS'((ttp + TTP_BITS'(dither_q)) >> DITHER_BITS);
  endfunction

  always @(posedge clk) begin
    if (enable) begin
      ttps_q <= ttps;
      dither_q <= dither;
      rungs <= {
        rung(ttps_q[2*TTP_BITS+:TTP_BITS]),
        rung(ttps_q[TTP_BITS+:TTP_BITS]),
        rung(ttps_q[0+:TTP_BITS])
      };
    end
  end
endmodule
