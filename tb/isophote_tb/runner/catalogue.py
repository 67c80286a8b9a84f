"""Finds the benches, and turns a request into the cases to simulate."""

import importlib
import importlib.util
import pkgutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import isophote_tb.benches
from isophote_rtl import Library
from isophote_tb.block import Block, Parameters, Tier, parameter_text
from isophote_tb.runner.simulators import Design
from isophote_tb.runner.tool import ToolError


class Entry(NamedTuple):
    """A bench, loaded."""

    name: str
    module: str
    block: Block
    file: Path | None = None  # of a user's own bench


class Case(NamedTuple):
    """One build of one block."""

    entry: Entry
    parameters: Parameters
    refused: bool = False  # the build must fail

    def design(self, library: Library) -> Design:
        return Design(library, self.entry.block.top, self.parameters)

    def __str__(self) -> str:
        return f"{self.entry.name} {parameter_text(self.parameters)}"


def block_names() -> list[str]:
    found = pkgutil.iter_modules(isophote_tb.benches.__path__)
    return sorted(module.name for module in found if not module.name.startswith("_"))


def load_blocks(names: Sequence[str] = ()) -> list[Entry]:
    """The named benches of the package, or all of them. A Verilog module's name serves too."""
    entries = []
    for given in names or block_names():
        name = given.replace("-", "_").removeprefix("isophote_")
        if name not in block_names():
            raise ToolError(f"there is no block {given}; choose from {', '.join(block_names())}")
        module = f"isophote_tb.benches.{name}"
        entries.append(Entry(name, module, importlib.import_module(module).BLOCK))
    return list({entry.name: entry for entry in entries}.values())


def load_file(path: Path) -> Entry:
    """A user's own bench. It may import the modules that lie beside it."""
    spec = importlib.util.spec_from_file_location(path.stem, path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise ToolError(f"{path}: is not a Python file; --bench takes a bench module")
    module = importlib.util.module_from_spec(spec)
    sys.path.insert(0, str(path.resolve().parent))
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise ToolError(f"{path}: cannot be imported: {type(error).__name__}: {error}") from error
    finally:
        sys.path.pop(0)
    block = getattr(module, "BLOCK", None)
    if not isinstance(block, Block):
        raise ToolError(f"{path}: has no BLOCK; add BLOCK = isophote_tb.Block(top=...)")
    return Entry(path.stem, path.stem, block, path.resolve())


def read_rtl(folder: Path) -> Library:
    """A user's own Verilog."""
    if not folder.is_dir():
        raise ToolError(f"{folder}: is not a folder; --rtl takes a folder of .v or .sv files")
    try:
        library = Library.read(folder)
    except (ValueError, OSError) as error:
        raise ToolError(f"{folder}: {error}") from error
    if not library.modules:
        raise ToolError(f"{folder}: no .v or .sv file in it defines a module")
    return library


def cases_of(entries: Sequence[Entry], tier: Tier, refusals: bool = True) -> list[Case]:
    """Every build that a run of this tier makes."""
    cases = []
    for entry in entries:
        cases += [Case(entry, parameters) for parameters in entry.block.parameter_sets(tier)]
        if refusals and tier != "pictures":
            cases += [Case(entry, parameters, refused=True) for parameters in entry.block.refused]
    return cases
