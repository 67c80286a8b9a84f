"""Trace files: a line for each sample, a column for each signal of encoder or decoder."""

import codecs
import contextlib
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.bitstream.marks import FrameStart
from isophote.bitstream.run import Run
from isophote.coder import MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH, Band
from isophote.errors import ConfigError, IsophoteError
from isophote.picture.picture import Picture
from isophote.pipeline import Pipeline
from isophote.scan.subgrids import subgrid_order

PLACE = ("frame", "y", "x", "channel")  # the columns before the signals
UNKNOWN = -(1 << 62)  # stands for x or z
_UNKNOWN_WORD = re.compile(r"(?<!\S)[xXzZ]+(?!\S)")
_COMMENT = re.compile(r"(#|//).*")
_TURNS = 4  # of the helix
_PIXELS_AT_ONCE = 1 << 13


class Trace(NamedTuple):
    signals: tuple[str, ...]
    places: NDArray[np.int64]  # (samples, 4)
    values: NDArray[np.int64]  # (samples, signals)
    cut_short: bool = False  # whether a last line that is incomplete was left out

    def renumbered(self, order: Sequence[int]) -> "Trace":
        """With the channel that was ``order[c]`` as channel c."""
        places = self.places.copy()
        for channel, old in enumerate(order):
            places[self.places[:, -1] == old, -1] = channel
        return self._replace(places=places)


