"""The encoder of one slice: solve its blocks once, then search for the step."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from isophote.bitstream.range_coder import RangeCoder, coded_size, finish, new_encoder
from isophote.picture.picture import Picture
from isophote.quality import distortion
from isophote.spectral.datapath import (
    MAX_STEP_CODE,
    OCTAVE,
    matrix_fraction,
    step_code,
    step_size,
)
from isophote.spectral.jacobi import solve_plane
from isophote.spectral.quantiser import quantise_plane
from isophote.spectral.slices import Choice, CodedPlane, Marks, Slice, SliceWalk
from isophote_fixedpoint.saturation import saturate

FINEST_STEP_OCTAVES = 5  # below one code value of the source
FIRST_GUESS_OCTAVES = 6  # below the source's peak
COARSE_OCTAVES = range(5, 9)  # above the first guess: from half the peak
RANK_EXCESS = Fraction(1, 32)  # of squared error that quantising may add at a fixed rank: 0.13 dB
RANK_RESOLUTION = OCTAVE // 4
CLOSE_ENOUGH = Fraction(255, 256)  # of a budget


class Trial(NamedTuple):
    """A slice coded with one step."""

    code: int
    body: bytes
    picture: Picture
    squared_error: int


class SliceEncoder:
    def __init__(self, shape: Slice, source: Picture, marks: Marks | None) -> None:
        self.slice, self._source, self._marks = shape, source, marks
        self._setup = shape.parameters.setup
        self.planes = shape.to_planes(source)
        self.eigenpairs = [solve_plane(plane, self._setup) for plane in self.planes]
        one = 1 << matrix_fraction(self._setup) + shape.parameters.guard_bits
        self._finest = step_code(one >> FINEST_STEP_OCTAVES)
        self._first_guess = step_code(one << source.bit_depth >> FIRST_GUESS_OCTAVES)

    def coded_planes(self, code: int, coder: RangeCoder) -> Iterator[CodedPlane]:
        """Each plane's step is set so that all bring the same error to the picture."""
        walk = SliceWalk(self.slice, coder, self._marks)
        for index, error_gain in enumerate(self.slice.transform.error_gains):
            size = math.isqrt(step_size(code) ** 2 // Fraction(error_gain))
            own = min(step_code(size), MAX_STEP_CODE) if code < MAX_STEP_CODE else code
            samples = self.planes[index]
            factors = quantise_plane(samples, self.eigenpairs[index], self._setup, step_size(own))
            yield walk.plane(index, Choice(samples, own, factors))

    def at_step(self, code: int) -> Trial:
        capacity = 4 * sum(plane.size for plane in self.planes) + 64
        while True:
            coder = new_encoder(capacity)
            planes = [plane.samples for plane in self.coded_planes(code, coder)]
            if coded_size(coder) <= capacity:
                break
            capacity = coded_size(coder)
        picture = Picture.zeros(self.slice.format)
        self.slice.to_picture(planes, picture)
        return Trial(
            code, finish(coder), picture, distortion(self._source, picture).overall.squared
        )

    def at_rank(self) -> Trial:
        """The coarsest step that adds little to the error that dropping eigenvalues causes."""
        best = self.at_step(self._finest)
        allowed, too_coarse = best.squared_error * (1 + RANK_EXCESS), MAX_STEP_CODE
        while too_coarse - best.code > RANK_RESOLUTION:
            trial = self.at_step((best.code + too_coarse) // 2)
            if trial.squared_error <= allowed:
                best = trial
            else:
                too_coarse = trial.code
        return best

    def within(self, budget: int) -> Trial:
        """The finest step whose body fits `budget` bytes, or the smallest body if none does.

        Exact samples cost more once the terms that predict them are gone, so at the coarsest steps
        size may rise again. Those steps are tried one octave at a time.
        """
        limits = [self._first_guess + octaves * OCTAVE for octaves in COARSE_OCTAVES]
        too_fine = self._finest - 1
        misses: list[Trial] = []
        for limit in [*limits, MAX_STEP_CODE]:
            trial = self._search(budget, too_fine, limit, limit if misses else self._first_guess)
            if len(trial.body) <= budget:
                return trial
            too_fine = limit
            misses.append(trial)
        return min(misses, key=lambda miss: len(miss.body))

    def _search(self, budget: int, too_fine: int, limit: int, start: int) -> Trial:
        """The secant method on logarithms. If no step up to `limit` fits, the trial at `limit`."""
        target = _logarithm(budget * (1 + CLOSE_ENOUGH) / 2)
        trial, best, slope = self.at_step(start), None, Fraction(1, 2)
        while True:
            if len(trial.body) > budget:
                too_fine = trial.code
            elif len(trial.body) >= budget * CLOSE_ENOUGH or trial.squared_error == 0:
                return trial
            else:
                best, limit = trial, trial.code - 1
            if too_fine == limit:
                return best or trial
            size = _logarithm(len(trial.body))
            code = trial.code + round((size - target) / slope) if slope > 0 else limit + 1
            if best and not too_fine <= code <= limit:
                code = (too_fine + limit) // 2
            last, trial = trial, self.at_step(saturate(code, too_fine + 1, limit))
            slope = (size - _logarithm(len(trial.body))) / (trial.code - last.code)


def _logarithm(size: Fraction | int) -> Fraction:
    """In step codes, to an eighth of one, and offset by a constant."""
    return Fraction(step_code(int(size * OCTAVE) ** 8), 8)
