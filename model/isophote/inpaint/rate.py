"""Holding a frame under a ceiling of bytes, by the density of its mask and by its step."""

import math

from isophote.inpaint.body import Plan, body_size
from isophote.inpaint.encoder import FULL_SHARE, MAX_STEP, Draft, FrameEncoder
from isophote.inpaint.value_code import UNIT_STEP

FIRST_GUESS = 7  # bits for each stored pixel
MAX_TRIALS = 10
# The share of the budget that ends the search for a density: loose if the step can take the rest.
ENOUGH_BEFORE_STEP, ENOUGH = 0.94, 0.99
STEP_TOLERANCE_SHIFT = 9


class OverBudget(Exception):
    """Even the smallest body is too large."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.size = size


def fit_step(encoder: FrameEncoder, draft: Draft, budget: int) -> list[Plan]:
    """The draft at about the finest step that fits."""

    def size(step: int) -> int:
        return body_size(encoder.settings, encoder.plans(draft, step))

    if size(UNIT_STEP) <= budget:
        return encoder.plans(draft, UNIT_STEP)
    too_fine, fits = UNIT_STEP, min(UNIT_STEP << encoder.settings.integer_bits, MAX_STEP)
    least = size(fits)
    if least > budget:
        raise OverBudget(min(least, size(UNIT_STEP)))
    while fits - too_fine > 1 + (fits >> STEP_TOLERANCE_SHIFT):
        step = max(math.isqrt(too_fine * fits), too_fine + 1)
        too_fine, fits = (too_fine, step) if size(step) <= budget else (step, fits)
    return encoder.plans(draft, fits)


def fit_density(encoder: FrameEncoder, step: int | None, budget: int) -> list[Plan]:
    """About the densest mask that fits, by the secant method. A free step then takes the rest."""
    best = encoder.draft(0)
    last_share, last_size = 0, body_size(encoder.settings, encoder.plans(best, step or UNIT_STEP))
    if last_size > budget:
        raise OverBudget(last_size)
    enough = int(budget * (ENOUGH if step else ENOUGH_BEFORE_STEP))
    fits, too_dense = 0, FULL_SHARE + 1
    share = min(8 * budget * FULL_SHARE // (FIRST_GUESS * encoder.planes[0].size), FULL_SHARE)
    for _ in range(MAX_TRIALS):
        if best.error == 0 or fits == FULL_SHARE:
            break
        draft = encoder.draft(share)
        size = body_size(encoder.settings, encoder.plans(draft, step))
        if size > budget:
            too_dense = share
        else:
            best, fits = draft, share
            if size >= enough:
                break
        shortfall = (enough + budget) // 2 - size
        move = shortfall * (share - last_share) // ((size - last_size) or 1)
        last_share, last_size, share = share, size, min(share + move, FULL_SHARE)
        if not fits < share < too_dense:
            share = (fits + too_dense) // 2
    if step or fits == 0:
        return encoder.plans(best, step or UNIT_STEP)
    return fit_step(encoder, best, budget)
