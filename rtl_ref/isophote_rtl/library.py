"""Finds Verilog modules by name, and the files that each one needs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent

_SOURCE_SUFFIXES = (".v", ".sv")
_HEADER_SUFFIXES = (".vh", ".svh")
_COMMENT_OR_STRING = re.compile(r'//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"', re.DOTALL)
_DEFINITION = re.compile(r"\b(?:module|package)\s+(?:automatic\s+)?(\w+)")


def code_of(path: Path) -> str:
    """A file's text with comments and strings blanked, so that offsets and lines are kept."""
    text = path.read_text(encoding="latin-1")
    return _COMMENT_OR_STRING.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), text)


@dataclass(frozen=True)
class Library:
    """A set of modules, with the folders that hold their headers."""

    modules: Mapping[str, Path]
    include_folders: tuple[Path, ...]

    @classmethod
    def read(cls, folder: Path = ROOT) -> "Library":
        """Everything under `folder`, less hidden files. A name defined twice is a ValueError."""
        folder = folder.resolve()
        files = [
            path
            for path in sorted(folder.rglob("*"))
            if path.is_file() and not any(p.startswith(".") for p in path.relative_to(folder).parts)
        ]
        modules: dict[str, Path] = {}
        for path in files:
            if path.suffix.lower() in _SOURCE_SUFFIXES:
                for name in _DEFINITION.findall(code_of(path)):
                    if modules.setdefault(name, path) != path:
                        raise ValueError(f"{name} is defined in both {modules[name]} and {path}")
        included = _SOURCE_SUFFIXES + _HEADER_SUFFIXES
        folders = {folder, *(path.parent for path in files if path.suffix.lower() in included)}
        return cls(modules, tuple(sorted(folders)))

    def over(self, other: "Library") -> "Library":
        """These modules, and those of `other` that they do not replace."""
        folders = self.include_folders + other.include_folders
        return Library({**other.modules, **self.modules}, folders)

    def hierarchy(self, top: str) -> list[str]:
        """`top` and every module under it, each after those that it uses."""
        seen: set[str] = set()
        order: list[str] = []

        def visit(name: str) -> None:
            seen.add(name)
            for word in re.findall(r"\w+", self._body(name)):
                if word in self.modules and word not in seen:
                    visit(word)
            order.append(name)

        visit(top)
        return order

    def sources(self, top: str) -> list[Path]:
        """The files to compile for `top`, in order."""
        return list(dict.fromkeys(self.modules[name] for name in self.hierarchy(top)))

    def _body(self, name: str) -> str:
        """The definition of `name`, with what precedes it, where a package may be imported."""
        parts = re.split(r"\bend(?:module|package)\b", code_of(self.modules[name]))
        return "".join(part for part in parts if name in _DEFINITION.findall(part))
