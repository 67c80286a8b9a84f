"""GHDL, for a top in VHDL. It tells its own ports and instances."""

import re
import shutil
import tempfile
from pathlib import Path

import cocotb_tools.config

from isophote_rtl.front_end import Elaboration, PortShape
from isophote_rtl.source_files import as_simulators_read
from isophote_tb.runner.dialect import Dialect
from isophote_tb.runner.simulators.base import Design, Simulator
from isophote_tb.runner.tool import Command, ToolError, quote

_STANDARDS = ("08", "93c")  # tried in turn, since VHDL-2008 reserves more words
_BUILD_SECONDS = 600
_PORT = re.compile(r"^[+`]-(\w+) \[port (\w+)\]", re.MULTILINE)
_ENTITY = re.compile(r"(\w+) \[entity\]")
_VARIABLE = re.compile(r"\$var \w+ (\d+) \S+ (\w+)(?:\[(-?\d+):(-?\d+)\])?")
_RUN_OPTIONS = ("--ieee-asserts", "--asserts", "--stop-delta", "--max-stack-alloc", "--unbuffered")


class Ghdl(Simulator):
    name = "ghdl"
    dialect = Dialect(vhdl=True)
    waveform = "waves.ghw"
    design_error = re.compile(r"\S*:\d+:\d+:@\w+:\((?:assertion|report) (?:error|failure)\).*")

    def __init__(self) -> None:
        super().__init__()
        if not (program := shutil.which("ghdl")):
            raise ToolError("GHDL was not found on PATH; install it (apt-get install ghdl)")
        self._program = program
        self._environment = {"COCOTB_TRUST_INERTIAL_WRITES": "1", "TOPLEVEL_LANG": "vhdl"}

    def build(self, design: Design, folder: Path, log: Path, waves: bool) -> Command | None:
        command = self._analyse(design, folder, log)
        library = cocotb_tools.config.lib_entry("vpi", "ghdl")
        options = [f"--vpi={library}", "--assert-level=error", "--unbuffered"]
        return command and [*command, *options, *[f"--wave={folder / self.waveform}"] * waves]

    def describe(self, design: Design) -> Elaboration | str:
        with tempfile.TemporaryDirectory(prefix="isophote-") as name:
            folder, log, dump = Path(name), Path(name, "log.txt"), Path(name, "ports.vcd")
            probe = ["--disp-tree=port", f"--vcd={dump}", "--stop-time=0ns", "--assert-level=none"]
            if command := self._analyse(design, folder, log):
                self.execute([*command, *probe], self.place(design, folder), log, _BUILD_SECONDS)
            if not dump.exists() or "$enddefinitions" not in dump.read_text(errors="replace"):
                return quote(log)
            tree, header = log.read_text(errors="replace"), dump.read_text(errors="replace")
        own = header.partition(f"$scope module {design.top.lower()} $end")[2].partition("$scope")[0]
        shapes = {
            name: (int(bits), int(right or 0), bool(left) and int(left) < int(right))
            for bits, name, left, right in _VARIABLE.findall(own)
        }
        ports = {
            name: PortShape(
                "input" if mode == "in" else "inout" if mode == "inout" else "output",
                *shapes.get(name, (0, 0, False)),
            )
            for name, mode in _PORT.findall(tree)
        }
        generics = dict.fromkeys(design.parameters)  # it has refused any that it does not know
        return Elaboration(ports, generics, set(_ENTITY.findall(tree)), set())

    def _analyse(self, design: Design, folder: Path, log: Path) -> Command | None:
        """The files may come in any order. Returns the command that elaborates and runs."""
        files = list(design.own.vhdl if design.own else ())
        for number, file in enumerate(files):
            if (data := as_simulators_read(file.read_bytes())) != file.read_bytes():
                files[number] = folder / f"{number}_{file.name}"
                files[number].write_bytes(data)
        at_run = [word for word in design.build_options if word.startswith(_RUN_OPTIONS)]
        at_build = [word for word in design.build_options if word not in at_run]
        for standard in _STANDARDS:
            options = [
                f"--std={standard}",
                "-fsynopsys",
                "-frelaxed",
                f"--workdir={folder}",
                *at_build,
            ]
            steps = (
                [self._program, "-i", *options, *map(str, files)],
                [self._program, "-m", *options, design.top],
            )
            if all(self.execute(step, folder, log, _BUILD_SECONDS) == 0 for step in steps):
                generics = (f"-g{name}={value}" for name, value in design.parameters.items())
                return [self._program, "--elab-run", *options, design.top, *generics, *at_run]
        return None
