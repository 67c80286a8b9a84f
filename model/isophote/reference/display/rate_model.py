"""How a packet's size follows its level: what the plan and the search expect (clause 12)."""

from typing import NamedTuple

from isophote.reference.display.parameters import Setup
from isophote.reference.display.plain import Scale, plain_size


class RateModel(NamedTuple):
    decay: int  # the levels over which a packet shrinks by a factor of e
    knee: int  # the size above which it shrinks linearly instead
    reserve: int  # the bytes of a plain packet with one bit for each sample
    last_level: int

    def levels_to_save(self, excess: int, mean_size: int, packets: int) -> int:
        """For `packets` that take about `mean_size` bytes together, and must shed `excess`."""
        return excess * self.decay // (min(mean_size, packets * self.knee) + 1)


def rate_model(setup: Setup) -> RateModel:
    samples = sum(map(setup.samples_of, setup.channels))
    return RateModel(
        decay=samples * 5 // 16,
        knee=samples * min(setup.channels[0].precision + 5, 18) // 32,
        reserve=plain_size(setup, [Scale(least=0, width=1) for _ in setup.channels]),
        last_level=len(setup.levels) - 1,
    )
