"""Coding options from a TOML file, however an editor saved it."""

import codecs
import contextlib
import os
import tomllib
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from isophote.config import OPTIONS, suggestion
from isophote.errors import ConfigError, IsophoteWarning

_MAX_SIZE = 1 << 20
_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:  # TOML begins with an ASCII character, and never holds a NUL
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8"


def read_text(path: str | os.PathLike[str], limit: int = _MAX_SIZE, errors: str = "strict") -> str:
    """A small text file in UTF-8, -16 or -32, without its byte-order mark and with LF line ends."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise ConfigError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise ConfigError(f"{path}: is over {limit:,} bytes, too large for a file of this kind")
    try:
        text = data.decode(_encoding(data), errors)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ConfigError(f"{path}: line {line} is not UTF-8 or UTF-16; save it as UTF-8") from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A comment may be in any code page, since nothing reads it."""
    try:
        table = tomllib.loads(read_text(path, errors="replace"))
        return tomllib.loads(read_text(path)) if "\ufffd" in repr(table) else table
    except ValueError as error:
        raise ConfigError(
            f'{path}: is not TOML: {error}; write lines such as bpp = 7.5 and slice = "32x8"'
        ) from None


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
