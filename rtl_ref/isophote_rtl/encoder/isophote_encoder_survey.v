`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// A macro-block's palette and ranges, and the smaller of the lossless packets that they give
// (display.md 11 and 12.1). Its positions come on consecutive clocks.
module isophote_encoder_survey #(
    parameter BIT_DEPTH = 8,   // bits in a sample
    parameter CHROMA    = 444  // 444 or 420
) (
    input wire clk,
    input wire rst,

    input wire                                  valid,
    input wire [`IPH_DISPLAY_POSITION_BITS-1:0] position,
    input wire [               3*BIT_DEPTH-1:0] samples,   // channel 0 lowest
    input wire                                  sized,     // packets have a size field

    output reg [`IPH_ENCODER_ENTRY_BITS-1:0] entry,  // of each pixel, a clock later

    // Three clocks after the last position.
    output wire                                 done,
    output reg  [              3*BIT_DEPTH-1:0] leasts,
    output reg  [3*`IPH_DISPLAY_COUNT_BITS-1:0] spans,
    output reg  [  `IPH_DISPLAY_WIDTH_BITS-1:0] index_width,
    output wire [   `IPH_DISPLAY_MODE_BITS-1:0] mode,
    output wire [   `IPH_DISPLAY_SIZE_BITS-1:0] size
);
  localparam D = BIT_DEPTH;
  localparam INDEX_BITS = `IPH_DISPLAY_INDEX_BITS;
  localparam COLOURS = 1 << INDEX_BITS;
  localparam COUNT_BITS = `IPH_DISPLAY_COUNT_BITS;
  localparam WIDTH_BITS = `IPH_DISPLAY_WIDTH_BITS;
  localparam SIZE_BITS = `IPH_DISPLAY_SIZE_BITS;
  localparam SUM_BITS = SIZE_BITS + 3;
  localparam HEADER = `IPH_DISPLAY_MODE_BITS + WIDTH_BITS;

  wire first = position == 0;
  wire between = CHROMA == 420 && position >= `IPH_DISPLAY_GRID_A_420;

  // Entries fill from the lowest, so `filled_q` is a thermometer code, whose top bit means too
  // many.
  reg [COLOURS:0] filled_q;
  reg [SUM_BITS-1:0] bits_q;
  reg [INDEX_BITS-1:0] index;
  wire [COLOURS:0] filled = first ? 0 : filled_q;
  wire [COLOURS-1:0] equal;
  wire is_new = equal == 0;
  integer k;

  genvar i;
  generate
    for (i = 0; i < COLOURS; i = i + 1) begin : g_entry
      reg [3*D-1:0] colour_q;

      always @(posedge clk) if (!filled[i]) colour_q <= samples;

      assign equal[i] = filled[i] && colour_q[0+:D] == samples[0+:D]
          && (between || colour_q[D+:2*D] == samples[D+:2*D]);
    end
  endgenerate

  always @* begin
    index = 0;
    for (k = COLOURS - 1; k >= 0; k = k - 1) if (equal[k] || !filled[k]) index = INDEX_BITS'(k);
  end

  reg [2:0] done_q;
  reg [1:0] sized_q;
  reg fits_q;
  reg [SUM_BITS-1:0] colour_bits_q;
  reg [SIZE_BITS-1:0] palette_size_q, plain_size_q;
  wire [SIZE_BITS-1:0] plain_size;
  wire [SUM_BITS-1:0] header = SUM_BITS'(HEADER + 7) + (sized ? SUM_BITS'(SIZE_BITS) : 0);
  wire [SUM_BITS-1:0] colour = between ? SUM_BITS'(D) : SUM_BITS'(3 * D);

  always @(posedge clk) begin
    entry <= {is_new, index};
    if (is_new) begin
      filled_q <= {filled[COLOURS-1:0], 1'b1};
      if (!filled[COLOURS]) bits_q <= (first ? header : bits_q) + colour;
    end
    done_q  <= rst ? 0 : {done_q[1:0], valid && &position};
    sized_q <= {sized_q[0], sized};
    if (done_q[0]) begin
      {fits_q, colour_bits_q} <= {!filled_q[COLOURS], bits_q};
      index_width <= 0;
      for (k = 0; k < INDEX_BITS; k = k + 1) if (filled_q[1<<k]) index_width <= WIDTH_BITS'(k + 1);
    end
    if (done_q[1]) begin
      plain_size_q <= plain_size;
      palette_size_q <= !fits_q ? `IPH_DISPLAY_MAX_PACKET
          : SIZE_BITS'(
              (colour_bits_q + (SUM_BITS'(index_width) << `IPH_DISPLAY_POSITION_BITS)) >> 3);
    end
  end

  generate
    for (i = 0; i < 3; i = i + 1) begin : g_range
      wire [D-1:0] sample = samples[i*D+:D];
      wire present = i == 0 || !between;
      reg [D-1:0] least_q, most_q;
      wire [D-1:0] range = most_q - least_q;
      integer top;

      always @(posedge clk) begin
        if (first || present && sample < least_q) least_q <= sample;
        if (first || present && sample > most_q) most_q <= sample;
        if (done_q[0]) begin
          leasts[i*D+:D] <= least_q;
          spans[i*COUNT_BITS+:COUNT_BITS] <= 0;
          for (top = 0; top < D; top = top + 1) begin
            if (range[top]) spans[i*COUNT_BITS+:COUNT_BITS] <= COUNT_BITS'(top + 1);
          end
        end
      end
    end
  endgenerate

  isophote_encoder_plain_size #(
      .BIT_DEPTH(D),
      .CHROMA   (CHROMA)
  ) u_plain_size (
      .widths(spans),
      .sized (sized_q[1]),
      .size  (plain_size)
  );

  wire is_plain = plain_size_q < palette_size_q;

  assign done = done_q[2];
  assign mode = is_plain ? `IPH_DISPLAY_PLAIN : `IPH_DISPLAY_PALETTE;
  assign size = is_plain ? plain_size_q : palette_size_q;
endmodule
