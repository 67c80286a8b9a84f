"""The knots' values: prediction, quantiser and entropy code (format/inpaint.md, clause 2.3)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.range_coder import (
    INTEGER_CONTEXTS,
    Contexts,
    RangeCoder,
    bit_position,
    code_signed,
    new_contexts,
)
from isophote.inpaint.chains import Chains, Labels, Numbers
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.rounding import round_half_away
from isophote_fixedpoint.saturation import saturate

STEP_FRACTION = 4  # steps, and the encoder's targets, are in sixteenths of a code value
UNIT_STEP = 1 << STEP_FRACTION
ROUNDING = 3  # eighths of a step; a little under half, because an index nearer 0 is cheaper

REACH = 4  # columns to either side whose latest knots predict a value
WINDOW = 2 * REACH + 1
MAX_AGE = 15  # rows
WEIGHTS = np.array(
    [
        [(1 << 16) // max(age * age + dx * dx, 1) ** 2 + 1 for dx in range(-REACH, REACH + 1)]
        for age in range(MAX_AGE + 1)
    ]
)
MAX_ACTIVITY = 63
ACTIVITY_CLASSES = np.array([(count * count).bit_length() for count in range(MAX_ACTIVITY + 1)])
ACTIVITIES = int(ACTIVITY_CLASSES[-1]) + 1
ECHOES = 4  # classes of the magnitudes that earlier planes had at this knot


class Values(NamedTuple):
    """The signals of the value code, each (knots, planes)."""

    predictions: NDArray[np.int32]
    indices: NDArray[np.int32]
    values: NDArray[np.int32]


class Memory(NamedTuple):
    """The latest knot of each side in each column, with REACH spare columns at both ends."""

    row: Numbers  # (side, column)
    value: Numbers  # (side, plane, column)
    magnitude: Numbers  # of the index, likewise


@inline
def quantise(error: int, step: int) -> int:
    """The encoder's index for an error in sixteenths."""
    rounding = ROUNDING if step >= 2 * UNIT_STEP else 4  # fine steps keep a sample exact
    index = (8 * abs(error) + rounding * step) // (8 * step)
    return index if error > 0 else -index


@inline
def dequantise(prediction: int, index: int, step: int, high: int) -> int:
    return saturate(prediction + round_half_away(index * step, STEP_FRACTION), ~high, high)


@kernel
def code_knots(
    coder: RangeCoder,
    contexts: Contexts,
    labels: Labels,
    knots: Numbers,
    steps: Numbers,
    high: int,
    targets: Numbers,
    memory: Memory,
    out: Values,
    starts: Numbers,
) -> None:
    weights = np.empty(WINDOW, np.int64)
    for knot in range(knots.size):
        y, x = divmod(knots[knot], labels.shape[1])
        side, echo = np.int64(labels[y, x]) - 1, 0
        total = 0
        for dx in range(WINDOW):
            weights[dx] = WEIGHTS[min(y - memory.row[side, x + dx], MAX_AGE), dx]
            total += weights[dx]
        for plane in range(steps.size):
            level = activity = 0
            for dx in range(WINDOW):
                level += weights[dx] * memory.value[side, plane, np.uint64(x + dx)]
                activity += weights[dx] * memory.magnitude[side, plane, np.uint64(x + dx)]
            prediction = (level + (total >> 1)) // total
            context = (
                plane * ACTIVITIES + ACTIVITY_CLASSES[min(4 * activity // total, MAX_ACTIVITY)]
            )
            context = context * ECHOES + min((echo + 1) >> 1, ECHOES - 1)
            index = 0
            if targets.size:
                index = quantise(targets[knot, plane] - prediction * UNIT_STEP, steps[plane])
            if starts.size:
                starts[knot * steps.size + plane] = bit_position(coder)
            index = code_signed(coder, contexts, context * INTEGER_CONTEXTS, index)
            value = dequantise(prediction, index, steps[plane], high)
            out.predictions[knot, plane], out.indices[knot, plane] = prediction, index
            out.values[knot, plane] = memory.value[side, plane, x + REACH] = value
            memory.magnitude[side, plane, x + REACH] = abs(index)
            echo += abs(index)
        memory.row[side, x + REACH] = y


def code_values(
    coder: RangeCoder, chains: Chains, steps: Numbers, bits: int, targets: Numbers, starts: Numbers
) -> Values:
    """Code signed values of `bits` bits that come near `targets`, which a decoder leaves empty."""
    columns, planes = chains.labels.shape[1] + 2 * REACH, steps.size
    memory = Memory(np.full((2, columns), -MAX_AGE), *np.zeros((2, 2, planes, columns), np.int64))
    contexts = new_contexts(planes * ACTIVITIES * ECHOES * INTEGER_CONTEXTS)
    out = Values(*np.empty((3, chains.knots.size, planes), np.int32))
    high = (1 << bits - 1) - 1
    code_knots(
        coder, contexts, chains.labels, chains.knots, steps, high, targets, memory, out, starts
    )
    return out
