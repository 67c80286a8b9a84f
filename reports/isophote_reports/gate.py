"""The gate for CI: what has got worse since an earlier results.json."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from isophote.errors import ConfigError
from isophote_reports.data_files import FORMAT, LOSSLESS
from isophote_reports.names import printable
from isophote_reports.report import Report

_ROUNDING_DB = 1e-6  # of the figures in the file


@dataclass(frozen=True, slots=True)
class Earlier:
    stream_bytes: float
    psnr: float
    max_error: float


@dataclass(frozen=True)
class Baseline:
    """Our own results from an earlier report, and how far they may slip."""

    digests: dict[str, str]
    results: dict[tuple[str, str], Earlier]  # by configuration and picture
    tolerance_db: float
    tolerance_percent: float


def _figure(value: Any) -> float:
    if isinstance(value, bool) or not math.isfinite(value):
        raise ValueError(value)
    return float(value)


def read_baseline(
    path: Path, noise_db: float | None, tolerance_db: float, tolerance_percent: float
) -> Baseline:
    try:
        data = json.loads(path.read_bytes())
        if data["format"] != FORMAT:
            raise ConfigError(f"{path}: has the format {data['format']}, and this reads {FORMAT}")
        if (noise := data["noise_db"]) != noise_db:
            used = "no --noise-db" if noise is None else f"--noise-db {noise:g}"
            raise ConfigError(f"{path}: was made with {used}; do the same to compare with it")
        results = {
            (printable(row["configuration"]), printable(row["picture"])): Earlier(
                _figure(row["bytes"]),
                math.inf if row["psnr_db"] == LOSSLESS else _figure(row["psnr_db"]),
                _figure(row["max_error"]),
            )
            for row in data["results"]
            if not row["peer"]
        }
        listed = {printable(row["picture"]): row["digest"] for row in data["pictures"]}
        digests = {picture: listed[picture] for _, picture in results}
    except OSError as error:
        raise ConfigError(f"{path}: cannot read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise ConfigError(f"{path}: is not the results.json of a report, or is damaged") from None
    if not results:
        raise ConfigError(f"{path}: holds no result to compare with")
    return Baseline(digests, results, tolerance_db, tolerance_percent)


def _shown(psnr: float) -> str:
    return LOSSLESS if math.isinf(psnr) else f"{psnr:.4f} dB"


def regressions(baseline: Baseline, report: Report) -> Iterator[str]:
    """One line for each. A result that cannot be compared is one: it must not pass unseen."""
    lost = set()
    for picture, digest in baseline.digests.items():
        source = report.sources.get(picture)
        if source is None or source.digest != digest:
            lost.add(picture)
            absent = "is unreadable" if picture in report.unreadable else "is not in this report"
            yield f"{picture}: {'has other pixels than it had' if source else absent}"
    for configuration in dict.fromkeys(name for name, _ in baseline.results):
        if configuration not in report.sweep.settings:
            yield f"{configuration}: is not in this sweep"
    for (configuration, picture), before in baseline.results.items():
        if picture in lost or configuration not in report.sweep.settings:
            continue
        place = f"{picture} with {configuration}"
        now = report.results.get(configuration, {}).get(picture)
        if now is None:
            yield f"{place}: is now refused: {report.record(configuration, picture)['unsuited']}"
            continue
        assert now.stream_bytes is not None and now.max_error is not None
        if now.psnr < before.psnr - baseline.tolerance_db - _ROUNDING_DB:
            yield f"{place}: PSNR fell from {_shown(before.psnr)} to {_shown(now.psnr)}"
        if now.stream_bytes > before.stream_bytes * (1 + baseline.tolerance_percent / 100):
            yield f"{place}: size grew from {before.stream_bytes:.0f} to {now.stream_bytes} bytes"
        if now.max_error > before.max_error:
            yield f"{place}: worst error rose from {before.max_error:.0f} to {now.max_error}"
