// Generated from the model by `python -m isophote_tb.headers lifting`. Do not edit.
`ifndef ISOPHOTE_LIFTING_VH
`define ISOPHOTE_LIFTING_VH

// The first word of a transform file.
`define IPH_LIFTING_MAGIC 1229999188

// The second.
`define IPH_LIFTING_VERSION 1

// Those two, and the counts of channels and steps.
`define IPH_LIFTING_HEADER_WORDS 4

// The lowest bit of the shift in a step's control word.
`define IPH_LIFTING_SHIFT_AT 8

// The bit that negates the target.
`define IPH_LIFTING_NEGATE_AT 16

// The bit that rounds ties to even.
`define IPH_LIFTING_TIES_TO_EVEN_AT 17

// The largest shift of a step.
`define IPH_LIFTING_MAX_SHIFT 31

// The named transforms' files, less their headers.
`define IPH_LIFTING_PROGRAMS_BITS 32
`define IPH_LIFTING_PROGRAMS_DEPTH 87
`define IPH_LIFTING_PROGRAMS { \
  32'h00000001, 32'h00000000, 32'h00000002, 32'h00000000, 32'h00000000, 32'h00000000, \
  32'hffffffff, 32'h00000000, 32'h00000002, 32'h00000000, 32'h00000000, 32'hffffffff, \
  32'h00000000, 32'h00000201, 32'h00000000, 32'h00000001, 32'h00000000, 32'h00000001, \
  32'h00000002, 32'h00000000, 32'h00000001, 32'h00000000, 32'h00000000, 32'h00000000, \
  32'h00000000, 32'hffffffff, 32'h00000102, 32'h00000000, 32'h00000001, 32'h00000000, \
  32'h00000000, 32'h00000001, 32'h00000000, 32'h00000000, 32'h00000000, 32'hffffffff, \
  32'h00000102, 32'h00000000, 32'h00000000, 32'h00000001, 32'h00000000, 32'h00000002, \
  32'h00000001, 32'h00000000, 32'h00010000, 32'h00000000, 32'h00000000, 32'h00000000, \
  32'h00000001, 32'h00010101, 32'h00000000, 32'hffffffff, 32'h00000000, 32'h00000002, \
  32'h00001202, 32'h00005555, 32'hfffe0000, 32'hfffeaaab, 32'h00000000, 32'h00000000, \
  32'h00000002, 32'h00000001, 32'h00000003, 32'h00000003, 32'h00000000, 32'h00000001, \
  32'hffffffff, 32'hffffffff, 32'h00000000, 32'h00010102, 32'h00000001, 32'h00000002, \
  32'h00000000, 32'h00000000, 32'hffffffff, 32'h00010101, 32'h00000001, 32'h00000002, \
  32'h00000000, 32'h00000000, 32'hffffffff, 32'h00000200, 32'h00000003, 32'h00000000, \
  32'hfffffffe, 32'hfffffffe, 32'hffffffff \
}

// Code of rct.
`define IPH_LIFTING_RCT 1

// Code of ycocg-r.
`define IPH_LIFTING_YCOCG_R 2

// Code of satellite.
`define IPH_LIFTING_SATELLITE 3

// Code of multiresolution.
`define IPH_LIFTING_MULTIRESOLUTION 4

// A transform's first word among the programs.
`define IPH_LIFTING_START(code) \
  ((code) == 1 ? 0 : (code) == 2 ? 18 : (code) == 3 ? 41 : 59)

// Its channels.
`define IPH_LIFTING_CHANNELS(code) \
  ((code) == 1 ? 3 : (code) == 2 ? 3 : (code) == 3 ? 3 : 4)

// Its steps.
`define IPH_LIFTING_STEPS(code) \
  ((code) == 1 ? 3 : (code) == 2 ? 4 : (code) == 3 ? 3 : 4)

// Bits that a plane has beyond a sample's.
`define IPH_LIFTING_PLANE_GROWTH(code) \
  ((code) == 1 ? 1 : (code) == 2 ? 1 : (code) == 3 ? 1 : 2)

// The same of a register, for any input.
`define IPH_LIFTING_REGISTER_GROWTH(code) \
  ((code) == 1 ? 2 : (code) == 2 ? 3 : (code) == 3 ? 2 : 4)

`endif
