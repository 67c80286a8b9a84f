"""When sources idle and sinks stall."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

_PATTERN_LENGTH = 2039  # a prime, so that the pattern does not keep step with lines or blocks


class Pace(NamedTuple):
    """The timing of a run."""

    idle: float = 0.0  # share of clocks on which a source offers no new beat
    stall: float = 0.0  # share of clocks on which a sink is not ready
    burst: int = 1  # the longest run of clocks for which one draw holds
    wait_for_valid: bool = False  # sinks raise ready only after valid, as AXI allows


FULL_RATE = Pace()

PACES = (
    FULL_RATE,
    Pace(idle=0.4),
    Pace(stall=0.4),
    Pace(idle=0.3, stall=0.3, wait_for_valid=True),
    Pace(idle=0.3, stall=0.4, burst=40),
)


def pauses(rng: np.random.Generator, share: float, burst: int) -> Iterator[bool]:
    """An endless pattern in which about `share` of the clocks are True."""
    paused = rng.random(_PATTERN_LENGTH) < share
    lengths = rng.integers(1, burst + 1, _PATTERN_LENGTH)
    return itertools.cycle(np.repeat(paused, lengths)[:_PATTERN_LENGTH].tolist())
