"""One-token changes to Verilog.

Operators, literals and the choice between a register's `_d` and `_q` are changed. Declared ranges,
parameter defaults and `unused` wires are not: a wider wire or an overridden default is the same
design, and would only pad the count of survivors. Nor is the step of a `for`, as a compiler would
unroll the loop until memory ran out.
"""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from isophote_rtl.source_files import code_of

_TOKEN = re.compile(r"\d*'s?[bdh][\da-fA-F_]+|[`$\w]+|<<<|>>>|<<|>>|[<>=!]=|&&|\|\||[+-]:|@\*|\S")
_NOT_LOGIC = re.compile(
    r"\breg\b[^;=\n]*;"
    r"|\b(?:input|output|wire|reg|function|localparam)\b[\s\w]*\[[^=;,()]*?(?:\(.*?\).*?)?\]"
    r"|\bparameter\b[^\n]*|\bwire unused\b[^;]*;|^\s*`(?:include|timescale)[^\n]*"
    r"|(?<=;)[^;()\n]*(?=\))",
    re.MULTILINE,
)
_OPERATORS = {
    **{"+": "-", "-": "+", "*": "+", "/": "*", "%": "/"},
    **{"<<": ">>", ">>": "<<", "<<<": ">>>", ">>>": ">>"},
    **{"==": "!=", "!=": "==", "<": "<=", "<=": "<", ">": ">=", ">=": ">"},
    **{"&&": "||", "||": "&&", "&": "|", "|": "&", "^": "|", "!": "", "~": ""},
    **{"posedge": "negedge", "$signed": "$unsigned"},
}
_RADIXES = {"b": 2, "d": 10, "h": 16}


class Mutant(NamedTuple):
    """A module with one token replaced."""

    module: str
    file: Path
    offset: int
    old: str
    new: str
    line: int
    column: int
    line_text: str

    def text(self) -> str:
        source = self.file.read_text(encoding="latin-1")
        return source[: self.offset] + self.new + source[self.offset + len(self.old) :]

    def rank(self, seed: int) -> bytes:
        """A random order that edits to other lines do not disturb."""
        return hashlib.sha256(
            f"{seed} {self.module} {self.line_text} {self.column}".encode()
        ).digest()

    def __str__(self) -> str:
        change = f"{self.old} -> {self.new or '(nothing)'}"
        return f"{self.file.name}:{self.line}:{self.column}: {change} in: {self.line_text.strip()}"


def mutants_of(module: str, file: Path) -> Iterator[Mutant]:
    """Every change that can be made to a file."""
    code = code_of(file)
    lines = code.split("\n")
    logic = _NOT_LOGIC.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), code)
    names = set(re.findall(r"\w+", code))
    depth, assigned = 0, False
    for token in _TOKEN.finditer(logic):
        old = token[0]
        depth += (old in "([{") - (old in ")]}")
        if old == ";" or (old in ("=", "<=") and not depth and not assigned):
            assigned = old != ";"  # so this <= assigns, and a later one compares
        elif (new := _replacement(old, names)) is not None:
            line = code.count("\n", 0, token.start())
            column = token.start() - code.rfind("\n", 0, token.start())
            yield Mutant(module, file, token.start(), old, new, line + 1, column, lines[line])


def _replacement(token: str, names: set[str]) -> str | None:
    if token.isdigit():
        return str(int(token) + 1)
    if literal := re.fullmatch(r"(\d*'s?)([bdh])(.+)", token):
        return f"{literal[1]}d{int(literal[3], _RADIXES[literal[2]]) ^ 1}"
    if token.endswith(("_d", "_q")):
        other = token[:-1] + ("q" if token[-1] == "d" else "d")
        return other if other in names else None
    return _OPERATORS.get(token)
