// Generated from the model by `python -m isophote_tb.headers spectral`. Do not edit.
`ifndef ISOPHOTE_SPECTRAL_VH
`define ISOPHOTE_SPECTRAL_VH

// The narrowest signed sample of a plane.
`define IPH_SPECTRAL_MIN_SAMPLE_BITS 9

// The widest.
`define IPH_SPECTRAL_MAX_SAMPLE_BITS 20

// Fraction bits of a dyad's weight.
`define IPH_SPECTRAL_WEIGHT_FRACTION 5

// Fraction bits of a sum of dyads.
`define IPH_SPECTRAL_SUM_FRACTION 8

// Bits of a dyad's weight, which is signed.
`define IPH_SPECTRAL_WEIGHT_BITS(bits) ((bits) + 12)

// Fraction bits of an entry of a dyad's vector.
`define IPH_SPECTRAL_ENTRY_FRACTION(bits) ((bits) + 6)

// Bits of an entry, -1.0 to 1.0.
`define IPH_SPECTRAL_ENTRY_BITS(bits) ((bits) + 8)

// Bits of a sum of dyads, which is signed.
`define IPH_SPECTRAL_SUM_BITS(bits, block) ((bits) + 16 + $clog2(block))

// Bits of a sample's role.
`define IPH_SPECTRAL_ROLE_BITS 2

// Code of the role summed.
`define IPH_SPECTRAL_ROLE_SUMMED 0

// Code of the role kept.
`define IPH_SPECTRAL_ROLE_KEPT 1

// Code of the role symmetric.
`define IPH_SPECTRAL_ROLE_SYMMETRIC 2

// Code of the role skew.
`define IPH_SPECTRAL_ROLE_SKEW 3

`endif
