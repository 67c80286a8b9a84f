"""Text and TOML files, however an editor saved them, and the coding options in one."""

import codecs
import contextlib
import os
import re
import tomllib
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from isophote.config import OPTIONS, suggestion
from isophote.errors import ConfigError, IsophoteWarning

_MAX_SIZE = 1 << 20
_MAX_DEPTH = 32  # of lists and tables within each other
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*[\w"'-]+[ \t]*){1000}""")  # takes minutes to parse
_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:  # such a file begins with an ASCII character, and never holds a NUL
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8"


def _in_code_page(data: bytes, fault: UnicodeDecodeError, path: str | os.PathLike[str]) -> str:
    line = data.count(b"\n", 0, fault.start) + 1
    place = f"{path}: line {line} is not {fault.encoding.upper()}"
    # Text that is partly UTF-8 is damaged or in a double-byte code page, and not in this one.
    if fault.encoding == "utf-8" and data.decode(errors="ignore").isascii() and b"\0" not in data:
        with contextlib.suppress(UnicodeDecodeError):
            text = data.decode("cp1252")
            message = f"{place}, so it is read as Windows-1252; if it is not, save it as UTF-8"
            warnings.warn(message, IsophoteWarning, stacklevel=3)
            return text
    raise ConfigError(f"{place}, nor is the file in the Windows-1252 code page; save it as UTF-8")


def read_text(path: str | os.PathLike[str], limit: int = _MAX_SIZE, errors: str = "strict") -> str:
    """A small text file, without its byte-order mark and with LF line ends.

    It is in UTF-8, -16 or -32, or else is taken as Windows-1252 with a warning.
    """
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise ConfigError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise ConfigError(f"{path}: is over {limit:,} bytes, too large for a file of this kind")
    try:
        text = data.decode(encoding_of(data), errors)
    except UnicodeDecodeError as error:
        text = _in_code_page(data, error, path)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _too_deep(value: object, depth: int = 0) -> bool:
    inside = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return depth > _MAX_DEPTH or any(_too_deep(item, depth + 1) for item in inside)


def _parse_toml(text: str, path: str | os.PathLike[str]) -> dict[str, Any]:
    try:
        if not _ENDLESS_KEY.search(text) and not _too_deep(table := tomllib.loads(text)):
            return table
    except RecursionError:
        pass
    except ValueError as error:
        remedy = 'write text in quotes and decimals with a point, as in a = "32x8" and b = 7.5'
        if "\\" in str(error) or "hex value" in str(error):
            remedy = "write a path with / or between single quotes"
        raise ConfigError(f"{path}: is not TOML: {error}; {remedy}") from None
    raise ConfigError(f"{path}: nests lists or tables more than {_MAX_DEPTH} deep; flatten them")


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A comment may be in any code page, since nothing reads it."""
    text = read_text(path, errors="replace")
    if "\ufffd" not in text:
        return _parse_toml(text, path)
    with contextlib.suppress(ConfigError):
        if "\ufffd" not in repr(table := _parse_toml(text, path)):
            return table
    return _parse_toml(read_text(path), path)


def options_in(table: Mapping[str, Any], path: str | os.PathLike[str]) -> dict[str, Any]:
    """The `Config` fields in a table of the TOML file `path`. Files are relative to that file."""
    options: dict[str, Any] = {}
    for key, value in table.items():
        name = key.lower().replace("-", "_")
        if isinstance(value, dict):
            raise ConfigError(f"{path}: [{key}] is a table; put the options above any table")
        if name not in OPTIONS:
            raise ConfigError(f"{path}: unknown key {key!r}; {suggestion(name, OPTIONS)}")
        if name in options:
            raise ConfigError(f"{path}: {name} is given twice; keep one")
        if isinstance(value, str) and OPTIONS[name].kind is not str:
            with contextlib.suppress(ValueError):  # a number in quotes
                value = float(value)
        try:
            options[name] = OPTIONS[name].accept(name, value)
        except ConfigError as error:
            raise ConfigError(f"{path}: {error}") from None
        if OPTIONS[name].names_file(options[name]):
            options[name] = str(Path(path).parent / options[name])
    return options


def read_options(path: str | os.PathLike[str]) -> dict[str, Any]:
    if not (table := read_toml(path)):
        warnings.warn(f"{path}: sets no option", IsophoteWarning, stacklevel=3)
    return options_in(table, path)
