`include "isophote_lifting.vh"

// Runs any transform file from `isophote lift`, forward or inverse, at a pixel a clock.
//
// The file's words arrive on s_program, with tlast on the last. Video waits for the first program.
// A later one waits for the next start of frame and serves from that frame on, so a host may offer
// each frame's KLT at any time during the frame before.
module isophote_lifting_engine #(
    parameter CHANNELS         = 3,
    parameter STEPS            = CHANNELS + 1,           // the most that a program may have
    parameter BIT_DEPTH        = 8,                      // of a sample
    parameter PLANE_BITS       = BIT_DEPTH + 4,          // as `isophote lift` prints, or more
    parameter REGISTER_BITS    = PLANE_BITS + 2,         // likewise
    parameter COEFFICIENT_BITS = 18,                     // likewise
    parameter RGB              = CHANNELS == 3 ? 1 : 0,  // samples lie as G, B, R
    parameter INVERSE          = 0,                      // 1 takes planes to samples

    // Derived: leave these alone.
    parameter IN_BITS  = (CHANNELS * (INVERSE != 0 ? PLANE_BITS : BIT_DEPTH) + 7) / 8 * 8,
    parameter OUT_BITS = (CHANNELS * (INVERSE != 0 ? BIT_DEPTH : PLANE_BITS) + 7) / 8 * 8
) (
    input wire clk,
    input wire rst,

    input  wire        s_program_tvalid,
    output wire        s_program_tready,
    input  wire [31:0] s_program_tdata,
    input  wire        s_program_tlast,

    output reg  program_error,  // the latest program does not suit this build; video waits
    output wire overflow,       // a register or a plane has wrapped since reset

    input  wire               s_axis_tvalid,
    output wire               s_axis_tready,
    input  wire [IN_BITS-1:0] s_axis_tdata,
    input  wire               s_axis_tuser,
    input  wire               s_axis_tlast,

    output wire                m_axis_tvalid,
    input  wire                m_axis_tready,
    output wire [OUT_BITS-1:0] m_axis_tdata,
    output wire                m_axis_tuser,
    output wire                m_axis_tlast
);
  localparam HEADER = `IPH_LIFTING_HEADER_WORDS;
  localparam STEP_WORDS = 2 + CHANNELS;
  localparam WORDS = CHANNELS + STEPS * STEP_WORDS;
  localparam ADDRESS_BITS = $clog2(HEADER + WORDS + 1);
  localparam STEP_BITS = $clog2(STEPS + 1);

  reg [ADDRESS_BITS-1:0] address_q;
  reg [STEP_BITS-1:0] steps_q;
  reg fault_q;  // in the words so far
  reg programmed_q, fresh_q;  // a fresh program has yet to see a pixel

  wire busy, pipeline_ready;
  wire may_replace = s_axis_tvalid && s_axis_tuser && !fresh_q;
  wire running = programmed_q && !(may_replace && s_program_tvalid);
  wire load = s_program_tvalid && s_program_tready;

  assign s_program_tready = !programmed_q || (may_replace && !busy);
  assign s_axis_tready = running && pipeline_ready;

  // A new program starts from zeros, so that the stages that it leaves unused pass pixels on.
  wire [31:0] address = 32'(address_q);
  wire [32*WORDS-1:0] words;
  wire [WORDS-1:0] at_coefficient;
  genvar w;
  generate
    for (w = 0; w < WORDS; w = w + 1) begin : g_word
      localparam IS_COEFFICIENT = w >= CHANNELS && (w - CHANNELS) % STEP_WORDS >= 2;
      reg [31:0] word_q;
      always @(posedge clk) begin
        if (load && address == 0) word_q <= 0;
        if (load && address == HEADER + w) word_q <= s_program_tdata;
      end
      assign words[32*(WORDS-1-w)+:32] = word_q;
      assign at_coefficient[w] = IS_COEFFICIENT && address == HEADER + w;
    end
  endgenerate

  wire [32-COEFFICIENT_BITS:0] sign_bits = s_program_tdata[31:COEFFICIENT_BITS-1];
  reg at_end, fault_d;
  integer s;
  always @* begin
    at_end = 1'b0;
    for (s = 0; s <= STEPS; s = s + 1) begin
      if (32'(steps_q) == s && address == HEADER + CHANNELS + s * STEP_WORDS - 1) at_end = 1'b1;
    end

    case (address)
      0: fault_d = s_program_tdata != `IPH_LIFTING_MAGIC;
      1: fault_d = s_program_tdata != `IPH_LIFTING_VERSION;
      2: fault_d = s_program_tdata != CHANNELS;
      3: fault_d = s_program_tdata > STEPS;
      default: fault_d = |at_coefficient && |sign_bits && !(&sign_bits);
    endcase
    if (fault_q || s_program_tlast != at_end) fault_d = 1'b1;
  end

  always @(posedge clk) begin
    if (rst) begin
      address_q     <= 0;
      steps_q       <= 0;
      fault_q       <= 1'b0;
      programmed_q  <= 1'b0;
      fresh_q       <= 1'b0;
      program_error <= 1'b0;
    end else if (load) begin
      if (address == HEADER - 1) steps_q <= s_program_tdata[STEP_BITS-1:0];
      address_q     <= s_program_tlast ? 0 : address_q + 1'b1;
      fault_q       <= fault_d && !s_program_tlast;
      programmed_q  <= s_program_tlast && !fault_d;
      fresh_q       <= 1'b1;
      program_error <= fault_d;
    end else if (s_axis_tvalid && s_axis_tready) begin
      fresh_q <= 1'b0;
    end
  end

  isophote_lifting_pipeline #(
      .CHANNELS        (CHANNELS),
      .STEPS           (STEPS),
      .BIT_DEPTH       (BIT_DEPTH),
      .PLANE_BITS      (PLANE_BITS),
      .REGISTER_BITS   (REGISTER_BITS),
      .COEFFICIENT_BITS(COEFFICIENT_BITS),
      .RGB             (RGB),
      .INVERSE         (INVERSE)
  ) u_pipeline (
      .clk          (clk),
      .rst          (rst),
      .words        (words),
      .busy         (busy),
      .overflow     (overflow),
      .s_axis_tvalid(s_axis_tvalid && running),
      .s_axis_tready(pipeline_ready),
      .s_axis_tdata (s_axis_tdata),
      .s_axis_tuser (s_axis_tuser),
      .s_axis_tlast (s_axis_tlast),
      .m_axis_tvalid(m_axis_tvalid),
      .m_axis_tready(m_axis_tready),
      .m_axis_tdata (m_axis_tdata),
      .m_axis_tuser (m_axis_tuser),
      .m_axis_tlast (m_axis_tlast)
  );
endmodule
