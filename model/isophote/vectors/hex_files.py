"""The text that a Verilog bench reads: ``$readmemh`` words and a header of constants."""

import json
from collections.abc import Mapping
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from isophote.vectors.beats import Beats

FRAME_START, LINE_END = 2, 1  # in the digit above tdata
_DIGITS = np.frombuffer(b"0123456789abcdef", np.uint8)
_WORDS_AT_ONCE = 1 << 16


def write_words(file: BinaryIO, words: NDArray[np.integer], digits: int) -> None:
    """One word a line, in lower-case hexadecimal of a fixed width."""
    for start in range(0, words.size, _WORDS_AT_ONCE):
        part = words.ravel()[start : start + _WORDS_AT_ONCE]
        text = np.full((len(part), digits + 1), ord("\n"), np.uint8)
        for digit in range(digits):
            text[:, digits - 1 - digit] = _DIGITS[part >> (4 * digit) & 15]
        file.write(text.tobytes())


def beat_words(beats: Beats, tdata_bits: int) -> NDArray[np.int64]:
    """Each beat as ``{2'b0, tuser, tlast, tdata}``."""
    return (beats.tuser * FRAME_START | beats.tlast * LINE_END) << tdata_bits | beats.tdata


def write_beats(file: BinaryIO, beats: Beats, tdata_bits: int) -> None:
    write_words(file, beat_words(beats, tdata_bits), tdata_bits // 4 + 1)


def verilog_header(constants: Mapping[str, int | float | str]) -> bytes:
    """A macro for each constant. A string must be a plain word."""
    lines = [
        f"`define GOLDEN_{name.upper()} {json.dumps(value)}\n" for name, value in constants.items()
    ]
    return "".join(
        ["// Written by `isophote run`, for the hex files beside it.\n", *lines]
    ).encode()
