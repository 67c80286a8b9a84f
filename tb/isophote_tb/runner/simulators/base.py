"""What every simulator is given, and what it must answer."""

import re
from abc import ABC, abstractmethod
from dataclasses import replace
from pathlib import Path
from typing import ClassVar, NamedTuple

from isophote_rtl import Library
from isophote_rtl.front_end import Elaboration, Syntax, Unit
from isophote_tb.block import Parameters
from isophote_tb.design.own_rtl import OwnRtl
from isophote_tb.design.workplace import readable_unit, run_folder
from isophote_tb.runner.dialect import Dialect
from isophote_tb.runner.tool import Command, Tool

_INTEGER_BITS = 32
_PLUSARG = re.compile(r"\+(?![\w-]+ext\+|parameter\+)")  # read by the running simulation


class Design(NamedTuple):
    """One module with its parameters."""

    library: Library
    top: str
    parameters: Parameters
    own: OwnRtl | None = None  # whose modules replace the library's

    def syntax(self) -> Syntax:
        return self.own.syntax(self.top) if self.own else Syntax(self._library_unit())

    def write_unit(self, folder: Path) -> tuple[Unit, Path]:
        """What to compile, and a file in `folder` that includes all of it."""
        if self.own:
            unit = readable_unit(self.own.syntax(self.top), folder)
            unit = replace(unit, defines=tuple(self.own.sources.defines))
        else:
            unit = self._library_unit()
        path = folder / "isophote_unit.sv"
        path.write_text(unit.text(), errors="surrogateescape")
        return unit, path

    def arguments(self, folder: Path, parameter_option: str) -> list[str]:
        """Macros, include folders, parameters and the file, as Icarus and Verilator take them."""
        unit, path = self.write_unit(folder)
        return [
            *(f"-D{define}" for define in unit.defines),
            *(f"-I{place}" for place in unit.include_folders),
            *(f"{parameter_option}{k}={v}" for k, v in self.literals.items()),
            *self.build_options,
            str(path),
        ]

    @property
    def literals(self) -> dict[str, str]:
        return {name: literal(value) for name, value in self.parameters.items()}

    @property
    def relative_includes(self) -> bool:
        return bool(self.own and self.own.syntax(self.top).unit.relative_includes)

    @property
    def build_options(self) -> list[str]:
        """The user's, for the simulator."""
        return [word for word in self._options if not _PLUSARG.match(word)]

    @property
    def plusargs(self) -> list[str]:
        return [word for word in self._options if _PLUSARG.match(word)]

    @property
    def _options(self) -> list[str]:
        return self.own.sources.arguments if self.own else []

    def _library_unit(self) -> Unit:
        return Unit(tuple(self.library.sources(self.top)), self.library.include_folders)


def literal(value: int | str) -> str:
    """A parameter's value in Verilog. A string is taken as Verilog already, such as 40'h12."""
    if isinstance(value, str):
        return value
    return f"{value.bit_length()}'d{value}" if value >> _INTEGER_BITS - 1 > 0 else str(int(value))


class Simulator(Tool, ABC):
    """Builds a design so that cocotb can drive it."""

    name: ClassVar[str]
    dialect: ClassVar[Dialect]
    waveform: ClassVar[str]  # the file that a run with waves leaves in its folder
    design_error: ClassVar[re.Pattern[str]]  # how it reports $error, $fatal or an assertion

    @abstractmethod
    def build(self, design: Design, folder: Path, log: Path, waves: bool) -> Command | None:
        """Compile in `folder`. Returns the command that simulates, or None if the build failed."""

    def elaborate(self, design: Design, folder: Path, log: Path) -> bool:
        """Whether the tool accepts the design. Its messages go to `log`."""
        return self.build(design, folder, log, waves=False) is not None

    def describe(self, design: Design) -> Elaboration | str:
        """The top's ports and parameters, before any build; or else why they are not known."""
        syntax = design.syntax()
        found = syntax.elaborate(design.top, design.literals)
        if found and not (syntax.errors and any(not port.bits for port in found.ports.values())):
            return found
        return "\n".join(text for _, text in syntax.errors) or "it cannot be a top"

    def modules_built(self, design: Design, folder: Path) -> set[str]:
        """Those that the build in `folder` has an instance of."""
        found = self.describe(design)
        return set() if isinstance(found, str) else found.modules

    def place(self, design: Design, folder: Path) -> Path:
        """The folder to simulate in, where the design finds the tables that it reads."""
        if not design.own:
            return folder
        files = design.own.vhdl or list(design.syntax().files)
        return run_folder(folder, design.own.data_folders, files)

    def seed_options(self, seed: int) -> list[str]:
        """For the command that simulates."""
        return []

    def design_errors(self, folder: Path, log: Path) -> list[str]:
        """What the design itself reported while it ran."""
        found = self.design_error.finditer(log.read_text(errors="replace"))
        return [match[0].strip() for match in found]
