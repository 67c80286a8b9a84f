"""The fixed-point solver: from the stored pixels of a plane to all of them."""

import numpy as np

from isophote.inpaint import projection, schedule
from isophote.inpaint.grids import Words, new_pyramid, read_plane, write_plane
from isophote.inpaint.masks import Mask
from isophote.inpaint.multigrid import run


class Solver:
    """Solves plane after plane under one mask. A plane of stored words is 0 at its free pixels."""

    def __init__(self, mask: Mask, word_bits: int, cycles: int) -> None:
        self.pyramid = new_pyramid(mask, word_bits)
        # The signals of the latest projection, which has the scratch array to itself.
        self.pull, self.solution = (
            np.zeros(self.pyramid.scratch.size, np.int32),
            self.pyramid.scratch,
        )
        self.products = projection.Products(0, 0, 0, 0, 0)
        self._shape = mask.shape
        self._shift = projection.direction_shift(word_bits)
        self._program = schedule.full_multigrid(len(self.pyramid.levels), cycles)

    def inpaint(self, stored: Words, out: Words | None = None) -> Words:
        """What the decoder does: the multigrid solve, then the Krylov projection."""
        pyramid, directions = self.pyramid, (self.pull, self.solution)
        write_plane(pyramid, pyramid.value, stored)
        projection.find_pull(pyramid, self._shift, self.pull)
        run(self._program, pyramid)
        sums = projection.dot_products(pyramid, self._shift, *directions)
        self.products = projection.Products(*sums)
        projection.correct(pyramid, *directions, projection.solve_weights(self.products))
        return self.read(pyramid.value, out)

    def multigrid(self, stored: Words) -> Words:
        """The solve alone."""
        write_plane(self.pyramid, self.pyramid.value, stored)
        run(self._program, self.pyramid)
        return self.read(self.pyramid.value)

    def poisson(self, source: Words, cycles: int) -> Words:
        """For the encoder: 0 where stored, and with a Laplacian of -`source` elsewhere."""
        pyramid, finest = self.pyramid, slice(self.pyramid.scratch.size)
        pyramid.value[finest] = 0
        write_plane(pyramid, pyramid.source, source)
        run(np.tile(schedule.cycle(len(pyramid.levels)), (cycles, 1)), pyramid)
        pyramid.source[finest] = 0
        return self.read(pyramid.value)

    def read(self, banks: Words, out: Words | None = None) -> Words:
        """The finest level of an array that is laid out like the pyramid's, as a plane."""
        plane = np.empty(self._shape, np.int32) if out is None else out
        read_plane(self.pyramid, banks, plane)
        return plane
