"""One picture's maps: where its errors are, and how the rate control spent its bits."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import EngFormatter, MaxNLocator
from numpy.typing import NDArray

from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH
from isophote.structure.display.buffer import Buffer
from isophote_reports.distributions import reduce_blocks
from isophote_reports.figures.style import BLUE, INK, PAGE_WIDTH, SKY, VERMILION, svg
from isophote_reports.rate_maps import RateMaps

_ERRORS = colormaps["magma"]
_LOSSLESS = "#e3e7ec"
_LONGEST_SIDE = 400  # of a map as drawn; each dot of a larger one is the worst that it covers
_MACROBLOCK = (MACROBLOCK_WIDTH, MACROBLOCK_HEIGHT)
_BUFFER_POINTS = 500
_LEFT, _KEY, _ABOVE, _BELOW, _STRIP, _WIDEST_MAP = 0.8, 0.68, 0.3, 0.5, 1.0, 3.6  # inches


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
    axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    axes.margins(x=0)


def _lay_out(maps: int, aspect: float, with_strip: bool) -> tuple[Figure, list[Axes], Axes | None]:
    """By rule, in inches: matplotlib's own layout clips labels on axes of a fixed shape."""
    pitch = min((PAGE_WIDTH - _LEFT) / maps, _WIDEST_MAP + _KEY)
    width = pitch - _KEY
    height = width * min(max(aspect, 0.5), 1.5)
    bottom = _BELOW + (_BELOW + _STRIP + _ABOVE) * with_strip
    total = bottom + height + _ABOVE
    figure = Figure(figsize=(PAGE_WIDTH, total))
    figure.set_layout_engine("none")

    def place(x: float, y: float, across: float, up: float) -> Axes:
        return figure.add_axes((x / PAGE_WIDTH, y / total, across / PAGE_WIDTH, up / total))

    row = [place(_LEFT + index * pitch, bottom, width, height) for index in range(maps)]
    strip = place(_LEFT, _BELOW, PAGE_WIDTH - _LEFT - _KEY, _STRIP) if with_strip else None
    return figure, row, strip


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
    figure, row, strip = _lay_out(len(maps), height / width, bool(rates.buffer))
    for axes, entry in zip(row, maps, strict=True):
        _draw_map(axes, *entry)
        axes.set(aspect="auto", xlim=(0, width), ylim=(height, 0))
        axes.tick_params(labelleft=axes is row[0])
    row[0].set_ylabel("y (pixels)")
    if errors.any():
        left, top, *size = worst_region
        for colour, thickness in (INK, 3), (SKY, 1.5):
            row[0].add_patch(Rectangle((left, top), *size, fill=False, ec=colour, lw=thickness))
    if strip and rates.buffer:
        _draw_buffer(strip, rates.buffer)
    return figure
