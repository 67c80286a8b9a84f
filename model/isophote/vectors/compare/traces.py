"""Two traces, matched by coordinates and signal names, so their orders need not agree."""

import numpy as np
from numpy.typing import NDArray

from isophote.errors import IsophoteError
from isophote.vectors.compare.result import Comparison, Part
from isophote.vectors.trace import PLACE, Trace


def _keys(a: Trace, b: Trace) -> list[NDArray[np.intp]]:
    """One number for each line's place, the same in both traces."""
    extent = np.maximum(a.places.max(axis=0), b.places.max(axis=0)) + 1
    try:
        keys = [np.ravel_multi_index(tuple(trace.places.T), tuple(extent)) for trace in (a, b)]
    except ValueError:
        raise IsophoteError("a trace has a coordinate that is negative or far too large") from None
    for side, trace, key in zip("AB", (a, b), keys, strict=True):
        order = np.argsort(key)
        if (repeats := np.flatnonzero(np.diff(key[order]) == 0)).size:
            place = zip(PLACE, trace.places[order[repeats[0]]], strict=True)
            raise IsophoteError(
                f"{side} has two lines for {', '.join(f'{k} {v}' for k, v in place)}"
            )
    return keys


def _unmatched(side: str, trace: Trace, samples: int, signals: list[str]) -> list[str]:
    notes = []
    if extra := len(trace.places) - samples:
        notes.append(f"samples only in {side}: {extra}")
    if names := [name for name in trace.signals if name not in signals]:
        notes.append(f"signals only in {side}: {', '.join(names)}")
    return notes


def compare_traces(a: Trace, b: Trace, subset: bool = False) -> Comparison:
    """The first difference is in A's order. With `subset`, B may leave out samples and signals."""
    keys_a, keys_b = _keys(a, b)
    _, rows_a, rows_b = np.intersect1d(keys_a, keys_b, assume_unique=True, return_indices=True)
    order = np.argsort(rows_a)
    rows_a, rows_b = rows_a[order], rows_b[order]
    signals = [name for name in a.signals if name in b.signals]
    if not (signals and rows_a.size):
        raise IsophoteError(f"the traces have no {'sample' if signals else 'signal'} in common")
    result = Comparison("traces", f"{len(signals)} signals", len(rows_a))
    differs, first = np.zeros(len(rows_a), bool), len(rows_a)
    for name in signals:
        in_a, in_b = (
            a.values[rows_a, a.signals.index(name)],
            b.values[rows_b, b.signals.index(name)],
        )
        unequal = in_a != in_b
        differs |= unequal
        result.signals.append(Part(name, int(unequal.sum()), int(np.abs(in_a - in_b).max())))
        if unequal.any() and (row := int(unequal.argmax())) < first:
            first, (frame, y, x, channel) = row, a.places[rows_a[row]].tolist()
            result.first_difference = {
                **{"frame": frame, "x": x, "y": y, "channel": channel},
                **{"stage": name.partition(".")[0], "signal": name},
                **{"a": int(in_a[row]), "b": int(in_b[row])},
            }
    result.differing_samples = int(differs.sum())
    result.max_error = max(part.max_error for part in result.signals)
    for side, trace in [("A", a), ("B", b)][subset:]:
        result.mismatches += _unmatched(side, trace, len(rows_a), signals)
    return result
