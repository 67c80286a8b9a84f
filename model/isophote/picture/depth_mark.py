"""The note by which a file remembers a bit depth that its type has no word for.

Ten-bit samples go into a 16-bit PNG unscaled. Other programs ignore the note and see the same code
values; the readers here get the depth back from it.
"""

import re
from collections.abc import Iterable


def stored_depth(bit_depth: int, available: Iterable[int]) -> int:
    """The least of a file type's depths that holds the samples."""
    return min(depth for depth in available if depth >= bit_depth)


def mark(bit_depth: int, brief: bool = False) -> str:
    return f"{'IPH' if brief else 'ISOPHOTE_BIT_DEPTH'}={bit_depth}"


def marked_depth(text: str, stored: int) -> int:
    """The depth that a note in `text` gives, or else `stored`."""
    match = re.search(r"(?:ISOPHOTE_BIT_DEPTH| XIPH)=(9|1[0-5])\b", text)
    return min(int(match[1]), stored) if match else stored
