"""One integer lifting step, and the loop that runs a list of them (format/colour.md, clause 1)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote_fixedpoint.jit import inline, kernel

REGISTER_BITS = 32
COEFFICIENT_BITS = 32
MAX_SHIFT = 31
_RUN = 512  # pixels that go through all the steps while they are in the first-level cache


class Step(NamedTuple):
    """``r[target] = ±r[target] + ((coefficients · r + offset) >> shift)``.

    The target's own coefficient is zero, so the inverse can compute the same term and take it off.
    """

    target: int
    coefficients: tuple[int, ...]
    shift: int = 0
    offset: int = 0
    negate: bool = False
    ties_to_even: bool = False

    @property
    def sign(self) -> int:
        return -1 if self.negate else 1


class StepTable(NamedTuple):
    """Steps as `run_steps` takes them, in running order: ``r = keep * r + add * term``."""

    controls: NDArray[np.int64]  # a row a step: target, keep, add, offset, shift, ties to even
    coefficients: NDArray[np.int32]


def step_table(steps: Sequence[Step], order: Sequence[int], inverse: bool) -> StepTable:
    """The table for registers stored so that row p holds register ``order[p]``."""
    running = steps[::-1] if inverse else steps
    controls = [
        (
            order.index(s.target),
            s.sign,
            -s.sign if inverse else 1,
            s.offset,
            s.shift,
            s.ties_to_even,
        )
        for s in running
    ]
    coefficients = [[step.coefficients[register] for register in order] for step in running]
    return StepTable(
        np.array(controls, np.int64).reshape(len(steps), 6),
        np.array(coefficients, np.int32).reshape(len(steps), len(order)),
    )


@inline
def lifting_term(total: int, shift: int, ties_to_even: int) -> int:
    """Scale a sum that includes its offset. An offset of one half makes a tie divide exactly."""
    tie = (total & ((1 << shift) - 1)) == 0
    return (total >> shift) & ~(ties_to_even & tie)


@kernel
def run_steps(
    registers: NDArray[np.int32], controls: NDArray[np.int64], coefficients: NDArray[np.int32]
) -> None:
    """Lift (channels, pixels) in place. A result that does not fit 32 bits wraps."""
    channels, pixels = registers.shape
    totals = np.empty(_RUN, np.int64)
    for start in range(0, pixels, _RUN):
        count = min(_RUN, pixels - start)
        for s in range(len(controls)):
            target, keep, add, offset, shift, ties_to_even = controls[s]
            for i in range(count):
                totals[i] = offset
            for channel in range(channels):
                coefficient = np.int64(coefficients[s, channel])
                if coefficient:
                    operand = registers[channel, start:]
                    for i in range(count):
                        totals[i] += coefficient * np.int64(operand[i])
            lifted = registers[target, start:]
            for i in range(count):
                term = lifting_term(totals[i], shift, ties_to_even)
                lifted[i] = np.int32(keep * np.int64(lifted[i]) + add * term)
