"""The gradients of one plane of a macro-block, as runs and Rice codes (clause 5)."""

from itertools import count

from isophote.reference.bits import BitReader, BitWriter
from isophote.reference.classic.gradients import MOST_RUNGS, NO_GRADIENT, Gradient
from isophote.reference.classic.parameters import STEP_FRACTION, PlaneSetup
from isophote.reference.notation import require

COUNT_BITS = RUN_BITS = 8
SHIFT_BITS = 4
HIGHEST_SHIFT = (1 << SHIFT_BITS) - 1
MOST_ZEROS = 12  # behind these comes the value itself


def rice_shift(total: int, values: int) -> int:
    """The shift that suits so many values with this sum (5.1 and 7.4)."""
    return next(shift for shift in count() if total + (values >> 1) <= values << (shift + 1))


def write_rice(writer: BitWriter, value: int, shift: int, bits: int) -> None:
    """Clause 5.2."""
    zeros, rest = divmod(value, 1 << shift)
    if zeros < MOST_ZEROS:
        writer.write(1, zeros + 1)
        writer.write(rest, shift)
    else:
        writer.write(0, MOST_ZEROS)
        writer.write(value, bits)


def read_rice(reader: BitReader, shift: int, bits: int) -> int:
    for zeros in range(MOST_ZEROS):
        if reader.read(1):
            return (zeros << shift) + reader.read(shift)
    return reader.read(bits)


def write_gradients(writer: BitWriter, plane: PlaneSetup, gradients: list[Gradient]) -> None:
    """Clause 5.1, from `any` on."""
    kept = {index: gradient for index, gradient in enumerate(gradients) if gradient.gpac}
    writer.write(bool(kept), 1)
    if not kept:
        return
    run_shift = rice_shift(len(gradients) - len(kept), len(kept))
    total = sum(gradient.gpac - 1 for gradient in kept.values())
    gpac_shift = min(rice_shift(total, len(kept)), HIGHEST_SHIFT)
    writer.write(len(kept) - 1, COUNT_BITS)
    writer.write(gpac_shift, SHIFT_BITS)
    start = 0
    for index, (polarity, gpac) in kept.items():
        write_rice(writer, index - start, run_shift, RUN_BITS)
        writer.write(polarity, 1)
        write_rice(writer, gpac - 1, gpac_shift, plane.width)
        start = index + 1


def read_gradients(reader: BitReader, plane: PlaneSetup, positions: int) -> list[Gradient]:
    """Clauses 5.1 and 5.3."""
    gradients = [NO_GRADIENT] * positions
    if not reader.read(1):
        return gradients
    kept, gpac_shift = reader.read(COUNT_BITS) + 1, reader.read(SHIFT_BITS)
    require(kept <= positions, "there are more gradients than positions")
    run_shift = rice_shift(positions - kept, kept)
    highest_gpac = MOST_RUNGS + 1 + plane.span // (plane.mean_step >> STEP_FRACTION)
    start = 0
    for _ in range(kept):
        index = start + read_rice(reader, run_shift, RUN_BITS)
        require(index < positions, "a run leaves no position for its gradient")
        gradients[index] = Gradient(reader.read(1), read_rice(reader, gpac_shift, plane.width) + 1)
        require(gradients[index].gpac <= highest_gpac, "a GPAC is beyond any sample")
        start = index + 1
    return gradients
