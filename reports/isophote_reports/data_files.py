"""The report's figures as CSV and JSON (docs/reports.md)."""

import csv
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any, TextIO

import numpy as np

import isophote
from isophote_reports.distributions import EDGES, Histograms, cumulative
from isophote_reports.gradients import BASES, NEIGHBOURS
from isophote_reports.names import inert
from isophote_reports.report import Report

FORMAT = "isophote-report-1"
LOSSLESS = "lossless"

Row = dict[str, Any]


def _decibels(psnr: float) -> float | str:
    return LOSSLESS if math.isinf(psnr) else round(psnr, 6)


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 6)


def result_rows(report: Report) -> Iterator[Row]:
    for configuration, results in report.results.items():
        for picture, result in results.items():
            channels = dict(enumerate(map(_decibels, result.channel_psnr)))
            yield {
                "configuration": configuration,
                "picture": picture,
                "peer": not report.is_ours(configuration),
                "bytes": result.stream_bytes,
                "bpp": _rounded(result.bpp),
                "psnr_db": _decibels(result.psnr),
                **{f"psnr_{channel}_db": channels.get(channel) for channel in range(3)},
                "max_error": result.max_error,
                "ssim": result.ssim,
                "flip": result.flip,
            }


def summary_rows(report: Report) -> Iterator[Row]:
    for configuration, summary in report.summaries.items():
        yield {
            "configuration": configuration,
            "peer": not report.is_ours(configuration),
            "pictures": summary.pictures,
            "lossless_pictures": summary.lossless,
            "bpp": _rounded(summary.bpp),
            "mean_psnr_db": _decibels(summary.psnr),
            "worst_psnr_db": _decibels(summary.worst_psnr),
            "worst_picture": summary.worst_picture,
            "max_error": summary.max_error,
            "ssim": _rounded(summary.ssim),
            "flip": _rounded(summary.flip),
        }


def comparison_rows(report: Report) -> Iterator[Row]:
    for chart in report.charts:
        for comparison in report.comparisons[chart.title]:
            yield {
                "chart": chart.title,
                "anchor": chart.curves[0].name,
                "curve": comparison.curve,
                "bd_rate_percent": _rounded(comparison.bd_rate),
                "bd_rate_pictures": comparison.bd_rate_pictures,
                "bd_psnr_db": _rounded(comparison.bd_psnr),
                "bd_psnr_pictures": comparison.bd_psnr_pictures,
            }


def write_csv(file: TextIO, rows: Iterable[Row]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    for number, row in enumerate(rows):
        if number == 0:
            writer.writerow(row)
        writer.writerow(map(inert, row.values()))


def _distributions(histograms: Histograms) -> Iterator[Row]:
    """A CDF is given at the bins in which it rises."""
    names = list(NEIGHBOURS)
    for name, counts in histograms.items():
        quantity = name.rpartition(".")[2]
        if quantity == "bases":
            values: list[Any] = [f"{names[a]}-{names[b]}" for a, b in BASES]
            shares = counts / max(counts.sum(), 1)
            yield {"quantity": name, "values": values, "share": shares.round(6).tolist()}
        else:
            used = np.flatnonzero(counts[:-1])
            values, shares = EDGES[quantity][used].round(6).tolist(), cumulative(counts)[used]
            yield {"quantity": name, "values": values, "cumulative": shares.round(6).tolist()}


def _lists(report: Report) -> dict[str, Iterable[Row]]:
    return {
        "pictures": (
            {
                "picture": s.name,
                "format": str(s.format),
                "seen_as": s.seen_as,
                "frames": s.frames,
                "digest": s.digest,
            }
            for s in report.sources.values()
        ),
        "unreadable": ({"picture": name, "reason": why} for name, why in report.unreadable.items()),
        "unsuited": (
            {"configuration": configuration, "reason": reason, "pictures": pictures}
            for (configuration, reason), pictures in report.unsuited.items()
        ),
        "summary": summary_rows(report),
        "curves": (
            {"chart": chart.title, **asdict(curve)}
            for chart in report.charts
            for curve in chart.curves
        ),
        "comparisons": comparison_rows(report),
        "distributions": (
            {"configuration": configuration, **row}
            for configuration, histograms in report.histograms.items()
            for row in _distributions(histograms)
        ),
        "results": result_rows(report),
    }


def write_json(file: TextIO, report: Report) -> None:
    """One row a line, so that two reports can be diffed and no list is held whole."""
    head = {"format": FORMAT, "isophote": isophote.__version__, "noise_db": report.noise_db}
    file.write(json.dumps(head).removesuffix("}"))
    for name, rows in _lists(report).items():
        file.write(f',\n"{name}": [')
        for number, row in enumerate(rows):
            file.write(f"{',' if number else ''}\n  {json.dumps(row, allow_nan=False)}")
        file.write("\n]")
    file.write("}\n")
