"""What happens to each sample of a band, and to each bit of a slice."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.coder import Band, Element, Slices
from isophote.structure.classic import pixel
from isophote.structure.classic.bases import POSITIONS
from isophote.structure.classic.control import Control
from isophote.structure.classic.loop import Samples, analyse
from isophote.structure.classic.packer import pack
from isophote.structure.classic.parser import parse_elements
from isophote.structure.classic.symbols import (
    Leg,
    has_structure,
    positions_in,
    word_gpac,
    word_polarity,
    word_structure,
)
from isophote.structure.classic.walk import Walk

GPAN_FRACTION = 8


class Inputs(NamedTuple):
    """Each has an entry for each position that is not plain."""

    address: NDArray[np.int64]
    sample: NDArray[np.int32]
    neighbours: NDArray[np.int32]  # four of them
    dither: NDArray[np.int8]
    structure: NDArray[np.int32]
    word: NDArray[np.int32]


def slice_elements(body: bytes, band: Band, route: Walk, control: Control) -> Iterator[Element]:
    slices = Slices(np.frombuffer(body, np.uint8), np.array([0]), np.array([len(body)]))
    end = 0
    for found in parse_elements(slices, route, control):
        y, x = np.divmod(found.address, route.width)
        columns = *found[:4], band.left + x, band.top + y, found.plane
        yield from map(Element, *(column.tolist() for column in columns))
        end += int(found.bits.sum())
    if spare := 8 * len(body) - end:
        yield Element(end, spare, "padding", 0)


def leg_inputs(leg: Leg, plane: int, source: Samples, recon: Samples, control: Control) -> Inputs:
    """What the loop met and chose in one plane of a leg that it has just coded."""
    route, index = leg.route, np.arange(POSITIONS)
    gangs, lanes = route.members()
    coded = (index >= route.plain[route.tables[gangs], None]) & (index < positions_in(route, plane))
    blocks, index = np.nonzero(coded)
    gang, lane = gangs[blocks], lanes[blocks]
    table, origin = route.tables[gang], route.origins[gang, lane]
    address = route.address(origin, route.cells[table, index])
    branches = route.address(origin[:, None], route.branches[table, index])
    words, dither = leg.symbols[gang, :, index, lane], route.dither[table, index]
    structure = word_structure(words[:, plane if has_structure(control, plane) else 0])
    sample, neighbours = source[plane, address], recon[plane, branches]
    return Inputs(address, sample, neighbours, dither, structure, words[:, plane])


def _datapath(inputs: Inputs, q: pixel.Quantiser) -> dict[str, NDArray[np.integer | np.bool_]]:
    """The loop keeps only the words. The signals on the way to them follow from its rules."""
    _, sample, neighbours, dither, structure, word = inputs
    near, far = pixel.near_and_far(tuple(neighbours.T), structure)
    gpa, gpb, contrast = abs(sample - near), abs(sample - far), abs(far - near)
    polarity, gpac = word_polarity(word), word_gpac(word)
    rungs = pixel.count_rungs(contrast, pixel.polarity_of(sample, near, far), q.step)
    return {
        "scan.dither": dither,
        "structure.basis": structure >> 1,
        "structure.branch": structure & 1,
        "structure.near": near,
        "structure.far": far,
        "gradient.gpa": gpa,
        "gradient.gpb": gpb,
        "gradient.contrast": contrast,
        "gradient.gpan": (gpa << GPAN_FRACTION) // np.maximum(gpa + gpb, 1),
        "threshold.margin": q.margin,
        "threshold.limit": pixel.prune_limit(gpa, gpb, q),
        "threshold.pruned": pixel.is_pruned(gpa, gpb, q),
        "magnitude.step": q.step,
        "magnitude.rungs": rungs,
        "magnitude.polarity": polarity,
        "magnitude.gpac": gpac,
        "magnitude.escape": gpac > rungs,
        "magnitude.gpa": pixel.magnitude(gpac, polarity, contrast, q.step),
    }


def band_signals(source: Samples, route: Walk, control: Control) -> dict[str, Samples]:
    """In datapath order. At a plain position, those between source and reconstruction are zero."""
    signals: dict[str, Samples] = defaultdict(lambda: np.zeros_like(source))
    recon, bits = source.copy(), np.zeros_like(source)

    def recorded() -> Iterator[Leg]:
        for leg in analyse(recon, route, control):
            for plane in range(len(source)):
                at = leg_inputs(leg, plane, source, recon, control)
                for name, values in _datapath(at, control.quantiser(plane, at.dither)).items():
                    signals[name][plane, at.address] = values
            yield leg

    for found in parse_elements(pack(recorded(), route, control), route, control):
        np.add.at(bits, (found.plane, found.address), found.bits)
    return {"colour.sample": source, **signals, "recon.sample": recon, "code.bits": bits}
