"""The encoder's work for one mask: choose the pixels, then the values to aim for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.inpaint.body import Plan
from isophote.inpaint.chains import Chains, Labels, Numbers
from isophote.inpaint.grids import coarsen_mask
from isophote.inpaint.masks import MASKS, Mask, find_features
from isophote.inpaint.settings import MASK_NAMES, Settings
from isophote.inpaint.tonal import TonalOptimiser
from isophote.inpaint.value_code import UNIT_STEP
from isophote.picture.picture import CHROMA_SHIFTS, Picture

FULL_SHARE = 1 << 24  # a density of 1
STEP_PER_ERROR = 1.5  # a step of this many RMS inpainting errors shares the bits out best
MAX_STEP = 1 << 24


class Draft(NamedTuple):
    """A frame that lacks only its quantiser step."""

    plans: list[Plan]
    error: float  # the RMS error of inpainting unquantised values, in sixteenths of a code value


@dataclass(frozen=True)
class FrameEncoder:
    """Its floats see only +, *, / and square roots, which IEEE 754 fixes to the last bit."""

    settings: Settings
    source: Picture
    planes: Sequence[NDArray[np.integer]]  # after the colour transform
    gains: Sequence[float]  # the squared error in the source that a unit error in each causes
    tonal: int
    mask: Mask | None  # the user's

    def draft(self, share: int) -> Draft:
        """Store `share` of FULL_SHARE of the pixels, unless the user's mask says which."""
        plans, energy = [], 0.0
        for group in self.settings.groups:
            chains = Chains(self._labels(group, share), self.settings.subsample)
            optimiser = TonalOptimiser(chains)
            bases, targets = np.zeros(len(group), np.int64), []
            for member, plane in enumerate(group):
                samples = self.planes[plane].astype(np.int64)
                bases[member] = samples.sum() // samples.size
                values, error = optimiser.optimise(
                    (samples - bases[member]) * UNIT_STEP, self.tonal
                )
                reach = UNIT_STEP << self.settings.integer_bits - 1
                targets.append(values.clip(-reach, reach - UNIT_STEP))
                energy += self.gains[plane] * _sum_of_squares(error)
            plans.append(Plan(chains, bases, np.zeros_like(bases), np.column_stack(targets)))
        return Draft(plans, math.sqrt(energy / sum(plane.size for plane in self.planes)))

    def plans(self, draft: Draft, step: int | None) -> list[Plan]:
        """The draft at a step in sixteenths, or at the one that suits its error.

        Planes whose errors weigh less get larger steps, but a step of 1 is 1 for all.
        """
        excess = max((step or int(STEP_PER_ERROR * draft.error)) - UNIT_STEP, 0)
        scales = [math.sqrt(max(self.gains) / gain) for gain in self.gains]
        steps = np.array([min(UNIT_STEP + int(excess * scale), MAX_STEP) for scale in scales])
        pairs = zip(draft.plans, self.settings.groups, strict=True)
        return [plan._replace(steps=steps[group]) for plan, group in pairs]

    def _labels(self, group: range, share: int) -> Labels:
        channels = [self.source.planes[plane] for plane in group]
        if self.mask is None:
            count = -(-share * channels[0].size // FULL_SHARE)
            features = find_features(channels, count)
            mask = MASKS[MASK_NAMES[self.settings.mask]](features, count)
        else:
            down = 1 << CHROMA_SHIFTS[self.source.format.chroma][1]
            mask = coarsen_mask(self.mask, down) if group[0] else self.mask
            features = find_features(channels, int(mask.sum()))
        bright_side = mask & (features.laplacian < 0) & (self.settings.subsample > 1)
        return mask.astype(np.uint8) + bright_side


def _sum_of_squares(numbers: Numbers) -> int:
    """Exact, by way of blocks too short to overflow."""
    return sum(np.add.reduceat(numbers * numbers, np.arange(0, numbers.size, 256)).tolist())
