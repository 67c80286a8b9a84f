"""Means over pictures, and comparisons between curves. Lossless results enter no mean of PSNR."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from isophote_reports.bd_rate import bd_psnr, bd_rate
from isophote_reports.curves import Chart, Curve, Result, Results


@dataclass(frozen=True)
class Summary:
    """One configuration over the pictures that it coded."""

    pictures: int
    lossless: int
    bpp: float
    lossy_bpp: float  # over the pictures in `psnr`, to be plotted against it
    psnr: float  # infinite only if every picture is lossless
    worst_psnr: float
    worst_picture: str | None
    max_error: int | None
    ssim: float | None
    flip: float | None


@dataclass(frozen=True)
class Comparison:
    """A curve against its chart's anchor: means over the pictures on which the two overlap."""

    curve: str
    bd_rate: float | None
    bd_rate_pictures: int
    bd_psnr: float | None
    bd_psnr_pictures: int


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def summarise(results: dict[str, Result]) -> Summary:
    every = results.values()
    lossy = [result for result in every if math.isfinite(result.psnr)]
    worst = min(results, key=lambda picture: results[picture].psnr)
    errors = [result.max_error for result in every if result.max_error is not None]
    return Summary(
        pictures=len(results),
        lossless=len(results) - len(lossy),
        bpp=fmean(result.bpp for result in every),
        lossy_bpp=fmean(result.bpp for result in lossy or every),
        psnr=fmean(result.psnr for result in lossy or every),
        worst_psnr=results[worst].psnr,
        worst_picture=worst if lossy else None,
        max_error=max(errors) if len(errors) == len(results) else None,
        ssim=_mean(result.ssim for result in every),
        flip=_mean(result.flip for result in every),
    )


def _by_picture(curve: Curve, results: Results) -> dict[str, list[tuple[float, float]]]:
    points: dict[str, list[tuple[float, float]]] = {}
    for point in curve.points:
        for picture, result in results[point.configuration].items():
            points.setdefault(picture, []).append((result.bpp, result.psnr))
    return points


def compare(chart: Chart, results: Results) -> list[Comparison]:
    """Each curve but the first against the first, picture by picture."""
    anchor = _by_picture(chart.curves[0], results)
    comparisons = []
    for curve in chart.curves[1:]:
        pairs = [(anchor.get(name, []), test) for name, test in _by_picture(curve, results).items()]
        rates = [rate for pair in pairs if (rate := bd_rate(*pair)) is not None]
        gains = [gain for pair in pairs if (gain := bd_psnr(*pair)) is not None]
        comparisons.append(
            Comparison(curve.name, _mean(rates), len(rates), _mean(gains), len(gains))
        )
    return comparisons
