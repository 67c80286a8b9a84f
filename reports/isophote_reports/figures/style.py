"""One look for every figure. The colours are Okabe and Ito's, safe for colour-blind readers."""

import functools
import io
import textwrap
import threading
import warnings
from collections.abc import Callable
from typing import Any, ParamSpec

import matplotlib.style
from matplotlib.figure import Figure

Arguments = ParamSpec("Arguments")

BLUE, VERMILION, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY, YELLOW, INK, GREY = "#cc79a7", "#56b4e9", "#f0e442", "#1c2430", "#6b7480"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK)
MARKERS = "osD^vPX<>*"
PAGE_WIDTH = 12.5  # inches that fill the page's column

_SETTINGS: dict[Any, Any] = {
    "figure.constrained_layout.use": True,
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],  # laid out in the widest of them
    "text.parse_math": False,  # names are the user's, and may hold dollar signs
    "text.color": INK,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.labelcolor": INK,
    "axes.edgecolor": "#aab1bb",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e7eaee",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.columnspacing": 1,
    "legend.handletextpad": 0.5,
    "lines.linewidth": 1.6,
    "lines.markersize": 5,
    "image.interpolation": "none",
    "svg.fonttype": "none",
    "svg.hashsalt": "isophote",  # the same data gives the same file
}
_ONE_AT_A_TIME = threading.Lock()  # matplotlib's settings are global, and Dask workers have threads


def svg(draw: Callable[Arguments, Figure]) -> Callable[Arguments, str]:
    """Turn a function that draws a figure into one that returns its file."""

    @functools.wraps(draw)
    def render(*args: Arguments.args, **kwargs: Arguments.kwargs) -> str:
        file = io.StringIO()
        style = matplotlib.style.context(_SETTINGS, after_reset=True)
        with _ONE_AT_A_TIME, style, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # the browser sets the text, in its fonts
            draw(*args, **kwargs).savefig(file, format="svg", metadata={"Date": None})
        return file.getvalue()

    return render


def wrapped(name: str, width: int = 28) -> str:
    """A name on a few short lines. A legend would drop one that began with an underscore."""
    lines = textwrap.fill(name, width, max_lines=4, placeholder=" ...")
    return "\N{ZERO WIDTH SPACE}" + lines if lines.startswith("_") else lines
