"""What happens to each sample of a band, and to each bit of a slice."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.coder import Band, Element, Slices
from isophote.structure.classic import pixel
from isophote.structure.classic.bases import POSITIONS
from isophote.structure.classic.control import Control
from isophote.structure.classic.loop import Samples, analyse, synthesise
from isophote.structure.classic.packer import pack
from isophote.structure.classic.parser import parse, parse_elements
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
_ENCODER_ONLY = (
    *("gradient.gpa", "gradient.gpb", "gradient.gpan"),
    *("threshold.margin", "threshold.limit", "threshold.pruned"),
)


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


def _decoder_datapath(
    inputs: Inputs, q: pixel.Quantiser
) -> dict[str, NDArray[np.integer | np.bool_]]:
    """The signals that need no source. Only the encoder knows a pruned gradient's polarity."""
    signals: dict[str, NDArray[Any]] = {}
    for name, values in _datapath(inputs, q).items():
        if name == "magnitude.rungs":
            polarity = word_polarity(inputs.word)
            rungs = pixel.count_rungs(signals["gradient.contrast"], polarity, q.step)
            signals["magnitude.coded_rungs"] = rungs
        elif name == "magnitude.escape":
            signals[name] = word_gpac(inputs.word) > rungs
        elif name not in _ENCODER_ONLY:
            signals[name] = values
    return signals


def _record(
    signals: dict[str, Samples],
    datapath: Callable[[Inputs, pixel.Quantiser], Mapping[str, NDArray[Any]]],
    leg: Leg,
    source: Samples,
    recon: Samples,
    control: Control,
) -> None:
    for plane in range(len(source)):
        at = leg_inputs(leg, plane, source, recon, control)
        for name, values in datapath(at, control.quantiser(plane, at.dither)).items():
            signals[name][plane, at.address] = values


def _spent_bits(slices: Slices, route: Walk, control: Control) -> Samples:
    bits = np.zeros((len(control.span), route.height * route.width), np.int32)
    for found in parse_elements(slices, route, control):
        np.add.at(bits, (found.plane, found.address), found.bits)
    return bits


def decoder_signals(slices: Slices, route: Walk, control: Control) -> dict[str, Samples]:
    """In datapath order. At a plain position, those before the reconstruction are zero."""
    recon = synthesise(parse(slices, route, control), route, control)
    signals: dict[str, Samples] = defaultdict(lambda: np.zeros_like(recon))
    for leg in parse(slices, route, control):
        _record(signals, _decoder_datapath, leg, recon, recon, control)
    return {**signals, "recon.sample": recon, "code.bits": _spent_bits(slices, route, control)}


def band_signals(source: Samples, route: Walk, control: Control) -> dict[str, Samples]:
    """In datapath order. At a plain position, those between source and reconstruction are zero."""
    signals: dict[str, Samples] = defaultdict(lambda: np.zeros_like(source))
    recon = source.copy()

    def recorded() -> Iterator[Leg]:
        for leg in analyse(recon, route, control):
            _record(signals, _datapath, leg, source, recon, control)
            yield leg

    bits = _spent_bits(pack(recorded(), route, control), route, control)
    return {"colour.sample": source, **signals, "recon.sample": recon, "code.bits": bits}
