"""What happens to each sample of a band, and to each bit of a slice."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from isophote.coder import Band, Element, Slices
from isophote.structure.classic import pixel
from isophote.structure.classic.control import Control
from isophote.structure.classic.loop import Samples, analyse
from isophote.structure.classic.packer import pack
from isophote.structure.classic.parser import BLOCK_ELEMENTS, ELEMENTS, parse_elements
from isophote.structure.classic.symbols import (
    has_structure,
    positions_in,
    word_gpac,
    word_polarity,
    word_structure,
)
from isophote.structure.classic.walk import Walk

GPAN_FRACTION = 8

Values = NDArray[np.int32]


def _addresses(log: dict[str, NDArray[np.int64]], route: Walk) -> NDArray[np.int64]:
    cells = route.cells[route.tables[log["gang"]], log["index"]]
    return route.address(route.origins[log["gang"], log["lane"]], cells)


def slice_elements(body: bytes, band: Band, route: Walk, control: Control) -> Iterator[Element]:
    slices = Slices(np.frombuffer(body, np.uint8), np.array([0]), np.array([len(body)]))
    log = parse_elements(slices, route, control)
    names = np.take(ELEMENTS, log["element"])
    whole_block = np.isin(names, BLOCK_ELEMENTS)
    addresses = np.where(whole_block, route.origins[log["gang"], 0], _addresses(log, route))
    y, x = np.divmod(addresses, route.width)
    columns = log["position"], log["bits"], names, log["value"], band.left + x, band.top + y
    yield from map(Element, *(column.tolist() for column in (*columns, log["plane"])))
    end = int(log["position"][-1] + log["bits"][-1])
    if spare := 8 * len(body) - end:
        yield Element(end, spare, "padding", 0)


def _datapath(
    sample: Values, neighbours: Values, structure: Values, word: Values, q: pixel.Quantiser
) -> dict[str, NDArray[np.integer | np.bool_]]:
    """The loop keeps only the words. The signals on the way to them follow from its rules."""
    near, far = pixel.near_and_far(tuple(np.moveaxis(neighbours, -1, 0)), structure)
    gpa, gpb, contrast = abs(sample - near), abs(sample - far), abs(far - near)
    polarity, gpac = word_polarity(word), word_gpac(word)
    rungs = pixel.count_rungs(contrast, pixel.polarity_of(sample, near, far), q.step)
    return {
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
    recon = source.copy()
    symbols = analyse(recon, route, control)
    gangs, lanes = route.members()
    tables, origins = route.tables[gangs], route.origins[gangs, lanes]
    index = np.arange(symbols.shape[2])

    signals = {"colour.sample": source}
    for plane in range(len(source)):
        coded = (index >= route.plain[tables, None]) & (index < positions_in(route, plane))
        blocks, places = np.nonzero(coded)
        table, origin = tables[blocks], origins[blocks]
        words = symbols[gangs[blocks], :, places, lanes[blocks]]
        address = route.address(origin, route.cells[table, places])
        branches = route.address(origin[:, None], route.branches[table, places])
        structure = word_structure(words[:, plane if has_structure(control, plane) else 0])
        dither = route.dither[table, places]
        inputs = source[plane, address], recon[plane, branches], structure, words[:, plane]
        found = _datapath(*inputs, control.quantiser(plane, dither))
        for name, values in {"scan.dither": dither, **found}.items():
            signals.setdefault(name, np.zeros_like(source))[plane, address] = values

    log = parse_elements(pack(route, control, symbols), route, control)
    bits = np.zeros_like(source)
    np.add.at(bits, (log["plane"], _addresses(log, route)), log["bits"])
    return signals | {"recon.sample": recon, "code.bits": bits}
