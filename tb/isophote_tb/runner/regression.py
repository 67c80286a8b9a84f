"""A regression: cases chosen from a request, run side by side, with evidence kept of failures."""

import re
import shlex
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from isophote.atomic import atomic_output
from isophote_rtl import Library
from isophote_tb.block import Tier, parameter_text
from isophote_tb.plan import Plan
from isophote_tb.runner.catalogue import Case, Entry, cases_of, load_blocks, load_file, read_rtl
from isophote_tb.runner.simulation import LOG, STEPS, Outcome, Simulation
from isophote_tb.runner.simulators import SIMULATORS
from isophote_tb.runner.tool import ToolError

CASE_SECONDS = 900
PICTURE_SECONDS = 900  # more, for each whole picture


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `isophote regress`."""

    out: Path
    quick: bool = False
    blocks: Sequence[str] = ()
    benches: Sequence[Path] = ()
    simulator: str = "icarus"
    rtl: Path | None = None
    seed: int = 1
    case: str | None = None
    test: str | None = None
    pictures: Sequence[Path] = ()
    waves: bool = False
    jobs: int | None = None
    timeout: float | None = None

    @property
    def tier(self) -> Tier:
        return "pictures" if self.pictures else "quick" if self.quick else "full"

    @property
    def whole(self) -> bool:
        """Whether each block runs all its tests, and so must fill its coverage bins."""
        return not (self.case or self.test or self.pictures)

    def replay(self, case: Case) -> str:
        """The command that runs one case again, with the same stimulus."""
        entry = case.entry
        words: list[object] = ["isophote", "regress"]
        words += ["--bench", entry.file] if entry.file else ["--block", entry.name]
        words += ["--case", parameter_text(case.parameters), "--seed", self.seed]
        words += ["--sim", self.simulator, *["--quick"] * self.quick]
        words += ["--rtl", self.rtl] if self.rtl else []
        words += ["--test", self.test] if self.test else []
        words += ["--pictures", *self.pictures] if self.pictures else []
        return shlex.join(map(str, words))


class Regression:
    """Checks the request when it is made, so that a mistake costs no simulation."""

    def __init__(self, request: Request) -> None:
        self.request = request
        own = read_rtl(request.rtl) if request.rtl else Library({}, ())
        library = own.over(Library.read())
        entries = self._entries(library, own)
        self.cases = self._cases(entries)
        used = {name for case in self.cases for name in library.hierarchy(case.entry.block.top)}
        self.checked_modules = sorted(used & own.modules.keys())
        self.unchecked_modules = sorted(own.modules.keys() - used)
        self.inputs = [*library.modules.values(), *request.benches, *request.pictures]
        pictures = tuple(str(path.resolve()) for path in request.pictures)
        self._simulation = Simulation(
            SIMULATORS[request.simulator](),
            library,
            Plan(request.seed, request.tier, pictures=pictures),
            request.timeout or CASE_SECONDS + PICTURE_SECONDS * len(pictures),
            request.test and re.escape(request.test),
            request.waves,
        )

    def run(self) -> Iterator[Outcome]:
        """The outcome of each case, in order."""
        return self._simulation.simulator.side_by_side(self._run, self.cases, self.request.jobs)

    def _entries(self, library: Library, own: Library) -> list[Entry]:
        request = self.request
        entries = [load_file(path) for path in request.benches]
        if request.blocks or not request.benches:
            entries += load_blocks(request.blocks)
        for entry in entries:
            if entry.block.top not in library.modules:
                raise ToolError(
                    f"{entry.name}: no module {entry.block.top}; give its folder to --rtl"
                )
        if not request.rtl:
            return entries
        concerned = [e for e in entries if own.modules.keys() & set(library.hierarchy(e.block.top))]
        if not concerned or (len(concerned) < len(entries) and (request.blocks or request.benches)):
            missed = [entry.name for entry in entries if entry not in concerned]
            raise ToolError(
                f"{request.rtl}: none of its modules ({', '.join(own.modules)}) is used by "
                f"{', '.join(missed)}; give yours the names of the reference modules"
            )
        return concerned

    def _cases(self, entries: list[Entry]) -> list[Case]:
        request = self.request
        # How a user's Verilog refuses bad parameters is the user's business.
        cases = cases_of(entries, request.tier, refusals=not request.rtl and not request.test)
        if request.case:
            known = [parameter_text(case.parameters) for case in cases]
            cases = [case for case, text in zip(cases, known, strict=True) if text == request.case]
            if not cases:
                choices = " or ".join(dict.fromkeys(known))
                raise ToolError(f"there is no case {request.case}; choose {choices}")
        return cases

    def _run(self, case: Case, folder: Path) -> Outcome:
        outcome = self._simulation.run(case, folder / "first")
        if not outcome.failures and not self.request.waves:
            return outcome
        if outcome.failures:
            outcome.evidence["replay"] = self.request.replay(case)
        waves = folder / "first"
        if self.request.pictures and not self.request.waves:
            outcome.evidence["waveform"] = "it takes gigabytes; replay one picture with --waves"
        elif not self.request.waves and outcome.failures[0].test not in STEPS:
            waves = folder / "again"
            replace(self._simulation, waves=True, stop_at_failure=True).run(case, waves)
        stem = re.sub(r"[^\w=]+", "-", str(case))[:200]
        waveform = waves / self._simulation.simulator.waveform
        for kind, path in (("waveform", waveform), ("log", folder / "first" / LOG)):
            if path.exists():
                kept = self.request.out / f"{stem}{path.suffix}"
                with path.open("rb") as source, atomic_output(kept, self.inputs) as target:
                    shutil.copyfileobj(source, target)
                outcome.evidence[kind] = str(kept)
        return outcome
