// Generated from the model by `python -m isophote_tb.headers encoder`. Do not edit.
`ifndef ISOPHOTE_ENCODER_VH
`define ISOPHOTE_ENCODER_VH

// Macro-blocks in a group, which take turns in a loop.
`define IPH_ENCODER_LANES 4

// Bits of a lane's number.
`define IPH_ENCODER_LANE_BITS 2

// Bits of a slot: {position, lane}.
`define IPH_ENCODER_SLOT_BITS (`IPH_DISPLAY_POSITION_BITS + `IPH_ENCODER_LANE_BITS)

// Bits of a block's structures: {chroma, luma}.
`define IPH_ENCODER_STRUCTURES_BITS (2 * `IPH_DISPLAY_STRUCTURE_BITS)

// Bits of a pixel's place in the palette: {whether its colour is new, index}.
`define IPH_ENCODER_ENTRY_BITS (1 + `IPH_DISPLAY_INDEX_BITS)

// Bits of an analysed pixel: {entry, lifting, structures, samples with channel 0 lowest}.
`define IPH_ENCODER_PIXEL_BITS(depth) (`IPH_ENCODER_ENTRY_BITS + 1 + `IPH_ENCODER_STRUCTURES_BITS + 3 * (depth))

// Bits of a coded pixel: {lifting, structures, contrasts, folded indices}.
`define IPH_ENCODER_SYMBOL_BITS(depth) (1 + `IPH_ENCODER_STRUCTURES_BITS + 3 * (`IPH_DISPLAY_CONTRAST_WIDTH(depth) + (depth) + 1))

// Bits of the longest structures and run field of a position.
`define IPH_ENCODER_SIDE_BITS (2 * (1 + `IPH_DISPLAY_STRUCTURE_BITS) + 1 + `IPH_DISPLAY_RUN_BITS)

// Bits of a position's fields, each at its longest: {side, token, raw, pair, raw, raw}.
`define IPH_ENCODER_FIELDS_BITS(depth) (`IPH_ENCODER_SIDE_BITS + 2 * `IPH_DISPLAY_LONG_BITS + 3 * ((depth) + 1))

// Bits of those six fields' lengths.
`define IPH_ENCODER_LENGTHS_BITS (6 * `IPH_DISPLAY_LENGTH_BITS)

// Bits of a signed count of a stripe's bytes.
`define IPH_ENCODER_STRIPE_BITS(width) ($clog2((width) / `IPH_MACROBLOCK_WIDTH + 1) + `IPH_DISPLAY_SIZE_BITS + 1)

// Bits of a stripe's plan: {lossy, opens its slice, short check, closes its slice, rate, share,
// goal, most, half the buffer, and the sums of exact sizes, weights and floors}.
`define IPH_ENCODER_PLAN_BITS(width) (4 + `IPH_DISPLAY_RATE_BITS + `IPH_DISPLAY_SHARE_BITS + 6 * `IPH_ENCODER_STRIPE_BITS(width))

// Bits of a search: {exact mode, exact size, size, first_count, close, too_fine, fit}.
`define IPH_ENCODER_SEARCH_BITS (`IPH_DISPLAY_MODE_BITS + 2 * `IPH_DISPLAY_SIZE_BITS + `IPH_DISPLAY_COUNTED_WIDTH + 1 + 2 * `IPH_DISPLAY_LEVEL_BITS)

// Bits of a plain packet's scales: {leasts, widths, shifts}, each with channel 0 lowest.
`define IPH_ENCODER_SCALES_BITS(depth) (3 * ((depth) + 2 * `IPH_DISPLAY_COUNT_BITS))

`endif
