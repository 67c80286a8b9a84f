"""Rate against PSNR, and the paper's Figure 7: compression factor against PSNR."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from isophote_reports.bd_rate import bd_psnr
from isophote_reports.curves import Chart, Curve
from isophote_reports.figures.style import (
    GREY,
    INK,
    MARKERS,
    ORANGE,
    PALETTE,
    PURPLE,
    SKY,
    svg,
    wrapped,
)
from isophote_reports.summary import Summary

Points = list[tuple[float, float, bool]]  # x, y, and whether the mean is over every picture

PAPER_NOISE_DB = 40
PAPER_PSNR = 34.7
PAPER_FACTORS = {"paper, per channel": 2.3, "paper, shared (estimate)": 3.8}
_CLOSE_DB = 1  # curves nearer than this to the anchor get a panel of their differences
_PEER_COLOURS = (GREY, SKY, PURPLE, "#8c6d1f", INK, ORANGE, "#5b2a6e")
_FAR_BELOW = 0.6  # a peer's points under this share of our lowest rate would only squeeze the rest
_SHORT_NAME = 24  # letters; three such names fit across a narrow figure
_WIDE_RATES = 12  # a wider ratio of rates gets a logarithmic axis


def _look(index: int) -> dict[str, Any]:
    """Colour and marker both differ from curve to curve."""
    return {"color": PALETTE[index % len(PALETTE)], "marker": MARKERS[index % len(MARKERS)]}


def _look_in(chart: Chart, index: int) -> dict[str, Any]:
    """Peers are dashed and lie behind. Counted from the end, each looks the same in any chart."""
    if not chart.curves[index].peer:
        return _look(index) | {"linewidth": 2, "zorder": 4 if index == 0 else 3}
    back = len(chart.curves) - 1 - index
    colour, marker = _PEER_COLOURS[back % len(_PEER_COLOURS)], MARKERS[-1 - back % len(MARKERS)]
    return {"color": colour, "marker": marker, "linestyle": "--", "linewidth": 1}


def _plot(axes: Axes, points: Points, **look: Any) -> None:
    """A mean that leaves pictures out is hollow."""
    axes.plot([x for x, _, _ in points], [y for _, y, _ in points], **look)
    partial = [(x, y) for x, y, whole in points if not whole]
    if partial:
        hollow: dict[str, Any] = {"linestyle": "", "markerfacecolor": "white", "label": None}
        axes.plot(*zip(*partial, strict=True), **look | hollow)


def _mostly_lossless(mean: Summary) -> bool:
    """Then its PSNR is that of the hardest few pictures, and would bend its curve down."""
    return 2 * mean.lossless > mean.pictures


def _lossy(curve: Curve, means: dict[str, Summary], total: int) -> Points:
    summaries = (means[point.configuration] for point in curve.points)
    return sorted(
        (mean.lossy_bpp, mean.psnr, mean.pictures - mean.lossless == total)
        for mean in summaries
        if not _mostly_lossless(mean)
    )


def _lossless(curve: Curve, means: dict[str, Summary], total: int) -> Points:
    summaries = (means[point.configuration] for point in curve.points)
    return [(mean.bpp, 0, mean.lossless == total) for mean in summaries if _mostly_lossless(mean)]


def _near_ours(chart: Chart, curves: list[Points]) -> list[Points]:
    ours = (points for curve, points in zip(chart.curves, curves, strict=True) if not curve.peer)
    floor = _FAR_BELOW * min((points[0][0] for points in ours if points), default=0)
    return [[point for point in points if point[0] >= floor] or points for points in curves]


def _gains(curves: list[Points]) -> list[Points]:
    """Each curve's height above the first, if most lie close to it."""
    anchor = [(rate, psnr) for rate, psnr, whole in curves[0] if whole]
    gains = [
        [
            (rate, gain, True)
            for rate, psnr, whole in curve
            if whole and (gain := bd_psnr(anchor, [(rate, psnr)])) is not None
        ]
        for curve in curves
    ]
    close = sum(any(abs(gain) < _CLOSE_DB for _, gain, _ in curve) for curve in gains[1:])
    return gains if 2 * close >= len(gains) else []


@svg
def rate_against_psnr(
    chart: Chart, means: dict[str, Summary], pictures: int, narrow: bool = False
) -> Figure:
    """A `narrow` figure has its legend below, and no panel of differences."""
    panels = {
        "lossless": [_lossless(curve, means, pictures) for curve in chart.curves],
        "psnr": _near_ours(chart, [_lossy(curve, means, pictures) for curve in chart.curves]),
    }
    panels["gain"] = [] if narrow else _gains(panels["psnr"])
    panels = {name: curves for name, curves in panels.items() if any(curves)}
    heights = [{"lossless": 0.7, "psnr": 10, "gain": 5.5}[name] for name in panels]
    names = [wrapped(curve.name) for curve in chart.curves]
    legend_height = 0.19 * sum(1 + name.count("\n") for name in names)
    columns = 1 if not narrow else 3 if max(map(len, names)) < _SHORT_NAME else 2
    size = (5.6, 3.4 + legend_height / columns) if narrow else (7.8, max(4.6, legend_height + 0.4))
    figure = Figure(figsize=size)
    rows = figure.subplots(len(panels), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    for axes, (name, curves) in zip(rows, panels.items(), strict=True):
        for index, points in enumerate(curves):
            joined = {"linestyle": ""} if name == "lossless" else {}
            label = names[index] if axes is rows[-1] else None
            _plot(axes, points, **_look_in(chart, index) | joined, label=label)
        if name == "lossless":
            axes.set_yticks([0], ["lossless"])
            axes.spines["bottom"].set_visible(len(panels) == 1)
            axes.tick_params(bottom=len(panels) == 1, which="both")
        else:
            axes.set_ylabel("Mean PSNR (dB)" if name == "psnr" else "Gain on the first (dB)")
    rates = [rate for curves in panels.values() for curve in curves for rate, _, _ in curve]
    if max(rates) > _WIDE_RATES * min(rates):
        rows[-1].set_xscale("log")
        rows[-1].xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        rows[-1].xaxis.set_major_formatter(FuncFormatter(lambda rate, _: f"{rate:g}"))
        rows[-1].xaxis.set_minor_formatter(NullFormatter())
    rows[-1].set_xlabel("Rate (bits per pixel)")
    figure.legend(loc="outside lower center" if narrow else "outside right upper", ncols=columns)
    return figure


@svg
def factor_against_psnr(curves: dict[str, Points], noise_db: float | None) -> Figure:
    """The paper's own points are drawn only under the paper's noise."""
    figure = Figure(figsize=(7.8, 4))
    axes = figure.subplots()
    for index, (name, points) in enumerate(curves.items()):
        _plot(axes, sorted(points), **_look(index), label=wrapped(name))
    if noise_db == PAPER_NOISE_DB:
        for (name, factor), colour in zip(PAPER_FACTORS.items(), (INK, GREY), strict=True):
            axes.plot(factor, PAPER_PSNR, "*", markersize=12, color=colour, label=name)
    against = "" if noise_db is None else f", against the source with {noise_db:g} dB noise"
    axes.set(xlabel="Compression factor", ylabel="Mean PSNR (dB)")
    axes.set_title(f"Classic profile{against}")
    figure.legend(loc="outside right upper")
    return figure
