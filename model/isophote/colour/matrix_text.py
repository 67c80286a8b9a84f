"""A square matrix, as people type it and programs export it.

A comma may part numbers or mark decimals, and a semicolon may end a row or a cell. Each reading
is tried, and the one that makes a square of numbers is taken.
"""

import csv
import re
import statistics
import unicodedata
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from isophote.colour.rounding_error import Floats
from isophote.errors import ConfigError

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(rf"([-+]?{_DECIMAL})f?(?:/([-+]?{_DECIMAL}))?")
_LABEL = re.compile(r"(?!(?i:nan|inf|infinity|na|null)$)(?:[^\W\d]|\ufffd)[\w\ufffd'\u2032.-]*:?|=")
_COLOUR = re.compile(r"(?:r|g|b|red|green|blue)['\u2032]?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_DECORATION = re.compile(
    r"""(?:\#(?![A-Z/0]+[!?]|N/A)|//).*  # a comment, but not a spreadsheet's error value
    | (?<![0-9])(?<![0-9][ ])%.*  # a MATLAB comment, but not a percentage
    | ^[ \t]*(?:sep=.|[-:| ]*\|[-:| ]*)$  # Excel's hint, or a Markdown rule
    | \\(?:begin|end)\{\w*\} | \$(?!\w) | " | \x1a | ```\w* | \*\*(?=[^\W\d]) | (?<=[^\W\d])\*\*
    | [\w.]+\((?=\s*\[) | dtype=[\w.]+  # the call around a printed array
    | (?<=\w)(?:\[[0-9]*\])+(?=\s*=)  # the sizes in a C declaration""",
    re.MULTILINE | re.VERBOSE,
)
_INNERMOST = re.compile(r"[\[({][^\[\](){}]*[\])}]")
_COMMA_IN_BOTH_ROLES = re.compile(r"[^\s;],[-+]?[0-9]+,[0-9]|[0-9],[0-9]+,[^\s;,]")  # as in 0,-1,5
_LEAST_SHARE_OF_NUMBERS = 0.6  # in a table whose other cells are reported as mistakes
_SPELLINGS = str.maketrans("\u2212\u2013\u2044&|", "--/  ")


class _Reading(NamedTuple):
    row_ends: str
    separators: str
    decimal_comma: bool


_READINGS = (
    _Reading("", ",;", decimal_comma=False),
    _Reading(";", ",", decimal_comma=False),
    _Reading("", ";", decimal_comma=True),
    _Reading(";", "", decimal_comma=True),
)


class _Row(NamedTuple):
    line: int
    cells: list[str]


class _Misread(Exception):
    """Why a reading failed. The one that understood the most numbers is reported."""

    def __init__(self, understood: float, reason: str) -> None:
        super().__init__(reason)
        self.understood = understood


class _Fault(NamedTuple):
    """The first cell that is no number, in what is otherwise a square table of them."""

    numbers: int
    side: int
    reason: str


def parse_matrix(text: str) -> Floats:
    text = "\n".join(unicodedata.normalize("NFC", text).splitlines())
    plain = _plain(text)
    matrices, failures = [], []
    for reading in _READINGS:
        try:
            matrices.append(_square(_without_labels(_rows(plain, reading)), ";" in plain))
        except _Misread as failure:
            failures.append(failure)
    faults = filter(None, (_faulty_cell(text, delimiter) for delimiter in "\t;|, "))
    fault = max(faults, key=lambda fault: fault.numbers, default=None)
    if fault and all(len(matrix) < fault.side for matrix in matrices):
        raise ConfigError(fault.reason)  # without that cell's row, the rest may pass for a matrix
    if not matrices:
        raise ConfigError(str(max(failures, key=lambda failure: failure.understood)))
    if not all(np.array_equal(matrix, matrices[0]) for matrix in matrices):
        raise ConfigError("its commas and semicolons can be read two ways; put a row on each line")
    return matrices[0]


def _faulty_cell(text: str, delimiter: str) -> _Fault | None:
    """Reads the text as a spreadsheet would. Rows and columns without a number are names."""
    rows = []
    for line, words in enumerate(text.replace("\u2212", "-").split("\n"), 1):
        if re.search(r"[\[{]", words) or len(words) > csv.field_size_limit():
            return None
        cells = (
            words.split() if delimiter == " " else next(csv.reader([words], delimiter=delimiter))
        )
        if any(_is_number(cell.strip()) for cell in cells):
            rows.append(_Row(line, [cell.strip() for cell in cells]))
    usual = statistics.mode([len(row.cells) for row in reversed(rows)] or [0])
    rows = [row for row in rows if len(row.cells) == usual]
    if not rows or rows[0].cells[1:] == [str(n) for n in range(len(rows) - 1)]:  # from pandas
        return None
    columns = [c for c in range(len(rows[0].cells)) if any(_is_number(r.cells[c]) for r in rows)]
    wrong = [(row, c) for row in rows for c in columns if not _is_number(row.cells[c])]
    side, numbers = len(rows), len(rows) * len(columns) - len(wrong)
    if not wrong or side != len(columns) or numbers < _LEAST_SHARE_OF_NUMBERS * side**2:
        return None
    row, column = wrong[0]
    return _Fault(numbers, side, f"line {row.line}, column {column + 1}: {_why(row.cells[column])}")


