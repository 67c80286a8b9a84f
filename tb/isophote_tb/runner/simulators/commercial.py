"""Questa, VCS and Xcelium, through cocotb's runners. `cocotb_runner.py` calls those."""

import json
import re
import shutil
import sys
from pathlib import Path
from typing import ClassVar

from isophote_tb.runner.dialect import Dialect
from isophote_tb.runner.simulators.base import Design, Simulator
from isophote_tb.runner.tool import Command, ToolError

_CHILD = "isophote_tb.runner.simulators.cocotb_runner"


class _Commercial(Simulator):
    """The runner works in a child process, where a time limit can end it."""

    program: ClassVar[str]

    def __init__(self) -> None:
        super().__init__()
        if not shutil.which(self.program):
            raise ToolError(f"--sim {self.name} needs {self.program} on PATH")

    def build(self, design: Design, folder: Path, log: Path, waves: bool) -> Command | None:
        unit, path = design.write_unit(folder)
        # Xcelium's runner would turn each macro's value into a string.
        macros = (define.partition("=") for define in unit.defines)
        lines = [f"`define {name} {value if equals else 1}\n" for name, equals, value in macros]
        path.write_text("".join(lines) + unit.text(), errors="surrogateescape")
        job = {
            "simulator": self.name,
            "folder": str(folder),
            "top": design.top,
            "source": str(path),
            "includes": [str(place) for place in unit.include_folders],
            "parameters": design.literals,
            "build_options": design.build_options,
            "plusargs": design.plusargs,
            "waves": waves,
        }
        (folder / "job.json").write_text(json.dumps(job))
        command = [sys.executable, "-P", "-m", _CHILD, str(folder / "job.json")]
        return [*command, "test"] if self.execute([*command, "build"], folder, log) == 0 else None

    def place(self, design: Design, folder: Path) -> Path:
        """They find their compiled library in the folder that they run in."""
        place = super().place(design, folder)
        for built in list(folder.iterdir()) if place != folder else ():
            if built not in place.parents and built != place:
                (place / built.name).unlink(missing_ok=True)
                (place / built.name).symlink_to(built)
        return place


class Questa(_Commercial):
    name, program, waveform = "questa", "vsim", "vsim.wlf"
    dialect = Dialect(macros=("QUESTA", "MODEL_TECH"))
    design_error = re.compile(r"\*\* (?:Error|Fatal)\b.*|.*Failed to open readmem file.*")


class Vcs(_Commercial):
    name, program, waveform = "vcs", "vcs", "waves.vpd"
    dialect = Dialect(macros=("VCS",))
    design_error = re.compile(
        r'(?:Error|Fatal): "[^"\n]*", \d+:.*|"[^"\n]*", \d+: .* failed at .*|Error-\[\w+\].*'
    )


class Xcelium(_Commercial):
    name, program, waveform = "xcelium", "xrun", "cocotb_waves.shm"
    dialect = Dialect(macros=("XCELIUM", "INCA"))
    design_error = re.compile(r"(?:xmsim|ncsim): \*[EF],.*")
