`include "isophote_inpaint.vh"
`include "isophote_scan.vh"

// The inpainting solver (format/inpaint.md, clauses 5 to 7). It takes a plane of stored words, runs
// the whole schedule on chip, and gives the plane back. The time that takes depends only on the
// size and `cycles`.
module isophote_inpaint #(
    parameter WORD_BITS = 16,  // of a signed word, fraction included: 10 to 27
    parameter MAX_SIZE  = 64   // the most pixels on a side: 4, 8, 16, 32 or 64
) (
    input wire clk,
    input wire rst,

    // These hold with a plane's first beat.
    input wire [        $clog2(MAX_SIZE)-1:0] last_x,  // the width less 1
    input wire [        $clog2(MAX_SIZE)-1:0] last_y,
    input wire [`IPH_INPAINT_CYCLES_BITS-1:0] cycles,

    // tuser is {stored, first pixel}. Beats before a first pixel are dropped, and so is the word
    // of a free pixel.
    input  wire                                   s_axis_tvalid,
    output wire                                   s_axis_tready,
    input  wire [`IPH_WHOLE_BYTES(WORD_BITS)-1:0] s_axis_tdata,
    input  wire [                            1:0] s_axis_tuser,

    output reg                                    m_axis_tvalid,
    input  wire                                   m_axis_tready,
    output wire [`IPH_WHOLE_BYTES(WORD_BITS)-1:0] m_axis_tdata,   // padded with zeros
    output reg                                    m_axis_tuser,   // first pixel
    output reg                                    m_axis_tlast    // of a line
);
  localparam SIZE_BITS = $clog2(MAX_SIZE);
  localparam PIXEL_BITS = 2 * WORD_BITS + 1;

  generate
    if (WORD_BITS < `IPH_INPAINT_DIRECTION_BITS || WORD_BITS > `IPH_INPAINT_MAX_WORD_BITS)
    begin : g_bad_word
      refuse_word_bits_out_of_range u_refuse ();
    end
    if (MAX_SIZE < 4 || MAX_SIZE > 64 || MAX_SIZE != 1 << SIZE_BITS) begin : g_bad_size
      refuse_max_size_other_than_a_power_of_two_from_4_to_64 u_refuse ();
    end
  endgenerate

  wire idle, active, done, black;
  wire [`IPH_INPAINT_OPERATION_BITS-1:0] operation;
  wire [$clog2(SIZE_BITS)-1:0] level;
  wire [SIZE_BITS-1:0] level_last_x, level_last_y;

  isophote_inpaint_sequencer #(
      .SIZE_BITS(SIZE_BITS)
  ) u_sequencer (
      .clk        (clk),
      .rst        (rst),
      .s_valid    (s_axis_tvalid && s_axis_tuser[0]),
      .s_ready    (idle),
      .s_last_x   (last_x),
      .s_last_y   (last_y),
      .s_cycles   (cycles),
      .m_valid    (active),
      .m_ready    (done),
      .m_operation(operation),
      .m_level    (level),
      .m_last_x   (level_last_x),
      .m_last_y   (level_last_y),
      .m_black    (black)
  );

  reg started_q;
  wire start = active && !started_q;
  wire loading = active && operation == `IPH_INPAINT_LOAD;
  wire unloading = active && operation == `IPH_INPAINT_UNLOAD;
  wire weighing = operation == `IPH_INPAINT_WEIGH;

  // LOAD and UNLOAD walk the plane at the pace of their stream.
  reg [SIZE_BITS-1:0] io_x_q, io_y_q;
  reg all_read_q;
  wire load = loading && s_axis_tvalid;
  wire advance = m_axis_tready || !m_axis_tvalid;
  wire fetch = unloading && advance && !all_read_q;
  wire io_line_end = io_x_q == level_last_x;
  wire io_end = io_line_end && io_y_q == level_last_y;

  always @(posedge clk) begin
    started_q <= active && !done;
    if (idle) begin
      {io_x_q, io_y_q, all_read_q} <= 0;
    end else if (load || fetch) begin
      io_x_q <= io_line_end ? 0 : io_x_q + 1'b1;
      if (io_line_end) io_y_q <= io_end ? 0 : io_y_q + 1'b1;
      all_read_q <= fetch && io_end;
    end
    if (fetch) {m_axis_tuser, m_axis_tlast} <= {io_x_q == 0 && io_y_q == 0, io_line_end};
    if (advance) m_axis_tvalid <= fetch;
    if (rst) m_axis_tvalid <= 1'b0;
  end

  // Every other operation but WEIGH is one pass of the window over a level.
  wire rd_en, valid, weighed, wr_en, wr_coarse;
  wire [SIZE_BITS-1:0] rd_x, rd_y, next_x, next_y, x, y;
  wire [PIXEL_BITS-1:0] fine_pixel, coarse_pixel, centre, north, west, east, south, wr_pixel;
  wire [WORD_BITS-1:0] loaded = s_axis_tuser[1] ? s_axis_tdata[WORD_BITS-1:0] : 0;

  isophote_inpaint_pyramid #(
      .WIDTH    (PIXEL_BITS),
      .SIZE_BITS(SIZE_BITS)
  ) u_pyramid (
      .clk         (clk),
      .level       (level),
      .fine_en     (rd_en || fetch),
      .fine_x      (unloading ? io_x_q : rd_x),
      .fine_y      (unloading ? io_y_q : rd_y),
      .fine_pixel  (fine_pixel),
      .coarse_en   (operation == `IPH_INPAINT_PROLONG),
      .coarse_x    (next_x),
      .coarse_y    (next_y),
      .coarse_pixel(coarse_pixel),
      .wr_en       (wr_en || load),
      .wr_coarse   (wr_coarse),
      .wr_x        (loading ? io_x_q : x),
      .wr_y        (loading ? io_y_q : y),
      .wr_pixel    (loading ? {s_axis_tuser[1], {WORD_BITS{1'b0}}, loaded} : wr_pixel)
  );

  isophote_inpaint_window #(
      .WIDTH    (PIXEL_BITS),
      .SIZE_BITS(SIZE_BITS)
  ) u_window (
      .clk     (clk),
      .rst     (rst),
      .start   (start && !loading && !unloading && !weighing),
      .last_x  (level_last_x),
      .last_y  (level_last_y),
      .rd_en   (rd_en),
      .rd_x    (rd_x),
      .rd_y    (rd_y),
      .rd_pixel(fine_pixel),
      .next_x  (next_x),
      .next_y  (next_y),
      .valid   (valid),
      .x       (x),
      .y       (y),
      .centre  (centre),
      .north   (north),
      .west    (west),
      .east    (east),
      .south   (south)
  );

  isophote_inpaint_datapath #(
      .WORD_BITS(WORD_BITS),
      .SIZE_BITS(SIZE_BITS)
  ) u_datapath (
      .clk         (clk),
      .rst         (rst),
      .start       (start),
      .operation   (operation),
      .finest      (level == 0),
      .black       (black),
      .last_x      (level_last_x),
      .last_y      (level_last_y),
      .weighed     (weighed),
      .valid       (valid),
      .x           (x),
      .y           (y),
      .centre      (centre),
      .north       (north),
      .west        (west),
      .east        (east),
      .south       (south),
      .coarse_value(coarse_pixel[WORD_BITS-1:0]),
      .wr_en       (wr_en),
      .wr_coarse   (wr_coarse),
      .wr_pixel    (wr_pixel)
  );

  wire pass_ends = valid && x == level_last_x && y == level_last_y;

  assign done = load && io_end || pass_ends || weighed || all_read_q && advance;
  assign s_axis_tready = loading || idle && s_axis_tvalid && !s_axis_tuser[0];
  assign m_axis_tdata = `IPH_WHOLE_BYTES(WORD_BITS)'(fine_pixel[WORD_BITS-1:0]);

  wire unused = &{1'b0, s_axis_tdata, coarse_pixel[PIXEL_BITS-1:WORD_BITS]};
endmodule
