"""Reads Verilog and SystemVerilog with slang, a complete preprocessor, parser and elaborator."""

import os
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pyslang
from pyslang import ast
from pyslang.parsing import PreprocessorOptions, TokenKind
from pyslang.syntax import SyntaxKind, SyntaxTree

from isophote_rtl.source_files import (
    SYSTEMVERILOG_SUFFIXES,
    as_simulators_read,
    has_suffix,
    text_of,
)

TIMESCALE = "1ns/1ps"

_KINDS = {
    SyntaxKind.ModuleDeclaration: "module",
    SyntaxKind.InterfaceDeclaration: "interface",
    SyntaxKind.ProgramDeclaration: "program",
    SyntaxKind.PackageDeclaration: "package",
    SyntaxKind.UdpDeclaration: "primitive",
}
_DIRECTIONS: dict[Any, Literal["input", "output"]] = {
    ast.ArgumentDirection.In: "input",
    ast.ArgumentDirection.Out: "output",
}
_LENIENT = (  # what simulators accept beyond the standard
    ast.CompilationFlags.AllowHierarchicalConst
    | ast.CompilationFlags.RelaxEnumConversions
    | ast.CompilationFlags.AllowUseBeforeDeclare
    | ast.CompilationFlags.AllowTopLevelIfacePorts
    | ast.CompilationFlags.RelaxStringConversions
    | ast.CompilationFlags.AllowMergingAnsiPorts
    | ast.CompilationFlags.AllowUnnamedGenerate
)


@dataclass(frozen=True)
class Unit:
    """Files that are compiled together, in order, so that macros carry from each to the next."""

    files: tuple[Path, ...]
    include_folders: tuple[Path, ...] = ()
    defines: tuple[str, ...] = ()  # each NAME or NAME=VALUE
    verilog_2005: frozenset[Path] = frozenset()  # files in which `bit` or `do` is just a name
    relative_includes: bool = False  # look beside the including file first
    timescale: str = TIMESCALE  # until a file sets another

    def text(self) -> str:
        """One file that includes them all, for any tool."""
        lines = [f"`timescale {self.timescale}"]
        for file in self.files:
            include = [f'`include "{file}"']
            old = ['`begin_keywords "1364-2005"', *include, "`end_keywords"]
            lines += old if file in self.verilog_2005 else include
        return "\n".join(lines) + "\n"


class Definition(NamedTuple):
    """A module, or another thing that has a name of its own in a design."""

    name: str
    kind: str  # "module", "interface", "program", "package" or "primitive"
    file: Path  # that holds its text
    source: Path  # the file of the unit that is, or includes, `file`
    instantiates: tuple[str, ...]  # in any branch of a generate
    scopes: tuple[str, ...]  # packages and interfaces that it may name
    mentions: frozenset[str]  # every identifier in it


@dataclass
class Outside:
    """What a source holds outside any definition."""

    declares: set[str] = field(default_factory=set)  # types, parameters, functions
    mentions: set[str] = field(default_factory=set)
    binds_to: set[str] = field(default_factory=set)


class PortShape(NamedTuple):
    direction: Literal["input", "output", "inout"]
    bits: int  # 0 if it is no vector: an interface, or an unpacked array
    right: int = 0  # the index of its least significant bit
    ascending: bool = False  # declared as [0:7]


class Elaboration(NamedTuple):
    """One top with its parameters applied."""

    ports: dict[str, PortShape]
    parameters: dict[str, int | None]  # that can be set, with their values if whole numbers
    modules: set[str]  # the top and all that it contains
    missing: set[str]  # instantiated, but not defined


