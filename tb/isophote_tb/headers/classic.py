"""The classic profile's pixel coder."""

from collections.abc import Iterator

from isophote.colour.transform import PLANE_GROWTH
from isophote.structure.classic import pixel
from isophote.structure.classic.control import MAX_WEIGHT_SHIFT
from isophote.structure.dither import DITHER_BITS
from isophote_tb.header import constant, table


def definitions() -> Iterator[str]:
    for name, value, comment in (
        ("MAX_GROWTH", PLANE_GROWTH, "The most bits that a signed plane has over a sample."),
        ("DITHER_BITS", DITHER_BITS, "Bits of a dither threshold; fraction bits of a mean step."),
        ("THRESHOLD_BITS", pixel.THRESHOLD_BITS, "Bits of TTP."),
        ("MARGIN_FRACTION", pixel.MARGIN_FRACTION, "Fraction bits of TTP less its dither."),
        ("MAX_WEIGHT_SHIFT", MAX_WEIGHT_SHIFT, "The most that a shared structure shifts a plane."),
        ("RUNG_BITS", pixel.RUNG_BITS, "Log2 of the rungs of the longest ladder."),
        ("HEIGHT_FRACTION", pixel.HEIGHT_FRACTION, "Fraction bits of a rung's height."),
    ):
        yield constant(f"CLASSIC_{name}", value, comment)
    yield table(
        "CLASSIC_HEIGHTS",
        pixel.HEIGHTS,
        int(pixel.HEIGHTS.max()).bit_length(),
        "GPA over contrast on each rung of the longest ladder: interpolation, then extrapolation.",
    )
