"""Builds and simulates one case, and reads what came of it."""

import json
import os
import sys
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import cocotb_tools.config
import find_libpython

from isophote_rtl import Library
from isophote_tb.design.own_rtl import OwnRtl
from isophote_tb.design.workplace import COPIES
from isophote_tb.plan import Plan
from isophote_tb.runner.catalogue import Case
from isophote_tb.runner.simulators import Simulator
from isophote_tb.runner.tool import ToolError, quote

LOG = "log.txt"
STIMULUS = "stimulus"
STEPS = ("ports", "build", "simulation", "is_refused")  # verdicts that come from no test

_RESULTS = "results.xml"
_RECORD = "record.jsonl"


class Verdict(NamedTuple):
    """One test, or a step that failed before any test could."""

    test: str
    seconds: float = 0.0
    failure: str | None = None
    left_out: str | None = None  # why the test does not apply to the user's top


@dataclass
class Outcome:
    """What a case gave. Coverage and measurements come only from tests that passed."""

    case: Case
    verdicts: list[Verdict]
    seconds: float = 0.0
    coverage: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    measurements: dict[str, float] = field(default_factory=dict)
    evidence: dict[str, str] = field(default_factory=dict)  # of a failure: replay, waveform, log
    failing_slice: str | None = None  # of the golden run in the folder STIMULUS, if there is one
    modules: set[str] = field(default_factory=set)  # that a user's design was built of

    @property
    def failures(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.failure is not None]

    @property
    def tests(self) -> int:
        """Those that ran."""
        return sum(v.test not in STEPS and v.left_out is None for v in self.verdicts)


