"""The peer of the inpainting decoder: the same stream's data, solved by SciPy's sparse LU."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.reader import frame_payloads
from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, check_size
from isophote.inpaint.body import Group, read_body
from isophote.inpaint.decoder import inpaint_planes, stored_words
from isophote.inpaint.reference.heat import Field, steady_state
from isophote.inpaint.settings import Settings
from isophote.picture.picture import Picture


@dataclass(frozen=True)
class StoredData:
    """What the stream of one 4:4:4 picture holds."""

    settings: Settings
    frame_parameters: bytes
    group: Group

    @classmethod
    def of(cls, stream: bytes) -> "StoredData":
        (frame,) = frame_payloads(stream)
        settings = Settings.from_bytes(frame.header.parameters, frame.header.coded)
        layout = frame.header.layout
        blocks = layout.slice_width * layout.slice_height // (MACROBLOCK_WIDTH * MACROBLOCK_HEIGHT)
        (group,) = read_body(settings, frame.payload[: -check_size(blocks)])
        return cls(settings, frame.parameters, group)

    def solve_exactly(self) -> Field:
        """Assemble the sparse system, factorise it once, and solve it for every plane."""
        planes = range(self.group.bases.size)
        words = np.array([stored_words(self.settings, self.group, plane) for plane in planes])
        return steady_state(self.group.chains.labels != 0, words) / 2**self.settings.fraction_bits

    def exact_picture(self) -> Picture:
        """The exact solution, rounded and clipped as the decoder's is."""
        planes = np.floor(self.solve_exactly() + self.group.bases[:, None, None] + 0.5)
        pairs = zip(planes.astype(np.int32), self.settings.colour.ranges, strict=True)
        return self._picture([plane.clip(*limits) for plane, limits in pairs])

    def decoded_picture(self, cycles: int, fraction_bits: int) -> Picture:
        """What the decoder gives under these header fields, which do not change the body."""
        settings = replace(self.settings, cycles=cycles, fraction_bits=fraction_bits)
        return self._picture(list(inpaint_planes(settings, [self.group])))

    def _picture(self, planes: list[NDArray[np.int32]]) -> Picture:
        colour = self.settings.colour
        picture = Picture.zeros(colour.format)
        transform = colour.transform(self.frame_parameters)
        transform.inverse_into(planes, picture.planes, picture.bit_depth)
        return picture


def share_within_one(first: Picture, second: Picture) -> float:
    """The percentage of samples that differ by at most 1."""
    return 100 * float(np.mean(np.abs(first.to_array().astype(int) - second.to_array()) <= 1))
