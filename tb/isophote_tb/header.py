"""Renders the model's constants and tables as Verilog headers."""

import importlib
import pkgutil
import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import isophote_tb.headers
from isophote_rtl import ROOT

BIT_DEPTHS = (8, 10, 12)
PREFIX = "IPH_"

_LINE_WIDTH = 100


def constant(name: str, value: int, comment: str) -> str:
    """`IPH_<name>`, an integer."""
    return _macro(name, _integer(value), comment)


def by_depth(name: str, value: Callable[[int], int], comment: str) -> str:
    """`IPH_<name>(depth)`, an integer that depends on the bit depth."""
    *others, last = BIT_DEPTHS
    choices = "".join(f"(depth) == {depth} ? {_integer(value(depth))} : " for depth in others)
    return formula(f"{name}(depth)", f"{choices}{_integer(value(last))}", comment)


def formula(signature: str, body: str, comment: str) -> str:
    """`IPH_<signature>`, a macro with arguments whose body is Verilog."""
    return _macro(signature, f"({body})", comment)


def table(name: str, values: ArrayLike, bits: int, comment: str) -> str:
    """`IPH_<name>` with its `_BITS` and `_DEPTH`: the parameters of an `isophote_rom`.

    Entry 0 comes first, so it is the most significant. Negative entries are two's complement.
    """
    entries = [int(value) for value in np.ravel(values)]
    limit = 1 << (bits - 1 if min(entries) < 0 else bits)
    if not -limit <= min(entries) <= max(entries) < limit:
        raise ValueError(f"{name}: {min(entries)}..{max(entries)} does not fit in {bits} bits")
    digits = -(-bits // 4)
    text = ", ".join(f"{bits}'h{entry % (1 << bits):0{digits}x}" for entry in entries)
    lines = textwrap.wrap(text, _LINE_WIDTH - 4, break_long_words=False)
    body = "".join(f"  {line} \\\n" for line in lines)
    return (
        _macro(f"{name}_BITS", str(bits), comment)
        + f"`define {PREFIX}{name}_DEPTH {len(entries)}\n"
        + f"`define {PREFIX}{name} {{ \\\n{body}}}\n"
    )


def pack(*fields: tuple[ArrayLike, int]) -> Any:
    """Values of these widths side by side, the first most significant, as Python integers."""
    packed: Any = 0
    for values, bits in fields:
        packed = packed << bits | np.asarray(values).astype(np.int64).astype(object) % (1 << bits)
    return packed


def areas() -> list[str]:
    """The folders of the Verilog that have a header."""
    found = pkgutil.iter_modules(isophote_tb.headers.__path__)
    return sorted(module.name for module in found if not module.name.startswith("_"))


def header_path(area: str) -> Path:
    return ROOT / area / f"isophote_{area}.vh"


def header_text(area: str) -> str:
    """What the header must hold, given the model as it is now."""
    module = importlib.import_module(f"isophote_tb.headers.{area}")
    definitions: Iterable[str] = module.definitions()
    guard = f"ISOPHOTE_{area.upper()}_VH"
    opening = (
        f"// Generated from the model by `python -m isophote_tb.headers {area}`. Do not edit.\n"
        f"`ifndef {guard}\n`define {guard}\n"
    )
    return "\n".join([opening, *definitions, "`endif\n"])


def _integer(value: int) -> str:
    if not -(2**31) < value < 2**31:
        return f"{'-' * int(value < 0)}64'sd{abs(value)}"  # an unsized literal has 32 bits
    return str(int(value)) if value >= 0 else f"({int(value)})"


def _macro(name: str, body: str, comment: str) -> str:
    lines = "".join(f"// {line}\n" for line in textwrap.wrap(comment, _LINE_WIDTH - 3))
    return f"{lines}`define {PREFIX}{name} {body}\n"
