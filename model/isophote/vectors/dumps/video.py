"""A dump of video beats, as `output.hex` has them, or of their `tdata` alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.picture.picture import Picture, PictureFormat
from isophote.vectors import beats, hex_files
from isophote.vectors.dumps.words import UNKNOWN, Words

_MOST_DIGITS = 15  # of an int64. Any higher digit that is not 0 shows in the last of them
_MOSTLY = 0.9  # of the words have the flags of a beat inside a frame, if they have flags at all
_WORD_BYTES = 4  # that `$fwrite("%u")` rounds a value up to


class BusFrame(NamedTuple):
    """The words of a frame, flags above `tdata`. Those from `count` on are missing, and zero."""

    words: NDArray[np.int64]
    unknown: NDArray[np.int64]  # the bits of each that are
    count: int  # type: ignore[assignment]

    @classmethod
    def of_picture(cls, picture: Picture) -> "BusFrame":
        words = hex_files.beat_words(beats.video_beats(picture), beats.tdata_bits(picture.format))
        return cls(words.ravel(), np.zeros(words.size, np.int64), words.size)


class Fault(NamedTuple):
    frame: int
    x: int
    y: int
    reason: str

    def __str__(self) -> str:
        return f"frame {self.frame}, x {self.x}, y {self.y}: {self.reason}"


@dataclass(frozen=True)
class Video:
    format: PictureFormat
    words: Words
    has_flags: bool

    @classmethod
    def of_words(cls, form: PictureFormat, words: Words) -> "Video":
        """Flags are there if the words are wider than `tdata`."""
        bits = beats.tdata_bits(form)
        if words.width >= max(beats.sample_bits(form), bits // 4 + 2) and not words.blank:
            words = words.in_base_2() or words
        return cls(form, words, words.width > bits // 4 or words.blank)

    @classmethod
    def of_bytes(cls, form: PictureFormat, data: bytes) -> "Video":
        """Each beat's bytes from the lowest: with flags or without, and perhaps padded to words."""
        tight = beats.tdata_bits(form) // 8
        sizes = {size + -size % unit for size in (tight, tight + 1) for unit in (1, _WORD_BYTES)}
        wider = sorted(sizes - {tight})
        for size in wider:
            if starts_a_frame(form, words := Words.of_bytes(data, size)):
                return cls(form, words, has_flags=True)
        for size in wider:
            words = Words.of_bytes(data, size)
            if size % _WORD_BYTES == 0 and not words.digits[:-1, 2 * tight :].any() and any(data):
                return cls(form, words, has_flags=False)
        return cls(form, Words.of_bytes(data, tight), has_flags=False)

    def frames(self) -> Iterator[BusFrame]:
        """At least one, even if it has no beat."""
        size = beats.beats_in(self.format)
        for start in range(0, max(self.words.count, 1), size):
            digits = self.words.digits[start : start + size]
            words, unknown = np.zeros((2, size), np.int64)
            for place, column in enumerate(digits.T):
                shift, known = 4 * min(place, _MOST_DIGITS - 1), column < UNKNOWN
                words[: len(column)] |= (column * known).astype(np.int64) << shift
                unknown[: len(column)] |= ~known * (15 << shift)
            wholly = (digits >= UNKNOWN).all(axis=1)  # however few digits were written for it
            unknown[: len(digits)][wholly] = -1
            yield BusFrame(words, unknown, len(digits))

    def place(self, index: int) -> tuple[int, int, int]:
        """The frame, x and y of a beat."""
        frame, within = divmod(index, beats.beats_in(self.format))
        y, x = divmod(within, beats.line_beats(self.format))
        return frame, x, y

    def faults(self, number: int, frame: BusFrame) -> Iterator[Fault]:
        """The first of each kind that a frame shows by itself."""
        form, origin = self.format, number * len(frame.words)
        blank = BusFrame.of_picture(Picture.zeros(form))
        above = (frame.words ^ blank.words) >> beats.tdata_bits(form)
        for wrong, reason in (
            (frame.unknown != 0, "the beat is unknown: the dump has {}"),
            ((above != 0) & (frame.unknown == 0) & self.has_flags, "tuser or tlast is wrong in {}"),
        ):
            if wrong[: frame.count].any():
                index = origin + int(wrong.argmax())
                yield Fault(*self.place(index), reason.format(self.words.text(index)))
        if missing := len(frame.words) - frame.count:
            reason = f"the dump ends {missing:,} beats before its frame does"
            yield Fault(*self.place(origin + frame.count), reason)

    def picture(self, frame: BusFrame) -> Picture:
        """With mid grey where a beat is unknown or missing."""
        form = self.format
        grey = sum(
            1 << bit for bit in range(form.bit_depth - 1, beats.sample_bits(form), form.bit_depth)
        )
        tdata = np.where(frame.unknown != 0, grey, frame.words)
        tdata[frame.count :] = grey
        return beats.picture_of(tdata.reshape(form.height, -1), form)


def starts_a_frame(form: PictureFormat, words: Words) -> bool:
    """Whether the words have flags above `tdata` of this format, and the first has `tuser`."""
    flags = words.digits[: beats.beats_in(form), beats.tdata_bits(form) // 4 :]
    if not flags.size or flags[0, 0] not in (hex_files.FRAME_START, hex_files.FRAME_START | 1):
        return False
    plausible = ((flags[1:] <= hex_files.LINE_END) | (flags[1:] >= UNKNOWN)).all(axis=1)
    return bool(plausible.sum() >= _MOSTLY * (len(flags) - 1) and not flags[0, 1:].any())
