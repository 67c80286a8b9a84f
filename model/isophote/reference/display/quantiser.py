"""From a sample to its magnitude, and back (clauses 6.3 and 6.4)."""

from isophote.reference.display.ladder import step_of
from isophote_fixedpoint.rounding import round_half_up
from isophote_fixedpoint.saturation import saturate

PULL_CONTRAST = 10  # below this contrast, samples crowd the near side of their step
PULL_FRACTION = 5  # each contrast lower pulls by a 32nd of a step
PULL_LAG, FINE_PULL = 4, 2  # a pull adds to the worst error, so it stays behind the dead zone


def quantise(sample: int, prediction: int, dead_zone: int) -> int:
    """The magnitude of a sample (6.3)."""
    return (abs(sample - prediction) + dead_zone) // step_of(dead_zone)


def dequantise(magnitude: int, dead_zone: int) -> int:
    """The distance that a magnitude stands for (6.3)."""
    return magnitude * step_of(dead_zone)


def pull(dead_zone: int, contrast: int, limit: int) -> int:
    """By how much a distance is shortened (6.4)."""
    wanted = round_half_up(step_of(dead_zone) * max(PULL_CONTRAST - contrast, 0), PULL_FRACTION)
    return min(wanted, max(dead_zone - PULL_LAG, FINE_PULL), limit - dead_zone)


def reconstruct(prediction: int, distance: int, pull: int, below: bool, peak: int) -> int:
    """The sample that a decoder gives (6.4)."""
    pulled = max(distance - pull, 0)
    return saturate(prediction - pulled if below else prediction + pulled, 0, peak)
