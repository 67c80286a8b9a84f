`include "isophote_scan.vh"
`include "isophote_display.vh"
`include "isophote_encoder.vh"

// Rate control: the lossless pass, the plan, the ledger and the probes (display.md 12).
// Macro-blocks go in and come out in order, and their pixels beside them, a group at a time.
module isophote_encoder_control #(
    parameter BIT_DEPTH = 8,    // bits in a sample
    parameter CHROMA    = 444,  // 444 or 420
    parameter MAX_WIDTH = 1920  // pixels in the longest line, a multiple of 32
) (
    input wire clk,
    input wire rst,

    input  wire                                          s_pixel_valid,
    output wire                                          s_pixel_ready,
    input  wire [`IPH_ENCODER_PIXEL_BITS(BIT_DEPTH)-1:0] s_pixel,
    output wire                                          m_pixel_valid,
    input  wire                                          m_pixel_ready,
    output wire [`IPH_ENCODER_PIXEL_BITS(BIT_DEPTH)-1:0] m_pixel,

    input  wire                              s_valid,
    output wire                              s_ready,
    input  wire [`IPH_DISPLAY_MODE_BITS-1:0] s_mode,  // the smaller of palette and plain
    input  wire [`IPH_DISPLAY_SIZE_BITS-1:0] s_size,
    input  wire [`IPH_DISPLAY_RATE_BITS-1:0] s_rate,
    input  wire                              s_sized,
    input  wire                              s_group_end,
    input  wire                              s_slice_start,
    input  wire                              s_stripe_end,
    input  wire [                       3:0] s_stripes_after,
    input  wire                              s_short_check,

    output wire                                m_valid,
    input  wire                                m_ready,
    output wire [`IPH_ENCODER_SEARCH_BITS-1:0] m_search
);
  localparam PROBES = `IPH_DISPLAY_PROBES;
  localparam MODE_BITS = `IPH_DISPLAY_MODE_BITS;
  localparam SIZE_BITS = `IPH_DISPLAY_SIZE_BITS;
  localparam RATE_BITS = `IPH_DISPLAY_RATE_BITS;
  localparam LEVEL_BITS = `IPH_DISPLAY_LEVEL_BITS;
  localparam COUNTED_BITS = `IPH_DISPLAY_COUNTED_WIDTH;
  localparam SEARCH_BITS = `IPH_ENCODER_SEARCH_BITS;
  localparam GROUP_WIDTH = `IPH_ENCODER_LANES * `IPH_MACROBLOCK_WIDTH;
  localparam STRIPE_GROUPS = (MAX_WIDTH + GROUP_WIDTH - 1) / GROUP_WIDTH;

  // What leaves the lossless pass and plan, at index 0, and then each probe and its search.
  wire [PROBES:0] pixel_valid, pixel_ready, valid, ready, sized, group_end;
  wire [`IPH_ENCODER_PIXEL_BITS(BIT_DEPTH)-1:0] pixel[0:PROBES];
  wire [LEVEL_BITS-1:0] level[0:PROBES];
  wire [SEARCH_BITS-1:0] search[0:PROBES];

  wire [COUNTED_BITS-1:0] lossless;
  wire [LEVEL_BITS-1:0] unused_level;
  wire [MODE_BITS-1:0] other_mode, planned_mode;
  wire [SIZE_BITS-1:0] other_size, planned_exact;
  wire [RATE_BITS-1:0] rate;
  wire [3:0] stripes_after;
  wire counted_valid, counted_ready, counted_sized, counted_group_end;
  wire slice_start, stripe_end, short_check, planned_weighted, planned_stripe_end;

  // The pixels wait behind this pass until their whole stripe is planned.
  isophote_encoder_pass #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .LOSSLESS (1),
      .GROUPS   (1 << $clog2(STRIPE_GROUPS + 1)),
      .TAG_BITS (MODE_BITS + SIZE_BITS + RATE_BITS + 7)
  ) u_lossless (
      .clk          (clk),
      .rst          (rst),
      .s_pixel_valid(s_pixel_valid),
      .s_pixel_ready(s_pixel_ready),
      .s_pixel      (s_pixel),
      .m_pixel_valid(pixel_valid[0]),
      .m_pixel_ready(pixel_ready[0]),
      .m_pixel      (pixel[0]),
      .s_valid      (s_valid),
      .s_ready      (s_ready),
      .s_level      (LEVEL_BITS'(0)),
      .s_sized      (s_sized),
      .s_group_end  (s_group_end),
      .s_tag        ({
        s_mode, s_size, s_rate, s_slice_start, s_stripe_end, s_stripes_after, s_short_check
      }),
      .m_valid      (counted_valid),
      .m_ready      (counted_ready),
      .m_counted    (lossless),
      .m_level      (unused_level),
      .m_sized      (counted_sized),
      .m_group_end  (counted_group_end),
      .m_tag        ({
        other_mode, other_size, rate, slice_start, stripe_end, stripes_after, short_check
      })
  );

  wire is_other = COUNTED_BITS'(other_size) < lossless;

  // The search begins at the ledger, so through the first probe its word carries the ledger's
  // inputs.
  localparam FOUND_BITS = COUNTED_BITS + 1 + 2 * LEVEL_BITS;  // {first_count, close, too_fine, fit}

  wire [PROBES:1] probed_valid, probed_ready, settled_valid, settled_ready;
  wire [COUNTED_BITS-1:0] counted[1:PROBES];
  wire [SEARCH_BITS-1:0] probed[1:PROBES];
  wire [MODE_BITS-1:0] exact_mode;
  wire [SIZE_BITS-1:0] exact, size;
  wire weighted, ends_stripe;

  assign search[0] =
      SEARCH_BITS'({planned_mode, planned_exact, planned_weighted, planned_stripe_end});
  assign {exact_mode, exact, weighted, ends_stripe} = probed[1][MODE_BITS+SIZE_BITS+1:0];
  assign settled_valid[PROBES:2] = probed_valid[PROBES:2];
  assign probed_ready[PROBES:2] = settled_ready[PROBES:2];

  isophote_encoder_budget #(
      .BIT_DEPTH(BIT_DEPTH),
      .CHROMA   (CHROMA),
      .MAX_WIDTH(MAX_WIDTH),
      .TAG_BITS (MODE_BITS + 1)
  ) u_budget (
      .clk              (clk),
      .rst              (rst),
      .s_valid          (counted_valid),
      .s_ready          (counted_ready),
      .s_exact          (is_other ? other_size : lossless[SIZE_BITS-1:0]),
      .s_rate           (rate),
      .s_sized          (counted_sized),
      .s_slice_start    (slice_start),
      .s_stripe_end     (stripe_end),
      .s_stripes_after  (stripes_after),
      .s_short_check    (short_check),
      .s_tag            ({
        is_other ? other_mode : MODE_BITS'(`IPH_DISPLAY_LOSSLESS), counted_group_end
      }),
      .m_valid          (valid[0]),
      .m_ready          (ready[0]),
      .m_level          (level[0]),
      .m_exact          (planned_exact),
      .m_weighted       (planned_weighted),
      .m_sized          (sized[0]),
      .m_stripe_end     (planned_stripe_end),
      .m_tag            ({planned_mode, group_end[0]}),
      .probed_valid     (probed_valid[1]),
      .probed_ready     (probed_ready[1]),
      .probed_counted   (counted[1]),
      .probed_exact     (exact),
      .probed_weighted  (weighted),
      .probed_sized     (sized[1]),
      .probed_stripe_end(ends_stripe),
      .settled_valid    (settled_valid[1]),
      .settled_ready    (settled_ready[1]),
      .settled_size     (size)
  );

  genvar probe;
  generate
    for (probe = 1; probe <= PROBES; probe = probe + 1) begin : g_probe
      wire [LEVEL_BITS-1:0] probed_level;

      isophote_encoder_pass #(
          .BIT_DEPTH(BIT_DEPTH),
          .CHROMA   (CHROMA),
          .TAG_BITS (SEARCH_BITS)
      ) u_pass (
          .clk          (clk),
          .rst          (rst),
          .s_pixel_valid(pixel_valid[probe-1]),
          .s_pixel_ready(pixel_ready[probe-1]),
          .s_pixel      (pixel[probe-1]),
          .m_pixel_valid(pixel_valid[probe]),
          .m_pixel_ready(pixel_ready[probe]),
          .m_pixel      (pixel[probe]),
          .s_valid      (valid[probe-1]),
          .s_ready      (ready[probe-1]),
          .s_level      (level[probe-1]),
          .s_sized      (sized[probe-1]),
          .s_group_end  (group_end[probe-1]),
          .s_tag        (search[probe-1]),
          .m_valid      (probed_valid[probe]),
          .m_ready      (probed_ready[probe]),
          .m_counted    (counted[probe]),
          .m_level      (probed_level),
          .m_sized      (sized[probe]),
          .m_group_end  (group_end[probe]),
          .m_tag        (probed[probe])
      );

      isophote_encoder_search #(
          .BIT_DEPTH(BIT_DEPTH),
          .CHROMA   (CHROMA),
          .PROBE    (probe)
      ) u_search (
          .clk      (clk),
          .rst      (rst),
          .s_valid  (settled_valid[probe]),
          .s_ready  (settled_ready[probe]),
          .s_level  (probed_level),
          .s_counted(counted[probe]),
          .s_search (probe > 1 ? probed[probe] : {exact_mode, exact, size, FOUND_BITS'(0)}),
          .m_valid  (valid[probe]),
          .m_ready  (ready[probe]),
          .m_level  (level[probe]),
          .m_search (search[probe])
      );
    end
  endgenerate

  wire unused = &{1'b0, sized[PROBES], group_end[PROBES]};

  assign {m_pixel_valid, m_pixel} = {pixel_valid[PROBES], pixel[PROBES]};
  assign {m_valid, m_search} = {valid[PROBES], search[PROBES]};
  assign {pixel_ready[PROBES], ready[PROBES]} = {m_pixel_ready, m_ready};
endmodule
