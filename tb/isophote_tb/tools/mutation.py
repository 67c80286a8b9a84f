"""The mutation run: how many random one-token faults does the regression catch?"""

import hashlib
import json
import re
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import isophote_tb
from isophote_rtl import Library
from isophote_tb.block import Tier
from isophote_tb.plan import Plan
from isophote_tb.runner.catalogue import Case, Entry, cases_of
from isophote_tb.runner.regression import TEST_SECONDS
from isophote_tb.runner.report import outcome_text
from isophote_tb.runner.simulation import Simulation
from isophote_tb.runner.simulators import Design, Icarus, Verilator
from isophote_tb.runner.tool import ToolError
from isophote_tb.tools.mutants import Mutant, mutants_of

REQUIRED_SHARE = 0.95

_LONG_BENCHES = ("encoder", "decoder")  # whose full runs are several times quicker in Verilator


class Journal:
    """Results so far, a line of JSON each, so that an interrupted run can go on."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        lines = path.read_text().splitlines() if path.exists() else []
        self.results: dict[str, str] = dict(
            json.loads(line) for line in lines if line.endswith("]")
        )

    def add(self, key: str, result: str) -> str:
        with self._lock, self._path.open("a") as file:
            self.results[key] = result
            file.write(f"\n{json.dumps([key, result])}")
        return result


class MutationRun:
    """A mutant meets only the benches that contain its module, the nearest and quickest first."""

    def __init__(self, library: Library, entries: Sequence[Entry], journal: Path) -> None:
        self._library = library
        self._entries = entries
        self._journal = Journal(journal)
        self._icarus = Icarus()
        self._verilator = Verilator()
        self._hierarchies = {entry.name: library.hierarchy(entry.block.top) for entry in entries}
        self._fingerprint = _fingerprint(library, entries)
        self._passing: set[tuple[Tier, str]] = set()
        self.rejected: dict[Mutant, str] = {}  # draws that lint refuses, with its reason

    def choose(self, modules: Sequence[str], count: int, seed: int) -> list[Mutant]:
        """Mutants drawn evenly from all possible changes. One that lint refuses could not land."""
        every = [m for name in modules for m in mutants_of(name, self._library.modules[name])]
        every.sort(key=lambda mutant: mutant.rank(seed))
        chosen: list[Mutant] = []
        while every and (lacking := count - len(chosen)):
            batch, every = every[:lacking], every[lacking:]
            reasons = dict(zip(batch, self._icarus.side_by_side(self._lint, batch), strict=True))
            chosen += [mutant for mutant, reason in reasons.items() if not reason]
            self.rejected |= {mutant: reason for mutant, reason in reasons.items() if reason}
        return chosen

    def run(self, mutants: Sequence[Mutant], jobs: int | None = None) -> Iterator[str]:
        """For each mutant, the test that caught it, or an empty string."""
        return self._icarus.side_by_side(self._try, mutants, jobs, also=[self._verilator])

    def _lint(self, mutant: Mutant, folder: Path) -> str:
        """The name of Verilator's first warning, or an empty string if there is none."""
        design = Design(self._mutate(mutant, folder), mutant.module, {})
        log = folder / "log.txt"
        if not self._verilator.lint(design, folder, log):
            warning = re.search(r"%(?:Warning|Error)-(\w+)", log.read_text(errors="replace"))
            return warning[1] if warning else "error"
        return "" if self._icarus.elaborate(design, folder, log) else "error"

    def _mutate(self, mutant: Mutant, folder: Path) -> Library:
        path = folder / mutant.file.name
        path.write_text(mutant.text(), encoding="latin-1")
        return Library({mutant.module: path}, ()).over(self._library)

    def _try(self, mutant: Mutant, folder: Path) -> str:
        key = f"{self._fingerprint} {mutant}"
        if key in self._journal.results:
            return self._journal.results[key]
        library = self._mutate(mutant, folder)
        for step, (tier, case) in enumerate(self._cases(mutant.module)):
            is_long = tier == "full" and case.entry.name in _LONG_BENCHES
            simulator, plan = self._verilator if is_long else self._icarus, Plan(tier=tier)
            mutated = Simulation(simulator, library, plan, TEST_SECONDS, stop_at_failure=True)
            mutated = replace(mutated, seconds_for_each_test=True)
            if failures := mutated.run(case, folder / str(step)).failures:
                self._require_pass(replace(mutated, library=self._library), case, folder / "before")
                return self._journal.add(key, f"{case.entry.name}: {failures[0].test}")
        return self._journal.add(key, "")

    def _cases(self, module: str) -> Iterator[tuple[Tier, Case]]:
        users = [entry for entry in self._entries if module in self._hierarchies[entry.name]]
        users.sort(key=lambda entry: len(self._hierarchies[entry.name]))
        yield from (("quick", case) for case in cases_of(users, "quick"))
        yield from (("full", case) for case in cases_of(users, "full", refusals=False))

    def _require_pass(self, simulation: Simulation, case: Case, folder: Path) -> None:
        """A bench that fails anyway would seem to catch every mutant."""
        key = simulation.plan.tier, str(case)
        if key not in self._passing:
            outcome = simulation.run(case, folder)
            if outcome.failures:
                raise ToolError(f"mutation needs benches that pass\n{outcome_text(outcome)}")
            self._passing.add(key)


def _fingerprint(library: Library, entries: Sequence[Entry]) -> str:
    """A result stands only while the Verilog and the benches are as they were."""
    files = {entry.file for entry in entries if entry.file}
    files.update(path for entry in entries for path in library.sources(entry.block.top))
    files.update(path for folder in library.include_folders for path in folder.glob("*.vh"))
    files.update(Path(isophote_tb.__file__).parent.rglob("*.py"))
    digest = hashlib.sha256(" ".join(entry.name for entry in entries).encode())
    for path in sorted(files):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