class Syntax:
    """A unit, preprocessed and parsed. An error does not stop it: the simulator is the judge."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.unreadable_as_saved: set[Path] = set()  # see `as_simulators_read`
        self.files = set(unit.files)  # and all that they include
        self._parse(self.files)
        while found := set(self.includers) - self.files:
            self.files |= found
            if any(map(_needs_conversion, found)):
                self._parse(found)

    @classmethod
    def by_suffix(cls, unit: Unit) -> "Syntax":
        """A file without a SystemVerilog suffix is Verilog-2005 if it parses better as that.

        Many `.v` files, the reference's among them, use a little SystemVerilog.
        """
        syntax = cls(unit)
        errors = Counter(source for source, _ in syntax.errors)
        doubtful = {file for file in errors if not has_suffix(file, SYSTEMVERILOG_SUFFIXES)}
        if not doubtful:
            return syntax
        trial = cls(replace(unit, verilog_2005=frozenset(doubtful)))
        left = Counter(source for source, _ in trial.errors)
        better = frozenset(file for file in doubtful if left[file] < errors[file])
        return cls(replace(unit, verilog_2005=better)) if better else syntax

    @cached_property
    def errors(self) -> list[tuple[Path, str]]:
        """Each with the source that it lies in."""
        found = [(self._place(d.location), d) for d in self._tree.diagnostics if d.isError()]
        return [(source, self._describe(diagnostic)) for (_, source), diagnostic in found]

    @cached_property
    def definitions(self) -> list[Definition]:
        found: list[Any] = []  # nested ones too, where a missing `endmodule` has put them
        self._tree.root.visit(lookup_table=dict.fromkeys(_KINDS, found.append))
        definitions = []
        for node in found:
            name = node.name if node.kind == SyntaxKind.UdpDeclaration else node.header.name
            file, source = self._place(name.location)
            if name.valueText:
                kind, contents = _KINDS[node.kind], (_instances(node), _scopes(node))
                definitions.append(
                    Definition(name.valueText, kind, file, source, *contents, _identifiers(node))
                )
        return definitions

    @cached_property
    def outside(self) -> Mapping[Path, Outside]:
        found: dict[Path, Outside] = defaultdict(Outside)
        for node in self._tree.root.members:
            if node.kind not in _KINDS:
                outside = found[self._place(node.getFirstToken().location)[1]]
                outside.mentions |= _identifiers(node)
                if node.kind == SyntaxKind.BindDirective:
                    outside.binds_to |= _identifiers(node.target)
                else:
                    outside.declares |= _declared(node)
        return found

    def elaborate(self, top: str, parameters: Mapping[str, str]) -> Elaboration | None:
        """`parameters` are Verilog literals. None if the top cannot be made at all."""
        options = ast.CompilationOptions()
        options.topModules = {top}
        options.paramOverrides = [f"{name}={value}" for name, value in parameters.items()]
        options.flags = _LENIENT
        compilation = ast.Compilation(pyslang.Bag([options]))
        compilation.addSyntaxTree(self._tree)
        for instance in compilation.getRoot().topInstances:
            result = Elaboration(
                {port.name: _shape(port) for port in instance.body.portList},
                {p.name: _whole_number(p) for p in instance.body.parameters if not p.isLocalParam},
                set(),
                set(),
            )
            _walk(instance, result)
            return result
        return None

    def _parse(self, new_files: set[Path]) -> None:
        self.unreadable_as_saved.update(filter(_needs_conversion, new_files))
        self._manager = manager = pyslang.SourceManager()
        manager.setDisableProximatePaths(True)
        manager.setDisableLocalIncludes(not self.unit.relative_includes)
        for path in {path.resolve() for path in self.unreadable_as_saved}:
            manager.assignText(str(path), text_of(path))
        options = PreprocessorOptions()
        options.additionalIncludePaths = [str(folder) for folder in self.unit.include_folders]
        options.predefines = list(self.unit.defines)
        self._sources = {file.resolve(): file for file in self.unit.files}
        self._places: dict[int, tuple[Path, Path]] = {}
        buffer = manager.assignText(self.unit.text())
        self._tree: Any = SyntaxTree.fromBuffer(buffer, manager, pyslang.Bag([options]))
        self.includers: dict[Path, Path] = {}  # for each included file, the first source that does
        for directive in self._tree.getIncludeDirectives():
            location = manager.getFullyExpandedLoc(directive.syntax.getFirstToken().location)
            if directive.buffer and location.buffer != buffer.id:
                self.includers.setdefault(self._path(directive.buffer.id), self._place(location)[1])

    def _path(self, buffer: Any) -> Path:
        path = Path(os.path.realpath(self._manager.getFullPath(buffer)))
        return self._sources.get(path, path)

    def _place(self, location: Any) -> tuple[Path, Path]:
        """The file that holds a location, and the source that includes that file."""
        buffer = self._manager.getFullyExpandedLoc(location).buffer
        if buffer.id not in self._places:
            chain = [buffer]
            while parent := self._manager.getIncludedFrom(chain[-1]):
                chain.append(self._manager.getFullyExpandedLoc(parent).buffer)
            paths = [self._path(link) for link in chain[:-1]] or [self.unit.files[-1]]
            self._places[buffer.id] = paths[0], paths[-1]
        return self._places[buffer.id]

    def _describe(self, diagnostic: Any) -> str:
        line = self._manager.getLineNumber(self._manager.getFullyExpandedLoc(diagnostic.location))
        try:
            message = pyslang.DiagnosticEngine(self._manager).formatMessage(diagnostic)
        except UnicodeDecodeError:
            message = "a character that is not UTF-8"
        return f"{self._place(diagnostic.location)[0]}:{line}: {message}"


def _needs_conversion(path: Path) -> bool:
    data = path.read_bytes()
    return as_simulators_read(data) != data


def _identifiers(node: Any) -> frozenset[str]:
    names: set[str] = set()
    node.visit(lookup_table={TokenKind.Identifier: lambda token: names.add(token.valueText)})
    return frozenset(names)


def _instances(node: Any) -> tuple[str, ...]:
    found: list[Any] = []
    kinds = SyntaxKind.HierarchyInstantiation, SyntaxKind.PrimitiveInstantiation
    node.visit(lookup_table=dict.fromkeys(kinds, found.append))
    return tuple(dict.fromkeys(instance.type.valueText for instance in found))


def _scopes(node: Any) -> tuple[str, ...]:
    found: list[Any] = []
    kinds = SyntaxKind.PackageImportItem, SyntaxKind.ScopedName, SyntaxKind.InterfacePortHeader
    node.visit(lookup_table=dict.fromkeys([*kinds, SyntaxKind.NamedType], found.append))
    named = [name for name in found if name.kind != SyntaxKind.ScopedName or _is_qualified(name)]
    return tuple(dict.fromkeys(name.getFirstToken().valueText for name in named))


def _is_qualified(name: Any) -> bool:
    return bool(name.separator.kind == TokenKind.DoubleColon)


def _declared(node: Any) -> set[str]:
    """The names that a member of the compilation unit gives to the files after it."""
    if node.kind in (SyntaxKind.FunctionDeclaration, SyntaxKind.TaskDeclaration):
        return set(_identifiers(node.prototype.name))
    if node.kind == SyntaxKind.ClassDeclaration:
        return {node.name.valueText}
    found: list[Any] = []
    kinds = SyntaxKind.Declarator, SyntaxKind.TypedefDeclaration, SyntaxKind.TypeAssignment
    node.visit(lookup_table=dict.fromkeys(kinds, found.append))
    return {declaration.name.valueText for declaration in found}


def _shape(port: Any) -> PortShape:
    if port.kind != ast.SymbolKind.Port:
        return PortShape("inout", 0)
    shape = PortShape(_DIRECTIONS.get(port.direction, "inout"), port.type.bitWidth)
    if port.type.isPackedArray and (bounds := port.type.fixedRange).width == shape.bits:
        return shape._replace(right=bounds.right, ascending=bounds.left < bounds.right)
    return shape


def _whole_number(parameter: Any) -> int | None:
    value = getattr(getattr(parameter, "value", None), "value", None)
    return int(value) if isinstance(value, pyslang.SVInt) and not value.hasUnknown else None


def _walk(symbol: Any, result: Elaboration) -> None:
    if symbol.kind == ast.SymbolKind.UninstantiatedDef:
        result.missing.add(symbol.definitionName)
    elif symbol.kind == ast.SymbolKind.Instance:
        result.modules.add(symbol.definition.name)
        for member in symbol.body:
            _walk(member, result)
    elif symbol.isScope and not getattr(symbol, "isUninstantiated", False):
        for member in symbol:
            _walk(member, result)
