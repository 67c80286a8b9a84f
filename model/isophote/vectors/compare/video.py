"""Two runs of video beats, of which at least one is a dump: samples, flags and all."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.coder import Band
from isophote.picture.picture import Picture, PictureFormat
from isophote.quality import Distortion, Errors
from isophote.vectors import beats, hex_files
from isophote.vectors.compare.pictures import totals
from isophote.vectors.compare.result import Comparison, Place, describe_place
from isophote.vectors.dumps.video import BusFrame, Video


class Side(NamedTuple):
    frames: Iterable[BusFrame]
    dump: Video | None = None


class _Differences:
    """Totals of the samples that both sides know, and the first of each other kind of fault."""

    def __init__(self, form: PictureFormat, sides: tuple[Side, Side]) -> None:
        self._form, self._sides, self._width = form, sides, beats.line_beats(form)
        self.errors = Distortion((Errors(form.peak),) * form.channels)
        self.counts: Counter[str] = Counter()
        self.firsts: dict[str, Place] = {}
        self.has_flags = all(side.dump is None or side.dump.has_flags for side in sides)
        full = Picture.zeros(form)
        for plane in full.planes:
            plane[...] = form.peak
        samples, bits = beats.video_beats(full).tdata, beats.tdata_bits(form)
        samples[:, form.width :] &= ~form.peak  # a Y that is only repeated
        self._fields: dict[str, Any] = {
            "bits that carry no sample": ~samples.ravel() & (1 << bits) - 1
        }
        if self.has_flags:
            self._fields["tuser"] = hex_files.FRAME_START << bits
            self._fields["tlast"] = hex_files.LINE_END << bits
            self._fields["bits above the flags"] = -1 << bits + 2

    def _note(self, kind: str, number: int, wrong: NDArray[np.bool_], **found: Any) -> None:
        """`found` has a value, or a function of the beat's index that gives one."""
        if count := int(np.count_nonzero(wrong)):
            index = int(wrong.argmax())
            y, x = divmod(index, self._width)
            self.counts[kind] += count
            details = {key: v(index) if callable(v) else v for key, v in found.items()}
            self.firsts.setdefault(kind, {"frame": number, "x": x, "y": y, **details})

    def _word(self, side: int, number: int, frame: BusFrame, index: int) -> str:
        if index >= frame.count:
            return "no more"
        if dump := self._sides[side].dump:
            return dump.words.text(number * len(frame.words) + index)
        return f"{frame.words[index]:0{beats.tdata_bits(self._form) // 4 + 1}x}"

    def add(self, number: int, a: BusFrame, b: BusFrame, ignored: Sequence[Band]) -> None:
        shown = {
            "a": lambda index: self._word(0, number, a, index),
            "b": lambda index: self._word(1, number, b, index),
        }
        index, wanted = np.arange(len(a.words)), np.full((self._form.height, self._width), -1)
        for left, top, width, height in ignored:
            right = None if left + width == self._form.width else left + width
            wanted[top : top + height, left:right] <<= beats.tdata_bits(self._form)
        both, mask = index < min(a.count, b.count), wanted.ravel()
        for side, frame in ("A", a), ("B", b):
            unknown = (frame.unknown & mask != 0) & both
            self._note(f"beats of {side} with x or z", number, unknown, **shown)
            extra = ~both & (index < frame.count)
            self._note(f"beats only in {side}", number, extra, **shown)
        if 0 < max(a.count, b.count) < len(index) or not (number or a.count or b.count):
            neither = index >= max(a.count, b.count)
            self._note("beats of the last frame that neither has", number, neither)
        known = mask & ~(a.unknown | b.unknown) & -both.astype(np.int64)
        for name, field in self._fields.items():
            wrong = (a.words ^ b.words) & known & field != 0
            self._note(f"beats that differ in {name}", number, wrong, field=name, **shown)
        self._add_samples(number, a, b, known)

    def _add_samples(self, number: int, a: BusFrame, b: BusFrame, known: NDArray[np.int64]) -> None:
        form, errors = self._form, []
        for name, (area, shift) in zip(form.channel_names, beats.channel_fields(form), strict=True):
            carried = np.zeros((form.height, self._width), np.bool_)
            carried[area] = True
            first, second, valid = (each >> shift & form.peak for each in (a.words, b.words, known))
            valid = carried.ravel() & (valid == form.peak)
            pair = first[valid, np.newaxis], second[valid, np.newaxis]
            errors.append(Errors.between(*pair, form.peak))
            found = {"channel": name, "a": first.item, "b": second.item}
            self._note(name, number, valid & (first != second), **found)
        self.errors += Distortion(tuple(errors))


def compare_video(
    form: PictureFormat, sides: tuple[Side, Side], ignored: Sequence[Band] = ()
) -> Comparison:
    """The pixels of the first frame that are `ignored` may be anything."""
    found, zeros = _Differences(form, sides), np.zeros(beats.beats_in(form), np.int64)
    pairs = itertools.zip_longest(*(s.frames for s in sides), fillvalue=BusFrame(zeros, zeros, 0))
    frames = 0
    for number, (a, b) in enumerate(pairs):
        found.add(number, a, b, () if number else ignored)
        frames += bool(a.count and b.count)
    result = totals("beats", form, frames, found.errors)
    result.first_difference = min(
        found.firsts.values(), key=lambda at: (at["frame"], at["y"], at["x"]), default=None
    )
    for kind, place in found.firsts.items():
        if kind not in form.channel_names:
            where = describe_place({key: value for key, value in place.items() if key != "field"})
            result.mismatches.append(f"{kind}: {found.counts[kind]:,}, the first at {where}")
    if not found.has_flags:
        result.notes.append("a dump has tdata alone, so tuser and tlast were not compared")
    if ignored:
        pixels = sum(band.width * band.height for band in ignored)
        result.notes.append(f"the {pixels:,} pixels of the case's damaged slices were not compared")
    return result
