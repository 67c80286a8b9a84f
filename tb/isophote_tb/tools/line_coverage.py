"""Line coverage of each module, counted by Verilator while the benches run."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from isophote_rtl import Library
from isophote_tb.block import Tier
from isophote_tb.plan import Plan
from isophote_tb.runner.catalogue import Case, Entry, cases_of
from isophote_tb.runner.regression import TEST_SECONDS
from isophote_tb.runner.report import outcome_text
from isophote_tb.runner.simulation import Simulation
from isophote_tb.runner.simulators import Verilator
from isophote_tb.runner.tool import ToolError

REQUIRED_SHARE = 0.95


class Point(NamedTuple):
    """A block of statements or one arm of a branch, whichever instance it is in."""

    file: Path
    position: str
    lines: tuple[int, ...]


class ModuleCoverage(NamedTuple):
    """A line is missed if any block or arm on it never ran."""

    module: str
    simulated: bool
    lines: int
    missed: list[int]

    @property
    def share(self) -> float:
        """A module of continuous assignments has no counters, and runs whole if it is used."""
        return 1 - len(self.missed) / self.lines if self.lines else float(self.simulated)

    def __str__(self) -> str:
        detail = f"{self.lines - len(self.missed)} of {self.lines} lines"
        if not self.lines:
            detail = "continuous assignments only" if self.simulated else "no bench uses it"
        missed = f"; missed {', '.join(map(str, self.missed))}" if self.missed else ""
        mark = "pass" if self.share >= REQUIRED_SHARE else "FAIL"
        return f"{mark}  {self.share:6.1%}  {self.module}: {detail}{missed}"


def measure(
    library: Library,
    modules: Sequence[str],
    entries: Sequence[Entry],
    tier: Tier = "full",
    jobs: int | None = None,
) -> list[ModuleCoverage]:
    """Run the benches, which must pass, and pool the counts of all their builds."""
    simulation = Simulation(Verilator(line_coverage=True), library, Plan(tier=tier), TEST_SECONDS)

    def count(case: Case, folder: Path) -> list[tuple[Point, int]]:
        outcome = simulation.run(case, folder / "run")
        if outcome.failures:
            raise ToolError(f"coverage needs benches that pass\n{outcome_text(outcome)}")
        return list(read_points(folder / "run" / "coverage.dat"))

    hits: Counter[Point] = Counter()
    cases = cases_of(entries, tier, refusals=False)
    for points in simulation.simulator.side_by_side(count, cases, jobs):
        for point, times in points:
            hits[point] += times
    lines: dict[Path, dict[int, bool]] = defaultdict(dict)
    for point, times in hits.items():
        for line in point.lines:
            lines[point.file][line] = times > 0 and lines[point.file].get(line, True)
    simulated = {name for entry in entries for name in library.hierarchy(entry.block.top)}
    results = []
    for name in modules:
        ran = lines[library.modules[name]]
        missed = sorted(line for line in ran if not ran[line])
        results.append(ModuleCoverage(name, name in simulated, len(ran), missed))
    return results


def read_points(path: Path) -> Iterator[tuple[Point, int]]:
    """Verilator's `coverage.dat`. Its Python package does not ship the program that reads it."""
    for keys, times in re.findall(r"^C '(.*)' (\d+)$", path.read_text(), re.MULTILINE):
        fields = dict(pair.split("\x02") for pair in keys.split("\x01")[1:])
        spans = [span.split("-") for span in fields.get("S", fields["l"]).split(",")]
        lines = tuple(n for span in spans for n in range(int(span[0]), int(span[-1]) + 1))
        position = ":".join(fields.get(key, "") for key in "lno")
        yield Point(Path(fields["f"]), position, lines), int(times)
