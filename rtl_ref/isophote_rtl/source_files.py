"""HDL files on disk: which there are, and their text however an editor saved it."""

import codecs
import itertools
import os
import re
from collections.abc import Sequence
from pathlib import Path

VERILOG_SUFFIXES = (".v", ".vl", ".vlg", ".vlog", ".verilog")
SYSTEMVERILOG_SUFFIXES = (".sv", ".sva", ".svlog")
SOURCE_SUFFIXES = VERILOG_SUFFIXES + SYSTEMVERILOG_SUFFIXES
HEADER_SUFFIXES = (".vh", ".svh", ".svi", ".h", ".inc")
VHDL_SUFFIXES = (".vhd", ".vhdl")

_COMMENT_OR_STRING = re.compile(r'//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"', re.DOTALL)
_DOS_END_OF_FILE = b"\x1a"


def has_suffix(path: Path, suffixes: tuple[str, ...]) -> bool:
    return path.suffix.lower() in suffixes


def is_source(path: Path) -> bool:
    """Whether a folder's file is compiled. Hidden ones are editors' locks and backups."""
    return has_suffix(path, SOURCE_SUFFIXES) and not path.name.startswith(".")


def files_under(roots: Sequence[Path]) -> list[Path]:
    """Every file, through linked folders but not hidden ones. One with two names comes once.

    A link that leads nowhere is listed too, so that reading it gives the error.
    """

    def refuse(error: OSError) -> None:
        raise error

    files: dict[Path, Path] = {}
    walked = set()
    walks = (os.walk(root, onerror=refuse, followlinks=True) for root in roots)
    for parent, folders, names in itertools.chain.from_iterable(walks):
        walked.add(Path(parent).resolve())
        folders[:] = [
            name
            for name in sorted(folders)
            if not name.startswith(".") and Path(parent, name).resolve() not in walked
        ]
        for path in (Path(parent, name) for name in sorted(names)):
            target = Path(os.path.realpath(path))
            if target not in files or (is_source(path) and not is_source(files[target])):
                files[target] = path
    return list(files.values())


def as_simulators_read(data: bytes) -> bytes:
    """Without UTF-16 or -32, a byte-order mark, CR line ends or a Ctrl-Z. Icarus misreads each."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        data = data.decode("utf-32", "replace").encode()
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    elif b"\0" in data[:2]:
        data = data.decode("utf-16-le" if data[0] else "utf-16-be", "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(_DOS_END_OF_FILE)
    return re.sub(rb"\r(?!\n)", b"\n", data)


def text_of(path: Path) -> str:
    """Comments may be in any code page; only ASCII has a meaning."""
    return as_simulators_read(path.read_bytes()).decode("utf-8", "replace")


def blanked(text: str, keep_strings: bool = False) -> str:
    """Verilog with spaces for its comments and strings, so that offsets and lines are kept."""

    def blank(found: re.Match[str]) -> str:
        kept = keep_strings and found[0].startswith('"')
        return found[0] if kept else re.sub(r"[^\n]", " ", found[0])

    return _COMMENT_OR_STRING.sub(blank, text)


def code_of(path: Path) -> str:
    """A file's text, blanked, with one character for each byte."""
    return blanked(path.read_text(encoding="latin-1"))
