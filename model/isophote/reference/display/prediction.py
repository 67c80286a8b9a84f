"""A sample's prediction from its neighbours and from its pixel's earlier channels (clause 5)."""

from collections.abc import Sequence
from typing import NamedTuple

from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate

LIFT_FRACTION = 2  # lifts and lifted samples count quarters
WEIGHT_FRACTION = 3  # weights count eighths
EXACT_FRACTION = LIFT_FRACTION + WEIGHT_FRACTION

STRUCTURES = (  # the weights of the neighbours a, b, c and d
    (3, 3, 1, 1),  # smooth areas
    (8, 0, 0, 0),  # horizontal lines
    (0, 8, 0, 0),  # vertical lines
    (7, 4, -4, 1),  # sharp slopes
    (1, 3, 0, 4),  # steep rising lines
    (4, 0, 0, 4),  # shallow rising lines
    (1, 3, 4, 0),  # steep falling lines
    (5, 1, 2, 0),  # shallow falling lines
)
MEAN = (2, 2, 2, 2)  # on grids B and C


class Prediction(NamedTuple):
    value: int
    rounded_up: bool  # so the sample is more likely to lie below it


def lift(channel: int, earlier: Sequence[int]) -> int:
    """Clause 5.1: what a pixel's earlier channels, green and then red, say of this one."""
    if channel == 0:
        return 0
    green = earlier[0]
    return 4 * green if channel == 1 else 3 * green + earlier[1]


def lifted(sample: int, lift: int) -> int:
    """Clause 5.1."""
    return (sample << LIFT_FRACTION) - lift


def weighted_sum(weights: Sequence[int], neighbours: Sequence[int]) -> int:
    return sum(weight * value for weight, value in zip(weights, neighbours, strict=True))


def exact_prediction(lift: int, weights: Sequence[int], lifted_neighbours: Sequence[int]) -> int:
    """Clause 5.2."""
    return (lift << WEIGHT_FRACTION) + weighted_sum(weights, lifted_neighbours)


def round_prediction(exact: int, peak: int) -> Prediction:
    """Clause 5.2."""
    value = saturate(round_half_up(exact, EXACT_FRACTION), 0, peak)
    return Prediction(value, rounded_up=(value << EXACT_FRACTION) > exact)
