"""The report's folder. Its files change together, and only when all have been written."""

import contextlib
import io
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO

from isophote.atomic import Outputs, PathName
from isophote.errors import IsophoteError
from isophote_reports import data_files
from isophote_reports.page import write_page
from isophote_reports.report import Report

PAGE, DATA, FIGURES = "index.html", "results.json", "figures"
TABLES = {
    "results.csv": data_files.result_rows,
    "summary.csv": data_files.summary_rows,
    "bd-rate.csv": data_files.comparison_rows,
}
_MANIFEST = ".figures"  # the figure files that the last report wrote, which the next may remove


def check_folder(folder: Path, inputs: Iterable[PathName]) -> None:
    """Refuse before the sweep what would be refused after it."""
    outputs = Outputs(inputs)
    for name in PAGE, DATA, *TABLES:
        if outputs.is_input(folder / name):
            raise IsophoteError(
                f"{folder / name}: the report would replace this input; copy it, or change --out"
            )


def write_folder(
    folder: Path, report: Report, worse: list[str] | None, inputs: Iterable[PathName]
) -> None:
    (folder / FIGURES).mkdir(exist_ok=True)
    manifest = folder / _MANIFEST
    stale = set(manifest.read_text("ascii", "replace").split()) if manifest.exists() else set()
    figures = []
    with Outputs(inputs) as outputs:

        @contextlib.contextmanager
        def text_file(path: Path) -> Iterator[TextIO]:
            with outputs.open(path) as file, io.TextIOWrapper(file, "utf-8", newline="") as text:
                yield text

        def save_figure(name: str, svg: str) -> None:
            figures.append(name)
            with text_file(folder / FIGURES / name) as file:
                file.write(svg)

        with text_file(folder / PAGE) as file:
            write_page(file, report, worse, save_figure)
        with text_file(folder / DATA) as file:
            data_files.write_json(file, report)
        for name, rows in TABLES.items():
            with text_file(folder / name) as file:
                data_files.write_csv(file, rows(report))
        with text_file(manifest) as file:
            file.write("\n".join(figures))
    stale.difference_update(figures)
    for path in (folder / FIGURES).glob("*.svg"):
        if path.name in stale:
            path.unlink()
