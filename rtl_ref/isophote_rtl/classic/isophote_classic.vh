// Generated from the model by `python -m isophote_tb.headers classic`. Do not edit.
`ifndef ISOPHOTE_CLASSIC_VH
`define ISOPHOTE_CLASSIC_VH

// The most bits that a signed plane has over a sample.
`define IPH_CLASSIC_MAX_GROWTH 4

// Bits of a dither threshold; fraction bits of a mean step.
`define IPH_CLASSIC_DITHER_BITS 5

// Bits of TTP.
`define IPH_CLASSIC_THRESHOLD_BITS 14

// Fraction bits of TTP less its dither.
`define IPH_CLASSIC_MARGIN_FRACTION 13

// The most that a shared structure shifts a plane.
`define IPH_CLASSIC_MAX_WEIGHT_SHIFT 3

// Log2 of the rungs of the longest ladder.
`define IPH_CLASSIC_RUNG_BITS 3

// Fraction bits of a rung's height.
`define IPH_CLASSIC_HEIGHT_FRACTION 8

// GPA over contrast on each rung of the longest ladder: interpolation, then extrapolation.
`define IPH_CLASSIC_HEIGHTS_BITS 8
`define IPH_CLASSIC_HEIGHTS_DEPTH 18
`define IPH_CLASSIC_HEIGHTS { \
  8'h00, 8'h10, 8'h20, 8'h30, 8'h40, 8'h50, 8'h60, 8'h70, 8'h80, 8'h00, 8'h09, 8'h12, 8'h1e, \
  8'h2b, 8'h3a, 8'h4d, 8'h64, 8'h80 \
}

`endif
