// Generated from the model by `python -m isophote_tb.headers inpaint`. Do not edit.
`ifndef ISOPHOTE_INPAINT_VH
`define ISOPHOTE_INPAINT_VH

// The longest word that a stream may ask for.
`define IPH_INPAINT_MAX_WORD_BITS 27

// Bits of the count of cycles.
`define IPH_INPAINT_CYCLES_BITS 4

// Red-black sweeps on each side of a coarse correction.
`define IPH_INPAINT_SWEEPS 2

// Of the next coarser level, in each cycle.
`define IPH_INPAINT_VISITS 2

// The share of its residual that a pixel takes.
`define IPH_INPAINT_RELAXATION 5

// Fraction bits of that share.
`define IPH_INPAINT_RELAXATION_SHIFT 4

// Bits of the projection's two directions.
`define IPH_INPAINT_DIRECTION_BITS 10

// Bits of their weights.
`define IPH_INPAINT_WEIGHT_BITS 32

// Fraction bits of their weights.
`define IPH_INPAINT_WEIGHT_FRACTION 12

// Bits of an operation's code.
`define IPH_INPAINT_OPERATION_BITS 4

// Code of the operation gather.
`define IPH_INPAINT_GATHER 0

// Code of the operation smooth.
`define IPH_INPAINT_SMOOTH 1

// Code of the operation restrict.
`define IPH_INPAINT_RESTRICT 2

// Code of the operation prolong.
`define IPH_INPAINT_PROLONG 3

// Code of the operation load.
`define IPH_INPAINT_LOAD 4

// Code of the operation pull.
`define IPH_INPAINT_PULL 5

// Code of the operation products.
`define IPH_INPAINT_PRODUCTS 6

// Code of the operation weigh.
`define IPH_INPAINT_WEIGH 7

// Code of the operation correct.
`define IPH_INPAINT_CORRECT 8

// Code of the operation unload.
`define IPH_INPAINT_UNLOAD 9

`endif
