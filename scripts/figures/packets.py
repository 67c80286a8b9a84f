"""The fields of each kind of display packet (display.md 3 and 8 to 10)."""

from typing import NamedTuple

from isophote.reference.display import packets, palette, plain, predicted
from isophote.reference.display.parameters import SIZE_BITS
from scripts.figures.drawing import BLUE, GREEN, GREY, INK, RULE, YELLOW, Drawing

LEFT, HEIGHT, PITCH = 20, 44, 88


class Field(NamedTuple):
    name: str
    bits: int | str
    width: int  # on the page
    fill: str = BLUE


def packet(mode: int, *fields: Field) -> list[Field]:
    mode_field = Field(f"mode {mode}", packets.MODE_BITS, 64, GREY)
    return [
        Field("size *", SIZE_BITS, 56, GREY),
        mode_field,
        *fields,
        Field("padding", "", 66, GREY),
    ]


STRUCTURES = Field("structures", f"1 or {1 + predicted.STRUCTURE_BITS} each", 94)
PREDICTED = (
    Field("lifting *", 1, 64),
    STRUCTURES,
    Field("amplitudes", "P each", 94),
    Field("positions 1 to 255", "see below", 330, GREEN),
)
ROWS = {
    "Lossless (clause 8)": packet(packets.LOSSLESS, *PREDICTED),
    "Quantised (clause 8)": packet(
        packets.QUANTISED, Field("level", predicted.LEVEL_BITS, 72), *PREDICTED
    ),
    "One of those positions. A silent one has no tokens and no raw fields": [
        Field("structures *", STRUCTURES.bits, 110, GREEN),
        Field("run field *", f"1 or {1 + predicted.SILENT_BITS}", 100, GREEN),
        Field("token of channel 0", "prefix code", 150, GREEN),
        Field("raw 0", "0 or more", 90, GREEN),
        Field("tokens of channels 1 and 2 *", "prefix code", 210, GREEN),
        Field("raw 1 *", "0 or more", 90, GREEN),
        Field("raw 2 *", "0 or more", 90, GREEN),
    ],
    "Palette (clause 9)": packet(
        packets.PALETTE,
        Field("width", palette.WIDTH_BITS, 72),
        Field("index", "width", 72, YELLOW),
        Field("new entry *", "P for each channel", 150, YELLOW),
        Field("... for all 256 positions", "", 360, YELLOW),
    ),
    "Plain (clause 10)": packet(
        packets.PLAIN,
        Field("least", "P", 56),
        Field("width", plain.WIDTH_BITS, 56),
        Field("shift", plain.SHIFT_BITS, 56),
        Field("... for each channel", "", 140),
        Field("indices", "each channel's width", 156, YELLOW),
        Field("... for all 256 positions", "", 190, YELLOW),
    ),
}


def draw_packets() -> Drawing:
    drawing = Drawing(880, 490, "The fields of a display packet")
    for row, (title, fields) in enumerate(ROWS.items()):
        left, top = LEFT, 36 + PITCH * row
        drawing.label(left, top - 14, title, 14, bold=True)
        for name, bits, width, fill in fields:
            drawing.box(left, top, width, HEIGHT, fill, RULE)
            drawing.label(left + width / 2, top + (15 if bits else HEIGHT / 2), name, 13, "middle")
            if bits:
                drawing.label(left + width / 2, top + 32, str(bits), 11, "middle")
            left += width
        drawing.box(LEFT, top, left - LEFT, HEIGHT, stroke=INK)
    notes = (
        "Under each name are its bits; P is the channel's precision. A field with * may be absent."
    )
    drawing.label(LEFT, 464, notes)
    return drawing
