"""Finds Verilog modules by name, and the files that each one needs."""

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from isophote_rtl.folder import Folder, needs_first

if TYPE_CHECKING:
    from isophote_rtl.front_end import Definition

ROOT = Path(__file__).parent


@dataclass(frozen=True)
class Library:
    """A set of modules, with the folders that hold their headers."""

    modules: Mapping[str, Path]
    include_folders: tuple[Path, ...]

    @classmethod
    def read(cls, folder: Path = ROOT) -> "Library":
        """Everything under `folder`, less hidden files. A name defined twice is a ValueError."""
        return _reference() if folder == ROOT else _read(folder, _reference().include_folders)

    def over(self, other: "Library") -> "Library":
        """These modules, and those of `other` that they do not replace."""
        folders = self.include_folders + other.include_folders
        return Library({**other.modules, **self.modules}, folders)

    def hierarchy(self, top: str) -> list[str]:
        """`top` and every module under it, each after those that it uses."""
        return needs_first([top], functools.partial(direct_uses, self))

    def sources(self, top: str) -> list[Path]:
        """The files to compile for `top`, in order."""
        return list(dict.fromkeys(self.modules[name] for name in self.hierarchy(top)))


def direct_uses(library: Library, name: str) -> list[str]:
    """The modules that one instantiates, and the packages that it names."""
    file = library.modules[name]
    definitions, imported = _parsed(file, library.include_folders, file.read_bytes())
    own = [definition for definition in definitions if definition.name == name]
    used = [*sorted(imported), *(word for d in own for word in (*d.scopes, *d.instantiates))]
    return [word for word in used if word in library.modules]


def files_by_name(definitions: Iterable["Definition"]) -> dict[str, Path]:
    """Where each is defined. A name in two files is a ValueError."""
    files: dict[str, Path] = {}
    for name, _, file, *_ in definitions:
        if files.setdefault(name, file) != file:
            raise ValueError(f"{name} is defined in both {files[name]} and {file}")
    return files


@functools.cache
def _reference() -> Library:
    """Each of its files is one module of the same name, so none need be parsed to list them."""
    files = sorted(ROOT.resolve().rglob("*.v"))
    folders = sorted({ROOT.resolve(), *(file.parent for file in files)})
    return Library({file.stem: file for file in files}, tuple(folders))


def _read(path: Path, elsewhere: tuple[Path, ...]) -> Library:
    from isophote_rtl.front_end import Syntax, Unit

    folder = Folder([path])
    unit = Unit(tuple(folder.sources), folder.include_folders + elsewhere)
    return Library(files_by_name(Syntax.by_suffix(unit).definitions), folder.include_folders)


@functools.lru_cache(1024)
def _parsed(
    file: Path, folders: tuple[Path, ...], _contents: bytes
) -> tuple[list["Definition"], set[str]]:
    """A file's definitions, and the names that it uses outside them, such as a package's."""
    from isophote_rtl.front_end import Syntax, Unit

    syntax = Syntax.by_suffix(Unit((file,), folders + _reference().include_folders))
    return syntax.definitions, syntax.outside[file].mentions
