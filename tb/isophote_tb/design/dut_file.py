"""A `--dut` file: which bench a user's top is to meet, and how (docs/own-top.md)."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from isophote.config import suggestion
from isophote.config_file import read_toml
from isophote_tb.binding import PIXEL_COUNTS, Timing
from isophote_tb.block import Parameters
from isophote_tb.design.sources import Sources
from isophote_tb.runner.tool import ToolError

PACKINGS = ("tight", "padded")

_LISTS = ("case", "lists", "files", "defines", "includes")
_TABLES = ("parameters", "ports", "ties", "timing")
_TIMING_NUMBERS = {"reset_clocks": 1, "start_clocks": 0, "clock_ns": 2}  # each with its least
_KEYS = (
    "block",
    "top",
    *_LISTS,
    *_TABLES,
    *_TIMING_NUMBERS,
    "pixels",
    "packing",
    "pixels_per_clock",
)
_VERILOG_NUMBER = re.compile(r"-?[\d_]+(\.\d+)?|\d*'s?[bodh][\da-f_xz]+|\".*\"", re.IGNORECASE)

# One of the user's ports, an expression over them, several that all get the same, or none.
Connection = str | list[str] | bool


@dataclass(frozen=True, kw_only=True)
class Dut:
    path: Path
    block: str
    cases: list[str]
    top: str
    options: list[tuple[str, str]]  # for `Sources`; "" stands for a source file
    parameters: dict[str, Any]
    ports: dict[str, Connection]
    ties: dict[str, int]
    pixels: int | None
    packing: str | None
    timing: Timing

    def error(self, message: str) -> ToolError:
        return ToolError(f"{self.path}: {message}")

    def add_to(self, sources: Sources) -> None:
        base, origin = self.path.parent.resolve(), f"{self.path}: "
        for option, value in self.options:
            if option:
                sources.add_words([option, value], base, origin)
            else:
                sources.add_file(value, base, origin)

    def top_parameters(self, case: Parameters, vhdl: bool) -> dict[str, int | str]:
        """As the simulator takes them. A value that names a parameter of the case is that one."""
        values: dict[str, int | str] = {}
        for name, value in self.parameters.items():
            if isinstance(value, str) and value in case:
                values[name] = case[value]
            elif isinstance(value, bool):
                values[name] = str(value).lower() if vhdl else int(value)
            elif isinstance(value, str) and not vhdl and not _VERILOG_NUMBER.fullmatch(value):
                values[name] = f'"{value}"'
            else:
                values[name] = value if isinstance(value, int) else str(value)
        return values


class _Table:
    """Hands out a file's values by key, or an error that names the file and the key."""

    def __init__(self, path: Path, values: Mapping[str, Any], keys: tuple[str, ...]) -> None:
        self.path = path
        self._values: dict[str, Any] = {}
        for key, value in values.items():
            name = key.lower().replace("-", "_")
            if name not in keys:
                raise ToolError(f"{path}: unknown key {key!r}; {suggestion(name, keys)}")
            if name in self._values:
                raise ToolError(f"{path}: {name} is given twice; keep one")
            self._values[name] = value

    def refuse(self, key: str, wanted: str) -> ToolError:
        given = repr(self._values[key]) if key in self._values else "missing"
        return ToolError(f"{self.path}: {key} is {given}; it must be {wanted}")

    def get(self, key: str, default: Any = None) -> Any:
        return self._values.get(key, default)

    def name(self, key: str, example: str) -> str:
        if not isinstance(self.get(key), str) or not self.get(key).strip():
            raise self.refuse(key, f'a name in quotes, such as {key} = "{example}"')
        return str(self.get(key).strip())

    def texts(self, key: str) -> list[str]:
        values = self.get(key, [])
        if key == "defines" and isinstance(values, dict):
            return [n if v is True else f"{n}={v}" for n, v in values.items() if v is not False]
        values = [values] if isinstance(values, str) else values
        if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
            raise self.refuse(key, "text in quotes, or a list of that")
        return values

    def number(self, key: str, least: int) -> int | None:
        value = _unquoted(self.get(key))
        if value is not None and (type(value) is not int or value < least):
            raise self.refuse(key, f"a whole number from {least} up")
        return value

    def table(self, key: str, kinds: tuple[type, ...], wanted: str) -> dict[str, Any]:
        table = self.get(key, {})
        if not isinstance(table, dict):
            raise self.refuse(key, f"a table: [{key}], with a line for each name")
        flat: dict[str, Any] = {}
        for name, value in table.items():  # s_axis.de = "x" means s_axis_de = "x"
            nested = isinstance(value, dict)
            flat |= {f"{name}_{n}": v for n, v in value.items()} if nested else {name: value}
        for name, value in flat.items():
            if name in _KEYS and key in ("ports", "timing"):
                raise ToolError(
                    f"{self.path}: {name} stands under [{key}]; move it above any table"
                )
            if not isinstance(value, kinds):
                raise ToolError(f"{self.path}: [{key}] {name} is {value!r}; it must be {wanted}")
        return flat


def _unquoted(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r" *[0-9]{1,15}(\.[0-9]*)? *", value):
        value = float(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def read_dut(path: Path) -> Dut:
    file = _Table(path, read_toml(path), _KEYS)
    block, top = file.name("block", "lifting").lower(), file.name("top", "my_top")
    if file.number("pixels", 1) not in (None, *PIXEL_COUNTS):
        raise file.refuse("pixels", "1, 2 or 4")
    if file.get("packing") not in (None, *PACKINGS):
        raise file.refuse("packing", '"tight" or "padded"')
    kinds = ("-D", "defines"), ("-I", "includes"), ("-F", "lists"), ("", "files")
    ties = file.table("ties", (int, float, str), "a whole number")
    return Dut(
        path=path,
        block=block,
        cases=file.texts("case"),
        top=top,
        options=[(option, value) for option, key in kinds for value in file.texts(key)],
        parameters=file.table("parameters", (int, float, str), "a number or text"),
        ports=file.table("ports", (str, list, bool), "a port's name in quotes, or false"),
        ties={name: _tie(path, name, value) for name, value in ties.items()},
        pixels=file.number("pixels", 1),
        packing=file.get("packing"),
        timing=_timing(file),
    )


def _tie(path: Path, name: str, value: Any) -> int:
    number = _unquoted(value)
    if not isinstance(number, int) or number < 0:
        raise ToolError(f"{path}: [ties] {name} is {value!r}; it must be a whole number")
    return int(number)


def _timing(file: _Table) -> Timing:
    given: dict[str, Any] = {key: file.number(key, least) for key, least in _TIMING_NUMBERS.items()}
    given["pixels_per_clock"] = floor = _unquoted(file.get("pixels_per_clock"))
    if floor is not None and (type(floor) not in (int, float) or not floor > 0):
        raise file.refuse("pixels_per_clock", "a number above 0, such as 2 or 0.25")
    kinds = file.table("timing", (list, bool), "[front porch, sync, back porch], or false")
    blanking = _Table(file.path, kinds, ("horizontal", "vertical", "kept"))
    for key in ("horizontal", "vertical"):
        given[key] = parts = blanking.get(key)
        whole = isinstance(parts, list) and all(type(n) is int and n >= 0 for n in parts)
        if parts is not None and not (whole and len(parts) == 3 and parts[1] > 0):
            raise blanking.refuse(key, "[front porch, sync, back porch], with a sync of 1 or more")
    given["kept"] = blanking.get("kept")
    if not isinstance(given["kept"], bool | None):
        raise blanking.refuse("kept", "true or false")
    return Timing(**{key: value for key, value in given.items() if value is not None})
