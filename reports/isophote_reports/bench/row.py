"""One line of the benchmark's table."""

from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True)
class Row:
    """A measured figure and, if it has one, its target. A value of None was not measured."""

    measure: str
    value: float | None
    unit: str
    _: KW_ONLY
    at_least: float | None = None
    at_most: float | None = None
    note: str = ""

    @property
    def met(self) -> bool | None:
        if self.value is None or (self.at_least is None and self.at_most is None):
            return None
        too_low = self.at_least is not None and self.value < self.at_least
        too_high = self.at_most is not None and self.value > self.at_most
        return not (too_low or too_high)
