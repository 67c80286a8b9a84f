"""Two payloads, down to the syntax element that holds the first wrong bit."""

import numpy as np

from isophote.vectors.compare.result import Comparison, Place, describe_place
from isophote.vectors.compare.streams import slice_difference
from isophote.vectors.dumps.payload import Payload
from isophote.vectors.dumps.words import UNKNOWN, Words


def _text(words: Words, index: int) -> str:
    return words.text(index) if index < words.count else "no more"


def _place(a: Payload, b: Payload, offset: int) -> Place:
    """Of a byte that differs, is unknown, or is missing on a side."""
    shown = {"a": _text(a.words, offset), "b": _text(b.words, offset)}
    at = a.position(offset) or b.position(offset)
    if at is None:
        return {
            "frame": len(a.template.frames),
            "slice": 0,
            "byte": offset,
            "x": 0,
            "y": 0,
            **shown,
        }
    first, second = (side.data[at.start : at.end].copy() for side in (a, b))
    within, sound = offset - at.start, True
    for ours, side, theirs in (first, a, second), (second, b, first):
        sound &= within < len(ours) and not side.unknown[offset]
        if within < min(len(ours), len(theirs)):  # an unknown bit is a wrong one
            ours[within] ^= side.unknown[offset] & ~(ours[within] ^ theirs[within])
    pipeline = a.template.pipeline
    place = slice_difference(pipeline, at.frame, at.slice, at.start, first, second, within)
    return place if sound else place | shown


def compare_payloads(a: Payload, b: Payload) -> Comparison:
    """By their bytes. Whatever differs is a mismatch, which no limit on errors excuses."""
    shared, form = min(len(a.data), len(b.data)), a.template.header.source
    frames = min(sum(1 for _ in side.runs()) for side in (a, b))
    compared = f"{frames} frames of {form}" if frames > 1 else str(form)
    result = Comparison("payloads", compared, shared, unit="bytes")
    known = ~(a.unknown[:shared] | b.unknown[:shared])
    faults = {"bytes that differ": np.flatnonzero((a.data[:shared] ^ b.data[:shared]) & known)}
    result.differing_samples = len(faults["bytes that differ"])
    for name, side in ("A", a), ("B", b):
        faults[f"bytes of {name} with x or z"] = np.flatnonzero(side.unknown[:shared])
        faults[f"bytes only in {name}"] = np.arange(shared, len(side.data))
    found = {kind: offsets for kind, offsets in faults.items() if len(offsets)}
    if found:
        earliest = min(int(offsets[0]) for offsets in found.values())
        result.first_stream_difference = _place(a, b, earliest)
    for kind, offsets in found.items():
        at = a.position(int(offsets[0])) or b.position(int(offsets[0]))
        where = f"frame {at.frame.number}, slice {at.slice}, " if at else ""
        result.mismatches.append(f"{kind}: {len(offsets):,}, the first at {where}byte {offsets[0]}")
    if len(a.data) == len(b.data) and (fault := a.shortfall()):
        result.mismatches.append(f"both are incomplete: {fault}")
    return result


def compare_lengths(a: Words, b: Words, slices: int) -> Comparison:
    """Two files like `slice_bytes.hex`, for frames of so many slices."""
    shared, width = min(a.count, b.count), max(a.width, b.width)
    first, second = (np.pad(w.digits[:shared], ((0, 0), (0, width - w.width))) for w in (a, b))
    wrong = ((first != second) | (first >= UNKNOWN)).any(axis=1)
    result = Comparison(
        "slice lengths", f"{slices} to a frame", shared, int(wrong.sum()), unit="words"
    )
    if wrong.any() or a.count != b.count or not shared:
        index = int(np.append(wrong, True).argmax())
        place = {"frame": index // slices, "slice": index % slices}
        where = describe_place({**place, "a": _text(a, index), "b": _text(b, index)})
        result.mismatches.append(f"the lengths, in hexadecimal, first differ at {where}")
    return result
