"""Checks that need no simulation: Verilator's lint and Yosys's elaboration."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from isophote_rtl import Library
from isophote_tb.block import parameter_text
from isophote_tb.runner.catalogue import Entry, cases_of
from isophote_tb.runner.simulators import Design, Icarus, Verilator
from isophote_tb.tools.yosys import SynthesisFailure, Yosys


def designs_of(library: Library, modules: Sequence[str], entries: Sequence[Entry]) -> list[Design]:
    """Each module with its defaults, and every build that the benches make."""
    builds = [case.design(library) for case in cases_of(entries, "full", refusals=False)]
    return [Design(library, name, {}) for name in modules] + [b for b in builds if b.parameters]


def lint(designs: Sequence[Design], jobs: int | None = None) -> Iterator[str]:
    """What `verilator --lint-only -Wall`, or else Icarus, says of each design that is not clean."""
    verilator, icarus = Verilator(), Icarus()

    def check(design: Design, folder: Path) -> str:
        log = folder / "lint.log"
        if clean := verilator.lint(design, folder, log):
            log = folder / "icarus.log"
            clean = icarus.elaborate(design, folder, log) and not log.stat().st_size
        return "" if clean else _complaint(design, log.read_text(errors="replace"))

    return filter(None, verilator.side_by_side(check, designs, jobs))


def elaborate(designs: Sequence[Design], jobs: int | None = None) -> Iterator[str]:
    """What Yosys says of each design that it does not accept."""
    yosys = Yosys()

    def check(design: Design, folder: Path) -> str:
        try:
            yosys.accept(design, folder)
        except SynthesisFailure as failure:
            return _complaint(design, str(failure))
        return ""

    return filter(None, yosys.side_by_side(check, designs, jobs))


def _complaint(design: Design, text: str) -> str:
    return f"{design.top} {parameter_text(design.parameters)}:\n{text}"
