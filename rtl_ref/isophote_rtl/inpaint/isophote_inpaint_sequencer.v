`include "isophote_inpaint.vh"

// Issues every step of one plane, from LOAD to UNLOAD (format/inpaint.md, clause 6). It sees the
// plane's size and the count of cycles, and never a pixel.
module isophote_inpaint_sequencer #(
    parameter SIZE_BITS = 6  // of a coordinate
) (
    input wire clk,
    input wire rst,

    input  wire                                s_valid,
    output wire                                s_ready,
    input  wire [               SIZE_BITS-1:0] s_last_x,
    input  wire [               SIZE_BITS-1:0] s_last_y,
    input  wire [`IPH_INPAINT_CYCLES_BITS-1:0] s_cycles,

    output wire                                   m_valid,
    input  wire                                   m_ready,      // the step is done
    output reg  [`IPH_INPAINT_OPERATION_BITS-1:0] m_operation,
    output wire [          $clog2(SIZE_BITS)-1:0] m_level,
    output wire [                  SIZE_BITS-1:0] m_last_x,     // of that level
    output wire [                  SIZE_BITS-1:0] m_last_y,
    output wire                                   m_black       // the colour that SMOOTH moves
);
  generate
    if (`IPH_INPAINT_VISITS != 2) begin : g_bad_visits
      refuse_a_cycle_other_than_w u_refuse ();
    end
  endgenerate

  localparam LEVEL_BITS = $clog2(SIZE_BITS);
  localparam PASSES = 2 * `IPH_INPAINT_SWEEPS;
  // NEST prolongs in the nested iteration, and RISE within a cycle.
  localparam [3:0] IDLE = 0, LOAD = 1, PULL = 2, GATHER = 3, NEST = 4, PRESMOOTH = 5, RESTRICT = 6,
      RISE = 7, POSTSMOOTH = 8, PRODUCTS = 9, WEIGH = 10, CORRECT = 11, UNLOAD = 12;

  reg [3:0] state_q;
  reg [SIZE_BITS-1:0] last_x_q, last_y_q;
  reg [`IPH_INPAINT_CYCLES_BITS-1:0] cycles_q;  // still to start
  reg [LEVEL_BITS-1:0] level_q, top_q;  // top_q is where the cycle in hand began
  reg [SIZE_BITS-1:0] second_q;  // for each level: whether this is its second visit
  reg [$clog2(PASSES)-1:0] pass_q;

  wire [SIZE_BITS-1:0] extent = m_last_x | m_last_y;
  wire bottom = extent <= 1;  // the next level is a single pixel
  wire smoothing = state_q == PRESMOOTH || state_q == POSTSMOOTH;
  wire more_passes = smoothing && 32'(pass_q) != PASSES - 1;

  always @(posedge clk) begin
    if (state_q == IDLE) begin
      {last_x_q, last_y_q, cycles_q} <= {s_last_x, s_last_y, s_cycles};
      {level_q, second_q, pass_q} <= 0;
      if (s_valid) state_q <= LOAD;
    end else if (m_ready && more_passes) begin
      pass_q <= pass_q + 1'b1;
    end else if (m_ready) begin
      pass_q <= 0;
      case (state_q)
        LOAD: state_q <= PULL;
        PULL: state_q <= extent == 0 ? PRODUCTS : GATHER;
        GATHER: begin
          if (bottom) state_q <= NEST;
          else level_q <= level_q + 1'b1;
        end
        NEST: {state_q, top_q} <= {PRESMOOTH, level_q};
        PRESMOOTH: state_q <= RESTRICT;
        RESTRICT: begin
          if (bottom) state_q <= RISE;
          else {state_q, level_q} <= {PRESMOOTH, level_q + 1'b1};
        end
        RISE: state_q <= POSTSMOOTH;
        POSTSMOOTH: begin
          if (level_q != top_q) begin
            second_q <= second_q ^ SIZE_BITS'(1) << level_q;
            if (second_q[level_q]) {state_q, level_q} <= {RISE, level_q - 1'b1};
            else state_q <= PRESMOOTH;
          end else if (level_q != 0) {state_q, level_q} <= {NEST, level_q - 1'b1};
          else if (cycles_q != 0) {state_q, cycles_q} <= {PRESMOOTH, cycles_q - 1'b1};
          else state_q <= PRODUCTS;
        end
        PRODUCTS: state_q <= WEIGH;
        WEIGH: state_q <= CORRECT;
        CORRECT: state_q <= UNLOAD;
        default: state_q <= IDLE;
      endcase
    end
    if (rst) state_q <= IDLE;
  end

  always @* begin
    case (state_q)
      LOAD: m_operation = `IPH_INPAINT_LOAD;
      PULL: m_operation = `IPH_INPAINT_PULL;
      GATHER: m_operation = `IPH_INPAINT_GATHER;
      NEST, RISE: m_operation = `IPH_INPAINT_PROLONG;
      PRESMOOTH, POSTSMOOTH: m_operation = `IPH_INPAINT_SMOOTH;
      RESTRICT: m_operation = `IPH_INPAINT_RESTRICT;
      PRODUCTS: m_operation = `IPH_INPAINT_PRODUCTS;
      WEIGH: m_operation = `IPH_INPAINT_WEIGH;
      CORRECT: m_operation = `IPH_INPAINT_CORRECT;
      default: m_operation = `IPH_INPAINT_UNLOAD;
    endcase
  end

  assign s_ready  = state_q == IDLE;
  assign m_valid  = state_q != IDLE;
  assign m_level  = level_q;
  assign m_last_x = last_x_q >> level_q;
  assign m_last_y = last_y_q >> level_q;
  assign m_black  = pass_q[0];
endmodule
