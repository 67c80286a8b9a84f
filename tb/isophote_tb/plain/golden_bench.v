// Checks isophote_encoder against the files of `isophote run`, with no Python. Compile it with the
// run's folder on the include path, and simulate it in that folder. It prints PASS, or ends in
// $fatal.
`timescale 1ns / 1ps
`include "golden.vh"
`include "isophote_scan.vh"
`include "isophote_display.vh"

// A codec that has no such option leaves its macro out.
`ifndef GOLDEN_PROFILE
`define GOLDEN_PROFILE "none"
`endif
`ifndef GOLDEN_SCAN
`define GOLDEN_SCAN "none"
`endif

module golden_bench;
  localparam BITS = `GOLDEN_CODED_TDATA_BITS;
  localparam BEATS = `GOLDEN_CODED_BEATS;
  localparam SMALL = `GOLDEN_SLICE_WIDTH == `IPH_MACROBLOCK_WIDTH
      && `GOLDEN_SLICE_HEIGHT == `IPH_MACROBLOCK_HEIGHT;
  localparam DEFAULT = `GOLDEN_SLICE_WIDTH >= `GOLDEN_WIDTH
      && `GOLDEN_SLICE_HEIGHT == `IPH_DISPLAY_SLICE_STRIPES * `IPH_MACROBLOCK_HEIGHT;
  localparam COVERED = `GOLDEN_PROFILE == "display" && `GOLDEN_SCAN == "raster"
      && `GOLDEN_MACROBLOCK_BYTES != 0 && (SMALL || DEFAULT)
      && (`GOLDEN_CODED_CHROMA == 420 || `GOLDEN_COLOUR == "in-loop");
  localparam WIDTH = BEATS / `GOLDEN_FRAMES / `GOLDEN_HEIGHT;  // 4:2:0 pads an odd width
  localparam MAX_WIDTH =
      (WIDTH + `IPH_MACROBLOCK_WIDTH - 1) / `IPH_MACROBLOCK_WIDTH * `IPH_MACROBLOCK_WIDTH;
  localparam PATIENCE = 20000 + 32 * MAX_WIDTH;  // clocks with no beat on either side
  localparam DRAIN = 100;  // clocks after the payload in which nothing more may come

  reg [BITS+3:0] beats[0:BEATS-1];
  reg [7:0] payload[0:`GOLDEN_PAYLOAD_BYTES-1];
  reg [31:0] slice_bytes[0:`GOLDEN_SLICES-1];

  reg clk = 1'b0, rst = 1'b1, in_valid = 1'b0, out_ready = 1'b0;
  wire in_ready, out_valid, out_user, out_last, framing_error, settings_error;
  wire [31:0] out_data;
  wire [3:0] out_keep;
  integer sent = 0, received = 0, slice = 0, offset = 0, quiet = 0, seed = 1, count, lane;

  initial begin
    if (!COVERED) $fatal(1, "FAIL: isophote_encoder does not cover this run's configuration");
    if (`GOLDEN_CHROMA == `GOLDEN_CODED_CHROMA) $readmemh("input.hex", beats);
    else $readmemh("coded_input.hex", beats);
    $readmemh("payload.hex", payload);
    $readmemh("slice_bytes.hex", slice_bytes);
    if (^{beats[BEATS-1], payload[`GOLDEN_PAYLOAD_BYTES-1], slice_bytes[`GOLDEN_SLICES-1]} === 1'bx)
    begin
      $fatal(1, "FAIL: a hex file is missing or short; simulate in the run's folder");
    end
  end

  always #5 clk = !clk;

  isophote_encoder #(
      .BIT_DEPTH(`GOLDEN_BIT_DEPTH),
      .CHROMA   (`GOLDEN_CODED_CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_encoder (
      .clk             (clk),
      .rst             (rst),
      .width           (`IPH_SIZE_BITS'(WIDTH)),
      .height          (`IPH_SIZE_BITS'(`GOLDEN_HEIGHT)),
      .macroblock_bytes(`IPH_DISPLAY_RATE_BITS'(`GOLDEN_MACROBLOCK_BYTES)),
      .small_slices    (SMALL),
      .s_axis_tvalid   (in_valid),
      .s_axis_tready   (in_ready),
      .s_axis_tdata    (beats[sent][BITS-1:0]),
      .s_axis_tuser    (beats[sent][BITS+1]),
      .s_axis_tlast    (beats[sent][BITS]),
      .m_axis_tvalid   (out_valid),
      .m_axis_tready   (out_ready),
      .m_axis_tdata    (out_data),
      .m_axis_tkeep    (out_keep),
      .m_axis_tuser    (out_user),
      .m_axis_tlast    (out_last),
      .framing_error   (framing_error),
      .settings_error  (settings_error)
  );

  wire taken = in_valid && in_ready;

  // Both sides pause on about one clock in eight.
  always @(posedge clk) begin
    rst <= 1'b0;
    out_ready <= $random(seed) % 8 != 0;
    if (taken) sent <= sent + 1;
    if (taken || !in_valid) in_valid <= sent + taken < BEATS && $random(seed) % 8 != 0;
  end

  task check(input [8*16-1:0] field, input [31:0] expected, input [31:0] actual);
    if (actual !== expected) begin
      $fatal(1, "FAIL: slice %0d, byte %0d, %0s: expected %0h, actual %0h", slice, offset, field,
             expected, actual);
    end
  endtask

  always @(posedge clk) begin
    if (!rst) begin
      check("error outputs", 0, {framing_error, settings_error});
      check("unknown outputs", 0, ^{in_ready, out_valid} === 1'bx);
      quiet = taken || out_valid ? 0 : quiet + 1;
      if (slice == `GOLDEN_SLICES) begin
        check("tvalid", 0, out_valid);
        if (quiet == DRAIN) begin
          $display("PASS: %0d bytes in %0d slices", received, slice);
          $finish;
        end
      end else if (out_valid && out_ready) begin
        count = slice_bytes[slice] - offset < 4 ? slice_bytes[slice] - offset : 4;
        check("tkeep", (1 << count) - 1, out_keep);
        check("tuser", offset == 0 && slice % (`GOLDEN_SLICES / `GOLDEN_FRAMES) == 0, out_user);
        check("tlast", offset + count == slice_bytes[slice], out_last);
        for (lane = 0; lane < count; lane = lane + 1) begin
          check("tdata", payload[received], out_data[8*lane+:8]);
          received = received + 1;
          offset   = offset + 1;
        end
        if (out_last) {slice, offset} = {slice + 32'd1, 32'd0};
      end else if (quiet > PATIENCE) begin
        $fatal(1, "FAIL: hung in slice %0d at byte %0d", slice, offset);
      end
    end
  end
endmodule
