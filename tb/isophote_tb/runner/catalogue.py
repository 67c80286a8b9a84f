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
from isophote_rtl.front_end import Elaboration
from isophote_tb.binding import Binding
from isophote_tb.block import Block, Parameters, Tier, parameter_text
from isophote_tb.design.own_rtl import OwnRtl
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
    alone: bool = False  # it was asked for by its parameters, so it runs every long test
    own_top: tuple[str, Parameters] | None = None  # of a --dut file, in place of the block's
    binding: Binding = Binding()
    misfit: str | None = None  # why the design cannot meet the bench at all

    def design(self, library: Library, own: OwnRtl | None = None) -> Design:
        return Design(library, *self.own_top or (self.entry.block.top, self.parameters), own)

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


def typed_case(entry: Entry, typed: Parameters, library: Library) -> Case:
    """A build with any legal parameters. Those that the bench needs keep the module's defaults."""
    block = entry.block
    builds = [*block.quick, *block.full, *block.pictures]
    for parameters in [*builds, *block.refused]:
        if parameters == typed:
            return Case(entry, parameters, refused=parameters not in builds, alone=True)
    if entry.file:
        return Case(entry, {**(builds[0] if builds else {}), **typed}, alone=True)
    reference = describe_reference(entry, typed, library)
    if unknown := [name for name in typed if name not in reference.parameters]:
        choices = ", ".join(reference.parameters) or "none"
        raise ToolError(f"{entry.name} has no parameter {unknown[0]}; it has {choices}")
    if words := [
        f"{name}={value}" for name, value in typed.items() if reference.parameters[name] is None
    ]:
        raise ToolError(f"{entry.name} takes whole numbers, and {words[0]} is none")
    if reasons := sorted(name.removeprefix("refuse_") for name in reference.missing):
        cause = reasons[0].replace("_", " ")
        raise ToolError(f"{entry.name} cannot be built with {parameter_text(typed)}: {cause}")
    needed = [name for name in builds[0] if all(name in build for build in builds)]
    values = {name: reference.parameters[name] or 0 for name in [*needed, *typed]}
    return Case(entry, values, alone=True)


def describe_reference(entry: Entry, parameters: Parameters, library: Library) -> Elaboration:
    """The ports and parameters of one of our blocks."""
    design = Design(library, entry.block.top, parameters)
    found = design.syntax().elaborate(design.top, design.literals)
    if found is None:
        raise ToolError(f"{entry.name} cannot be built with {parameter_text(parameters)}")
    return found


def cases_of(entries: Sequence[Entry], tier: Tier, refusals: bool = True) -> list[Case]:
    """Every build that a run of this tier makes."""
    cases = []
    for entry in entries:
        cases += [Case(entry, parameters) for parameters in entry.block.parameter_sets(tier)]
        if refusals and tier != "pictures":
            cases += [Case(entry, parameters, refused=True) for parameters in entry.block.refused]
    return cases
