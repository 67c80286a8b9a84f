"""A user's RTL over the reference: which modules it defines, and what is compiled for each top."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from isophote_rtl import Library
from isophote_rtl.folder import Folder, needs_first
from isophote_rtl.front_end import Definition, Syntax, Unit
from isophote_rtl.library import direct_uses, files_by_name
from isophote_rtl.source_files import (
    HEADER_SUFFIXES,
    SOURCE_SUFFIXES,
    VHDL_SUFFIXES,
    blanked,
    has_suffix,
    text_of,
)
from isophote_tb.design.sources import Sources
from isophote_tb.runner.dialect import Dialect
from isophote_tb.runner.tool import ToolError

_MODULE = re.compile(
    r"\b(?:macro)?module\s+(?:automatic\s+|static\s+)?\\?(\w+)\s*(?:[#(;]|import\b)"
)
_ENTITY = re.compile(r"^[ \t]*entity\s+(\w+)\s+is\b", re.IGNORECASE | re.MULTILINE)
_PROSE_SUFFIXES = (".md", ".rst", ".adoc", ".html", ".py", ".log", ".diff", ".patch")
_LARGEST_STRAY_BYTES = 1 << 24


def read_folders(paths: Sequence[Path], sources: Sources) -> Folder | None:
    for path in paths:
        if not path.is_dir():
            raise ToolError(f"{path}: is not a folder; --rtl takes a folder of .v or .sv files")
    return Folder(paths, [Path.cwd(), *sources.include_folders]) if paths else None


def vhdl_files(sources: Sources, folder: Folder | None) -> list[Path]:
    files = [*sources.files, *(f for f in (folder.files if folder else ()) if f.name[0] != ".")]
    return list(dict.fromkeys(file for file in files if has_suffix(file, VHDL_SUFFIXES)))


class OwnRtl:
    """Listed files are all compiled, in their order. Those of a folder or library are if needed."""

    def __init__(
        self, sources: Sources, folder: Folder | None, dialect: Dialect, tops: Collection[str] = ()
    ) -> None:
        self.sources, self._folder, self._dialect = sources, folder, dialect
        self._reference = Library.read()
        self._units: dict[str, Syntax] = {}
        self.vhdl = vhdl_files(sources, folder) if dialect.vhdl else []
        self._listed = [file for file in sources.files if file not in self.vhdl]
        for file in self._listed:
            if dialect.vhdl or has_suffix(file, VHDL_SUFFIXES):
                raise ToolError(
                    f"{file}: a design is either all VHDL, for --sim ghdl, or all Verilog"
                )
        listed = {file.resolve() for file in self._listed}
        found = folder.sources if folder and not dialect.vhdl else []
        self._found = [file for file in found if file.resolve() not in listed]
        self._libraries = [file for file in sources.library_files if file.resolve() not in listed]
        self._survey = self._survey_with_libraries(tops)
        self._definitions = self._by_name()

        # What a run must account for. A library's cells are there to be left unused.
        self.modules = {
            name: definition.file
            for name, definition in self._definitions.items()
            if definition.kind in ("module", "interface")
            and (definition.source not in self._libraries or name in self._reference.modules)
        }
        for file in self.vhdl:
            self.modules |= dict.fromkeys(map(str.lower, _ENTITY.findall(text_of(file))), file)
        self._refuse_strays()

    @property
    def files(self) -> list[Path]:
        """Every input."""
        return [*self._survey.files, *self._folder_files, *self.vhdl, *self.sources.lists]

    @property
    def data_folders(self) -> list[Path]:
        """Where a table may lie that the design reads, if not in the current folder."""
        files = [*self._survey.unit.files, *self.vhdl, *self.sources.lists]
        folders = [file.parent for file in files] + self.sources.include_folders
        return list(dict.fromkeys(folders + (self._folder.paths if self._folder else [])))

    def defines(self, name: str) -> bool:
        return name.lower() in self.modules if self._dialect.vhdl else name in self._definitions

    def hierarchy(self, top: str) -> list[str]:
        """What `top` may contain with some parameters, of the user's and of the reference."""
        return [top.lower()] if self._dialect.vhdl else needs_first([top], self._uses)

    def syntax(self, top: str) -> Syntax:
        """All that is compiled for `top`: the user's files, then the reference's."""
        if top not in self._units:
            own = self._files_for(top)
            filling = self._reference_files(top, own)
            unit = replace(self._survey.unit, files=(*own, *filling))
            syntax = Syntax(unit)
            if twice := {f: s for f, s in syntax.includers.items() if f in own and f != s}:
                once = (file if file in self._listed else twice.get(file, file) for file in own)
                syntax = Syntax(replace(unit, files=(*dict.fromkeys(once), *filling)))
            self._units[top] = syntax
        return self._units[top]

    def left_out(self, tops: Collection[str]) -> list[Path]:
        """The folder's HDL files that are compiled for none of these tops."""
        used = {file.resolve() for top in tops for file in self.syntax(top).files}
        kinds = SOURCE_SUFFIXES + HEADER_SUFFIXES + VHDL_SUFFIXES
        files = [file for file in self._folder_files if has_suffix(file, kinds)]
        return [file for file in files if file.resolve() not in used and file not in self.vhdl]

    @property
    def _folder_files(self) -> list[Path]:
        return self._folder.files if self._folder else []

    def _survey_with_libraries(self, tops: Collection[str]) -> Syntax:
        """Parse every file. A library folder is asked for each module that is still undefined."""
        sources, folder, dialect = self.sources, self._folder, self._dialect
        here, named = [Path.cwd()], sources.include_folders
        searched = [*here, *named] if dialect.includes_from_here_first else [*named, *here]
        searched += [file.parent for file in self._listed]
        searched += [*(folder.include_folders if folder else ()), *self._reference.include_folders]
        unit = Unit(
            (),
            tuple(dict.fromkeys(searched)),
            (*dialect.macros, *sources.defines),
            relative_includes=bool(folder and folder.has_twin_headers and not named),
            timescale=sources.timescale,
        )
        libraries = sources.library_folders + (named if dialect.includes_are_libraries else [])
        suffixes = [*sources.library_suffixes, ".v", ".sv"]
        while True:
            files = (*self._listed, *self._found, *self._libraries)
            survey = Syntax.by_suffix(replace(unit, files=files))
            wanted = {*tops, *self._reference.modules}
            wanted.update(name for d in survey.definitions for name in (*d.instantiates, *d.scopes))
            wanted -= {definition.name for definition in survey.definitions}
            for name in sorted(wanted):
                paths = (place / (name + suffix) for place in libraries for suffix in suffixes)
                path = next((path for path in paths if path.is_file()), None)
                if path and path not in files and path != self._reference.modules.get(name):
                    self._libraries.append(path)
            if len(files) == len(self._listed + self._found + self._libraries):
                return survey

    def _by_name(self) -> dict[str, Definition]:
        definitions = self._survey.definitions
        try:
            files_by_name(d for d in definitions if d.source not in self._libraries)
        except ValueError as error:
            raise ToolError(f"{error}; keep one, or name the files in a list for -f") from None
        return {definition.name: definition for definition in reversed(definitions)}

    def _refuse_strays(self) -> None:
        """The reference must not stand in, unnoticed, for a module that the user has written."""
        wanted = self._reference.modules.keys() - self.modules.keys()
        for file in dict.fromkeys([*self._folder_files, *sorted(self._survey.files)]):
            is_compiled = file in self._survey.unit.files
            if is_compiled and "\0" in text_of(file):
                raise ToolError(f"{file}: cannot be read, since it is not text")
            names = _names_defined_in(file)
            if is_compiled and file.stem in wanted and file.stem not in names:
                raise ToolError(f"{file}: has the name of our module, but does not define it")
            for name in wanted.intersection(names):
                if has_suffix(file, VHDL_SUFFIXES) != self._dialect.vhdl:
                    cause = "one simulator takes VHDL or Verilog, not both"
                elif file in self._survey.files:
                    errors = [text for source, text in self._survey.errors if source == file]
                    cause = errors[0] if errors else "it is under an `ifdef that does not hold"
                else:
                    cause = "it is hidden, or not a .v or .sv file, and no source includes it"
                raise ToolError(
                    f"{file}: defines {name}, but that is not compiled: {cause}. "
                    f"Have it compiled, or take it away to use the reference's {name}"
                )

    def _uses(self, name: str) -> list[str]:
        if name in self._definitions:
            definition = self._definitions[name]
            used = [*definition.instantiates, *definition.scopes]
        else:
            used = direct_uses(self._reference, name)
        used += self._bound_into(name)
        return [word for word in used if self.defines(word) or word in self._reference.modules]

    def _bound_into(self, name: str) -> list[str]:
        binding = [o for o in self._survey.outside.values() if name in o.binds_to]
        return [word for o in binding for word in sorted(o.mentions) if self._dialect.binds]

    def _provider(self, definition: Definition) -> Path:
        return definition.file if definition.file in self._found else definition.source

    def _needs_before(self, file: Path) -> Iterator[Path]:
        """The files that give this one its macros, packages and declarations."""
        yield from self._folder.needs.get(file, ()) if self._folder else ()
        mentions = self._mentions(file)
        for name in sorted(mentions & self._definitions.keys()):
            if self._definitions[name].kind == "package":
                yield self._provider(self._definitions[name])
        for source, outside in list(self._survey.outside.items()):
            if outside.declares & mentions and self._is_prelude_or_unique(source, mentions):
                yield source

    def _is_prelude_or_unique(self, source: Path, mentions: set[str]) -> bool:
        """A header that many files include declares its names in each, and needs none of them."""
        outside = self._survey.outside
        others = (o.declares for file, o in outside.items() if file != source)
        return bool((outside[source].declares & mentions).difference(*others))

    def _definitions_in(self, file: Path) -> list[Definition]:
        return [d for d in self._survey.definitions if file in (d.file, d.source)]

    def _mentions(self, file: Path) -> set[str]:
        outside = self._survey.outside.get(file)
        inside = (definition.mentions for definition in self._definitions_in(file))
        return set(outside.mentions if outside else ()).union(*inside)

    def _files_for(self, top: str) -> list[Path]:
        names = self.hierarchy(top)
        roots = [self._provider(self._definitions[n]) for n in names if n in self._definitions]
        for file in self._found:
            outside = self._survey.outside.get(file)
            only_directives = self._folder and file in self._folder.preludes and not outside
            binds = outside and self._dialect.binds and outside.binds_to.intersection(names)
            roots += [file] if only_directives or binds else []
        needed = set(needs_first(roots, self._needs_before))
        found = needs_first([f for f in self._found if f in needed], self._needs_before)
        libraries = [file for file in self._libraries if file in needed]
        return list(dict.fromkeys([*self._listed, *found, *libraries]))

    def _reference_files(self, top: str, own: list[Path]) -> list[Path]:
        names = [] if self._dialect.vhdl else self.hierarchy(top)
        files = [self._reference.modules[name] for name in names if not self.defines(name)]
        return [file for file in files if file not in own]


def _names_defined_in(file: Path) -> list[str]:
    """By its look, whatever its suffix and whichever macros are defined."""
    if file.name.startswith(".") and not file.exists():
        return []  # an editor's lock
    if file.stat().st_size > _LARGEST_STRAY_BYTES or not file.is_file():
        return []
    text = "" if has_suffix(file, _PROSE_SUFFIXES) else text_of(file)
    if "\0" in text or "isophote_" not in text.lower():
        return []
    return [*_MODULE.findall(blanked(text)), *map(str.lower, _ENTITY.findall(text))]
