"""The files of `isophote export rtl`: Verilog, a list for each top, and a FuseSoC core."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import isophote
from isophote_rtl import ROOT, Library

START = "compile a top from its list, such as isophote_decoder.f, or use isophote.core"
_BENCHES = Path(__file__).parent
_HEADER_SUFFIXES = (".vh", ".svh")
_INCLUDE = re.compile(r'^\s*`include\s+"([^"]+)"', re.MULTILINE)
# Blocks that others instantiate, and that are of use by themselves too.
_INNER_TOPS = ("isophote_to_macroblocks", "isophote_from_macroblocks", "isophote_video_in")


def _headers() -> dict[str, Path]:
    return {path.name: path for path in sorted(ROOT.rglob("*")) if path.suffix in _HEADER_SUFFIXES}


def sources() -> list[Path]:
    modules = sorted(set(Library.read().modules.values()))
    return [*modules, *_headers().values(), *sorted(_BENCHES.glob("*.v"))]


def _name(path: Path) -> str:
    """Where a file goes in the export."""
    if path.parent == _BENCHES:
        return f"benches/{path.name}"
    return f"rtl/{path.resolve().relative_to(ROOT.resolve()).as_posix()}"


def _included(files: Sequence[Path]) -> list[Path]:
    """The headers that these files need, and those that the headers do."""
    headers, found = _headers(), list(files)
    for path in found:
        names = dict.fromkeys(_INCLUDE.findall(path.read_text("latin-1")))
        found += [headers[name] for name in names if headers[name] not in found]
    return found[len(files) :]


def _tops(library: Library) -> dict[str, list[Path]]:
    """The files of each, in the order to compile them."""
    inner = {name for top in library.modules for name in library.hierarchy(top)[:-1]}
    tops = sorted(set(library.modules) - inner | set(_INNER_TOPS))
    return {top: library.sources(top) for top in tops}


def _file_list(top: str, files: Sequence[Path]) -> Iterator[str]:
    yield f"// {top}. Paths start at this file's folder: give it to -F, or to -f from there."
    folders = dict.fromkeys(_name(header).rpartition("/")[0] for header in _included(files))
    yield from (f"+incdir+{folder}" for folder in folders)
    yield from map(_name, files)


def _core(tops: dict[str, list[Path]]) -> Iterator[str]:
    """A fileset and a lint target for each top, and a default target with every module."""
    filesets = {top.removeprefix("isophote_"): files for top, files in tops.items()}
    every = list(dict.fromkeys(path for files in tops.values() for path in files))
    yield "CAPI=2:"
    yield f"name: isophote:reference:isophote:{isophote.__version__}"
    yield "description: Reference Verilog of the Isophote display compression path"
    yield "\nfilesets:"
    for name, files in (filesets | {"every_module": every}).items():
        yield f"  {name}:\n    file_type: systemVerilogSource\n    files:"
        yield from (
            f"      - {_name(path)}: {{is_include_file: true}}" for path in _included(files)
        )
        yield from (f"      - {_name(path)}" for path in files)
    yield "\ntargets:\n  default:\n    filesets: [every_module]"
    for name, top in zip(filesets, tops, strict=True):
        yield f"  {name}:\n    filesets: [{name}]\n    toplevel: {top}"
        yield "    flow: lint\n    flow_options: {tool: verilator}"


def exported_files() -> dict[str, bytes]:
    tops = _tops(Library.read())
    texts = {f"{top}.f": _file_list(top, files) for top, files in tops.items()}
    texts["isophote.core"] = _core(tops)
    written = {name: "".join(f"{line}\n" for line in text).encode() for name, text in texts.items()}
    return {_name(path): path.read_bytes() for path in sources()} | written