def _why(cell: str) -> str:
    what = f"{cell[:24]!r} is not a number" if cell else "a cell is empty"
    if "\ufffd" in cell:
        return f"{what}; the file is in a code page such as Windows-1252, so save it as UTF-8"
    return f"{what}; write such as 0, -0.25, 1e-3 or 1/3"


def _plain(text: str) -> str:
    """The text with \\r where a bracket ends a row, and \\v where a line breaks inside one."""
    text = _DECORATION.sub(" ", text).translate(_SPELLINGS).replace("\\\\", "\r")
    text = re.sub(r" */ *", "/", text).replace("=", " = ")
    if len(_INNERMOST.findall(text)) > 1:
        text = _INNERMOST.sub(lambda row: row[0].replace("\n", "\v"), text)
    return re.sub(r"(?<!\w)[\[({]|[\])}]", "\r", text)


def _rows(plain: str, reading: _Reading) -> list[_Row]:
    separator = f"[{reading.separators}]" if reading.separators else "(?!)"
    if reading.decimal_comma:
        if _COMMA_IN_BOTH_ROLES.search(plain):
            raise _Misread(0, "its commas both part numbers and mark decimals")
        separator += r"|(?<![0-9]),|,(?![0-9])"
    rows, line = [], 1
    for piece in re.split(f"([\n\r{reading.row_ends}])", plain):
        cells = re.split(rf"\s*(?:{separator})\s*|\s+", piece.strip(reading.row_ends).strip())
        filled = [index for index, cell in enumerate(cells) if cell]
        if filled:
            rows.append(_Row(line, cells[filled[0] : filled[-1] + 1]))
        line += piece.count("\n") + piece.count("\v")
    return rows


def _without_labels(rows: list[_Row]) -> list[_Row]:
    """Drop titles and the names of rows and columns, pandas's numbers for them included.

    Columns that are named R, G and B are put in that order.
    """
    header: list[str] = []
    while rows and _is_title(rows[0].cells):
        header, rows = rows[0].cells, rows[1:]
    if len(rows) > 2 and rows[0].cells == [str(n) for n in range(len(rows) - 1)]:
        header, rows = rows[0].cells, rows[1:]
    counted = [row.cells[0] for row in rows] == [str(n) for n in range(len(rows))]
    indexed = counted and all(len(row.cells) - 1 == len(header) == len(rows) for row in rows)
    table = [row.cells[indexed:] for row in rows]
    table = [cells[cells.index("=") + 1 :] if "=" in cells else cells for cells in table]
    for end in (1, -1):  # a word is a name only if every row has one: "sqrt 2" must not pass as 2
        if all(cells and _LABEL.fullmatch(cells[::end][0]) for cells in table):
            table = [list(dropwhile(_LABEL.fullmatch, cells[::end]))[::end] for cells in table]
    colours = [name[0].lower() for name in header if _COLOUR.fullmatch(name)]
    if sorted(colours) == ["b", "g", "r"] and all(len(cells) == 3 for cells in table):
        table = [[cells[colours.index(colour)] for colour in "rgb"] for cells in table]
    return [_Row(row.line, cells) for row, cells in zip(rows, table, strict=True) if cells]


def _is_title(cells: list[str]) -> bool:
    """Such as "R G B" or "Table 1", but not "Y 0.3 0.6 0.1" or "1 O 0"."""
    if len(cells) > 2 and all(map(_is_number, cells[-2:])):
        return False
    words = sum(bool(_LABEL.fullmatch(cell)) for cell in cells)
    return not _is_number(cells[0]) and words >= max(1, sum(map(_is_number, cells)))


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.replace(",", ".")))


def _square(rows: list[_Row], semicolons: bool) -> Floats:
    if not rows:
        raise _Misread(0, "holds no numbers")
    cells = [cell for row in rows for cell in row.cells]
    understood = sum(map(_is_number, cells)) / len(cells)
    with_comma = [cell for cell in cells if "," in cell and _is_number(cell)]
    if with_comma and (len(cells) == 1 or any("." in cell for cell in cells)):
        raise _Misread(0, f"{with_comma[0]!r} has a decimal comma, unlike the other numbers")
    values = [[_value(cell, line, understood) for cell in cells] for line, cells in rows]

    # A reading that splits "0,5" finds numbers too, so the shape counts in choosing the message.
    widths = [len(row) for row in values]
    usual = max(widths, key=widths.count)
    understood += 1 / (1 + abs(usual - len(rows)))
    for row, width in zip(rows, widths, strict=True):
        if width != usual:
            reason = f"the row on line {row.line} has {width} numbers, and others have {usual}"
            raise _Misread(understood, reason)
    if usual != len(rows):
        reason = f"the matrix is {len(rows)} by {usual}; a reversible transform needs a square one"
        raise _Misread(understood, reason + ", with no column of offsets" * (usual > len(rows) > 1))
    if with_comma and all(map(_GROUPED.fullmatch, with_comma)) and not semicolons:
        raise ConfigError(
            f"the comma in {with_comma[0]} may mark decimals or thousands; use a point"
        )
    return np.array(values)


def _value(cell: str, line: int, understood: float) -> float:
    number = _NUMBER.fullmatch(cell.replace(",", "."))
    if not number:
        raise _Misread(understood, f"line {line}: {_why(cell)}")
    divisor = float(number[2] or 1)
    if not divisor:
        raise _Misread(understood, f"line {line}: {cell} divides by zero")
    return float(number[1]) / divisor
