"""Two traces, matched by coordinates and signal names, so their orders need not agree."""

import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from isophote.errors import IsophoteError
from isophote.structure.display.band import GREEN_FIRST
from isophote.vectors.compare.result import Comparison, Part, Place, describe_place
from isophote.vectors.trace import UNKNOWN, Trace

Rows = NDArray[np.intp]


def _place(trace: Trace, row: int) -> Place:
    frame, y, x, channel = ("x" if at == UNKNOWN else at for at in trace.places[row].tolist())
    return {"frame": frame, "x": x, "y": y, "channel": channel}


def _tally(what: str, trace: Trace, rows: Rows) -> Iterator[str]:
    if len(rows):
        yield f"{what}: {len(rows):,}, the first at {describe_place(_place(trace, rows.min()))}"


class _Lines:
    """The lines of a trace that can be matched: the first for each place that is known."""

    def __init__(self, side: str, trace: Trace, extent: tuple[int, ...]) -> None:
        placed = np.flatnonzero((trace.places >= 0).all(axis=1))
        try:
            keys = np.ravel_multi_index(tuple(trace.places[placed].T), extent)
        except ValueError:
            raise IsophoteError("a trace has a coordinate that is far too large") from None
        self.keys, firsts = np.unique(keys, return_index=True)
        self.rows = placed[firsts]
        lost = np.setdiff1d(np.arange(len(trace.places)), placed, assume_unique=True)
        self.faults = [
            *_tally(f"lines of {side} whose place is unknown or negative", trace, lost),
            *_tally(f"lines of {side} that repeat a sample", trace, np.delete(placed, firsts)),
            *[f"{side} ends in the middle of a line"] * trace.cut_short,
            *[f"{side} holds no samples"] * (not len(trace.places)),
        ]


def _compare_signal(
    result: Comparison, name: str, in_a: NDArray[np.int64], in_b: NDArray[np.int64]
) -> NDArray[np.bool_]:
    known = (in_a != UNKNOWN) & (in_b != UNKNOWN)
    unequal = (in_a != in_b) | ~known
    error = int(np.abs(in_a - in_b)[known].max(initial=0))
    result.signals.append(Part(name, int(unequal.sum()), error))
    return unequal


def _compare(a: Trace, b: Trace, subset: bool) -> Comparison:
    extent = tuple(np.vstack([a.places, b.places]).max(axis=0, initial=0) + 1)
    ours, theirs = _Lines("A", a, extent), _Lines("B", b, extent)
    _, in_a, in_b = np.intersect1d(ours.keys, theirs.keys, assume_unique=True, return_indices=True)
    order = np.argsort(ours.rows[in_a])
    rows_a, rows_b = ours.rows[in_a[order]], theirs.rows[in_b[order]]
    signals = [name for name in a.signals if name in b.signals]
    if len(ours.rows) and len(theirs.rows) and not (signals and (rows_a.size or not subset)):
        raise IsophoteError(f"the traces have no {'sample' if signals else 'signal'} in common")

    result = Comparison("traces", f"{len(signals)} signals", len(rows_a))
    differs, first = np.zeros(len(rows_a), bool), len(rows_a)
    for name in signals:
        pair = a.values[rows_a, a.signals.index(name)], b.values[rows_b, b.signals.index(name)]
        unequal = _compare_signal(result, name, *pair)
        differs |= unequal
        if unequal.any() and (row := int(unequal.argmax())) < first:
            first, shown = row, ["x" if each[row] == UNKNOWN else int(each[row]) for each in pair]
            found = {"stage": name.partition(".")[0], "signal": name, "a": shown[0], "b": shown[1]}
            result.first_difference = _place(a, rows_a[row]) | found
    result.differing_samples = int(differs.sum())
    result.max_error = max((part.max_error for part in result.signals), default=0)

    for side, trace, lines, rows in ("A", a, ours, rows_a), ("B", b, theirs, rows_b):
        shared = trace.values[:, [trace.signals.index(name) for name in signals]]
        unknown = rows[(shared == UNKNOWN).any(axis=1)[rows]]
        result.mismatches += [
            *lines.faults,
            *_tally(f"samples of {side} with x or z", trace, unknown),
        ]
        if not (subset and side == "A"):
            alone = np.setdiff1d(lines.rows, rows, assume_unique=True)
            result.mismatches += _tally(f"samples only in {side}", trace, alone)
            if signals and (names := [name for name in trace.signals if name not in signals]):
                result.mismatches.append(f"signals only in {side}: {', '.join(names)}")
    if subset:
        result.subset = {"samples": len(ours.rows), "signals": len(a.signals)}
        left_out = [name for name in a.signals if name not in signals]
        result.notes.append(
            f"--subset compared {len(rows_a):,} of A's {len(ours.rows):,} samples "
            f"({len(rows_a) / max(len(ours.rows), 1):.2%}) and {len(signals)} of its "
            f"{len(a.signals)} signals" + (f", not {', '.join(left_out)}" if left_out else "")
        )
    return result


def _swap_hint(a: Trace, b: Trace, subset: bool, place: Place, coder_order: bool) -> Iterator[str]:
    """Says so if another numbering of B's channels would make the traces identical."""

    def at_pixel(trace: Trace) -> Trace:
        rows = (trace.places[:, :3] == [place["frame"], place["y"], place["x"]]).all(axis=1)
        return trace._replace(places=trace.places[rows], values=trace.values[rows])

    ours, theirs = at_pixel(a), at_pixel(b)
    for order in itertools.islice(itertools.permutations(range(3)), 1, None):
        try:
            if not _compare(ours, theirs.renumbered(order), subset).identical:
                continue
            if not _compare(a, b.renumbered(order), subset).identical:
                continue
        except IsophoteError:
            continue
        moved = [str(channel) for channel in range(3) if order[channel] != channel]
        change = f"{' and '.join(moved)} swapped" if len(moved) == 2 else f"in the order {order}"
        hint = f"the traces would be identical with channels {change}"
        if order == GREEN_FIRST:
            hint += ": `run` numbers them R, G, B, and the format and the Verilog G, R, B; "
            hint += "leave out --channel-order" if coder_order else "give --channel-order coder"
        yield hint
        return


def compare_traces(
    a: Trace, b: Trace, subset: bool = False, coder_order: bool = False
) -> Comparison:
    """The first difference is in A's order. With `subset`, B may leave out samples and signals."""
    result = _compare(a, b, subset)
    if result.first_difference:
        result.notes += _swap_hint(a, b, subset, result.first_difference, coder_order)
    return result
