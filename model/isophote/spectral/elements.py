"""A slice's syntax elements, for `isophote inspect` and for locating a mismatch."""

from collections.abc import Iterator

import numpy as np

from isophote.bitstream.range_coder import new_decoder
from isophote.coder import Band, Element
from isophote.spectral.slices import Slice, SliceWalk
from isophote.spectral.syntax import ELEMENTS, MARK, RECORD_FIELDS, STEP

ELEMENTS_PER_SAMPLE = 4  # a mark, an exact value, a gain or an angle, and room for the few others


def slice_elements(shape: Slice, body: bytes, place: Band) -> Iterator[Element]:
    """A block's elements lie at its first pixel. The last element is the end of the code."""
    rows, columns = shape.padded_shape(0)
    record = np.zeros(1 + ELEMENTS_PER_SAMPLE * rows * columns * RECORD_FIELDS, np.int64)
    walk, offset = SliceWalk(shape, new_decoder(body), record=record), 0
    for plane, (across, down) in enumerate(shape.format.plane_shifts):
        walk.plane(plane)
        noted = record[1 : 1 + record[0] * RECORD_FIELDS].reshape(-1, RECORD_FIELDS)
        for fields in noted:
            end, kind, value, y, x = fields.tolist()
            element = Element(offset, end - offset, ELEMENTS[kind], value)
            if kind != STEP:
                element = element._replace(x=place.left + (x << across), y=place.top + (y << down))
            yield element if kind == MARK else element._replace(channel=plane)
            offset = end
        record[0] = 0
    walk.check_end()
    yield Element(offset, 8 * len(body) - offset, "end", body[-1])
