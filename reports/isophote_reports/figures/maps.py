"""One picture's maps: where its errors are, and how the rate control spent its bits."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote_reports.distributions import reduce_blocks
from isophote_reports.figures.style import BLUE, INK, PAGE_WIDTH, SKY, VERMILION, svg
from isophote_reports.rate_maps import Buffer, RateMaps

_ERRORS = colormaps["magma"]
_LOSSLESS = "#e3e7ec"
_LONGEST_SIDE = 400  # of a map as drawn; each dot of a larger one is the worst that it covers
_MACROBLOCK = (MACROBLOCK_WIDTH, MACROBLOCK_HEIGHT)
_BUFFER_POINTS = 500


def error_colours(errors: NDArray[np.int32], largest: int) -> NDArray[np.uint8]:
    """Errors in the colours of the error map."""
    return _ERRORS(Normalize(0, max(largest, 1))(errors), bytes=True)[..., :3]


def _draw_map(
    axes: Axes, values: NDArray, cell: tuple[int, int], colours: Colormap, title: str
) -> None:
    rows, columns = values.shape
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if finite.size else (0, 0)
    low = 0 if colours is _ERRORS else low
    extent = (0, columns * cell[0], rows * cell[1], 0)
    image = axes.imshow(values, cmap=colours, extent=extent, vmin=low, vmax=max(high, low + 1))
    if finite.size:
        key = axes.inset_axes((1.03, 0, 0.035, 1))
        axes.figure.colorbar(image, key, ticks=MaxNLocator(5, integer=True))
    axes.set(title=title, xlabel="x (pixels)")
    axes.locator_params(nbins=4, integer=True)
    axes.grid(visible=False)


def _draw_buffer(axes: Axes, buffer: Buffer) -> None:
    """Each point spans the lowest and highest fullness of the macro-blocks that it stands for."""
    starts = np.arange(0, len(buffer.fullness), -(-len(buffer.fullness) // _BUFFER_POINTS))
    low, high = (f.reduceat(buffer.fullness, starts) for f in (np.minimum, np.maximum))
    axes.fill_between(starts, low, high, color=BLUE, linewidth=0.8)
    axes.axhline(buffer.size, color=VERMILION, linewidth=1, linestyle="--")
    axes.set_title(
        f"Rate-buffer fullness: {low.min():,} to {high.max():,} of {buffer.size:,} bits (dashed)"
    )
    axes.set(xlabel="Macro-block, slice after slice", ylabel="Bits")
    axes.set_ylim(min(0, low.min()), 1.08 * max(buffer.size, high.max()))
    axes.margins(x=0)


@svg
def picture_maps(
    errors: NDArray[np.int32],
    macroblock_psnr: NDArray[np.float64],
    worst_region: tuple[int, ...],
    rates: RateMaps,
) -> Figure:
    height, width = errors.shape
    dot = -(-max(height, width) // _LONGEST_SIDE)
    largest = reduce_blocks(np.maximum, errors, dot, dot)
    psnr_colours = colormaps["viridis"].with_extremes(bad=_LOSSLESS)
    psnr_unit = "dB; grey: lossless" if np.isinf(macroblock_psnr).any() else "dB"
    maps: list[tuple[Any, ...]] = [
        (largest, (dot, dot), _ERRORS, "Error (code values)"),
        (macroblock_psnr, _MACROBLOCK, psnr_colours, f"PSNR ({psnr_unit})"),
        (rates.bits, _MACROBLOCK, colormaps["cividis"], "Bits per macro-block"),
        (rates.step, _MACROBLOCK, colormaps["YlOrBr"], "Mean step (code values)"),
    ]
    maps = [entry for entry in maps if entry[0] is not None]
    aspect = min(max(height / width, 0.5), 1.5)
    heights = [0.75 + aspect * min(PAGE_WIDTH / len(maps) - 0.7, 3.2), *[1.6] * bool(rates.buffer)]
    figure = Figure(figsize=(PAGE_WIDTH, sum(heights)))
    parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    row = parts[0].subplots(1, len(maps), sharex=True, sharey=True)
    for axes, (values, *rest) in zip(row, maps, strict=True):
        _draw_map(axes, values, *rest)
        axes.set(aspect="auto", box_aspect=aspect)
    row[0].set(ylabel="y (pixels)", xlim=(0, width), ylim=(height, 0))
    if errors.any():
        left, top, *size = worst_region
        for colour, thickness in (INK, 3), (SKY, 1.5):
            row[0].add_patch(Rectangle((left, top), *size, fill=False, ec=colour, lw=thickness))
    if rates.buffer:
        _draw_buffer(parts[1].subplots(), rates.buffer)
    return figure
