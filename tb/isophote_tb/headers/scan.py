"""The macro-block, the scan paths and the video bus."""

from collections.abc import Iterator

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.picture.picture import PictureFormat
from isophote.scan.paths import SCANS, TURNS, scan_order
from isophote.vectors.beats import component_names
from isophote_tb.header import constant, formula, table

SIZE_BITS = 16


def definitions() -> Iterator[str]:
    column_bits = (MACROBLOCK_WIDTH - 1).bit_length()
    row_bits = (MACROBLOCK_HEIGHT - 1).bit_length()
    yield constant("MACROBLOCK_WIDTH", MACROBLOCK_WIDTH, "Pixels across a macro-block.")
    yield constant("MACROBLOCK_HEIGHT", MACROBLOCK_HEIGHT, "Lines in a macro-block or a stripe.")
    yield constant("COLUMN_BITS", column_bits, "Bits of x within a macro-block.")
    yield constant("ROW_BITS", row_bits, "Bits of y within a macro-block.")
    yield constant("SIZE_BITS", SIZE_BITS, "Bits of the width and height ports, and of y.")

    full, subsampled = (
        len(component_names(PictureFormat(2, 2, 8, "ycbcr", chroma))) for chroma in ("444", "420")
    )
    yield formula("WHOLE_BYTES(bits)", "((bits) + 7) / 8 * 8", "Bits, rounded up to whole bytes.")
    yield formula(
        "PIXEL_BITS(depth, chroma)",
        f"((chroma) == 420 ? {subsampled} : {full}) * (depth)",
        "Bits of a video beat's components.",
    )
    yield formula(
        "TDATA_BITS(depth, chroma)",
        "`IPH_WHOLE_BYTES(`IPH_PIXEL_BITS(depth, chroma))",
        "Bits of a video beat with its padding.",
    )

    yield constant("SCAN_CODE_BITS", (len(SCANS) - 1).bit_length(), "Bits of a scan's code.")
    for code, scan in enumerate(SCANS):
        yield constant(f"SCAN_{scan.upper()}", code, f"Code of the {scan} scan.")
    yield constant("TURN_BITS", (TURNS - 1).bit_length(), "Bits of the helix's count of turns.")

    paths = [scan_order(s, turn) for s in SCANS for turn in range(TURNS if s == "helix" else 1)]
    yield table(
        "SCAN_PATHS",
        [path[:, 0] << column_bits | path[:, 1] for path in paths],
        row_bits + column_bits,
        "Positions {y, x} in coding order: a path for each scan, then the helix's other turns.",
    )
