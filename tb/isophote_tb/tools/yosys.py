"""Yosys and nextpnr for the ECP5, from their YoWASP packages or from PATH."""

import json
import shutil
from pathlib import Path
from typing import NamedTuple

from isophote_tb.runner.simulators import Design, literal
from isophote_tb.runner.tool import Tool, ToolError, quote, search_path

DEVICE = "LFE5U-85F"
TARGET_MHZ = 50


class Resources(NamedTuple):
    """What a design takes once it is placed and routed."""

    lut4: int  # with those of carry chains and distributed RAM
    flip_flops: int
    block_rams: int  # of 18 kbit
    multipliers: int  # of 18 by 18 bits
    fmax_mhz: float | None  # None if no path runs from register to register


class SynthesisFailure(Exception):
    """A design that the tools do not accept."""


class Yosys(Tool):
    """YoWASP's programs see only their working folder, so the sources are copied into it."""

    def __init__(self) -> None:
        super().__init__()
        self._yosys = _find("yosys")

    def accept(self, design: Design, folder: Path) -> None:
        """Elaborate, and refuse latches, loops and wires with no driver or several."""
        checks = ["proc", "flatten", "opt_clean", "check -assert", "select -assert-none t:$dlatch"]
        self.run_script(design, folder, checks)

    def implement(self, design: Design, folder: Path, speed: int) -> Resources:
        """Synthesize, place and route out of context: paths to and from ports are not timed."""
        nextpnr = _find("nextpnr-ecp5")
        self.run_script(design, folder, [f"synth_ecp5 -top {design.top} -json netlist.json"])
        command = [nextpnr, "--85k", "--package", "CABGA381", "--speed", str(speed), "--seed", "1"]
        command += ["--out-of-context", "--freq", str(TARGET_MHZ), "--timing-allow-fail"]
        self._run(
            [*command, "--json", "netlist.json", "--report", "report.json"], folder, "nextpnr"
        )
        report = json.loads((folder / "report.json").read_text())
        used = {cell: counts["used"] for cell, counts in report["utilization"].items()}
        clocks = [round(clock["achieved"], 1) for clock in report["fmax"].values()]
        cells = (used[cell] for cell in ("TRELLIS_COMB", "TRELLIS_FF", "DP16KD", "MULT18X18D"))
        return Resources._make([*cells, min(clocks, default=None)])

    def run_script(self, design: Design, folder: Path, steps: list[str]) -> None:
        """Read and elaborate the design, then take these steps."""
        for source_folder in reversed(design.library.include_folders):
            for header in source_folder.glob("*.*vh"):
                shutil.copyfile(header, folder / header.name)
        sources = [f"{n}_{path.name}" for n, path in enumerate(design.library.sources(design.top))]
        for path, name in zip(design.library.sources(design.top), sources, strict=True):
            shutil.copyfile(path, folder / name)
        settings = "".join(f" -chparam {k} {literal(v)}" for k, v in design.parameters.items())
        reads = [f'read_verilog -sv -defer "{name}"' for name in sources]
        script = [*reads, f"hierarchy -check -top {design.top}{settings}", *steps]
        (folder / "script.ys").write_text("\n".join(script) + "\n")
        self._run([self._yosys, "-s", "script.ys"], folder, "yosys")

    def _run(self, command: list[str], folder: Path, name: str) -> None:
        log = folder / f"{name}.log"
        if self.execute(command, folder, log) != 0:
            raise SynthesisFailure(f"{name}: {quote(log)}")


def _find(name: str) -> str:
    for candidate in (f"yowasp-{name}", name):
        if program := shutil.which(candidate, path=search_path()):
            return program
    raise ToolError(f"{name} was not found; pip install 'isophote[synth]'")