@dataclass(frozen=True)
class Simulation:
    """How to run cases."""

    simulator: Simulator
    library: Library
    plan: Plan
    seconds: float  # of wall-clock time for each case; a loop without delay never ends by itself
    test_filter: str | None = None
    waves: bool = False
    stop_at_failure: bool = False
    own: OwnRtl | None = None
    seconds_for_each_test: bool = False

    def run(self, case: Case, folder: Path) -> Outcome:
        """Work in the new folder `folder`, which keeps the log and any waveform."""
        folder.mkdir()
        start = time.monotonic()
        outcome = Outcome(case, [])
        if case.misfit:
            outcome.verdicts = [Verdict("ports", failure=case.misfit)]
        elif case.refused:
            outcome.verdicts = [self._refuse(case, folder)]
        else:
            outcome.verdicts = self._simulate(case, folder)
            _add_records(outcome, folder / _RECORD)
        if self.own and outcome.tests:
            design = case.design(self.library, self.own)
            outcome.modules = self.simulator.modules_built(design, folder)
        copies = str(folder / COPIES)  # messages name the user's files, not copies of them
        outcome.verdicts = [
            verdict._replace(failure=verdict.failure and verdict.failure.replace(copies, ""))
            for verdict in outcome.verdicts
        ]
        outcome.seconds = time.monotonic() - start
        return outcome

    def _refuse(self, case: Case, folder: Path) -> Verdict:
        accepted = self.simulator.elaborate(case.design(self.library), folder, folder / LOG)
        if not accepted and "refuse_" in (folder / LOG).read_text(errors="replace"):
            return Verdict("is_refused")
        cause = "were accepted" if accepted else f"failed otherwise:\n{quote(folder / LOG)}"
        return Verdict("is_refused", failure=f"these parameters must be refused, but {cause}")

    def _simulate(self, case: Case, folder: Path) -> list[Verdict]:
        simulator, design, log = self.simulator, case.design(self.library, self.own), folder / LOG
        command = simulator.build(design, folder, log, self.waves)
        if command is None:
            return [Verdict("build", failure=f"the design does not compile:\n{quote(log)}")]
        status = simulator.execute(
            [*command, *simulator.seed_options(self.plan.seed)],
            simulator.place(design, folder),
            log,
            self.seconds,
            self._environment(case, folder),
            folder / _RECORD if self.seconds_for_each_test else None,
        )
        errors = [
            Verdict("simulation", failure=e) for e in simulator.design_errors(folder, log)[:1]
        ]
        if status is None:
            failure = f"hung: still running after {self.seconds:g} s (--timeout sets the limit)"
            return [*errors, Verdict("simulation", failure=failure)]
        verdicts = _read_results(folder / _RESULTS, self.stop_at_failure)
        if errors or any(verdict.failure for verdict in verdicts):
            return verdicts + errors
        filtered = self.test_filter and "No tests left after filt" in log.read_text(
            errors="replace"
        )
        if not verdicts and filtered:
            return []
        if status or not verdicts:
            cause = f"the simulator's exit status was {status}" if verdicts else "no test ran"
            return [*verdicts, Verdict("simulation", failure=f"{cause}:\n{quote(log)}")]
        return verdicts

    def _environment(self, case: Case, folder: Path) -> dict[str, str]:
        libpython = os.environ.get("LIBPYTHON_LOC") or find_libpython.find_libpython()
        if not libpython:
            raise ToolError(
                "cocotb needs Python's shared library; install libpython3 or python3-dev"
            )
        beside = [str(case.entry.file.parent)] if case.entry.file else []
        pixels = max(case.binding.pixels.values(), default=1)
        plan = replace(
            self.plan,
            parameters={**case.parameters, **({"PIXELS": pixels} if pixels > 1 else {})},
            alone=case.alone,
            record=str(folder / _RECORD),
            stimulus=None if self.stop_at_failure else str(folder / STIMULUS),
        )
        return {
            **case.binding.environment(),
            **plan.environment(),
            "GPI_USERS": f"{libpython};{cocotb_tools.config.pygpi_entry_point()}",
            "PYGPI_PYTHON_BIN": sys.executable,
            "PYTHONPATH": os.pathsep.join(beside + [str(Path(p).resolve()) for p in sys.path]),
            "PYTHONSAFEPATH": "1",  # the folder that it runs in shows the user's files
            "OPENBLAS_NUM_THREADS": "1",
            "TOPLEVEL_LANG": "verilog",
            "COCOTB_TOPLEVEL": case.design(self.library).top,
            "COCOTB_TEST_MODULES": case.entry.module,
            "COCOTB_TEST_FILTER": self.test_filter or "",
            "COCOTB_RESULTS_FILE": str(folder / _RESULTS),
            "COCOTB_RANDOM_SEED": str(self.plan.seed),
            "COCOTB_MAX_FAILURES": str(int(self.stop_at_failure)),
            "COCOTB_ANSI_OUTPUT": "0",
            "COCOTB_REWRITE_ASSERTION_FILES": "",  # rewriting every import would take seconds
        }


def _add_records(outcome: Outcome, path: Path) -> None:
    """What the tests have noted, beyond cocotb's verdicts."""
    left_out = {}
    for record in map(json.loads, path.read_text().splitlines() if path.exists() else ()):
        for group, counts in record.get("coverage", {}).items():
            outcome.coverage[group].update(counts)
        for name, value in record.get("measurements", {}).items():
            outcome.measurements[name] = min(value, outcome.measurements.get(name, value))
        left_out[record["test"]] = record.get("left_out")
        outcome.failing_slice = outcome.failing_slice or record.get("slice")
        if "unsaved" in record:
            outcome.evidence.setdefault("stimulus", f"not saved: {record['unsaved']}")
    outcome.verdicts = [v._replace(left_out=left_out.get(v.test)) for v in outcome.verdicts]


def _read_results(path: Path, stop_at_failure: bool) -> list[Verdict]:
    """cocotb's verdicts. A test that was skipped has not passed."""
    try:
        tests = list(ElementTree.parse(path).iter("testcase"))
    except (OSError, ElementTree.ParseError):
        return []
    verdicts = []
    for test in tests:
        failure = None
        for child in test:
            if child.tag == "skipped":
                failure = "the test was skipped"
            elif child.tag in ("failure", "error"):
                plain = child.get("type") == "BenchFailure"
                failure = (not plain and child.text) or child.get("message") or "the test failed"
        verdicts.append(Verdict(test.get("name", ""), float(test.get("time", 0)), failure))
        if failure and stop_at_failure:
            break
    return verdicts
