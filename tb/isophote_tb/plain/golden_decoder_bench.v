// Checks isophote_decoder against a folder of `isophote run` or `isophote cases`, with no Python.
// Compile it with that folder on the include path, and simulate it there. It prints PASS, or ends
// in $fatal.
//
// A stream has one size and rate, so the bench puts a guest behind the first frame: a frame of two
// pixels with other settings, whose one slice is all zeros and so damaged.
`timescale 1ns / 1ps
`include "golden.vh"
`include "isophote_scan.vh"
`include "isophote_display.vh"

// A run that has no such option, or is no illegal case, leaves its macro out.
`ifndef GOLDEN_PROFILE
`define GOLDEN_PROFILE "none"
`endif
`ifndef GOLDEN_SCAN
`define GOLDEN_SCAN "none"
`endif
`ifndef GOLDEN_COLOUR
`define GOLDEN_COLOUR "file"
`endif
`ifndef GOLDEN_SLICE_FAULTS
`define GOLDEN_SLICE_FAULTS 0
`endif
`ifndef GOLDEN_REFUSED
`define GOLDEN_REFUSED 0
`endif

module golden_decoder_bench;
  localparam BITS = `GOLDEN_CODED_TDATA_BITS;
  localparam BEATS = `GOLDEN_CODED_BEATS;
  localparam SLICES = `GOLDEN_SLICES;
  localparam FRAME_SLICES = SLICES / `GOLDEN_FRAMES;
  localparam SMALL = `GOLDEN_SLICE_WIDTH == `IPH_MACROBLOCK_WIDTH
      && `GOLDEN_SLICE_HEIGHT == `IPH_MACROBLOCK_HEIGHT;
  localparam DEFAULT = `GOLDEN_SLICE_WIDTH >= `GOLDEN_WIDTH
      && `GOLDEN_SLICE_HEIGHT == `IPH_DISPLAY_SLICE_STRIPES * `IPH_MACROBLOCK_HEIGHT;
  localparam COVERED = `GOLDEN_PROFILE == "display" && `GOLDEN_SCAN == "raster"
      && `GOLDEN_MACROBLOCK_BYTES != 0 && (SMALL || DEFAULT)
      && (`GOLDEN_CODED_CHROMA == 420 || `GOLDEN_COLOUR == "in-loop");
  localparam WIDTH = `GOLDEN_WIDTH + (`GOLDEN_CODED_CHROMA == 420 ? `GOLDEN_WIDTH % 2 : 0);
  localparam COLUMNS = WIDTH == 0 ? 1 : (WIDTH - 1) / `IPH_MACROBLOCK_WIDTH + 1;
  localparam MAX_WIDTH = COLUMNS * `IPH_MACROBLOCK_WIDTH;
  localparam PATIENCE = 20000 + 32 * MAX_WIDTH;  // clocks with no beat on either side
  localparam SETTLED = 2500;  // clocks with no beat that show the decoder to be full, or empty
  localparam SPELL = 500;  // clocks of one pace
  localparam LOWEST_RATE = `IPH_DISPLAY_LOWEST_RATE(`GOLDEN_BIT_DEPTH, `GOLDEN_CODED_CHROMA);
  localparam RAGGED_RATE = LOWEST_RATE | 2;  // a slice of this size ends in half a beat
  localparam GUEST_RATE = RAGGED_RATE + (`GOLDEN_MACROBLOCK_BYTES == RAGGED_RATE ? 4 : 0);
  localparam GUEST_WIDTH = 2;
  localparam DAMAGED = 0, MISFRAMED = 1;  // bits of a word of slice_faults.hex

  // Each file is read over a last word that it cannot hold, so that a short one is noticed.
  reg [BITS+3:0] beats[0:BEATS];
  reg [8:0] payload[0:`GOLDEN_PAYLOAD_BYTES-1];
  reg [31:0] slice_bytes[0:SLICES-1];
  reg [3:0] slice_faults[0:SLICES-1];

  reg clk = 1'b0, rst = 1'b1, out_ready = 1'b0, holding = 1'b1, starved = 1'b0;
  reg in_valid = 1'b0, in_user, in_last, in_guest;
  reg [31:0] in_data;
  reg [3:0] in_keep;
  wire in_ready, out_valid, out_user, out_last, slice_error, framing_error, settings_error;
  wire [BITS-1:0] out_data;
  reg guest;
  integer sent = 0, slice = 0, offset = 0, received = 0, clocks = 0, quiet = 0, lane, i;
  integer guest_sent = 0, guest_received = 0, length;
  integer seed = 1, in_pauses = 0, out_pauses = 0;  // on so many clocks of eight
  integer damaged = 0, misframed = 0;
  integer slice_errors = 0, framing_errors = 0, settings_errors = 0;

  initial begin
    if (!COVERED) $fatal(1, "FAIL: isophote_decoder does not cover this run's configuration");
    for (i = 0; i < SLICES; i = i + 1) slice_faults[i] = `GOLDEN_SLICE_FAULTS ? 4'hf : 4'h0;
    beats[BEATS>0?BEATS-1 : 0] = {(BITS + 4) {BEATS > 0}};
    payload[`GOLDEN_PAYLOAD_BYTES-1] = 9'h100;
    slice_bytes[SLICES-1] = 32'hffffffff;
    if (BEATS > 0) begin
      if (`GOLDEN_CHROMA == `GOLDEN_CODED_CHROMA) $readmemh("output.hex", beats, 0, BEATS - 1);
      else $readmemh("coded_output.hex", beats, 0, BEATS - 1);
    end
    $readmemh("payload.hex", payload);
    $readmemh("slice_bytes.hex", slice_bytes);
    if (`GOLDEN_SLICE_FAULTS) $readmemh("slice_faults.hex", slice_faults);
    if (beats[BEATS>0?BEATS-1 : 0][BITS+3] || payload[`GOLDEN_PAYLOAD_BYTES-1][8]
        || slice_bytes[SLICES-1][31] || slice_faults[SLICES-1][3]) begin
      $fatal(1, "FAIL: a hex file is missing or short; simulate in the run's folder");
    end
    for (i = 0; i < SLICES; i = i + 1) begin
      if (slice_faults[i][DAMAGED]) damaged = damaged + 1;
      if (slice_faults[i][MISFRAMED]) misframed = misframed + 1;
    end
  end

  always #5 clk = !clk;

  // The settings hold only with a frame's first beat.
  reg [`IPH_SIZE_BITS-1:0] width, height;
  reg [`IPH_DISPLAY_RATE_BITS-1:0] macroblock_bytes;
  reg small_slices;

  always @* begin
    {width, height, macroblock_bytes, small_slices} = 'x;
    if (in_valid && in_user) begin
      width = `IPH_SIZE_BITS'(in_guest ? GUEST_WIDTH : WIDTH);
      height = `IPH_SIZE_BITS'(in_guest ? 1 : `GOLDEN_HEIGHT);
      macroblock_bytes = `IPH_DISPLAY_RATE_BITS'(in_guest ? GUEST_RATE : `GOLDEN_MACROBLOCK_BYTES);
      small_slices = SMALL != in_guest;
    end
  end

  isophote_decoder #(
      .BIT_DEPTH(`GOLDEN_BIT_DEPTH),
      .CHROMA   (`GOLDEN_CODED_CHROMA),
      .MAX_WIDTH(MAX_WIDTH)
  ) u_decoder (
      .clk             (clk),
      .rst             (rst),
      .width           (width),
      .height          (height),
      .macroblock_bytes(macroblock_bytes),
      .small_slices    (small_slices),
      .s_axis_tvalid   (in_valid),
      .s_axis_tready   (in_ready),
      .s_axis_tdata    (in_data),
      .s_axis_tkeep    (in_keep),
      .s_axis_tuser    (in_user),
      .s_axis_tlast    (in_last),
      .m_axis_tvalid   (out_valid),
      .m_axis_tready   (out_ready),
      .m_axis_tdata    (out_data),
      .m_axis_tuser    (out_user),
      .m_axis_tlast    (out_last),
      .slice_error     (slice_error),
      .framing_error   (framing_error),
      .settings_error  (settings_error)
  );

  wire taken = in_valid && in_ready;
  wire all_sent = slice == SLICES && guest_sent == GUEST_RATE;

  wire starving = !starved && sent >= `GOLDEN_PAYLOAD_BYTES - `GOLDEN_PAYLOAD_BYTES / 4;

  // The output is held until the decoder is full, and the last quarter of the input until it is
  // empty. Each side also changes its pace now and then.
  always @(posedge clk) begin
    rst <= 1'b0;
    clocks <= clocks + 1;
    if (quiet >= SETTLED) {holding, starved} <= {1'b0, starved || starving && !holding};
    if (clocks % SPELL == 0) begin
      in_pauses  <= {$random(seed)} % 3 * 3;
      out_pauses <= {$random(seed)} % 3;
    end
    out_ready <= !holding && {$random(seed)} % 8 >= out_pauses;
  end

  // The payload. Lanes that tkeep leaves out are not zero.
  always @(posedge clk) begin
    if (!rst && (taken || !in_valid)) begin
      while (slice < SLICES && slice_bytes[slice] == 0) slice = slice + 1;
      {in_valid, in_user, in_last, in_keep, in_data} <= {1'b0, 38'bx};
      guest = slice == FRAME_SLICES && guest_sent < GUEST_RATE;
      if ((guest || slice < SLICES) && !starving && {$random(seed)} % 8 >= in_pauses) begin
        length = guest ? GUEST_RATE : slice_bytes[slice];
        {in_valid, in_guest} <= {1'b1, guest};
        in_user <= offset == 0 && slice % FRAME_SLICES == 0;
        for (lane = 0; lane < 4; lane = lane + 1) begin
          in_keep[lane] <= offset < length;
          in_data[8*lane+:8] <= offset >= length ? 8'h5a : guest ? 8'h00 : payload[sent][7:0];
          if (offset < length) begin
            offset = offset + 1;
            if (guest) guest_sent = guest_sent + 1;
            else sent = sent + 1;
          end
        end
        in_last <= offset == length;
        if (offset == length) {slice, offset} = {slice + 32'(!guest), 32'd0};
      end
    end
  end

  integer frame = 0, x = 0, y = 0;

  task check(input [8*24-1:0] field, input [63:0] expected, input [63:0] actual);
    if (actual !== expected) begin
      $fatal(1, "FAIL: frame %0d, x %0d, y %0d, %0s: expected %0h, actual %0h", frame, x, y, field,
             expected, actual);
    end
  endtask

  // The video. A damaged slice may have any pixels.
  always @(posedge clk) begin
    if (!rst) begin
      check("unknown outputs", 0,
            64'(^{in_ready, out_valid, slice_error, framing_error, settings_error} === 1'bx));
      if (slice_error) slice_errors = slice_errors + 1;
      if (framing_error) framing_errors = framing_errors + 1;
      if (settings_error) settings_errors = settings_errors + 1;
      quiet <= taken || out_valid && out_ready || holding && quiet >= SETTLED ? 0 : quiet + 1;
      if (received == BEATS / `GOLDEN_FRAMES && guest_received < GUEST_WIDTH) begin
        if (out_valid && out_ready) begin
          check("tuser of the guest", 64'(guest_received == 0), 64'(out_user));
          guest_received = guest_received + 1;
          check("tlast of the guest", 64'(guest_received == GUEST_WIDTH), 64'(out_last));
        end
      end else if (received == BEATS) begin
        check("tvalid", 0, 64'(out_valid));
      end else if (out_valid && out_ready) begin
        check("tuser", 64'(beats[received][BITS+1]), 64'(out_user));
        check("tlast", 64'(beats[received][BITS]), 64'(out_last));
        i = y / `GOLDEN_SLICE_HEIGHT * (SMALL ? COLUMNS : 1) + x / `GOLDEN_SLICE_WIDTH;
        if (!slice_faults[frame*FRAME_SLICES+i][DAMAGED]) begin
          check("tdata", 64'(beats[received][BITS-1:0]), 64'(out_data));
        end
        received = received + 1;
        x = out_last ? 0 : x + 1;
        if (out_last) y = y + 1;
        if (y == `GOLDEN_HEIGHT) {frame, y} = {frame + 32'd1, 32'd0};
      end
      if (received == BEATS && guest_received == GUEST_WIDTH && all_sent && quiet >= SETTLED
          && !in_valid) begin
        check("pulses of slice_error", 64'(damaged + 1), 64'(slice_errors));
        check("pulses of framing_error", 64'(misframed), 64'(framing_errors));
        check("pulses of settings_error", `GOLDEN_REFUSED * `GOLDEN_FRAMES, 64'(settings_errors));
        $display("PASS: %0d beats from %0d slices, %0d of them damaged", received, SLICES, damaged);
        $finish;
      end else if (quiet > PATIENCE) begin
        $fatal(1, "FAIL: hung at frame %0d, x %0d, y %0d, with slice %0d on the input", frame, x, y,
               slice);
      end
    end
  end
endmodule
