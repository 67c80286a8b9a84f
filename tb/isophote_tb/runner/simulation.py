"""Builds and simulates one case, and reads what came of it."""

import json
import os
import re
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
from isophote_tb.plan import Plan
from isophote_tb.runner.catalogue import Case
from isophote_tb.runner.simulators import Simulator
from isophote_tb.runner.tool import ToolError, quote

LOG = "log.txt"
STEPS = ("build", "simulation", "is_refused")  # verdicts that come from no test

_RESULTS = "results.xml"
_RECORD = "record.jsonl"


class Verdict(NamedTuple):
    """One test, or a step that failed before any test could."""

    test: str
    seconds: float = 0.0
    failure: str | None = None


@dataclass
class Outcome:
    """What a case gave. Coverage and measurements come only from tests that passed."""

    case: Case
    verdicts: list[Verdict]
    seconds: float = 0.0
    coverage: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    measurements: dict[str, float] = field(default_factory=dict)
    evidence: dict[str, str] = field(default_factory=dict)  # of a failure: replay, waveform, log

    @property
    def failures(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.failure is not None]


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

    def run(self, case: Case, folder: Path) -> Outcome:
        """Work in the new folder `folder`, which keeps the log and any waveform."""
        folder.mkdir()
        start = time.monotonic()
        verdicts = [self._refuse(case, folder)] if case.refused else self._simulate(case, folder)
        outcome = Outcome(case, verdicts, time.monotonic() - start)
        if (folder / _RECORD).exists():
            for record in map(json.loads, (folder / _RECORD).read_text().splitlines()):
                for group, counts in record["coverage"].items():
                    outcome.coverage[group].update(counts)
                for name, value in record["measurements"].items():
                    outcome.measurements[name] = min(value, outcome.measurements.get(name, value))
        return outcome

    def _refuse(self, case: Case, folder: Path) -> Verdict:
        accepted = self.simulator.elaborate(case.design(self.library), folder, folder / LOG)
        if not accepted and "refuse_" in (folder / LOG).read_text(errors="replace"):
            return Verdict("is_refused")
        cause = "were accepted" if accepted else f"failed otherwise:\n{quote(folder / LOG)}"
        return Verdict("is_refused", failure=f"these parameters must be refused, but {cause}")

    def _simulate(self, case: Case, folder: Path) -> list[Verdict]:
        log = folder / LOG
        command = self.simulator.build(case.design(self.library), folder, log, self.waves)
        if command is None:
            return [Verdict("build", failure=f"the design does not compile:\n{quote(log)}")]
        environment = self._environment(case, folder)
        status = self.simulator.execute(command, folder, log, self.seconds, environment)
        if status is None:
            failure = f"hung: still running after {self.seconds:g} s (--timeout sets the limit)"
            return [Verdict("simulation", failure=failure)]
        verdicts = _read_results(folder / _RESULTS, self.stop_at_failure)
        if any(verdict.failure for verdict in verdicts):
            return verdicts
        if errors := re.findall(
            r"^(?:ERROR|FATAL|%Error).*", log.read_text(errors="replace"), re.M
        ):
            return [*verdicts, Verdict("simulation", failure=errors[0])]  # $error in the design
        if not verdicts and self.test_filter and "No tests left after filtering" in log.read_text():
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
        plan = replace(self.plan, parameters=case.parameters, record=str(folder / _RECORD))
        return {
            **plan.environment(),
            "GPI_USERS": f"{libpython};{cocotb_tools.config.pygpi_entry_point()}",
            "PYGPI_PYTHON_BIN": sys.executable,
            "PYTHONPATH": os.pathsep.join(beside + [str(Path(p).resolve()) for p in sys.path]),
            "OPENBLAS_NUM_THREADS": "1",
            "TOPLEVEL_LANG": "verilog",
            "COCOTB_TOPLEVEL": case.entry.block.top,
            "COCOTB_TEST_MODULES": case.entry.module,
            "COCOTB_TEST_FILTER": self.test_filter or "",
            "COCOTB_RESULTS_FILE": str(folder / _RESULTS),
            "COCOTB_RANDOM_SEED": str(self.plan.seed),
            "COCOTB_MAX_FAILURES": str(int(self.stop_at_failure)),
            "COCOTB_ANSI_OUTPUT": "0",
            "COCOTB_REWRITE_ASSERTION_FILES": "",  # rewriting every import would take seconds
        }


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
