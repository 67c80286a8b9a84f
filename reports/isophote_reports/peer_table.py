"""Other codecs' results, from a CSV file as people and spreadsheets write it."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from isophote.config_file import read_text
from isophote.errors import ConfigError
from isophote_reports.curves import Curve, Point, Result, Results
from isophote_reports.names import printable
from isophote_reports.sources import Source

REQUIRED = ("picture", "codec", "setting", "bpp", "psnr_db")
OPTIONAL = ("set", "max_error")
_DELIMITERS = ",;\t|"
_LARGEST_FILE = 1 << 28
_LOSSLESS = ("inf", "+inf", "infinity", "lossless", "\N{INFINITY}")
_MISSING = ("", "-", "n/a", "na", "nan", "null", "none")
_MOST = {"bpp": 1024, "psnr_db": 300, "max_error": 65535}


@dataclass(frozen=True)
class PeerRow:
    set: str
    picture: str
    codec: str
    setting: str
    result: Result


def _column(cell: str) -> str:
    """The plain name of a heading such as "PSNR (dB)"."""
    return "_".join(re.findall(r"[a-z0-9]+", cell.lower()))


def _header(text: str, path: Path) -> tuple[list[str], Iterator[tuple[int, list[str]]]]:
    """The columns, and the numbered lines below them. Anything above the header is a title."""
    nearest: list[str] = []
    for delimiter in _DELIMITERS:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells, _ in zip(reader, range(50), strict=False):
            columns = [_column(cell) for cell in cells]
            if set(REQUIRED) <= set(columns):
                if twice := [name for name in (*REQUIRED, *OPTIONAL) if columns.count(name) > 1]:
                    raise ConfigError(f"{path}: has two {twice[0]} columns; keep one")
                return columns, ((reader.line_num, cells) for cells in reader)
            nearest = max(nearest, columns, key=lambda names: len(set(names) & set(REQUIRED)))
    missing = ", ".join(name for name in REQUIRED if name not in nearest)
    raise ConfigError(
        f"{path}: no header names {missing}; the columns are {', '.join(REQUIRED + OPTIONAL)}"
    )


def _number(cells: dict[str, str], column: str) -> float:
    """A comma is a decimal point, since no rate or PSNR reaches the thousands."""
    text = cells[column]
    if column == "max_error" and re.fullmatch(r"[1-9][0-9]?[,.][0-9]{3}", text):
        raise ValueError(f"max_error {text} could be thousands or a fraction; write digits alone")
    plain = re.fullmatch(r"\+?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?", text)
    if not plain or (value := float(text.replace(",", "."))) > _MOST[column]:
        raise ValueError(f"{column} is {text!r}; write a number from 0 to {_MOST[column]}")
    if value % 1 and column == "max_error":
        raise ValueError(f"max_error is {text}; write a whole number of code values")
    if not value and column != "max_error":
        raise ValueError(f"{column} is 0; for a lossless result give its real bpp, and inf dB")
    return value


def _row(columns: list[str], line: list[str]) -> PeerRow:
    if any(cell.strip() for cell in line[len(columns) :]):
        raise ValueError("has more cells than the header; put text with a comma in quotes")
    given = dict(zip(columns, line, strict=False))
    cells = {name: printable(" ".join(given.get(name, "").split())) for name in REQUIRED + OPTIONAL}
    cells["picture"] = printable(given.get("picture", "").strip())  # its inner spaces are its own
    if empty := [name for name in REQUIRED if not cells[name] and name != "setting"]:
        raise ValueError(f"has no {empty[0]}; fill it in or delete the row")
    psnr = math.inf if cells["psnr_db"].lower() in _LOSSLESS else _number(cells, "psnr_db")
    error = None if cells["max_error"].lower() in _MISSING else int(_number(cells, "max_error"))
    if error is not None and (error == 0) != math.isinf(psnr):
        raise ValueError(f"max_error is {error} but psnr_db is {psnr:g}; lossless is 0 and inf")
    result = Result(_number(cells, "bpp"), psnr, error)
    return PeerRow(cells["set"], cells["picture"], cells["codec"], cells["setting"], result)


def read_peer_table(path: Path) -> list[PeerRow]:
    rows: dict[tuple[str, ...], PeerRow] = {}
    try:
        columns, lines = _header(read_text(path, _LARGEST_FILE), path)
        for number, line in lines:
            remark = line and line[0].startswith("#") and not "".join(line[2:]).strip()
            if not "".join(line).strip() or remark or list(map(_column, line)) == columns:
                continue
            try:
                row = _row(columns, line)
                if rows.setdefault((row.set, row.picture, row.codec, row.setting), row) != row:
                    raise ValueError(f"repeats {row.codec}, {row.setting} with other figures")
            except ValueError as error:
                raise ConfigError(f"{path}: line {number}: {error}") from None
    except csv.Error as error:
        raise ConfigError(f"{path}: is not CSV: {error}") from None
    if not rows:
        raise ConfigError(f"{path}: has no rows below its header")
    return list(rows.values())


def _rows_of(source: Source, rows: list[PeerRow]) -> list[PeerRow]:
    """Among namesakes, in the table or in the report, a row's set must be the file's folder."""
    if "/" not in source.name and len({row.set.lower() for row in rows}) == 1:
        return rows
    folder = printable(source.path.parent.name) if source.path else ""
    return [row for row in rows if row.set.lower() == folder.lower()]


def peer_curves(rows: Sequence[PeerRow], sources: Sequence[Source]) -> tuple[list[Curve], Results]:
    """One curve a codec, from the rows that name the report's pictures."""
    by_picture: dict[str, list[PeerRow]] = {}
    for row in rows:
        by_picture.setdefault(row.picture, []).append(row)
    results: Results = {}
    points: dict[str, dict[str, Point]] = {}
    for source in sources:
        file = source.name.rpartition("/")[2]
        namesakes = by_picture.get(file) or by_picture.get(Path(file).stem, [])
        for row in _rows_of(source, namesakes):
            point = Point(f"{row.codec} [{row.setting}]", row.setting)
            points.setdefault(row.codec, {})[row.setting] = point
            results.setdefault(point.configuration, {})[source.name] = row.result
    curves = [Curve(codec, tuple(found.values()), peer=True) for codec, found in points.items()]
    return curves, results
