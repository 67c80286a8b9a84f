"""The files of `isophote export dpi`, with the constants that they share with the model."""

import sys
from collections.abc import Iterator
from pathlib import Path

from isophote.dpi import protocol
from isophote.dpi.protocol import Flag, Request, Status

START = "isophote_dpi.h describes the calls, and examples/ shows them"
_FILES = Path(__file__).parent / "files"
_MEANING_COLUMN = 44


def sources() -> list[Path]:
    return sorted(path for path in _FILES.rglob("*") if path.suffix in (".c", ".h", ".sv"))


def _public(pattern: str) -> Iterator[str]:
    for constant in *Status, *Flag:
        line = pattern.format(f"ISOPHOTE_{constant.name}", int(constant))
        meaning = protocol.MEANINGS[str(constant.name)]
        yield f"{line:{_MEANING_COLUMN}}// {meaning}" if meaning else line


def _c_string(text: str) -> str:
    data = text.encode(errors="surrogateescape")
    plain = set(range(ord(" "), ord("~"))) - set(b'"\\?')
    return '"' + "".join(chr(byte) if byte in plain else f"\\{byte:03o}" for byte in data) + '"'


def _private() -> Iterator[str]:
    yield f"#define DEFAULT_PYTHON {_c_string(sys.executable)}"
    for name in "VERSION", "DESCRIPTOR", "FLAG_BITS":
        yield f"#define {name} {getattr(protocol, name)}"
    yield f"enum {{ {', '.join(f'{request.name} = {request.value}' for request in Request)} }};"
    yield "typedef struct {"
    yield from (f"  int64_t {field};" for field in protocol.Header._fields)
    yield "} Header;"


def exported_files() -> dict[str, bytes]:
    parts = {
        "@C_CONSTANTS@": _public("#define {} ({})"),
        "@SV_CONSTANTS@": _public("  localparam int {} = {};"),
        "@PROTOCOL@": _private(),
    }
    files = {path.relative_to(_FILES).as_posix(): path.read_text("utf-8") for path in sources()}
    for mark, lines in parts.items():
        text = "\n".join(lines)
        files = {name: content.replace(mark, text) for name, content in files.items()}
    return {name: content.encode() for name, content in files.items()}
