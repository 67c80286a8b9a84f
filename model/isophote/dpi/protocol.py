"""What the C library and the model's process say to each other. The library's copy is generated.

A message is a header, then a 32-bit mark for each part of its data, then the data. A mark is the
part's size in bytes, above its flags. Numbers are in the machine's own byte order.
"""

import enum
import struct
from typing import NamedTuple

VERSION = 1
DESCRIPTOR = 3  # of the socket in the model's process, which leaves it its standard output
FLAG_BITS = 2


class Status(enum.IntEnum):
    OK = 0
    EMPTY = 1
    REFUSED = -1
    DIED = -2
    LEFT_OVER = -3


class Flag(enum.IntFlag):
    FIRST = 1
    LAST = 2


class Request(enum.IntEnum):
    OPEN_ENCODER = 1
    OPEN_DECODER = 2
    PUSH = 3
    FINISH = 4


MEANINGS = {
    "OK": "",
    "EMPTY": "nothing is expected until more is pushed",
    "REFUSED": "bad options, bad input or a wrong call",
    "DIED": "the model's process did not start, has ended or does not answer",
    "LEFT_OVER": "from close: something that was expected has not been pulled",
    "FIRST": "tuser: a frame starts here",
    "LAST": "tlast: a line or a slice ends here",
}


class Header(NamedTuple):
    """The fields from `components` on describe pixels, in a reply."""

    code: int  # a `Request`, or in a reply a `Status`, whose message is then the data
    marks: int
    size: int
    components: int = 0  # samples in a beat. Each goes as one byte, or as two above 8 bits
    bit_depth: int = 0
    shift0: int = 0  # the lowest bit of each sample in tdata
    shift1: int = 0
    shift2: int = 0
    line_beats: int = 0
    frame_lines: int = 0


HEADER = struct.Struct(f"={len(Header._fields)}q")