class TraceWriter:
    """Writes samples slice by slice, macro-block by macro-block and along the scan.

    In that order a cause comes before its effects, so the first line that differs is the one to
    look at.
    """

    def __init__(
        self, file: BinaryIO, pipeline: Pipeline, region: Band | None, coder_order: bool = False
    ) -> None:
        self._file, self._pipeline, self._named = file, pipeline, False
        form = pipeline.header.coded
        order = pipeline.coder.channel_order() if coder_order else range(form.channels)
        self._planes = np.array(order)  # of a signal, for each channel of the trace
        left, top, width, height = region or (0, 0, form.width, form.height)
        width, height = min(width, form.width - left), min(height, form.height - top)
        if min(width, height) < 1:
            raise ConfigError(f"--region holds no pixel of the {form.width}x{form.height} picture")
        self._region = Band(left, top, width, height)
        scan = pipeline.config.scan
        self._steps = np.zeros((_TURNS, MACROBLOCK_HEIGHT, MACROBLOCK_WIDTH), np.int64)
        for turn in range(_TURNS if scan else 0):
            y, x = subgrid_order(str(scan), turn, form.chroma).T
            self._steps[turn, y, x] = np.arange(len(y))

    def _pixels(self, band: Band) -> NDArray[np.int64]:
        """The y and x of the band's pixels that lie in the region, in coding order."""
        left, top, width, height = self._region
        rows = slice(max(top, band.top), min(top + height, band.top + band.height))
        pixels = np.mgrid[rows, left : left + width].reshape(2, -1)
        y, x = pixels
        in_row, within = np.divmod(x, self._pipeline.grid.layout.slice_width)
        column = within // MACROBLOCK_WIDTH
        step = self._steps[column % _TURNS, y % MACROBLOCK_HEIGHT, x % MACROBLOCK_WIDTH]
        return pixels[:, np.lexsort((step, column, y // MACROBLOCK_HEIGHT, in_row))]

    def _bands(self) -> Iterator[tuple[int, Band]]:
        """The first slice and the pixels of each row that the region touches."""
        grid = self._pipeline.grid
        firsts = (row * grid.columns for row in grid.covering(self._region)[0])
        return ((first, grid.band(first, grid.columns)) for first in firsts)

    def write_encoding(self, frame: FrameStart, coded: Picture) -> None:
        for _, band in self._bands():
            signals = self._pipeline.coder.trace(coded.crop(*band), band, frame.parameters)
            self._write(frame.number, band, signals)

    def write_decoding(self, run: Run) -> None:
        """`run` is a whole frame that decodes without fault."""
        for first, band in self._bands():
            bodies = run.part(first, first + self._pipeline.grid.columns).bodies
            signals = self._pipeline.coder.decoder_trace(bodies, band, run.frame.parameters)
            self._write(run.frame.number, band, signals)

    def _write(self, frame: int, band: Band, signals: Mapping[str, NDArray[np.int32]]) -> None:
        if not self._named:
            self._file.write(" ".join(["#", *PLACE, *signals]).encode() + b"\n")
            self._named = True
        pixels, channel = self._pixels(band), np.arange(len(self._planes))
        for start in range(0, pixels.shape[1], _PIXELS_AT_ONCE):
            y, x = pixels[:, start : start + _PIXELS_AT_ONCE, np.newaxis]
            values = [signal[self._planes, y - band.top, x] for signal in signals.values()]
            table = np.stack(np.broadcast_arrays(np.array(frame), y, x, channel, *values), -1)
            line = b" ".join([b"%d"] * table.shape[-1]) + b"\n"
            self._file.write(line * (y.size * channel.size) % tuple(table.ravel().tolist()))


def _encoding(head: bytes) -> str:
    return "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"


def is_trace(head: bytes) -> bool:
    return re.match(r"\s*#\s*frame\b", head.decode(_encoding(head), "ignore"), re.I) is not None


def _first_fault(text: io.TextIOWrapper, columns: int) -> str:
    text.seek(0)
    for number, line in enumerate(text, 1):
        words = _UNKNOWN_WORD.sub("0", _COMMENT.sub("", line)).split()
        if bad := [word for word in words if not re.fullmatch("[-+]?[0-9]{1,18}", word)]:
            return f"line {number} has {bad[0][:20]!r} where a decimal integer should be"
        if words and len(words) != columns:
            return f"line {number} has {len(words)} values for {columns} columns"
    return "cannot be read as a table of integers"


def _table(lines: Iterable[str], columns: int) -> NDArray[np.int64]:
    with warnings.catch_warnings(action="ignore"):  # that there is no line
        table = np.loadtxt(lines, np.int64, ndmin=2)
    if table.size and table.shape[1] != columns:
        raise ValueError
    return table.reshape(-1, columns)


def _read_table(text: io.TextIOWrapper, columns: int) -> tuple[NDArray[np.int64], bool]:
    """The samples, and whether the last line was cut short, as a simulator's crash leaves it."""
    with contextlib.suppress(ValueError):
        return _table(text, columns), False
    cut_short = []

    def lines() -> Iterator[str]:
        for line in text:
            line = _UNKNOWN_WORD.sub(str(UNKNOWN), _COMMENT.sub("", line))
            words = line.removesuffix("-").split()
            if not line.endswith("\n") and 0 < len(words) < columns:
                cut_short.append(line)
            else:
                yield line

    text.seek(0)
    return _table(lines(), columns), bool(cut_short)


def read_trace(file: io.BufferedReader, name: str) -> Trace:
    """Read a trace from a file that can seek. An empty file has no signals."""
    text = io.TextIOWrapper(file, _encoding(file.peek(2)), "replace")
    header = next((line for line in text if line.strip()), None)
    columns = list(PLACE) if header is None else header.strip().removeprefix("#").lower().split()
    signals = tuple(columns[len(PLACE) :])
    if header and (
        tuple(columns[: len(PLACE)]) != PLACE or not signals or len(set(signals)) < len(signals)
    ):
        start = " ".join(PLACE)
        raise IsophoteError(f"{name}: a trace starts with `# {start}` and each signal's name, once")
    try:
        table, cut_short = _read_table(text, len(columns))
    except ValueError:
        raise IsophoteError(f"{name}: {_first_fault(text, len(columns))}") from None
    finally:
        text.detach()
    return Trace(signals, table[:, : len(PLACE)], table[:, len(PLACE) :], cut_short)
