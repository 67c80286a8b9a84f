"""How samples lie in the words of a stored line, written as data.

A packing lists the words that repeat along a line, in the order of their addresses. A word lists
its fields from the top bit down, each as a letter and a number of bits:

    R8 G8 B8              three bytes
    X2R10G10B10           one 32-bit word
    U10Z6 V10Z6           two 16-bit words, each with its sample at the top
    Y10                   a lone field lies at the bottom of its word, here one of 16 bits

The letters are R, G, B or Y, U (Cb), V (Cr); A for alpha; X for bits that may hold anything; and Z
for bits that must be zero. Where a word has several samples of a channel, the lowest is leftmost.
"""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError

ALPHA, SPARE, ZERO = 3, 4, 5  # beside the channels 0, 1 and 2
LEAST_DEPTH = 8  # narrower fields are widened to this
_CHANNELS = {"R": 0, "G": 1, "B": 2, "Y": 0, "U": 1, "V": 2, "A": ALPHA, "X": SPARE, "Z": ZERO}


def widen(samples: NDArray, bits: int, depth: int) -> NDArray:
    """Bit replication: the 5-bit sample abcde becomes abcdeabc at 8 bits."""
    wide = samples << (depth - bits)
    while bits < depth:
        wide |= wide >> bits
        bits *= 2
    return wide


class Field(NamedTuple):
    channel: int
    word: int  # its place among the words that repeat
    shift: int
    bits: int


@dataclass(frozen=True)
class Packing:
    """The words that repeat along a line of one stored plane. One repeat is a group."""

    fields: tuple[Field, ...]  # those of each channel from left to right
    word_bytes: int
    big_endian: bool

    @staticmethod
    @functools.cache
    def parse(text: str, big_endian: bool = False) -> "Packing":
        fields, sizes = [], set()
        for place, word in enumerate(text.split()):
            shift = 0
            for letter, bits in reversed(re.findall(r"([A-Z])([0-9]+)", word)):
                fields.append(Field(_CHANNELS[letter], place, shift, int(bits)))
                shift += int(bits)
            sizes.add(-(-shift // 8))
        (word_bytes,) = sizes
        return Packing(tuple(fields), word_bytes, big_endian and word_bytes > 1)

    def of(self, channel: int) -> list[Field]:
        return [field for field in self.fields if field.channel == channel]

    @property
    def colours(self) -> list[int]:
        return sorted({field.channel for field in self.fields if field.channel < ALPHA})

    @property
    def depth(self) -> int:
        """Of the samples once they are read."""
        return max([LEAST_DEPTH, *(field.bits for field in self.fields if field.channel < ALPHA)])

    @property
    def group_words(self) -> int:
        return self.fields[-1].word + 1

    @property
    def group_bytes(self) -> int:
        return self.group_words * self.word_bytes

    @property
    def _word_type(self) -> np.dtype:
        """The least that holds a word. One of 3 or 5 bytes lies at its bottom."""
        return np.dtype(
            f"{'>' if self.big_endian else '<'}u{1 << (self.word_bytes - 1).bit_length()}"
        )

    def _alone(self, field: Field) -> bool:
        return sum(other.word == field.word for other in self.fields) == 1

    def unpack(self, lines: NDArray[np.uint8]) -> dict[int, NDArray]:
        """Each channel of lines of whole groups; a view where no bit has to move.

        A lone field comes with the bits above it, so that a sample out of range can be refused.
        """
        stored = lines.reshape(len(lines), -1, self.group_words, self.word_bytes)
        if spare := self._word_type.itemsize - self.word_bytes:
            stored = np.pad(stored, [(0, 0)] * 3 + [(spare, 0) if self.big_endian else (0, spare)])
        words = stored.view(self._word_type)[..., 0]
        words = words.astype(self._word_type.newbyteorder("="), copy=False)
        channels = {}
        for channel in {field.channel for field in self.fields} - {SPARE}:
            parts = [self._take(words, field) for field in self.of(channel)]
            channels[channel] = np.dstack(parts).reshape(len(lines), -1) if parts[1:] else parts[0]
        return channels

    def _take(self, words: NDArray, field: Field) -> NDArray:
        samples = words[:, :, field.word]
        if self._alone(field):
            return samples
        samples = samples >> field.shift & (1 << field.bits) - 1
        return widen(samples, field.bits, self.depth) if field.channel < ALPHA else samples

    def pack(self, planes: Mapping[int, NDArray], rows: int, groups: int) -> NDArray[np.uint8]:
        """The bytes of lines of that many groups. Alpha is opaque."""
        words = np.zeros((rows, groups, self.group_words), self._word_type.newbyteorder("="))
        for channel in self.colours:
            fields, plane = self.of(channel), planes[channel]
            if missing := groups * len(fields) - plane.shape[1]:  # as in an odd line of YUYV
                plane = np.pad(plane, ((0, 0), (0, missing)), "edge")
            for place, field in enumerate(fields):
                samples = self._narrowed(plane[:, place :: len(fields)], field.bits)
                if self._alone(field):
                    words[:, :, field.word] = samples
                else:
                    words[:, :, field.word] |= samples.astype(words.dtype) << field.shift
        for field in self.of(ALPHA) + list(filter(self._alone, self.of(SPARE))):
            words[:, :, field.word] |= (1 << field.bits) - 1 << field.shift
        stored = words.astype(self._word_type, copy=False)[..., np.newaxis].view(np.uint8)
        size = self.word_bytes
        return (stored[..., -size:] if self.big_endian else stored[..., :size]).reshape(rows, -1)

    def _narrowed(self, samples: NDArray, bits: int) -> NDArray:
        if bits == self.depth:
            return samples
        narrow = samples >> (self.depth - bits)
        if (lost := widen(narrow, bits, self.depth) != samples).any():
            raise PictureError(
                f"the sample {samples[lost][0]} has no exact {bits}-bit form, and nothing is "
                f"rounded; choose a --pix-fmt with {self.depth} bits in every channel"
            )
        return narrow
