"""The inpainting solver's schedule and arithmetic."""

from collections.abc import Iterator

from isophote.inpaint import multigrid, projection, schedule
from isophote.inpaint.settings import MAX_CYCLES
from isophote_tb.header import constant

# The multigrid's operations keep the model's codes; the steps around them follow.
_AROUND = ("LOAD", "PULL", "PRODUCTS", "WEIGH", "CORRECT", "UNLOAD")
OPERATIONS = (*(operation.name for operation in schedule.Operation), *_AROUND)


def definitions() -> Iterator[str]:
    for name, value, comment in (
        ("MAX_WORD_BITS", multigrid.MAX_WORD_BITS, "The longest word that a stream may ask for."),
        ("CYCLES_BITS", MAX_CYCLES.bit_length(), "Bits of the count of cycles."),
        ("SWEEPS", schedule.SWEEPS, "Red-black sweeps on each side of a coarse correction."),
        ("VISITS", schedule.VISITS, "Of the next coarser level, in each cycle."),
        ("RELAXATION", multigrid.RELAXATION, "The share of its residual that a pixel takes."),
        ("RELAXATION_SHIFT", multigrid.RELAXATION_SHIFT, "Fraction bits of that share."),
        ("DIRECTION_BITS", projection.DIRECTION_BITS, "Bits of the projection's two directions."),
        ("WEIGHT_BITS", projection.WEIGHT_BITS, "Bits of their weights."),
        ("WEIGHT_FRACTION", projection.WEIGHT_FRACTION, "Fraction bits of their weights."),
        ("OPERATION_BITS", (len(OPERATIONS) - 1).bit_length(), "Bits of an operation's code."),
    ):
        yield constant(f"INPAINT_{name}", value, comment)
    for code, name in enumerate(OPERATIONS):
        yield constant(f"INPAINT_{name}", code, f"Code of the operation {name.lower()}.")
