"""What a simulator's command line and file lists say: files, macros, folders and other options."""

import os
import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from isophote.config_file import read_text
from isophote_rtl.front_end import TIMESCALE
from isophote_rtl.source_files import HEADER_SUFFIXES, SOURCE_SUFFIXES, VHDL_SUFFIXES, has_suffix
from isophote_tb.runner.tool import ToolError

_LIST_BYTES = 1 << 24
_NAME_BYTES = 255
# Two slashes within a word are part of a path, unless they follow a source's suffix.
_WORD_OR_COMMENT = re.compile(
    r'(//[^\n]*|#[^\n]*|/\*.*?\*/)|(\S+?\.s?vh?(?=//)|(?:\\"|"[^"\n]*"|\S)+)', re.DOTALL
)
_VARIABLE = re.compile(r"\$(?:\{(\w+)\}|\((\w+)\)|(\w+))")
_MACRO = re.compile(r"[A-Za-z_][\w$]*(\([^)]*\))?(=.*)?", re.DOTALL)
_PLUS_PART = re.compile(r'(?:"[^"]*"|[^+])+')
_SIMULATOR_FILE_SUFFIXES = (".vlt", ".c", ".cc", ".cpp", ".o", ".a", ".so", ".sft", ".vpi")
# The runner chooses the language, the top and the time unit's default, so these have no effect.
_SETTLED_FLAGS = ("-sv", "-sverilog", "+v2k", "-v2005", "-full64", "-64bit", "-mfcu", "+librescan")
_SETTLED_OPTIONS = ("-top", "--top", "--top-module")
_OPTIONS = {
    **dict.fromkeys(("-f", "-c", "-file"), "-f"),
    **dict.fromkeys(("-D", "-define", "+define+"), "-D"),
    **dict.fromkeys(("-I", "-incdir", "+incdir+"), "-I"),
    **dict.fromkeys(("-y", "+libdir+"), "-y"),
    **dict.fromkeys(("-v", "-l"), "-v"),
    **dict.fromkeys(("-Y", "-libext", "+libext+"), "-Y"),
    **dict.fromkeys(("-timescale", "--timescale", "+timescale+"), "-timescale"),
    "-F": "-F",
}


@dataclass
class Sources:
    """Paths are absolute, and each exists."""

    files: list[Path] = field(default_factory=list)
    include_folders: list[Path] = field(default_factory=list)
    defines: list[str] = field(default_factory=list)  # each NAME or NAME=VALUE
    library_files: list[Path] = field(default_factory=list)  # -v
    library_folders: list[Path] = field(default_factory=list)  # -y
    library_suffixes: list[str] = field(default_factory=list)
    timescale: str = TIMESCALE
    arguments: list[str] = field(default_factory=list)  # for the simulator, as they are
    ignored: list[str] = field(default_factory=list)
    lists: list[Path] = field(default_factory=list)
    _open_lists: list[Path] = field(default_factory=list)

    def add_words(self, words: Iterable[str], base: Path, origin: str = "") -> None:
        """Read a command line. Its paths are relative to `base`; errors begin with `origin`."""
        self._add(deque((word, origin) for word in words), base)

    def add_file(self, name: str, base: Path, origin: str = "") -> None:
        """A source, or a pattern with `*` that stands for several."""
        pattern = base / name
        matches = (
            sorted(map(str, Path("/").glob(str(pattern.relative_to("/"))))) if "*" in name else []
        )
        for path in (_existing(match, base, origin, "file") for match in matches or [name]):
            if has_suffix(path, _SIMULATOR_FILE_SUFFIXES):
                self.arguments.append(str(path))
            elif path not in self.files:
                self.files.append(path)

    def _add(self, words: deque[tuple[str, str]], base: Path) -> None:
        after_unknown = False
        while words:
            word, origin = words.popleft()
            option, values = _split(word)
            if word in _SETTLED_FLAGS:
                self.ignored.append(word)
            elif word in _SETTLED_OPTIONS or option:
                if values is None and not words:
                    raise ToolError(f"{origin}{word} needs a value after it")
                for value in [words.popleft()[0]] if values is None else values:
                    self._apply(option or word, value, base, origin)
            elif word.startswith(("-", "+")):
                self.arguments.append(word)
                after_unknown = word.startswith("-")
                continue
            elif after_unknown and not _names_a_source(word):
                is_path = "/" in word and (base / word).exists()
                self.arguments.append(str(base / word) if is_path else word)
            else:
                self.add_file(word, base, origin)
            after_unknown = False

    def _apply(self, option: str, value: str, base: Path, origin: str) -> None:
        if option in ("-f", "-F"):
            path = _existing(value, base, origin, "file")
            self._read_list(path, path.parent if option == "-F" else Path.cwd(), origin)
        elif option == "-D":
            if not _MACRO.fullmatch(value):
                raise ToolError(f"{origin}{value!r} is not NAME or NAME=VALUE, as a macro must be")
            name = value.partition("=")[0]
            self.defines = [*(d for d in self.defines if d.partition("=")[0] != name), value]
        elif option in ("-I", "-y"):
            folders = self.include_folders if option == "-I" else self.library_folders
            try:
                folders.append(_existing(value, base, origin, "folder"))
            except ToolError:
                if option == "-y":  # the reference could stand in for what it was to hold
                    raise
                self.ignored.append(f"the include folder {value}, which does not exist")
        elif option == "-v":
            self.library_files.append(_existing(value, base, origin, "file"))
        elif option == "-Y":
            self.library_suffixes += value.replace(",", "+").split("+")
        elif option == "-timescale":
            self.timescale = value
        else:
            self.ignored.append(f"{option} {value}")

    def _read_list(self, path: Path, base: Path, origin: str) -> None:
        if path.resolve() in self._open_lists:
            raise ToolError(f"{origin}{path} includes itself; take that line out")
        self.lists.append(path)
        self._open_lists.append(path.resolve())
        self._add(deque(_list_words(path, base)), base)
        self._open_lists.pop()


