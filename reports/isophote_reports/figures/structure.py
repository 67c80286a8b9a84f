"""Structure made visible: the paper's Figures 2, 8 and 9, and the use of the 28 bases."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from isophote.picture.picture import Picture
from isophote_reports.distributions import Histograms
from isophote_reports.figures import style
from isophote_reports.figures.style import GREY, INK, PAGE_WIDTH, PALETTE, svg, wrapped
from isophote_reports.gradients import BASES, CAUSAL, NEIGHBOURS, gradients, tensor_angle
from isophote_reports.viewing import Viewing

_FLAT = "#d9dde2"
_HUES = LinearSegmentedColormap.from_list(
    "angle", ["#5b2a6e", style.VERMILION, style.YELLOW, style.SKY, "#5b2a6e"]
).with_extremes(bad=_FLAT)
_BRANCHES = ListedColormap([style.BLUE, style.SKY, style.ORANGE, "#7a2800"]).with_extremes(
    bad=_FLAT
)


@svg
def structure_maps(source: Picture, decoded: Picture, viewing: Viewing) -> Figure:
    """A crop and its first channel's structure, before and after coding. It needs 3x3 pixels."""
    figure = Figure(figsize=(PAGE_WIDTH, 5.3))
    grid = figure.subplots(3, 4, height_ratios=(1, 1, 0.05))
    for row, side, picture in zip(grid, ("Source", "Decoded"), (source, decoded), strict=False):
        distances = gradients(picture.planes[0], CAUSAL)
        flat = distances.min(axis=0) == distances.max(axis=0)
        row[0].imshow(viewing.rgb(picture)[1:-1, 1:-1])
        angles = row[1].imshow(tensor_angle(picture.planes[0]), cmap=_HUES, vmin=0, vmax=360)
        for axes, choice in zip(row[2:], (distances.argmin(0), distances.argmax(0)), strict=True):
            shown = np.ma.masked_array(choice, flat)
            branches = axes.imshow(shown, cmap=_BRANCHES, vmin=-0.5, vmax=CAUSAL - 0.5)
        for axes in row:
            axes.set(xticks=[], yticks=[], frame_on=False)
        row[0].set_ylabel(side, fontsize=10)
    titles = ("Picture", "Structure-tensor angle", "Minimum structure", "Maximum structure")
    for axes, title in zip(grid[0], titles, strict=True):
        axes.set_title(title)
    grid[2, 0].set_axis_off()
    key = figure.colorbar(angles, grid[2, 1], orientation="horizontal", ticks=range(0, 361, 90))
    key.set_label("Direction of the gradient (degrees)")
    for axes, word in zip(grid[2, 2:], ("nearest", "farthest"), strict=True):
        key = figure.colorbar(branches, axes, orientation="horizontal")
        key.set_ticks(range(CAUSAL), labels=list(NEIGHBOURS)[:CAUSAL])
        key.set_label(f"Neighbour {word} in amplitude")
    return figure


def _opening(basis: tuple[int, int]) -> int:
    """The angle between a basis's two branches, in degrees."""
    return 45 * min(basis[1] - basis[0], len(NEIGHBOURS) - basis[1] + basis[0])


def _draw_bases(axes: Axes, bases: list[tuple[int, int]]) -> None:
    """Each basis as its two branches among the nine pixels."""
    offsets = 0.27 * np.array(list(NEIGHBOURS.values()))
    for place, (first, second) in enumerate(bases):
        axes.plot(place + offsets[:, 1], -offsets[:, 0], ".", color="#b9c0c9", markersize=3)
        y, x = np.transpose([offsets[first], (0, 0), offsets[second]])
        axes.plot(place + x, -y, color=INK, marker="o", markersize=2.5, linewidth=1.4)
    names = list(NEIGHBOURS)
    axes.set_xticks(range(len(bases)), [f"{names[a]}\n{names[b]}" for a, b in bases], fontsize=7.5)
    axes.set(yticks=[], ylim=(-0.45, 0.45), frame_on=False)
    axes.tick_params(length=0)
    axes.grid(visible=False)
    axes.set_xlabel("Basis: the two neighbours of least and greatest gradient")


@svg
def basis_use(pooled: dict[str, Histograms]) -> Figure:
    order = sorted(range(len(BASES)), key=lambda index: _opening(BASES[index]))
    series = [("source", next(iter(pooled.values()))["source.bases"], "#aab1bb")]
    for index, (name, counts) in enumerate(pooled.items()):
        series.append((name, counts["decoded.bases"], PALETTE[index % len(PALETTE)]))
    figure = Figure(figsize=(PAGE_WIDTH, 3.6))
    bars, glyphs = figure.subplots(2, sharex=True, height_ratios=(5.4, 1))
    width = 0.8 / len(series)
    for index, (name, counts_of, colour) in enumerate(series):
        places = np.arange(len(BASES)) - 0.4 + (index + 0.5) * width
        shares = counts_of[order] / max(counts_of.sum(), 1)
        bars.bar(places, shares, width, color=colour, label=wrapped(name, 40))
    for start in range(0, len(BASES), len(NEIGHBOURS)):
        bars.axvline(start - 0.5, color="#aab1bb", linewidth=0.8)
        title = f"{_opening(BASES[order[start]])}\N{DEGREE SIGN} apart"
        bars.text(start - 0.4, 1, title, transform=bars.get_xaxis_transform(), color=GREY, va="top")
    bars.set(ylabel="Share of pixels", xlim=(-0.5, len(BASES) - 0.5))
    bars.set_ylim(0, 1.08 * max(bars.get_ylim()[1], 0.01))
    bars.yaxis.set_major_formatter(PercentFormatter(1, decimals=1))
    bars.tick_params(bottom=False)
    bars.grid(visible=False, axis="x")
    _draw_bases(glyphs, [BASES[index] for index in order])
    figure.legend(loc="outside lower center", ncols=4)
    return figure
