"""A regression: the cases of a request, run side by side, with evidence kept of failures."""

import re
import shlex
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from isophote.atomic import Outputs
from isophote_tb.plan import Plan
from isophote_tb.runner.account import Account
from isophote_tb.runner.catalogue import Case
from isophote_tb.runner.request import Request
from isophote_tb.runner.selection import Selection
from isophote_tb.runner.simulation import LOG, STEPS, STIMULUS, Outcome, Simulation
from isophote_tb.runner.tool import make_folder

TEST_SECONDS = 900
PICTURE_SECONDS = 900  # more, for each whole picture

_WAVES_SECONDS = 120  # the waveform of a longer test takes gigabytes


class Regression:
    def __init__(self, request: Request) -> None:
        self.request = request
        self._selection = selection = Selection(request)
        self.inputs = [*selection.library.modules.values(), *request.benches, *request.pictures]
        self.inputs += [
            *(selection.own.files if selection.own else ()),
            *filter(None, [request.dut]),
        ]
        pictures = tuple(str(path.resolve()) for path in request.pictures)
        self._simulation = Simulation(
            selection.simulator,
            selection.library,
            Plan(request.seed, request.tier, pictures=pictures),
            request.timeout or TEST_SECONDS + PICTURE_SECONDS * len(pictures),
            request.test and re.escape(request.test),
            request.waves,
            own=selection.own,
            seconds_for_each_test=not request.timeout,
        )

    def run(self) -> Iterator[Outcome]:
        """The outcome of each case, in order."""
        cases = self._selection.cases
        return self._simulation.simulator.side_by_side(self._run, cases, self.request.jobs)

    def account(self, outcomes: Sequence[Outcome]) -> Account:
        return Account(self._selection.own, outcomes, self._selection.notes, self.request.strict)

    def _run(self, case: Case, folder: Path) -> Outcome:
        first, simulator = folder / "first", self._simulation.simulator
        outcome, waves = self._simulation.run(case, first), first
        if not outcome.failures and not self.request.waves:
            return outcome
        if outcome.failures:
            waves, test = self._with_waves(outcome, folder)
            outcome.evidence["replay"] = self.request.replay(case, simulator.name, test)
        stem = re.sub(r"[^\w=]+", "-", str(case))[:200]
        for kind, path in (("waveform", waves / simulator.waveform), ("log", first / LOG)):
            if path.is_file():
                outcome.evidence[kind] = str(kept := self.request.out / f"{stem}{path.suffix}")
                self._keep({path: kept})
        if outcome.failing_slice is not None:
            make_folder(kept := self.request.out / stem)
            self._keep({path: kept / path.name for path in (first / STIMULUS).iterdir()})
            inspect = ["isophote", "inspect", str(kept / "stream.iph"), "--elements"]
            outcome.evidence["stimulus"] = f"{kept}, a golden run of that frame alone"
            outcome.evidence["inspect"] = shlex.join([*inspect, "--slice", outcome.failing_slice])
        return outcome

    def _with_waves(self, outcome: Outcome, folder: Path) -> tuple[Path, str | None]:
        """Run up to the failure again. Returns its folder, and the test if that fails alone."""
        test, seconds, *_ = outcome.failures[0]
        if self.request.waves or test in STEPS:
            return folder / "first", None
        if self.request.pictures or seconds > _WAVES_SECONDS:
            outcome.evidence["waveform"] = "it takes gigabytes; to get it, replay with --waves"
            return folder / "first", test
        again = replace(self._simulation, waves=True, stop_at_failure=True)
        alone = replace(again, test_filter=rf"\.{re.escape(test)}$")
        if alone.run(outcome.case, folder / "alone").failures:
            return folder / "alone", test
        again.run(outcome.case, folder / "again")  # it needs the state that other tests leave
        return folder / "again", None

    def _keep(self, targets: dict[Path, Path]) -> None:
        with Outputs(self.inputs) as outputs:
            for path, kept in targets.items():
                with path.open("rb") as source, outputs.open(kept) as target:
                    shutil.copyfileobj(source, target)
