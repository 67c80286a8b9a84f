"""What a run checked of a user's design, and what it left out, replaced or assumed."""

from collections.abc import Sequence

from isophote_rtl import Library
from isophote_tb.design.own_rtl import OwnRtl
from isophote_tb.runner.simulation import Outcome, Verdict

CHECKED = "checked, of your modules"
ALL_CHECKED = "checked, all of your modules"
UNCHECKED = "NOT checked by any bench that runs"
FILLED_IN = "reference modules that filled in"


class Account:
    """A module counts as checked if the simulator built it into a design on which a test ran."""

    def __init__(
        self, own: OwnRtl | None, outcomes: Sequence[Outcome], notes: Sequence[str], strict: bool
    ) -> None:
        self._own = own if own and own.modules else None
        self._notes = notes
        self.verdicts: list[Verdict] = []
        if self._own is None:
            return
        built = {name for outcome in outcomes for name in outcome.modules}
        reference = Library.read().modules.keys() - self._own.modules.keys()
        self._checked = sorted(built & self._own.modules.keys())
        self._unchecked = sorted(self._own.modules.keys() - built)
        self._filled_in = sorted(built & reference)
        nothing = None if self._checked else "none of your modules was built into any bench's top"
        self.verdicts.append(Verdict("your design", failure=nothing))
        for label, names in (UNCHECKED, self._unchecked), (FILLED_IN, self._filled_in):
            failure = f"{label}: {', '.join(names)}" if names else None
            self.verdicts += [Verdict("--strict", failure=failure)] if strict and failure else []

    def statements(self) -> list[tuple[str, str]]:
        notes = [("note", note) for note in self._notes]
        if self._own is None:
            return [("checked", "the reference Verilog, and none of yours"), *notes]
        lists = {CHECKED: self._checked, UNCHECKED: self._unchecked, FILLED_IN: self._filled_in}
        if not self._unchecked:
            lists = {ALL_CHECKED: self._checked, FILLED_IN: self._filled_in}
        return [(label, ", ".join(names) or "none") for label, names in lists.items()] + notes

    def lines(self) -> list[str]:
        return [f"{label}: {text}" for label, text in self.statements()]
