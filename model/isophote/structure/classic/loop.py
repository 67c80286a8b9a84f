"""The closed loop over a band, which the encoder and the decoder share (classic.md 4 and 7).

Each macro-block of a gang is copied into one lane of a window, and they are coded together.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.structure.classic.bases import MARGIN, POSITIONS, WINDOW_HEIGHT, WINDOW_WIDTH
from isophote.structure.classic.control import Control
from isophote.structure.classic.pixel import (
    Quantiser,
    choose_structure,
    decode_sample,
    encode_sample,
    near_and_far,
)
from isophote.structure.classic.symbols import (
    Leg,
    Symbols,
    blank_legs,
    gradient_word,
    has_structure,
    word_gpac,
    word_polarity,
    word_structure,
)
from isophote.structure.classic.walk import Walk
from isophote_fixedpoint.jit import inline, kernel
from isophote_fixedpoint.lanes import Lanes, empty_lanes, load, splat, store

Samples = NDArray[np.int32]  # (planes, addresses)
Window = NDArray[np.int32]  # (planes, cells, lanes)
Cells = NDArray[np.int16]
Four = tuple[Lanes, Lanes, Lanes, Lanes]


@inline
def _fetch(samples: Samples, route: Walk, gang: int, window: Window, encoding: bool) -> None:
    """Fill the margin with the reconstruction so far, and for an encoder the rest with source."""
    for plane in range(len(samples)):
        for row in range(WINDOW_HEIGHT):
            columns = WINDOW_WIDTH if row < MARGIN else MARGIN + encoding * MACROBLOCK_WIDTH
            for lane in range(route.sizes[gang]):
                start = route.origins[gang, lane] + (row - MARGIN) * route.width - MARGIN
                for column in range(max(-start, 0), columns):
                    sample = samples[plane, np.uint64(start + column)]
                    window[plane, np.uint64(row * WINDOW_WIDTH + column), lane] = sample


@inline
def _write_back(samples: Samples, route: Walk, gang: int, window: Window) -> None:
    for plane in range(len(samples)):
        for y in range(MACROBLOCK_HEIGHT):
            for lane in range(route.sizes[gang]):
                start = route.origins[gang, lane] + y * route.width
                for x in range(MACROBLOCK_WIDTH):
                    sample = window[plane, (y + MARGIN) * WINDOW_WIDTH + MARGIN + x, lane]
                    samples[plane, np.uint64(start + x)] = sample


@inline
def _quantiser(control: Control, plane: int, dither: int) -> Quantiser:
    step, low, high, err, margin, multiplier, shift = control.quantisers[plane, dither]
    limits, by_step = (splat(low), splat(high)), (splat(multiplier), splat(shift))
    return Quantiser(splat(step), *limits, splat(err), splat(margin), *by_step)


@inline
def _neighbours(window: Window, plane: int, branches: Cells) -> Four:
    return (
        load(window, plane, int(branches[0])),
        load(window, plane, int(branches[1])),
        load(window, plane, int(branches[2])),
        load(window, plane, int(branches[3])),
    )


@inline
def _structure(
    window: Window, planes: range, cell: int, branches: Cells, control: Control
) -> Lanes:
    """The branch with the least sum of weighted gradients over these planes (7.1)."""
    cost0 = cost1 = cost2 = cost3 = splat(0)
    for plane in planes:
        sample, weight = load(window, plane, cell), int(control.weight_shift[plane])
        neighbours = _neighbours(window, plane, branches)
        cost0 = cost0 + (abs(sample - neighbours[0]) << weight)
        cost1 = cost1 + (abs(sample - neighbours[1]) << weight)
        cost2 = cost2 + (abs(sample - neighbours[2]) << weight)
        cost3 = cost3 + (abs(sample - neighbours[3]) << weight)
    return choose_structure((cost0, cost1, cost2, cost3))


@inline
def _code_gang(
    window: Window, route: Walk, gang: int, control: Control, symbols: Symbols, encoding: bool
) -> None:
    table = route.tables[gang]
    for index in range(route.plain[table]):
        for plane in range(len(window)):
            cell, low = int(route.cells[table, index]), _quantiser(control, plane, 0).low
            if encoding:
                word = gradient_word(splat(0), load(window, plane, cell) - low)
                store(word, symbols, gang, plane, index)
            store(low + word_gpac(load(symbols, gang, plane, index)), window, plane, cell)

    structure = splat(0)
    for index in range(route.plain[table], POSITIONS):
        cell, branches = int(route.cells[table, index]), route.branches[table, index]
        planes = len(window) if index < route.grid_a else 1
        for plane in range(planes):
            quantiser = _quantiser(control, plane, int(route.dither[table, index]))
            if has_structure(control, plane):
                if encoding:
                    sharing = range(plane, planes if control.shared else plane + 1)
                    structure = _structure(window, sharing, cell, branches, control)
                else:
                    structure = word_structure(load(symbols, gang, plane, index))
            near, far = near_and_far(_neighbours(window, plane, branches), structure)
            if encoding:
                polarity, gpac = encode_sample(load(window, plane, cell), near, far, quantiser)
                store(gradient_word(polarity, gpac) | structure, symbols, gang, plane, index)
            else:
                word = load(symbols, gang, plane, index)
                polarity, gpac = word_polarity(word), word_gpac(word)
            store(decode_sample(near, far, polarity, gpac, quantiser), window, plane, cell)


@kernel
def _code_leg(
    samples: Samples,
    route: Walk,
    control: Control,
    symbols: Symbols,
    window: Window,
    encoding: bool,
) -> None:
    for gang in range(len(route.sizes)):
        _fetch(samples, route, gang, window, encoding)
        _code_gang(window, route, gang, control, symbols, encoding)
        _write_back(samples, route, gang, window)


def _new_window(planes: int) -> Window:
    window = empty_lanes(planes, WINDOW_HEIGHT * WINDOW_WIDTH)
    window.fill(0)  # the spare lanes of a small gang are coded too, and ignored
    return window


def analyse(samples: Samples, route: Walk, control: Control) -> Iterator[Leg]:
    """The symbols of a band. As they come, the reconstruction replaces the source in `samples`."""
    window = _new_window(len(samples))
    for leg in blank_legs(route, len(samples)):
        _code_leg(samples, leg.route, control, leg.symbols, window, True)
        yield leg


def synthesise(legs: Iterable[Leg], route: Walk, control: Control) -> Samples:
    """The reconstruction of a band."""
    samples = np.empty((len(control.span), route.height * route.width), np.int32)
    window = _new_window(len(samples))
    for leg in legs:
        _code_leg(samples, leg.route, control, leg.symbols, window, False)
    return samples
