"""The options of `isophote regress`."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from isophote_tb.block import Tier, parameter_text
from isophote_tb.runner.catalogue import Case


@dataclass(frozen=True, kw_only=True)
class Request:
    out: Path
    quick: bool = False
    blocks: Sequence[str] = ()
    benches: Sequence[Path] = ()
    simulator: str | None = None  # Icarus, or GHDL for a design in VHDL
    rtl: Sequence[Path] = ()
    options: Sequence[tuple[str, str]] = ()  # -f, -F, -D, -I and --sim-arg, in their order
    dut: Path | None = None
    strict: bool = False
    seed: int = 1
    cases: Sequence[str] = ()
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
        """Whether each block runs all its builds and tests, and so must fill its coverage bins."""
        return not (self.cases or self.dut or self.test or self.pictures)

    def replay(self, case: Case, simulator: str, test: str | None = None) -> str:
        """The command that runs one case again, with the same stimulus."""
        entry, test = case.entry, test or self.test
        words: list[object] = ["isophote", "regress"]
        if self.dut:
            words += ["--dut", self.dut]
        else:
            words += ["--bench", entry.file] if entry.file else ["--block", entry.name]
        words += ["--case", parameter_text(case.parameters), "--seed", self.seed]
        words += ["--sim", simulator, *["--quick"] * self.quick]
        words += [word for folder in self.rtl for word in ("--rtl", folder)]
        words += [word for option in self.options for word in option]
        words += ["--test", test] if test else []
        words += ["--pictures", *self.pictures] if self.pictures else []
        return shlex.join(map(str, words))
