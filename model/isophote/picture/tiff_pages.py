"""The directory of a TIFF file, for the tags that OpenImageIO hides or cannot be trusted with."""

import struct
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from isophote.errors import PictureError

_INTEGER_TYPES = {1: "u1", 3: "u2", 4: "u4", 16: "u8"}


@dataclass(frozen=True)
class Page:
    data: bytearray  # of the whole file
    order: Literal["<", ">"]
    offset_type: str
    entries: dict[int, int]  # where each tag's entry lies

    def count(self, tag: int) -> int:
        if tag not in self.entries:
            return 0
        (count,) = struct.unpack_from(
            self.order + self.offset_type, self.data, self.entries[tag] + 4
        )
        return int(count)

    def values(self, tag: int) -> NDArray[np.unsignedinteger]:
        """A tag's integers, as a view into the file."""
        link = struct.Struct(self.order + self.offset_type)
        try:
            (kind,) = struct.unpack_from(self.order + "H", self.data, self.entries[tag] + 2)
            dtype, count = np.dtype(self.order + _INTEGER_TYPES[kind]), self.count(tag)
            start = self.entries[tag] + 4 + link.size
            if count * dtype.itemsize > link.size:
                (start,) = link.unpack_from(self.data, start)
            return np.frombuffer(self.data, dtype, count, start)
        except (KeyError, ValueError, OverflowError):
            raise PictureError(f"is cut short or damaged at TIFF tag {tag}") from None

    def value(self, tag: int, default: int) -> int:
        return int(self.values(tag)[0]) if self.count(tag) else default


def pages_of(data: bytearray) -> list[Page]:
    """OpenImageIO cannot tell the last page from a file that was cut short after it."""
    order: Literal["<", ">"] = "<" if data.startswith(b"II") else ">"
    big = b"+" in data[2:4]
    offset, count, entry_bytes = ("Q", "Q", 20) if big else ("I", "H", 12)
    link, pages = 8 if big else 4, dict[int, Page]()
    try:
        while (start := struct.unpack_from(order + offset, data, link)[0]) and start not in pages:
            pages[start] = page = Page(data, order, offset, {})
            (entries,) = struct.unpack_from(order + count, data, start)
            first = start + struct.calcsize(order + count)
            link = first + entries * entry_bytes
            for entry in range(first, link, entry_bytes):
                page.entries[struct.unpack_from(order + "H", data, entry)[0]] = entry
    except (struct.error, OverflowError):
        raise PictureError(f"is cut short or damaged at TIFF page {len(pages)}") from None
    return list(pages.values())
