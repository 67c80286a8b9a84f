"""The entropy code of the mask (format/inpaint.md, clause 2.2)."""

import numpy as np

from isophote.bitstream.range_coder import (
    Contexts,
    RangeCoder,
    bit_position,
    code_bit,
    new_contexts,
)
from isophote.inpaint.chains import Labels, Numbers
from isophote_fixedpoint.jit import inline, kernel

REACH = 4  # of the window in which stored pixels are counted
MAX_CROWD = (2 * REACH + 2) * REACH
PATTERNS = 3**4  # the labels of W, NW, N and NE
CROWD_CLASSES = np.array([min(count, 4 + count // 3) for count in range(MAX_CROWD + 1)])
STORED_CONTEXTS = (int(CROWD_CLASSES[-1]) + 1) * PATTERNS * 4
SIDE_CONTEXTS = PATTERNS * 9


@inline
def widen(label: np.uint8) -> int:
    return np.int64(label)  # type: ignore[return-value]


@kernel
def code_rows(
    coder: RangeCoder,
    contexts: Contexts,
    padded: Labels,
    sided: bool,
    columns: Numbers,
    starts: Numbers,
) -> None:
    """`padded` has a free border of REACH; `columns` counts stored pixels in the rows above."""
    width = padded.shape[1] - 2 * REACH
    for y in range(REACH, padded.shape[0] - REACH):
        here, above, far = padded[y], padded[y - 1], padded[y - 2]
        crowd = 0
        for x in range(2 * REACH):
            crowd += columns[x]
        for x in range(REACH, REACH + width):
            if starts.size:
                starts[(y - REACH) * width + x - REACH] = bit_position(coder)
            crowd += columns[x + REACH]
            west, north = widen(here[x - 2]), widen(far[x])
            pattern = widen(here[x - 1]) * 27 + widen(above[x - 1]) * 9
            pattern += widen(above[x]) * 3 + widen(above[x + 1])
            context = (CROWD_CLASSES[crowd] * PATTERNS + pattern) * 4
            context += 2 * min(west, 1) + min(north, 1)
            label = stored = code_bit(coder, contexts, context, 1 if here[x] else 0)
            if sided and stored:
                context = STORED_CONTEXTS + pattern * 9 + west * 3 + north
                label += code_bit(coder, contexts, context, 1 if here[x] == 2 else 0)
            here[x] = label
            crowd += stored - min(widen(here[x - REACH]), 1) - columns[x - REACH]
        leaving = padded[y - REACH]
        for x in range(here.size):
            columns[x] += min(widen(here[x]), 1) - min(widen(leaving[x]), 1)


def code_labels(coder: RangeCoder, labels: Labels, sided: bool, starts: Numbers) -> Labels:
    """Code the labels in raster order. `starts`, unless empty, gets each one's bit position."""
    padded = np.pad(labels, REACH)
    contexts = new_contexts(STORED_CONTEXTS + SIDE_CONTEXTS)
    code_rows(coder, contexts, padded, sided, np.zeros(padded.shape[1], np.int64), starts)
    return padded[REACH:-REACH, REACH:-REACH].copy()
