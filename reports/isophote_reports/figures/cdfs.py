"""Cumulative distributions: the paper's Figure 10, and those of the coding error."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator, PercentFormatter
from numpy.typing import NDArray

from isophote_reports.distributions import EDGES, Histograms, cumulative
from isophote_reports.figures.style import INK, PAGE_WIDTH, PALETTE, svg, wrapped

_FIGURE_10 = {
    "amplitude": ("Amplitude", "Share of the peak"),
    "minimum": ("Minimum gradient", "Code values"),
    "maximum": ("Maximum gradient", "Code values"),
    "normalised": ("Normalised minimum gradient", "Minimum / (minimum + maximum)"),
}
_DASHES = ("-", "--", "-.", ":")
_LINEAR_ERRORS = 16  # larger errors get a logarithmic axis


def _look(index: int, name: str) -> dict[str, Any]:
    colour, dashes = PALETTE[index % len(PALETTE)], _DASHES[index % len(_DASHES)]
    return {"color": colour, "linestyle": dashes, "label": wrapped(name, 40)}


def _steps(axes: Axes, quantity: str, counts: NDArray[np.float64], **look: Any) -> None:
    """Draw from the bin before the first that is used to the bin after the last."""
    used = np.flatnonzero(counts[:-1])
    span = slice(max(used[0] - 1, 0), used[-1] + 2) if used.size else slice(0)
    axes.step(EDGES[quantity][span], cumulative(counts)[span], where="post", **look)
    axes.set_ylim(0, 1.02)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _octaves(axes: Axes) -> None:
    axes.set_xscale("symlog", base=2 if axes.dataLim.x1 < 300 else 8, linthresh=1, linscale=0.5)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlim(0, max(axes.dataLim.x1, 2))


@svg
def gradient_cdfs(pooled: dict[str, Histograms]) -> Figure:
    """The first channel of the source, against that of each configuration's decoded pictures."""
    figure = Figure(figsize=(PAGE_WIDTH, 3.4))
    row = figure.subplots(1, len(_FIGURE_10), sharey=True)
    source = next(iter(pooled.values()))
    for axes, (quantity, (title, unit)) in zip(row, _FIGURE_10.items(), strict=True):
        behind = {"color": INK, "alpha": 0.3, "linewidth": 4.5, "label": "source"}
        _steps(axes, quantity, source[f"source.{quantity}"], **behind)
        for index, (name, counts) in enumerate(pooled.items()):
            _steps(axes, quantity, counts[f"decoded.{quantity}"], **_look(index, name))
        axes.set(title=title, xlabel=unit)
        if unit == "Code values":
            _octaves(axes)
    row[0].set_ylabel("Pixels at or below")
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


@svg
def error_cdfs(pooled: dict[str, Histograms]) -> Figure:
    figure = Figure(figsize=(PAGE_WIDTH, 3.4))
    errors, blocks = figure.subplots(1, 2)
    for index, (name, counts) in enumerate(pooled.items()):
        psnr = counts["macroblock_psnr"]
        look = _look(index, name)
        _steps(errors, "error", counts["error"], **look)
        look["label"] += f"\n{psnr[-1] / psnr.sum():.1%} of macro-blocks lossless"
        _steps(blocks, "macroblock_psnr", psnr, **look)
    errors.set(title="Absolute error", xlabel="Code values", ylabel="Samples at or below")
    if errors.dataLim.x1 > _LINEAR_ERRORS:
        _octaves(errors)
    else:
        errors.xaxis.set_major_locator(MaxNLocator(integer=True))
    blocks.set(title="PSNR per macro-block", xlabel="dB", ylabel="Macro-blocks at or below")
    figure.legend(*blocks.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
