"""Icarus Verilog from PATH, or the Debian package that `make` unpacked under `.tools`."""

import re
import shutil
import sys
from pathlib import Path

import cocotb_tools.config

from isophote_tb.runner.dialect import Dialect
from isophote_tb.runner.simulators.base import Design, Simulator
from isophote_tb.runner.tool import Command, ToolError

_BUILD_SECONDS = 120  # a generate loop that never ends would fill the memory
_PROGRAM = "sim.vvp"
_OWN_LOG = "design.log"  # in the shared log, cocotb's lines may fall within the design's
_BUILD_ERROR = re.compile(r"(^|: )error: |Include file .* not found", re.MULTILINE)
# A task such as $readmemh names itself next. $error and $fatal end in a line with the time, which
# is indented by the length of their word; text that a design prints has neither.
_SEVERITY = r"(?:ERROR|FATAL): [^\n]*?:\d+: "
_INSTANCE = re.compile(r'\.scope module, "(?:[^"\\]|\\.)*" "([^"]*)"')


class Icarus(Simulator):
    name = "icarus"
    dialect = Dialect(macros=("__ICARUS__",), binds=False)
    waveform = "waves.fst"
    design_error = re.compile(
        rf"{_SEVERITY}(?:\$\w+.*|(?:(?!{_SEVERITY})(?s:.))*?(?=\n {{7}}Time: \d+ +Scope: ))"
    )

    def __init__(self) -> None:
        super().__init__()
        self._compiler: Command
        self._runtime: Command
        self._unpacked: Path | None = None
        compiler, runtime = shutil.which("iverilog"), shutil.which("vvp")
        if compiler and runtime:
            self._compiler, self._runtime = [compiler], [runtime]
            return
        for parent in (Path.cwd(), Path(sys.prefix).parent):
            usr = parent / ".tools" / "iverilog" / "usr"
            for programs in usr.glob("lib/**/ivl/ivlpp"):
                self._compiler = [usr / "bin" / "iverilog", "-B", "ivl"]
                self._unpacked = programs.parent
                self._runtime = [usr / "bin" / "vvp", "-M", programs.parent]
                return
        raise ToolError(
            "Icarus Verilog was not found on PATH or in .tools/iverilog; install it "
            "(apt-get install iverilog, brew install icarus-verilog) or use --sim verilator"
        )

    def build(self, design: Design, folder: Path, log: Path, waves: bool) -> Command | None:
        if self._unpacked:  # iverilog gives -B to a shell unquoted, so it must hold no space
            (folder / "ivl").unlink(missing_ok=True)
            (folder / "ivl").symlink_to(self._unpacked)
        command = [*self._compiler, "-g2012", "-o", _PROGRAM, "-s", design.top]
        command += ["-grelative-include"] * design.relative_includes
        command += design.arguments(folder, f"-P{design.top}.")
        if waves:
            (folder / "waves.v").write_text(
                f'module isophote_waves; initial begin $dumpfile("{folder / self.waveform}"); '
                f"$dumpvars(0, {design.top}); end endmodule\n"
            )
            command += ["-s", "isophote_waves", "waves.v"]
        if self.execute(command, folder, log, _BUILD_SECONDS) != 0:
            return None
        messages = log.read_text(errors="replace")
        if f"not found in {design.top}" in messages or _BUILD_ERROR.search(messages):
            return None  # Icarus exits with 0 after a parameter that it does not know or understand
        library = cocotb_tools.config.lib_entry("vpi", "icarus")
        options: Command = ["-n", "-m", library, "-l", folder / _OWN_LOG, folder / _PROGRAM]
        return [*self._runtime, *options, "-fst" if waves else "-none", *design.plusargs]

    def modules_built(self, design: Design, folder: Path) -> set[str]:
        return set(_INSTANCE.findall((folder / _PROGRAM).read_text(errors="replace")))

    def design_errors(self, folder: Path, log: Path) -> list[str]:
        own = folder / _OWN_LOG
        return super().design_errors(folder, own if own.exists() else log)
