"""The order in which to compile a folder, which no file list gives."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from isophote_rtl.source_files import (
    HEADER_SUFFIXES,
    blanked,
    files_under,
    has_suffix,
    is_source,
    text_of,
)

Node = TypeVar("Node")

_INCLUDE = re.compile(r'`include\s*"([^"\n]+)"')
_MACRO_DEFINITION = re.compile(r"`define\s+(\w+)")
_MACRO_USE = re.compile(r"`(?:(?:ifn?def|elsif)\s+)?(\w+)")
_PACKAGE = re.compile(r"\bpackage\s+(?:automatic\s+|static\s+)?(\w+)")
_PACKAGE_USE = re.compile(r"(\w+)\s*::")
_END_OF_DEFINITION = re.compile(r"\bend(?:module|interface|package|program|primitive)\b")


def needs_first(roots: Iterable[Node], needs: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The roots and all that they need, each after its needs, as far as circles allow."""
    order: dict[Node, None] = {}
    seen = set()

    def visit(node: Node) -> None:
        if node not in seen:
            seen.add(node)
            for need in needs(node):
                visit(need)
            order[node] = None

    for root in roots:
        visit(root)
    return list(order)


class _Words(NamedTuple):
    """What a file says in any branch of an `ifdef. This only sorts files; slang reads them."""

    includes: set[str]  # file names, without their folders
    gives: set[str]  # macros, as `NAME, and packages
    takes: set[str]
    defines_a_module: bool

    @classmethod
    def of(cls, path: Path) -> "_Words":
        code = blanked(text_of(path), keep_strings=True)
        macros, uses = _MACRO_DEFINITION.findall(code), _MACRO_USE.findall(code)
        return cls(
            {Path(name).name for name in _INCLUDE.findall(code)},
            {*(f"`{name}" for name in macros), *_PACKAGE.findall(code)},
            {*(f"`{name}" for name in uses), *_PACKAGE_USE.findall(code)},
            bool(_END_OF_DEFINITION.search(blanked(code))),
        )


class Folder:
    """The files under one folder or several. Headers may also lie in the folders `elsewhere`."""

    def __init__(self, paths: Sequence[Path], elsewhere: Sequence[Path] = ()) -> None:
        self.paths = [path.resolve() for path in paths]
        self.files = files_under(self.paths)
        self._elsewhere = elsewhere
        self._named: dict[str, list[Path]] = defaultdict(list)
        for file in self.files:
            self._named[file.name].append(file)
        self._words: dict[Path, _Words] = {}

        sources = [file for file in self.files if is_source(file)]
        whole = {file: needs_first([file], self._includes) for file in sources}
        included = {part for file in sources for part in whole[file] if part != file}
        headers = included | {file for file in self.files if has_suffix(file, HEADER_SUFFIXES)}
        headers &= set(self.files)
        self.include_folders = tuple(
            sorted({*self.paths, *(f.parent for f in {*sources, *headers})})
        )
        self.has_twin_headers = any(n > 1 for n in Counter(f.name for f in headers).values())

        # An included file is compiled alone only if it can be: if it holds a whole module.
        sources = [f for f in sources if f not in included or self._words[f].defines_a_module]
        gives = {
            f: {word for part in whole[f] for word in self._words[part].gives} for f in sources
        }
        givers = defaultdict(list)
        for file in sources:
            for word in gives[file]:
                givers[word].append(file)
        self.preludes = [  # of macros and declarations alone
            f for f in sources if not any(self._words[part].defines_a_module for part in whole[f])
        ]
        self.needs: dict[Path, list[Path]] = {}
        for file in sources:
            takes = {word for part in whole[file] for word in self._words[part].takes}
            # One file that gives a macro is enough, and a prelude is the plainest.
            self.needs[file] = [
                min(givers[word], key=lambda giver: giver not in self.preludes)
                for word in sorted(takes - gives[file])
                if word in givers
            ]
        self.sources = needs_first([*self.preludes, *sources], self.needs.__getitem__)

    def _includes(self, file: Path) -> list[Path]:
        if file not in self._words:
            self._words[file] = _Words.of(file)
        found = []
        for name in sorted(self._words[file].includes):
            outside = [folder / name for folder in self._elsewhere if (folder / name).is_file()]
            found += self._named.get(name, outside)
        return found
