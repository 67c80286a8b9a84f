"""index.html, and the figure files that it embeds. It is written as it is rendered."""

import base64
import math
import re
from collections.abc import Callable, Iterator
from statistics import fmean
from typing import Any, TextIO

import jinja2

import isophote
from isophote.cli.console import counted
from isophote_reports.curves import Chart, Curve, Point
from isophote_reports.distributions import cumulative
from isophote_reports.figures import cdfs, rates, scans, structure
from isophote_reports.peers import charls_installed
from isophote_reports.perceptual import flip_installed
from isophote_reports.report import Report
from isophote_reports.summary import compare

_MISSING = "\N{EN DASH}"
_LONGEST_SLUG = 48


def _decibels(psnr: float | None) -> str:
    return _MISSING if psnr is None else "lossless" if math.isinf(psnr) else f"{psnr:.2f}"


def _number(value: float | None, style: str) -> str:
    return _MISSING if value is None else format(value, style).replace("-", "\N{MINUS SIGN}")


def _shortened(name: str, letters: int) -> str:
    """A long name without its middle. Both ends stay, since either may be what tells it apart."""
    half = letters // 2
    return (
        name if len(name) <= letters else f"{name[: half - 1]}\N{HORIZONTAL ELLIPSIS}{name[-half:]}"
    )


class Page:
    """What the template asks for. A figure is saved as a file when the page takes it."""

    def __init__(self, report: Report, save_figure: Callable[[str, str], None]) -> None:
        self.report = report
        self._save_figure = save_figure
        self._slugs: set[str] = set()
        details = report.sweep.details.items()
        self.details = {name: detail for name, detail in details if name in report.results}
        self.mapped = [name for name, detail in self.details.items() if detail.maps]
        self.headline = next(iter(self.details), report.charts[0].curves[0].points[0].configuration)
        self.anchors = {name: f"picture-{index}" for index, name in enumerate(report.sources, 1)}
        self._pooled = {self.details[name].name: report.histograms[name] for name in self.details}
        means = [mean for mean in report.summaries.values() if math.isfinite(mean.psnr)]
        self._low = min((mean.worst_psnr for mean in means), default=0) - 1
        self._high = max((mean.psnr for mean in means), default=0) + 1

    def embed(self, name: str, svg: str) -> str:
        stem = "-".join(re.findall("[a-z0-9]+", name.lower()))[:_LONGEST_SLUG]
        slug, copy = stem, 1
        while slug in self._slugs:
            copy += 1
            slug = f"{stem}-{copy}"
        self._slugs.add(slug)
        self._save_figure(f"{slug}.svg", svg)
        return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"

    def scale(self, psnr: float) -> str:
        """Where a PSNR lies along the bars of the first table."""
        return f"{min(100 * (psnr - self._low) / (self._high - self._low), 100):.1f}%"

    def answer(self) -> Iterator[tuple[str, list[Curve]]]:
        """Our curves under their charts' titles, and then the peers. None is listed twice."""
        groups = [(chart.title, chart.curves, False) for chart in self.report.charts]
        groups.append(("Peers", tuple(c for _, curves, _ in groups for c in curves), True))
        seen: set[str] = set()
        for title, curves, peer in groups:
            listed = []
            for curve in (curve for curve in curves if curve.peer == peer):
                if points := tuple(p for p in curve.points if p.configuration not in seen):
                    seen.update(point.configuration for point in points)
                    listed.append(Curve(curve.name, points, peer))
            if listed:
                yield title, listed

    def leads(self) -> Iterator[tuple[str, float, int]]:
        """The headline's gain in dB on each peer at the same rate, and over how many pictures."""
        headline = Curve(self.headline, (Point(self.headline, ""),))
        for peer in (curve for curve in self.report.charts[0].curves if curve.peer):
            (found,) = compare(Chart("", (peer, headline)), self.report.results)
            if found.bd_psnr is not None:
                yield peer.name, found.bd_psnr, found.bd_psnr_pictures

    def chart(self, index: int, narrow: bool = False) -> str:
        report, chart = self.report, self.report.charts[index]
        svg = rates.rate_against_psnr(chart, report.summaries, len(report.sources), narrow)
        return self.embed("overview" if narrow else f"rate {chart.title}", svg)

    def figure_7(self) -> str | None:
        report = self.report
        curves: dict[str, rates.Points] = {}
        for curve in (curve for _, listed in self.answer() for curve in listed if not curve.peer):
            for point in curve.points:
                factors = [
                    report.sources[picture].format.bits_per_pixel / result.bpp
                    for picture, result in report.results[point.configuration].items()
                    if math.isfinite(result.psnr)
                ]
                if factors and report.sweep.settings[point.configuration].coder == "classic":
                    psnr = report.summaries[point.configuration].psnr
                    whole = len(factors) == len(report.sources)
                    curves.setdefault(curve.name, []).append((fmean(factors), psnr, whole))
        if not curves:
            return None
        return self.embed("compression factor", rates.factor_against_psnr(curves, report.noise_db))

    def gradient_cdfs(self) -> str:
        return self.embed("cdf gradients", cdfs.gradient_cdfs(self._pooled))

    def error_cdfs(self) -> str:
        return self.embed("cdf errors", cdfs.error_cdfs(self._pooled))

    def basis_use(self) -> str:
        return self.embed("bases", structure.basis_use(self._pooled))

    def scan_paths(self) -> str:
        return self.embed("scans", scans.scan_paths())

    def zero_gradients(self, configuration: str, side: str) -> float:
        return float(cumulative(self.report.histograms[configuration][f"{side}.minimum"])[0])

    def pictures(self) -> list[str]:
        """The worst first."""
        results = self.report.results[self.headline]
        psnr = {picture: result.psnr for picture, result in results.items()}
        return sorted(self.report.sources, key=lambda picture: psnr.get(picture, math.inf))


def write_page(
    file: TextIO,
    report: Report,
    worse: list[str] | None,
    save_figure: Callable[[str, str], None],
) -> None:
    """`worse` is what the gate found, or None without a baseline."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("isophote_reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "db": _decibels,
        "number": _number,
        "counted": counted,
        "shortened": _shortened,
    }
    names: dict[str, Any] = {
        "report": report,
        "page": Page(report, save_figure),
        "version": isophote.__version__,
        "has_flip": flip_installed(),
        "has_charls": charls_installed(),
    }
    environment.globals |= names
    file.writelines(environment.get_template("page.html").generate(worse=worse))
