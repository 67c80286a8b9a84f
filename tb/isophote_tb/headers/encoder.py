"""The words that travel between the stages of the display encoder."""

from collections.abc import Iterator

from isophote_tb.header import constant, formula

LANES = 4


def definitions() -> Iterator[str]:
    yield constant("ENCODER_LANES", LANES, "Macro-blocks in a group, which take turns in a loop.")
    yield constant("ENCODER_LANE_BITS", (LANES - 1).bit_length(), "Bits of a lane's number.")
    yield formula(
        "ENCODER_SLOT_BITS",
        "`IPH_DISPLAY_POSITION_BITS + `IPH_ENCODER_LANE_BITS",
        "Bits of a slot: {position, lane}.",
    )
    yield formula(
        "ENCODER_STRUCTURES_BITS",
        "2 * `IPH_DISPLAY_STRUCTURE_BITS",
        "Bits of a block's structures: {chroma, luma}.",
    )
    yield formula(
        "ENCODER_ENTRY_BITS",
        "1 + `IPH_DISPLAY_INDEX_BITS",
        "Bits of a pixel's place in the palette: {whether its colour is new, index}.",
    )
    yield formula(
        "ENCODER_PIXEL_BITS(depth)",
        "`IPH_ENCODER_ENTRY_BITS + 1 + `IPH_ENCODER_STRUCTURES_BITS + 3 * (depth)",
        "Bits of an analysed pixel: {entry, lifting, structures, samples with channel 0 lowest}.",
    )
    yield formula(
        "ENCODER_SYMBOL_BITS(depth)",
        "1 + `IPH_ENCODER_STRUCTURES_BITS + 3 * (`IPH_DISPLAY_CONTRAST_WIDTH(depth) + (depth) + 1)",
        "Bits of a coded pixel: {lifting, structures, contrasts, folded indices}.",
    )
    yield formula(
        "ENCODER_SIDE_BITS",
        "2 * (1 + `IPH_DISPLAY_STRUCTURE_BITS) + 1 + `IPH_DISPLAY_RUN_BITS",
        "Bits of the longest structures and run field of a position.",
    )
    yield formula(
        "ENCODER_FIELDS_BITS(depth)",
        "`IPH_ENCODER_SIDE_BITS + 2 * `IPH_DISPLAY_LONG_BITS + 3 * ((depth) + 1)",
        "Bits of a position's fields, each at its longest: {side, token, raw, pair, raw, raw}.",
    )
    yield formula(
        "ENCODER_LENGTHS_BITS",
        "6 * `IPH_DISPLAY_LENGTH_BITS",
        "Bits of those six fields' lengths.",
    )
    yield formula(
        "ENCODER_STRIPE_BITS(width)",
        "$clog2((width) / `IPH_MACROBLOCK_WIDTH + 1) + `IPH_DISPLAY_SIZE_BITS + 1",
        "Bits of a signed count of a stripe's bytes.",
    )
    yield formula(
        "ENCODER_PLAN_BITS(width)",
        "4 + `IPH_DISPLAY_RATE_BITS + `IPH_DISPLAY_SHARE_BITS"
        " + 6 * `IPH_ENCODER_STRIPE_BITS(width)",
        "Bits of a stripe's plan: {lossy, opens its slice, short check, closes its slice, rate, "
        "share, goal, most, half the buffer, and the sums of exact sizes, weights and floors}.",
    )
    yield formula(
        "ENCODER_SEARCH_BITS",
        "`IPH_DISPLAY_MODE_BITS + 2 * `IPH_DISPLAY_SIZE_BITS + `IPH_DISPLAY_COUNTED_WIDTH"
        " + 1 + 2 * `IPH_DISPLAY_LEVEL_BITS",
        "Bits of a search: {exact mode, exact size, size, first_count, close, too_fine, fit}.",
    )
    yield formula(
        "ENCODER_SCALES_BITS(depth)",
        "3 * ((depth) + 2 * `IPH_DISPLAY_COUNT_BITS)",
        "Bits of a plain packet's scales: {leasts, widths, shifts}, each with channel 0 lowest.",
    )