def _split(word: str) -> tuple[str | None, list[str] | None]:
    """The usual spelling of an option that is known, and any values that the word holds."""
    if word in _OPTIONS and not word.endswith("+"):
        return _OPTIONS[word], None
    if (plus := re.match(r"\+\w+\+", word)) and plus[0] in _OPTIONS:
        return _OPTIONS[plus[0]], [_unquoted(v) for v in _PLUS_PART.findall(word[plus.end() :])]
    if word.startswith(("-D", "-I")):
        return word[:2], [_unquoted(word[2:])]
    if word.startswith(("-timescale=", "--timescale=")):
        return "-timescale", [word.partition("=")[2]]
    return None, None


def _unquoted(word: str) -> str:
    """Quotes around a whole word only group it. Those in a macro's value make a string."""
    whole = re.fullmatch(r'"((?:\\"|[^"])*)"', word)
    return (whole[1] if whole else word).replace('\\"', '"')


def _names_a_source(word: str) -> bool:
    return has_suffix(Path(word), SOURCE_SUFFIXES + HEADER_SUFFIXES + VHDL_SUFFIXES)


def _existing(name: str, base: Path, origin: str, kind: str) -> Path:
    """A name written on Windows has backslashes."""
    for spelling in (name, name.replace("\\", "/")):
        path = Path.home() / spelling[2:] if spelling.startswith("~/") else base / spelling
        if path.is_dir() if kind == "folder" else path.is_file():
            return path.resolve() if kind == "folder" else path.parent.resolve() / path.name
    where = "" if Path(name).is_absolute() else f" in {base}"
    hint = "; -F reads a list's paths from the list's own folder" * (
        bool(origin) and base == Path.cwd() and bool(where)
    )
    raise ToolError(f"{origin}there is no {kind} {name}{where}{hint}")


def _list_words(path: Path, base: Path) -> Iterator[tuple[str, str]]:
    """Each word, with its place for an error message."""
    text = re.sub(r"\\\n", " \n", read_text(path, _LIST_BYTES, errors="surrogateescape"))
    lines, spaced_name_on = text.split("\n"), 0
    for found in _WORD_OR_COMMENT.finditer(text):
        number = text.count("\n", 0, found.start()) + 1
        origin = f"{path}: line {number}: "
        if found[1] or number == spaced_name_on:
            continue
        line = lines[number - 1].strip()
        if " " in line and len(line) < _NAME_BYTES and (base / line).is_file():
            spaced_name_on = number  # Icarus takes a whole line as a name
            yield line, origin
        else:
            yield _expanded(_unquoted(found[2]), origin), origin


def _expanded(word: str, origin: str) -> str:
    def value(found: re.Match[str]) -> str:
        name = found[1] or found[2] or found[3]
        if name in os.environ:
            return os.environ[name]
        if found[3] and "=" in word[: found.start()]:
            return found[0]  # a macro's value may call a system function, such as $clog2
        raise ToolError(f"{origin}the environment variable {name} is not set")

    return _VARIABLE.sub(value, word)
