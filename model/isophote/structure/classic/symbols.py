"""What the closed loop and the syntax hand each other: a word {GPAC, polarity, structure} a sample.

A shared structure is kept with plane 0. At a plain position the GPAC field holds the amplitude
above the plane's lowest value.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from isophote.structure.classic.bases import POSITIONS
from isophote.structure.classic.control import Control
from isophote.structure.classic.pixel import STRUCTURE_BITS
from isophote.structure.classic.walk import Walk
from isophote_fixedpoint.jit import inline
from isophote_fixedpoint.lanes import Lanes, empty_lanes

Symbols = NDArray[np.int32]  # (gangs, planes, positions in coding order, lanes)
Word = TypeVar("Word", int, Lanes)


class Leg(NamedTuple):
    """A stretch of a band's route, and its symbols."""

    route: Walk
    symbols: Symbols


def blank_legs(route: Walk, planes: int) -> Iterator[Leg]:
    return (Leg(part, empty_lanes(len(part.sizes), planes, POSITIONS)) for part in route.legs())


@inline
def gradient_word(polarity: Word, gpac: Word) -> Word:
    """A word whose structure is still zero."""
    return (gpac << 1 | polarity) << STRUCTURE_BITS


@inline
def word_structure(word: Word) -> Word:
    return word & ((1 << STRUCTURE_BITS) - 1)


@inline
def word_polarity(word: Word) -> Word:
    return word >> STRUCTURE_BITS & 1


@inline
def word_gpac(word: Word) -> Word:
    return word >> (STRUCTURE_BITS + 1)


@inline
def has_structure(control: Control, plane: int) -> bool:
    """Whether a plane has a structure of its own."""
    return plane == 0 or not control.shared


@inline
def positions_in(route: Walk, plane: int) -> int:
    """How many positions of a macro-block, from the first, carry this plane."""
    return route.grid_a if plane else POSITIONS
