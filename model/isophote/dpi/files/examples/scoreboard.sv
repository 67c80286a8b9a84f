// A scoreboard for a decoder, and a bench that holds isophote_decoder to it. The stimulus comes
// from the model too: random pictures go through its encoder. It prints PASS, or ends in $fatal.

import isophote_pkg::*;

// Give it each beat that the design takes and each that it gives, from your monitors.
class decoder_scoreboard;
  local chandle model;
  local int frame = -1, x = 0, y = 0;
  int checked = 0;

  function new(string options);
    isophote_require(isophote_open_decoder(model, options));
  endfunction

  function void payload_beat(logic [31:0] tdata, logic [3:0] tkeep, logic tlast);
    for (int lane = 0; lane < 4; lane++) begin
      bit last = tlast && tkeep >> lane == 1;
      if (tkeep[lane]) isophote_require(isophote_push_byte(model, tdata[8*lane+:8], int'(last)));
    end
  endfunction

  function void video_beat(logic [63:0] tdata, logic tuser, logic tlast);
    longint unsigned expected;
    int flags;
    bit first, last;
    isophote_require(isophote_pull_pixel(model, expected, flags));
    {first, last} = {(flags & ISOPHOTE_FIRST) != 0, (flags & ISOPHOTE_LAST) != 0};
    if (first) {frame, y} = {frame + 32'd1, 32'd0};
    if ({tuser, tlast, tdata} !== {first, last, expected}) begin
      $fatal(1, "FAIL: frame %0d, x %0d, y %0d: expected %0h (flags %b%b), actual %0h (%b%b)",
             frame, x, y, expected, first, last, tdata, tuser, tlast);
    end
    {x, y} = last ? {32'd0, y + 32'd1} : {x + 32'd1, y};
    checked++;
  endfunction

  // Fails if the design has given less than it should.
  function void close();
    isophote_require(isophote_close(model));
  endfunction
endclass

module scoreboard_bench;
  localparam WIDTH = 70, HEIGHT = 20, FRAMES = 2, BPP = 8;
  localparam QUIET_CLOCKS = 10000;  // with no beat, after which the design has nothing more

  typedef struct packed {
    logic tuser, tlast;
    logic [3:0] tkeep;
    logic [31:0] tdata;
  } payload_beat_t;

  logic clk = 0, rst = 1, in_valid = 0, in_ready, out_valid, out_ready = 0, out_user, out_last;
  logic [23:0] out_data;
  logic [2:0] errors;
  payload_beat_t in, payload[$];
  decoder_scoreboard scoreboard;
  int quiet = 0;

  isophote_decoder #(
      .MAX_WIDTH(96)
  ) u_decoder (
      .clk,
      .rst,
      .width           (16'(WIDTH)),
      .height          (16'(HEIGHT)),
      .macroblock_bytes(32 * BPP),
      .small_slices    (1'b1),
      .s_axis_tvalid   (in_valid),
      .s_axis_tready   (in_ready),
      .s_axis_tdata    (in.tdata),
      .s_axis_tkeep    (in.tkeep),
      .s_axis_tuser    (in.tuser),
      .s_axis_tlast    (in.tlast),
      .m_axis_tvalid   (out_valid),
      .m_axis_tready   (out_ready),
      .m_axis_tdata    (out_data),
      .m_axis_tuser    (out_user),
      .m_axis_tlast    (out_last),
      .slice_error     (errors[0]),
      .framing_error   (errors[1]),
      .settings_error  (errors[2])
  );

  // Codes noisy ramps, and packs their slices into beats.
  function automatic void make_payload(string options);
    chandle encoder;
    payload_beat_t beat = '0;
    byte unsigned value;
    int flags, lane = 0;
    isophote_require(isophote_open_encoder(encoder, options));
    repeat (FRAMES * HEIGHT) begin
      isophote_pixels_t line;
      foreach (line[x]) line[x] = {40'd0, {3{8'(3 * x)}} ^ (24'($urandom) & 24'h0f0f0f)};
      isophote_require(isophote_push_pixels(encoder, line, WIDTH));
    end
    while (isophote_pull_byte(encoder, value, flags) == ISOPHOTE_OK) begin
      {beat.tdata[8*lane+:8], beat.tkeep[lane]} = {value, 1'b1};
      beat.tuser |= (flags & ISOPHOTE_FIRST) != 0;
      beat.tlast = (flags & ISOPHOTE_LAST) != 0;
      lane++;
      if (lane == 4 || beat.tlast) begin
        payload.push_back(beat);
        {beat, lane} = '0;
      end
    end
    isophote_require(isophote_close(encoder));
  endfunction

  initial begin
    string options;
    options = $sformatf("--size %0dx%0d --bpp %0d --slice 32x8", WIDTH, HEIGHT, BPP);
    make_payload(options);
    scoreboard = new(options);
    forever #5 clk = !clk;
  end

  always @(posedge clk) begin
    rst <= 0;
    out_ready <= $urandom % 8 != 0;
    if (!rst) begin
      if (errors !== 0) $fatal(1, "FAIL: the decoder reports an error");
      if (in_valid && in_ready) scoreboard.payload_beat(in.tdata, in.tkeep, in.tlast);
      if (out_valid && out_ready) scoreboard.video_beat(64'(out_data), out_user, out_last);
      if (!in_valid || in_ready) begin
        in_valid <= payload.size() != 0;
        if (payload.size() != 0) in <= payload.pop_front();
      end
      quiet <= in_valid && in_ready || out_valid ? 0 : quiet + 1;
      if (quiet == QUIET_CLOCKS) begin
        if (in_valid) $fatal(1, "FAIL: the decoder has stopped taking its payload");
        scoreboard.close();
        $display("PASS: %0d pixels", scoreboard.checked);
        $finish;
      end
    end
  end
endmodule
