"""The scan paths and the 4:2:0 sub-grids, drawn from the tables that the coders use."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.scan.paths import SCANS, scan_order
from isophote.scan.subgrids import subgrid
from isophote_reports.figures.style import INK, ORANGE, PAGE_WIDTH, SKY, VERMILION, svg


def _draw_path(axes: Axes, scan: str, turn: int) -> None:
    """Steps between neighbours are solid, and jumps are faint. Shade runs from first to last."""
    y, x = scan_order(scan, turn).T
    shade = np.empty((MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH))
    shade[y, x] = np.linspace(0.05, 0.6, len(x))
    axes.imshow(shade, cmap="Blues", vmin=0, vmax=1)
    axes.plot(x, y, color=INK, linewidth=0.5, alpha=0.3)
    jumps = 1 + np.flatnonzero(np.maximum(abs(np.diff(x)), abs(np.diff(y))) > 1)
    x_runs, y_runs = (np.insert(values.astype(float), jumps, np.nan) for values in (x, y))
    axes.plot(x_runs, y_runs, color=INK, linewidth=1)
    axes.plot(x[0], y[0], "o", color=VERMILION, markeredgecolor="white", markersize=7)
    axes.set_title(f"{scan}, in the next macro-block" if turn else scan)


def _draw_subgrids(axes: Axes) -> None:
    grids = subgrid(*np.indices((MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH)))
    axes.imshow(grids, cmap=ListedColormap([ORANGE, "#f3f5f8", SKY]))
    for (y, x), grid in np.ndenumerate(grids[:4, :8]):
        axes.text(x, y, "ABC"[grid], ha="center", va="center", fontsize=6.5)
    axes.set_title("4:2:0 sub-grids: A holds Y, Cb and Cr; B and C hold Y")


@svg
def scan_paths() -> Figure:
    paths = [*((scan, 0) for scan in SCANS), ("helix", 1)]
    figure = Figure(figsize=(PAGE_WIDTH, 3.1))
    grid = figure.subplots(2, 3, sharex=True, sharey=True)
    *panels, last = grid.flat
    for axes, path in zip(panels, paths, strict=True):
        _draw_path(axes, *path)
    _draw_subgrids(last)
    for axes in grid.flat:
        axes.set(xlabel="x (pixels)", ylabel="y", xticks=(0, 8, 16, 24, 31), yticks=(0, 4, 7))
        axes.grid(visible=False)
        axes.label_outer()
    return figure
